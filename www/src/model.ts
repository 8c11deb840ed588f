// Small helpers over the package's data types.
import type { Item, KnownPermission, PolicyDocument, Resource, Sid } from "jenkins-authz";
import type { Owner } from "./engine/types";

export type SidKind = "user" | "group" | "either";

export const ROLE_NOUNS = { global: "global role", items: "item role", agents: "agent role" } as const;
const SID_NOUNS = { user: "user", group: "group", either: "user or group" } as const;

export const sidKind = (sid: Sid): SidKind => ("user" in sid ? "user" : "group" in sid ? "group" : "either");
export const sidName = (sid: Sid): string => ("user" in sid ? sid.user : "group" in sid ? sid.group : sid.either);
export const sidKey = (sid: Sid): string => `${sidKind(sid)}:${sidName(sid)}`;
export const sidLabel = (sid: Sid): string => `${SID_NOUNS[sidKind(sid)]} ${sidName(sid)}`;

export function makeSid(kind: SidKind, name: string): Sid {
  return kind === "user" ? { user: name } : kind === "group" ? { group: name } : { either: name };
}

/** Puts `team-2` before `team-10`. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Each once: visitors, then all who log in, then groups, then users. */
export function sortedSids(sids: Sid[]): Sid[] {
  const rank = (sid: Sid) =>
    sidName(sid) === "anonymous" ? 0 : sidName(sid) === "authenticated" ? 1 : sidKind(sid) === "group" ? 2 : 3;
  const distinct = new Map(sids.map((sid) => [sidKey(sid), makeSid(sidKind(sid), sidName(sid))]));
  return [...distinct.values()].sort((a, b) => rank(a) - rank(b) || byName(sidName(a), sidName(b)));
}

export function resourceLabel(resource: Resource): string {
  if (resource === null) return "Jenkins";
  if (typeof resource === "string") return resource;
  return "agent" in resource ? `agent ${resource.agent || "(built-in)"}` : `view ${resource.view}`;
}

/** The part of the document that holds an owner's matrix and restrictions. An item may be named `constructor`. */
export function holderOf(document: PolicyDocument, owner: Owner): Item {
  if (owner === null) return { entries: document.entries, triggerRestrictions: document.triggerRestrictions };
  const [record = {}, name] = typeof owner === "string" ? [document.items, owner] : [document.agents, owner.agent];
  return (Object.hasOwn(record, name) && record[name]) || {};
}

/** Keeps the values whose text has every word of one of the comma-separated parts of `filter`. */
export function filtered<T>(values: readonly T[], filter: string, textOf: (value: T) => string): readonly T[] {
  const parts = filter.toLowerCase().split(",");
  const choices = parts.map((part) => part.split(/\s+/).filter(Boolean)).filter((words) => words.length > 0);
  if (choices.length === 0) return values;
  return values.filter((value) => {
    const text = textOf(value).toLowerCase();
    return choices.some((words) => words.every((word) => text.includes(word)));
  });
}

export const count = (number: number, one: string, many = `${one}s`): string =>
  `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

/** Those that nearly every Jenkins has. Other plugins' permissions are listed when in use, or on request. */
const USUAL_PROVIDERS = ["core", "policy", "credentials", "cloudbees-folder", "workflow-cps"];
const FIRST_GROUPS = ["Overall", "Job", "Run", "View", "Agent", "Credentials", "SCM"];

export const isUsual = ({ enabled, obsolete, provider }: KnownPermission): boolean =>
  enabled && !obsolete && USUAL_PROVIDERS.includes(provider);

export function inGroups(names: string[]): string[] {
  const groupOf = (name: string) => name.split("/")[0] ?? "";
  const order = [...FIRST_GROUPS, ...names.map(groupOf)];
  return names.toSorted((a, b) => order.indexOf(groupOf(a)) - order.indexOf(groupOf(b)));
}
