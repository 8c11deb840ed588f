import { isKeeping, setKeeping } from "../state/storage";
import { Check } from "./controls";

export function KeepWork() {
  return (
    <div>
      <Check label="Keep my work in this browser" value={isKeeping.value} onChange={setKeeping} />
      <p class="hint">
        A reload then brings back your files, edits and variables. They are stored unencrypted, with any secrets in
        them, until you untick this.
      </p>
    </div>
  );
}
