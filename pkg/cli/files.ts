// Finds and reads the files of a policy.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { progress, quoted } from "./terminal.js";

/** The engine's limits, checked here so that nothing past them is read into memory. */
const FILE_BYTES = 32 << 20;
const FILES = 200_000;
/** A path in which a name starts with a dot. */
const HIDDEN = /(^|[/\\])\./;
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

/** `-` is standard input. */
export function readBytes(path: string): Uint8Array {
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
  return path !== "-" && kindOf(path) === "folder";
}

export function isJenkinsHome(folder: string): boolean {
  return existsSync(join(folder, "config.xml"));
}

/** The files of a JENKINS_HOME or a JCasC folder, by relative path. */
export function readFolder(root: string): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  const take = (path: string): boolean => {
    if (kindOf(join(root, path)) !== "file") return false;
    files.set(path, readBytes(join(root, path)));
    if (files.size > FILES)
      throw new FileError(`${quoted(root)} has more than ${FILES} files to read`, "limit-exceeded");
    if (files.size % 500 === 0) progress(`reading files: ${files.size}`);
    return true;
  };
  const open = new Set<string>();
  /** Follows links, but never into a folder that it is already in. */
  const eachIn = (folder: string, visit: (path: string, name: string) => void): void => {
    const path = join(root, folder);
    if (kindOf(path) !== "folder") return;
    const real = attempt(path, () => realpathSync.native(path));
    if (open.has(real)) return;
    open.add(real);
    for (const name of attempt(path, () => readdirSync(path))) visit(folder ? `${folder}/${name}` : name, name);
    open.delete(real);
  };
  const takeItem = (item: string): void => {
    if (!isFolder(join(root, item))) return;
    // Where a branch's folder name is mangled, this holds its real name.
    if (take(`${item}/config.xml`)) take(`${item}/name-utf8.txt`);
    for (const children of ["jobs", "branches"]) eachIn(`${item}/${children}`, takeItem);
  };
  const takeYaml = (path: string, name: string): void => {
    if (name === ".git" || name === "node_modules" || name.startsWith("..")) return;
    if (!(/\.(ya?ml(\.\w+)?|json)$/i.test(name) && take(path))) eachIn(path, takeYaml);
  };

  try {
    if (isJenkinsHome(root)) take("config.xml");
    else eachIn("", takeYaml);
    eachIn("jobs", takeItem);
    eachIn("nodes", (node) => isFolder(join(root, node)) && take(`${node}/config.xml`));
  } finally {
    progress();
  }
  if (files.size === 0) throw new FileError(`${quoted(root)} has no config.xml at its top, and no YAML or JSON file`);
  // The engine cannot tell a hidden folder that holds every file from one that was named outright.
  if ([...files.keys()].every((path) => HIDDEN.test(path))) {
    throw new FileError(`${quoted(root)} has only hidden files, which Jenkins does not read`);
  }
  return files;
}

/** Where Jenkins looks for JCasC in its home: by default, and as the Helm chart sets it up. */
const JCASC_IN_HOME = ["jenkins.yaml", "jenkins.yml", "casc_configs"];

/** The JCasC files in a JENKINS_HOME, less those among `added`. */
export function unreadJcasc(home: string, added: string[]): string[] {
  const real = (path: string): string => attempt(path, () => realpathSync.native(path));
  const known = new Set(added.filter((path) => path !== "-").map(real));
  const inside = (folder: string): string[] =>
    attempt(folder, () => readdirSync(folder, { recursive: true, encoding: "utf8" }))
      .filter((name) => /\.ya?ml$/i.test(name) && !HIDDEN.test(name))
      .map((name) => join(folder, name));
  return JCASC_IN_HOME.map((name) => join(home, name))
    .flatMap((path) => (isFolder(path) ? inside(path) : [path]))
    .filter((path) => kindOf(path) === "file" && !known.has(real(path)));
}
