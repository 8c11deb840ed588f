// Shows a change to the policy's files, with who gains and loses by it, and with --write makes it.

import type { Policy, Rewrite } from "jenkins-authz";
import { filePatch } from "../text/patch.js";
import { printable } from "../text/printable.js";
import { quoted } from "../text/words.js";
import type { Invocation } from "./command.js";
import { describeDiff } from "./commands/diff.js";
import { isUrl } from "./live.js";
import type { Opened } from "./open.js";
import { complain, json, print, style } from "./terminal.js";
import { replaceFiles } from "./write.js";

export const WRITE_OPTION = { write: { help: "make the change in the files; without it, only show it" } };

const LINE_STYLES = { "+": "green", "-": "red", "@": "cyan" } as const;

/** Returns the policy as it is with the change. */
export function propose(call: Invocation, opened: Opened, change: (policy: Policy) => Rewrite, format: string): Policy {
  const rewrite = opened.attempt(() => change(opened.policy));
  const files = rewrite.files.map((file) => {
    const { path = "", bytes = new Uint8Array() } = opened.file(file.file) ?? {};
    return { ...file, path, before: bytes, after: file.content };
  });
  const isWritten = call.flag("write") && files.length > 0;
  if (isWritten && files.some(({ path }) => isUrl(path) || (path === "stdin" && call.operand(0) === "-"))) {
    throw call.misuse("--write needs the policy's own files, and not standard input or a URL");
  }
  const after = files.length > 0 ? opened.reload(rewrite.source) : opened.policy;
  if (isWritten) replaceFiles(files);

  const patch = files.map(({ path, hunks }) => filePatch(path, hunks)).join("");
  if (format === "json") {
    const changed = files.map(({ path, replacements, withheld }) => ({
      file: path,
      replacements: replacements.map((each) => opened.located(each)),
      withheld,
    }));
    print(json({ files: changed, patch, diff: rewrite.diff, notes: rewrite.notes, written: isWritten }));
    return after;
  }
  if (patch) print(`${patch.replace(/\n$/, "").split("\n").map(shown).join("\n")}\n`);
  print(files.length > 0 ? describeDiff(rewrite.diff, opened, after) : "nothing to change");
  for (const note of rewrite.notes) print(`${style("cyan", "note")}: ${printable(note)}`);
  for (const { path, withheld } of files.filter((file) => file.withheld.length > 0)) {
    const lines = `${withheld.length === 1 ? "line" : "lines"} ${withheld.join(", ")}`;
    complain(
      "warning",
      "withheld-lines",
      `the diff leaves out ${lines} of ${quoted(path)}, where other settings may hold secrets`,
    );
  }
  if (isWritten) complain("note", "written", `wrote ${files.map(({ path }) => quoted(path)).join(", ")}`);
  else if (files.length > 0) complain("note", "not-written", "nothing was written; add --write to make this change");
  return after;
}

/** A line of a diff, in which only tabs and the line's own end stay control characters. */
function shown(line: string): string {
  const end = line.endsWith("\r") ? "\r" : "";
  const safe = line
    .slice(0, line.length - end.length)
    .split("\t")
    .map(printable)
    .join("\t");
  const colour = LINE_STYLES[line[0] as keyof typeof LINE_STYLES];
  return (colour ? style(colour, safe) : safe) + end;
}
