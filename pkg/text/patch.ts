import { printable } from "./printable.js";

/** One file's part of a unified diff. */
export function filePatch(path: string, hunks: string, isNew = false, isGone = false): string {
  const name = printable(path.replaceAll("\\", "/"));
  // A tab ends a name that has spaces.
  const header = (side: string): string =>
    `${name.startsWith("/") ? "" : side}${name}${name.includes(" ") ? "\t" : ""}`;
  return hunks && `--- ${isNew ? "/dev/null" : header("a/")}\n+++ ${isGone ? "/dev/null" : header("b/")}\n${hunks}`;
}
