// The worker for lint and diff, which may take seconds and must not hold up the tables.
import type { Change, Policy } from "jenkins-authz";
import { attempt, load } from "./load";
import type { ChangeGroup, Inputs, Review } from "./types";

const policies: { opened?: Policy; current?: Policy } = {};

function policy(slot: keyof typeof policies): Policy {
  const found = policies[slot];
  if (!found) throw new Error("no policy is loaded");
  return found;
}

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

export const analyses = {
  load: (slot: keyof typeof policies, inputs: Inputs) =>
    attempt(() => {
      policies[slot]?.free();
      policies[slot] = undefined;
      policies[slot] = load(inputs);
    }),

  lint: () => attempt(() => policy("current").lint()),

  review: () =>
    attempt((): Review => {
      const { changes, complete } = policy("opened").diff(policy("current"));
      const gained = changes.filter(({ effect }) => effect === "gained").length;
      return { groups: grouped(changes), gained, lost: changes.length - gained, complete };
    }),
};
