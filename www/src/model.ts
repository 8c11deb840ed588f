// Small helpers over the package's data types.

import type { Item, KnownItem, KnownPermission, PolicyDocument, Resource, Sid } from "jenkins-authz";
import { describeSid, sidParts } from "jenkins-authz/text";
import type { Owner } from "./engine/types";

export type SidKind = "user" | "group" | "either";

/** Visitors, and all who log in. */
export const EVERYONE: Sid[] = [{ user: "anonymous" }, { group: "authenticated" }];

export const sidKind = (sid: Sid): SidKind => sidParts(sid)[0];
export const sidName = (sid: Sid): string => sidParts(sid)[1];
export const sidKey = (sid: Sid): string => sidParts(sid).join(":");
export const sidLabel = (sid: Sid): string => describeSid(sid, String);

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

export const namesOf = (items: KnownItem[], wanted: KnownItem["kind"]): string[] =>
  items.flatMap(({ name, kind }) => (kind === wanted ? name : []));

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
