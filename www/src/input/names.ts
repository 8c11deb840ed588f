// Reads a list of names, or what Jenkins' api/json says of its jobs or agents.
import type { Item } from "jenkins-authz";
import type { AddedNames } from "../engine/types";

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const textOf = (value: unknown) => (typeof value === "string" ? value : undefined);
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** The output of a folder's api/json names its jobs in full only in their URLs. */
function nameInUrl(url: string | undefined): string | undefined {
  const names = [...(url ?? "").matchAll(/\/(job|view)\/([^/]+)/g)].filter(([, kind]) => kind === "job");
  try {
    return names.map(([, , name = ""]) => decodeURIComponent(name)).join("/") || undefined;
  } catch {
    return undefined;
  }
}

function collect(jobs: unknown[], folder: string | undefined, items: Map<string, Item>): void {
  for (const job of jobs) {
    if (typeof job === "string") items.set(job, {});
    if (!isObject(job)) continue;
    const own = textOf(job.name);
    const name = textOf(job.fullName) ?? nameInUrl(textOf(job.url)) ?? (own && folder ? `${folder}/${own}` : own);
    if (!name) continue;
    const isFolder = Array.isArray(job.jobs) || /(Folder|MultiBranchProject)$/.test(textOf(job._class) ?? "");
    const isDisabled = job.disabled === true || textOf(job.color)?.startsWith("disabled");
    items.set(name, isFolder ? { kind: "folder" } : isDisabled ? { disabled: true } : {});
    collect(listOf(job.jobs), name, items);
  }
}

function fromJson(text: string): AddedNames {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Error("this starts like JSON but is not valid; paste the whole output of `api/json`");
  }
  const root = Array.isArray(json) ? { jobs: json } : (json as Record<string, unknown>);
  const items = new Map<string, Item>();
  collect(listOf(root.jobs), textOf(root.fullName), items);
  const agents = listOf(root.computer)
    .filter(isObject)
    .flatMap(({ _class, displayName }) =>
      textOf(_class)?.endsWith("MasterComputer") ? "" : (textOf(displayName) ?? []),
    );
  return { items, agents: new Set(agents) };
}

export function parseNames(text: string, plainLinesAre: "items" | "agents"): AddedNames {
  const lines = text.split(/\r?\n/).flatMap((line) => line.trim() || []);
  const item = (line: string): [string, Item] =>
    line.endsWith("/") ? [line.slice(0, -1), { kind: "folder" }] : [line, {}];
  const names = /^\s*[[{]/.test(text)
    ? fromJson(text)
    : {
        items: new Map(plainLinesAre === "items" ? lines.map(item) : []),
        agents: new Set(plainLinesAre === "agents" ? lines : []),
      };
  if (names.items.size + names.agents.size === 0) throw new Error("there is no name in this text");
  return names;
}
