import type { Snapshot } from "../engine/types";
import { showDialog } from "../state/view";

export function NoItems({ snapshot }: { snapshot: Snapshot }) {
  if (snapshot.items.length > 0) return null;
  return (
    <div class="notice">
      <p>These files declare no jobs. Paste their names to see who can reach each one.</p>
      <button type="button" onClick={() => showDialog("names")}>
        Add jobs…
      </button>
    </div>
  );
}
