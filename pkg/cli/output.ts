// A command's result, on standard output or in a file.
import { randomUUID } from "node:crypto";
import { accessSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Invocation } from "./command.js";
import { FileError } from "./files.js";
import { quoted } from "./terminal.js";

export const OUTPUT_OPTION = { output: { value: "FILE", help: "write there, whole or not at all" } };

export function deliver(call: Invocation, text: string): void {
  const path = call.one("output") ?? "-";
  if (path === "-") process.stdout.write(text);
  else {
    try {
      replace(path, text);
    } catch (thrown) {
      throw new FileError(`cannot write ${quoted(path)}: ${(thrown as NodeJS.ErrnoException).code}`, "unwritable-file");
    }
  }
}

/** A reader of `path` sees the old text or the new one. The file keeps its mode, and a link to it stays a link. */
function replace(path: string, text: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe must not be replaced.
  if (existing && !existing.isFile()) {
    writeFileSync(path, text);
    return;
  }
  if (existing) accessSync(path, constants.W_OK);
  const target = existing ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}`);
  try {
    writeFileSync(draft, text, { flag: "wx", mode: existing?.mode, flush: true });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}
