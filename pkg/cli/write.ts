// Replaces files: all of them or none, and never one that has changed since it was read.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { FileError, readBytes, realPath } from "./files.js";
import { quoted } from "./terminal.js";

export interface Replacement {
  path: string;
  /** What the file held when it was read. */
  before: Uint8Array;
  after: Uint8Array | string;
}

export function replaceFiles(replacements: Replacement[]): void {
  const spare: string[] = [];
  const done: { target: string; old: string }[] = [];
  let current = "";
  try {
    // The old contents are put by first, so that going back needs no room on the disk.
    const staged = replacements.map(({ path, before, after }) => {
      current = path;
      const target = realPath(path);
      fs.accessSync(target, fs.constants.W_OK);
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
    if (thrown instanceof FileError) throw thrown;
    const { code } = thrown as NodeJS.ErrnoException;
    throw new FileError(`cannot write ${quoted(current)} (${code}); nothing was written`, "unwritable-file");
  } finally {
    for (const path of spare) fs.rmSync(path, { force: true });
  }
}

/** Writes `content` beside `target`, with its owner and mode. The name is hidden, so that Jenkins passes it over. */
function stage(target: string, content: Uint8Array | string, spare: string[]): string {
  const { mode, uid, gid } = fs.statSync(target);
  const path = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  const file = fs.openSync(path, "wx", 0o600);
  spare.push(path);
  try {
    fs.writeFileSync(file, content);
    const own = fs.fstatSync(file);
    if (own.uid !== uid || own.gid !== gid) fs.fchownSync(file, uid, gid);
    fs.fchmodSync(file, mode & 0o7777);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
  return path;
}
