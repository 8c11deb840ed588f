// Picks the files of a policy out of what was dropped or chosen. Nothing else is opened: a JENKINS_HOME holds secrets.
import { LIMITS } from "jenkins-authz/text";
import { questions } from "../engine/client";
import type { Files } from "../engine/types";

/** The engine's limits, checked here so that nothing past them is read into memory. */
const { FILE_BYTES, FILES } = LIMITS;
const READS_AT_ONCE = 64;

type Entry = { name: string; file: () => Promise<File> } | { name: string; list: () => Promise<Entry[]> };
type Found = Map<string, () => Promise<File>>;

/** Walks down level by level. The engine says what to open. */
async function find(top: [string, Entry][], found: Found): Promise<void> {
  for (let level = top; level.length > 0; ) {
    const paths = level.map(([prefix, entry]) => `${prefix}${entry.name}${"list" in entry ? "/" : ""}`);
    const choices = await questions.chooseFiles([...paths, ...found.keys()]);
    const below: typeof level = [];
    for (const [index, [, entry]] of level.entries()) {
      const path = paths[index] ?? "";
      if (choices[index] === "name") found.set(path, async () => new File([], entry.name));
      if (choices[index] !== "open") continue;
      if ("file" in entry) found.set(path, entry.file);
      else for (const child of await entry.list()) below.push([path, child]);
    }
    level = below;
  }
}

async function readAll(found: Found): Promise<Files> {
  if (found.size === 0) throw new Error("this folder has no config.xml, and no YAML, JSON or Groovy file");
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
  const folders = chosen.filter((entry) => "list" in entry);
  const isHomeContents = folders.some(({ name }) => name === "jobs");
  const [only] = folders.length === 1 && !isHomeContents ? folders : [];
  const top = only ? await only.list() : isHomeContents ? chosen : folders;
  await find(
    top.map((entry) => ["", entry]),
    found,
  );
  // A file that was picked on its own is read whatever its name.
  for (const entry of isHomeContents ? [] : chosen.filter((each) => "file" in each)) {
    if (found.has(entry.name)) throw new Error(`two files are named \`${entry.name}\`; open their folder instead`);
    found.set(entry.name, entry.file);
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
