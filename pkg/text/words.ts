// How the commands and the editor name users, groups, places and roles.

import type { Resource, Sid } from "../generated/types.js";
import { printable } from "./printable.js";

export const ROLE_NOUNS = { global: "global role", items: "item role", agents: "agent role" } as const;

export function quoted(name: string): string {
  return `\`${printable(name)}\``;
}

export function sidParts(sid: Sid): [kind: "user" | "group" | "either", name: string] {
  return "user" in sid ? ["user", sid.user] : "group" in sid ? ["group", sid.group] : ["either", sid.either];
}

export function resourceParts(
  resource: Resource | undefined,
): [kind: "jenkins" | "item" | "agent" | "view", name: string] {
  if (resource === null || resource === undefined) return ["jenkins", ""];
  if (typeof resource === "string") return ["item", resource];
  return "agent" in resource ? ["agent", resource.agent] : ["view", resource.view];
}

/** `quote` makes a name safe for where the text is going. */
export function describeSid(sid: Sid, quote = quoted): string {
  const [kind, name] = sidParts(sid);
  return `${kind === "either" ? "user or group" : kind} ${quote(name)}`;
}

export function describeResource(resource: Resource | undefined, quote = quoted): string {
  const [kind, name] = resourceParts(resource);
  if (kind === "jenkins") return "Jenkins";
  if (kind === "agent" && name === "") return "the built-in node";
  return kind === "item" ? quote(name) : `${kind} ${quote(name)}`;
}

/** "1 job", "1,200 jobs". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** The first few, and how many more there are. */
export function firstFew(all: readonly string[], shown: number): string {
  return all.slice(0, shown).join(", ") + (all.length > shown ? ` and ${all.length - shown} more` : "");
}
