// What the audit commands share: their filter, and how they name the source of a grant.

import type { GrantSource, Sid, SourceLocation } from "jenkins-authz";
import { describeResource, ROLE_NOUNS } from "../text/words.js";
import type { Invocation } from "./command.js";

export const SID_FILTER = {
  user: { value: "NAME", help: "only this user" },
  group: { value: "NAME", help: "only this group" },
};

export function sidFilter(call: Invocation): Sid | undefined {
  const [user, group] = [call.one("user"), call.one("group")];
  if (user !== undefined && group !== undefined) throw call.misuse("give only one of --user and --group");
  if (user === "" || group === "") throw call.misuse("the name is empty");
  return user !== undefined ? { user } : group !== undefined ? { group } : undefined;
}

/** "item role devs", "matrix". */
export function through({ kind, name, roleType, appliesTo }: GrantSource): string {
  if (roleType === "items" && appliesTo) return `folder role ${name}`;
  return roleType ? `${ROLE_NOUNS[roleType]} ${name}` : kind === "group" ? `member of ${name}` : kind;
}

/** "(global)", "team/app", "matching team-.+". */
export function extent({ kind, pattern, appliesTo, resource }: GrantSource): string {
  if (appliesTo) return appliesTo.map((name) => name || "the built-in node").join(", ") || "(nowhere)";
  if (pattern !== undefined) return `matching ${pattern}`;
  if (resource) return describeResource(resource, (name) => name);
  return kind === "group" ? "" : "(global)";
}

export function fileAndLine(location: SourceLocation | undefined): string {
  return location ? `${location.file ?? ""}:${location.line}` : "";
}
