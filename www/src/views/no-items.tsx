import type { Snapshot } from "../engine/types";
import { showDialog } from "../state/view";
import { Button } from "../ui/controls";

export function NoItems({ snapshot }: { snapshot: Snapshot }) {
  if (snapshot.items.length > 0) return null;
  return (
    <div class="notice">
      <p>These files declare no jobs. Paste their names to see who can reach each one.</p>
      <Button onClick={() => showDialog("names")}>Add jobs…</Button>
    </div>
  );
}
