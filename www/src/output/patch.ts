// The edits since opening, as a unified diff. It has no context lines, since those could hold secrets.
import { structuredPatch } from "diff";
import { filePatch } from "../../../pkg/patch";
import type { Files } from "../engine/types";
import { textOf } from "../input/text";

export function changedPaths(before: Files, after: Files): string[] {
  const differs = ([path, content]: [string, string | Uint8Array]) => {
    const old = before.get(path);
    return old !== content && (old === undefined || textOf(old) !== textOf(content));
  };
  return [...after].filter(differs).map(([path]) => path);
}

export function patchOf(before: Files, after: Files): string {
  const patches = changedPaths(before, after).map((path) => {
    const [old, next] = [before, after].map((files) => textOf(files.get(path) ?? "")) as [string, string];
    const range = (start: number, lines: number) => `${lines === 0 ? start - 1 : start},${lines}`;
    const hunks = structuredPatch(path, path, old, next, "", "", { context: 0 }).hunks.map(
      (hunk) =>
        `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@\n${hunk.lines.join("\n")}\n`,
    );
    const patch = filePatch(path, hunks.join(""));
    return before.has(path) ? patch : patch.replace(/^.*/, "--- /dev/null");
  });
  return patches.join("");
}
