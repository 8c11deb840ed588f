// Picks the files of a policy out of what was dropped or chosen. Nothing else is opened: a JENKINS_HOME holds secrets.
import type { Files } from "../engine/types";

/** The engine's limits, checked here so that nothing past them is read into memory. */
const FILE_BYTES = 32 << 20;
const FILES = 200_000;
const READS_AT_ONCE = 64;
const YAML_OR_JSON = /\.(ya?ml(\.\w+)?|json)$/i;

type Entry = { name: string; file: () => Promise<File> } | { name: string; list: () => Promise<Entry[]> };
type Found = Map<string, () => Promise<File>>;

async function inside(entry: Entry | undefined): Promise<Entry[]> {
  return entry && "list" in entry ? entry.list() : [];
}

async function findInHome(entries: Entry[], prefix: string, found: Found): Promise<void> {
  for (const entry of entries) {
    if ("file" in entry) {
      // Where a branch's folder name is mangled, name-utf8.txt holds its real name.
      if (entry.name === "config.xml" || entry.name === "name-utf8.txt") found.set(prefix + entry.name, entry.file);
    } else if (["jobs", "branches", "nodes"].includes(entry.name)) {
      for (const child of await entry.list()) {
        await findInHome(await inside(child), `${prefix}${entry.name}/${child.name}/`, found);
      }
    }
  }
}

async function findInFolder(entries: Entry[], prefix: string, found: Found): Promise<void> {
  if (entries.some(({ name }) => name === "config.xml" || name === "secret.key"))
    return findInHome(entries, prefix, found);
  for (const entry of entries) {
    if (/^(\.git$|node_modules$|\.\.)/.test(entry.name)) continue;
    if ("list" in entry) await findInFolder(await entry.list(), `${prefix}${entry.name}/`, found);
    else if (YAML_OR_JSON.test(entry.name)) found.set(prefix + entry.name, entry.file);
  }
}

async function readAll(found: Found): Promise<Files> {
  if (found.size === 0) throw new Error("this folder has no config.xml at its top, and no YAML or JSON file");
  if (found.size > FILES) throw new Error(`there are more than ${FILES} files to read`);
  const paths = [...found].sort(([a], [b]) => a.split("/").length - b.split("/").length || (a < b ? -1 : 1));
  const files = new Map<string, Uint8Array>();
  for (let start = 0; start < paths.length; start += READS_AT_ONCE) {
    const reads = paths.slice(start, start + READS_AT_ONCE).map(async ([path, open]) => {
      // A file left out can widen access, so one that cannot be read stops the opening.
      const unreadable = () => Promise.reject(new Error(`\`${path}\` cannot be read`));
      const file = await open().catch(unreadable);
      if (file.size > FILE_BYTES) throw new Error(`\`${path}\` is larger than ${FILE_BYTES >> 20} MiB`);
      return [path, new Uint8Array(await file.arrayBuffer().catch(unreadable))] as const;
    });
    for (const [path, bytes] of await Promise.all(reads)) files.set(path, bytes);
  }
  return files;
}

async function read(chosen: Entry[]): Promise<{ title: string; files: Files }> {
  const found: Found = new Map();
  const isOneFolder = chosen.filter((entry) => "list" in entry).length === 1;
  const isHomeContents = chosen.some((entry) => "list" in entry && entry.name === "jobs");
  if (isHomeContents) await findInHome(chosen, "", found);
  for (const entry of isHomeContents ? chosen.filter(({ name }) => YAML_OR_JSON.test(name)) : chosen) {
    if ("list" in entry) await findInFolder(await entry.list(), isOneFolder ? "" : `${entry.name}/`, found);
    else if (found.has(entry.name)) throw new Error(`two files are named \`${entry.name}\`; open their folder instead`);
    else found.set(entry.name, entry.file);
  }
  const title = chosen.length > 1 ? `${chosen[0]?.name} and ${chosen.length - 1} more` : (chosen[0]?.name ?? "");
  return { title, files: await readAll(found) };
}

function nested(files: { path: string[]; file: File }[]): Entry[] {
  const entries: Entry[] = [];
  const folders = new Map<string, typeof files>();
  for (const { path, file } of files) {
    const [name = "", ...rest] = path;
    if (rest.length === 0) entries.push({ name, file: async () => file });
    else if (folders.has(name)) folders.get(name)?.push({ path: rest, file });
    else folders.set(name, [{ path: rest, file }]);
  }
  return [...entries, ...[...folders].map(([name, within]) => ({ name, list: async () => nested(within) }))];
}

/** From a file input, which lists every file under a chosen folder. */
export function readPicked(files: File[]) {
  return read(nested(files.map((file) => ({ file, path: (file.webkitRelativePath || file.name).split("/") }))));
}

function fromDisk(entry: FileSystemEntry): Entry {
  const { name } = entry;
  if (entry.isFile) return { name, file: () => new Promise((...then) => (entry as FileSystemFileEntry).file(...then)) };
  const list = async () => {
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const entries: Entry[] = [];
    for (;;) {
      const some = await new Promise<FileSystemEntry[]>((...then) => reader.readEntries(...then));
      if (some.length === 0) return entries;
      entries.push(...some.map(fromDisk));
    }
  };
  return { name, list };
}

/** Call this during the drop event: the browser empties `transfer` afterwards. */
export function readDropped(transfer: DataTransfer) {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length > 0 ? read(entries.map(fromDisk)) : readPicked([...transfer.files]);
}
