import type { Change, Diff } from "jenkins-authz";
import type { ChangeGroup, Review } from "./types";

function grouped(changes: Change[]): ChangeGroup[] {
  const groups = new Map<string, ChangeGroup>();
  for (const { sid, with: others = [], permission, resource = null, alsoOn = [], ...rest } of changes) {
    const shared = { ...rest, sids: sid ? [sid, ...others] : [], resource, alsoOn };
    const key = JSON.stringify(shared);
    const group = groups.get(key) ?? { ...shared, permissions: [] };
    if (permission) group.permissions.push(permission);
    groups.set(key, group);
  }
  return [...groups.values()];
}

export function reviewOf({ changes, complete }: Diff): Review {
  const gained = changes.filter(({ effect }) => effect === "gained").length;
  return { groups: grouped(changes), gained, lost: changes.length - gained, complete };
}
