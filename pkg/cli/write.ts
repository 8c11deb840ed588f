// Writes files, each whole or not at all.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { quoted } from "../text/words.js";
import { FileError, readBytes, realPath } from "./files.js";

export interface Replacement {
  path: string;
  /** What the file held when it was read. */
  before: Uint8Array;
  after: Uint8Array | string;
}

export const OUTPUT_OPTION = { output: { value: "FILE", help: "write there, whole or not at all" } };

/** A command's result, in a file or with `-` on standard output. A link to the file stays a link. */
export function deliver(text: string, path = "-"): void {
  const spare: string[] = [];
  try {
    const existing = path === "-" ? undefined : fs.statSync(path, { throwIfNoEntry: false });
    const target = existing?.isFile() ? fs.realpathSync(path) : path;
    if (path === "-") process.stdout.write(text);
    else if (existing && !canBeReplaced(target, existing)) fs.writeFileSync(path, text);
    else fs.renameSync(stage(target, text, spare), target);
  } catch (thrown) {
    throw unwritable(path, thrown);
  } finally {
    for (const draft of spare) fs.rmSync(draft, { force: true });
  }
}

/** A device, a pipe, a file of another user and one in a closed folder can only be written in place. */
function canBeReplaced(path: string, file: fs.Stats): boolean {
  try {
    fs.accessSync(dirname(path), fs.constants.W_OK);
    return file.isFile() && [0, file.uid, undefined].includes(process.getuid?.());
  } catch {
    return false;
  }
}

function unwritable(path: string, thrown: unknown): FileError {
  const { code } = thrown as NodeJS.ErrnoException;
  return new FileError(`cannot write ${quoted(path)} (${code}); nothing was written`, "unwritable-file");
}

/** Replaces all of them or none, and never one that has changed since it was read. */
export function replaceFiles(replacements: Replacement[]): void {
  const spare: string[] = [];
  const done: { target: string; old: string }[] = [];
  let current = "";
  try {
    // The old contents are put by first, so that going back needs no room on the disk.
    const staged = replacements.map(({ path, before, after }) => {
      current = path;
      const target = realPath(path);
      return { path, target, before, next: stage(target, after, spare), old: stage(target, before, spare) };
    });
    for (const { path, target, before, next, old } of staged) {
      current = path;
      if (Buffer.compare(readBytes(target), before) !== 0) {
        throw new FileError(`${quoted(path)} has changed since it was read; nothing was written`, "file-changed");
      }
      fs.renameSync(next, target);
      done.push({ target, old });
    }
  } catch (thrown) {
    for (const { target, old } of done) fs.renameSync(old, target);
    throw thrown instanceof FileError ? thrown : unwritable(current, thrown);
  } finally {
    for (const path of spare) fs.rmSync(path, { force: true });
  }
}

/** Writes `content` beside `target`, with its owner and mode. The name is hidden, so that Jenkins passes it over. */
function stage(target: string, content: Uint8Array | string, spare: string[]): string {
  const old = fs.statSync(target, { throwIfNoEntry: false });
  if (old) fs.accessSync(target, fs.constants.W_OK);
  const path = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  const file = fs.openSync(path, "wx", old ? 0o600 : 0o666);
  spare.push(path);
  try {
    fs.writeFileSync(file, content);
    const own = fs.fstatSync(file);
    if (old && (own.uid !== old.uid || own.gid !== old.gid)) fs.fchownSync(file, old.uid, old.gid);
    if (old) fs.fchmodSync(file, old.mode & 0o7777);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
  return path;
}
