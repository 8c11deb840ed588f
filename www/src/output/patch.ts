// The edits since opening, as a unified diff. Its context is only access settings, since other lines may hold secrets.
import { type StructuredPatchHunk, structuredPatch } from "diff";
import { filePatch } from "../../../pkg/patch";
import type { Files } from "../engine/types";
import { textOf } from "../input/text";
import type { Origin } from "../state/session";

const CONTEXT_LINES = 2;

export function changedPaths(before: Files, after: Files): string[] {
  const differs = ([path, content]: [string, string | Uint8Array]) => {
    const old = before.get(path);
    return old !== content && (old === undefined || textOf(old) !== textOf(content));
  };
  return [...after].filter(differs).map(([path]) => path);
}

/** Nothing if a line between two changes may not be shown. */
function hunkText({ oldStart, newStart, lines }: StructuredPatchHunk, settingLines: Set<string>): string | undefined {
  const isHidden = (line: string) => line.startsWith(" ") && !settingLines.has(line.slice(1));
  const isChange = (line: string) => /^[+-]/.test(line);
  const [first, last] = [lines.findIndex(isChange), lines.findLastIndex(isChange)];
  const from = lines.slice(0, first).findLastIndex(isHidden) + 1;
  const until = lines.findIndex((line, index) => index > last && isHidden(line));
  const shown = lines.slice(from, until < 0 ? undefined : until);
  const range = (start: number, sign: string) => {
    const length = shown.filter((line) => line[0] === " " || line[0] === sign).length;
    return `${sign}${start + from - (length === 0 ? 1 : 0)},${length}`;
  };
  return shown.some(isHidden)
    ? undefined
    : `@@ ${range(oldStart, "-")} ${range(newStart, "+")} @@\n${shown.join("\n")}\n`;
}

export function patchOf({ files: before, settingLines }: Origin, after: Files): string {
  const patches = changedPaths(before, after).map((path) => {
    const [old, next] = [before, after].map((files) => textOf(files.get(path) ?? "")) as [string, string];
    const hunks = (context: number) =>
      structuredPatch(path, path, old, next, "", "", { context }).hunks.map((hunk) => hunkText(hunk, settingLines));
    const withContext = hunks(CONTEXT_LINES);
    const patch = filePatch(path, (withContext.includes(undefined) ? hunks(0) : withContext).join(""));
    return before.has(path) ? patch : patch.replace(/^.*/, "--- /dev/null");
  });
  return patches.join("");
}
