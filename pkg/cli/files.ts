// Finds and reads the files of a policy.

import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { chooseFiles } from "jenkins-authz";
import { LIMITS } from "../generated/constants.js";
import { quoted } from "../text/words.js";
import { isUrl, snapshotOf } from "./live.js";
import { progress } from "./terminal.js";

/** The engine's limits, checked here so that nothing past them is read into memory. */
const { FILE_BYTES, FILES } = LIMITS;
const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EACCES: "permission is denied",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
};

export class FileError extends Error {
  constructor(
    message: string,
    readonly code = "unreadable-file",
  ) {
    super(message);
  }
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (thrown) {
    const { code = "" } = thrown as NodeJS.ErrnoException;
    throw new FileError(`cannot read ${quoted(path)}: ${SYSTEM_ERRORS[code] ?? code}`);
  }
}

/** `-` is standard input, and a URL is its snapshot. */
export function readBytes(path: string): Uint8Array {
  if (isUrl(path)) {
    const snapshot = snapshotOf(path);
    if (snapshot === undefined) throw new FileError("a URL is read only as POLICY or `--policy` on the command line");
    return Buffer.from(snapshot);
  }
  if (path !== "-" && attempt(path, () => statSync(path).size) > FILE_BYTES) {
    throw new FileError(`${quoted(path)} is larger than ${FILE_BYTES >> 20} MiB`, "limit-exceeded");
  }
  return attempt(path, () => readFileSync(path === "-" ? 0 : path));
}

/** Undefined where there is nothing. Anything else that goes wrong is an error, since a file left out can widen access. */
function kindOf(path: string): "file" | "folder" | undefined {
  const stats = attempt(path, () => statSync(path, { throwIfNoEntry: false }));
  return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
}

export function isFolder(path: string): boolean {
  return path !== "-" && !isUrl(path) && kindOf(path) === "folder";
}

export function isFile(path: string): boolean {
  return kindOf(path) === "file";
}

export function realPath(path: string): string {
  return attempt(path, () => realpathSync.native(path));
}

/** The files that matter in a folder or a repository, by relative path. The engine says which those are. */
export function readFolder(root: string, exclude: string[]): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  /** Each with the real paths of the folders that it is in, so that no link is followed in a circle. */
  let folders = new Map([["", [realPath(root)]]]);
  try {
    while (folders.size > 0) {
      const listed = [...folders.keys()].flatMap((folder) => entriesOf(root, folder));
      const choices = chooseFiles([...listed, ...files.keys()], { exclude });
      const next: typeof folders = new Map();
      for (const [index, path] of listed.entries()) {
        const onDisk = join(root, path);
        if (choices[index] === "name") files.set(path, new Uint8Array());
        if (choices[index] !== "open") continue;
        if (path.endsWith("/")) {
          const [above = [], real] = [folders.get(path.replace(/[^/]*\/$/, "")), realPath(onDisk)];
          if (!above.includes(real)) next.set(path, [...above, real]);
        } else if (isFile(onDisk)) files.set(path, readBytes(onDisk));
        if (files.size > FILES)
          throw new FileError(`${quoted(root)} has more than ${FILES} files to read`, "limit-exceeded");
        if (files.size % 500 === 0) progress(`reading files: ${files.size}`);
      }
      folders = next;
    }
  } finally {
    progress();
  }
  if (files.size === 0) throw new FileError(`${quoted(root)} has no config.xml, and no YAML, JSON or Groovy file`);
  return files;
}

/** The paths in one folder. A folder's ends in a slash. */
function entriesOf(root: string, folder: string): string[] {
  const path = join(root, folder);
  const leadsToFolder = (name: string): boolean => {
    try {
      return isFolder(join(path, name));
    } catch {
      // If the link matters, reading it will say what is wrong.
      return false;
    }
  };
  return attempt(path, () => readdirSync(path, { withFileTypes: true })).map((entry) => {
    const isInner = entry.isDirectory() || (entry.isSymbolicLink() && leadsToFolder(entry.name));
    return `${folder}${entry.name}${isInner ? "/" : ""}`;
  });
}
