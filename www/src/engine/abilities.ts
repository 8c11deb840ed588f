// Who may do what in one place, and why.

import type { Policy, Resource, Sid } from "jenkins-authz";
import { EVERYONE, sidName, sortedSids } from "../model";
import type { Ability } from "./types";

/** What every logged-in user may do is listed once, under `authenticated`. */
export function abilitiesOn(policy: Policy, sids: Sid[], permissions: string[], resource: Resource): Ability[] {
  const allowed = (sid: Sid): string[] => {
    const subject = policy.subjectFor(sid);
    return permissions.filter((permission) => policy.access(subject, permission, resource) === "allowed");
  };
  const common = new Set(allowed({ group: "authenticated" }));
  const named = sids.filter((sid) => !EVERYONE.some((builtIn) => sidName(builtIn) === sidName(sid)));
  return [...EVERYONE, ...sortedSids(named)].flatMap((sid) => {
    const byReason = new Map<string, Ability>();
    for (const permission of allowed(sid).filter((name) => EVERYONE.includes(sid) || !common.has(name))) {
      const { steps, summary } = policy.explain({ subject: policy.subjectFor(sid), permission, resource });
      const { message = summary, location } = steps.find(({ kind }) => kind === "grant") ?? {};
      const ability = byReason.get(message) ?? { sid, permissions: [], why: message, location };
      ability.permissions.push(permission);
      byReason.set(message, ability);
    }
    return [...byReason.values()];
  });
}
