// The worker for lint and diff, which may take seconds and must not hold up the tables.
import type { Policy } from "jenkins-authz";
import { attempt, load } from "./load";
import { reviewOf } from "./review";
import type { Inputs } from "./types";

const policies: { opened?: Policy; current?: Policy } = {};

function policy(slot: keyof typeof policies): Policy {
  const found = policies[slot];
  if (!found) throw new Error("no policy is loaded");
  return found;
}

export const analyses = {
  load: (slot: keyof typeof policies, inputs: Inputs) =>
    attempt(() => {
      policies[slot]?.free();
      policies[slot] = undefined;
      policies[slot] = load(inputs);
    }),

  lint: () => attempt(() => policy("current").lint()),

  review: () => attempt(() => reviewOf(policy("opened").diff(policy("current")))),
};
