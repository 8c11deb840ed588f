// Holds one assertion against a policy.

import { type Explanation, type Gap, PolicyError, type Subject } from "jenkins-authz";
import { parentOf } from "../../text/names.js";
import { printable } from "../../text/printable.js";
import { describeResource, describeSid, quoted } from "../../text/words.js";
import { details, verdictOf } from "../explanation.js";
import { gapLines } from "../gaps.js";
import type { Opened } from "../open.js";
import type { Assertion, Claim } from "./read.js";

export interface Outcome {
  title: string;
  location: Assertion["location"];
  /** Why it failed, as plain lines; none if it passed. */
  failure: string[];
  /** For one that passed, the gaps that could change that. */
  gaps?: Gap[];
}

const HOLDERS_EXPLAINED = 10;

export function judge({ name, location, claim }: Assertion, opened: Opened): Outcome {
  try {
    const failure = failureOf(claim, opened);
    const gaps = failure.length === 0 ? gapsOf(claim, opened) : undefined;
    return { title: name === undefined ? titleOf(claim) : printable(name), location, failure, ...(gaps && { gaps }) };
  } catch (thrown) {
    // A misspelt permission is an error in the file, and never a refusal that passes.
    throw thrown instanceof PolicyError ? new PolicyError(thrown.message, { code: thrown.code, location }) : thrown;
  }
}

function gapsOf(claim: Claim, opened: Opened): Gap[] | undefined {
  if (claim.kind === "only" || claim.kind === "trigger" || opened.policy.gaps.length === 0) return undefined;
  const asked =
    claim.kind === "create"
      ? { permission: "Job/Create", resource: parentOf(claim.fullName) || null }
      : { permission: claim.permission, resource: claim.resource };
  return opened.explain({ subject: claim.subject, ...asked }).gaps;
}

function nameOf(subject: Subject): string {
  return subject !== null && typeof subject === "object" && "user" in subject ? quoted(subject.user) : "a visitor";
}

function titleOf(claim: Claim): string {
  if (claim.kind === "only") {
    const { sids, permission, where } = claim;
    const who = sids.length === 0 ? "nobody holds" : `only ${sids.map((sid) => describeSid(sid)).join(", ")} may hold`;
    const isFolder = where !== null && typeof where === "object" && "under" in where;
    return `${who} ${printable(permission)} ${isFolder ? `under ${quoted(where.under)}` : `on ${describeResource(where)}`}`;
  }
  const may = claim.allow ? "may" : "may not";
  if (claim.kind === "create") return `${nameOf(claim.subject)} ${may} create ${quoted(claim.fullName)}`;
  if (claim.kind === "trigger")
    return `${[claim.query.upstream].flat().map(quoted).join(", ")} ${may} trigger ${quoted(claim.query.downstream)}`;
  return `${nameOf(claim.subject)} ${may} use ${printable(claim.permission)} on ${describeResource(claim.resource)}`;
}

function explained(lead: string, explanation: Explanation): string[] {
  return [`${lead}: ${printable(explanation.summary)}`, ...details(explanation, (_, text) => text)];
}

function failureOf(claim: Claim, opened: Opened): string[] {
  const { policy } = opened;
  if (claim.kind === "only") {
    const { holders, complete, gaps } = policy.whoElseCan(claim.sids, claim.permission, claim.where);
    const lines = holders.flatMap(({ sid, resource }, index) => {
      const lead = `so does ${describeSid(sid)}, on ${describeResource(resource)}`;
      if (index >= HOLDERS_EXPLAINED) return [lead];
      const explanation = opened.explain({ subject: policy.subjectFor(sid), permission: claim.permission, resource });
      const steps = explanation.steps.filter(({ kind }) => !["missing", "near-miss", "prerequisite"].includes(kind));
      return [lead, ...details({ ...explanation, steps, hints: [], gaps: [] }, (_, text) => text)];
    });
    if (gaps) return [...lines, "this cannot be proved while there are gaps", ...gapLines(opened.relocated(gaps))];
    return complete ? lines : [...lines, "this cannot be proved: a role's pattern is too hard to reason about"];
  }
  if (claim.kind === "create") {
    if (policy.canCreate(claim.subject, claim.fullName) === claim.allow) return [];
    const explanation = opened.locatedExplanation(policy.explainCreate(claim.subject, claim.fullName));
    return explained(`it is ${claim.allow ? "refused" : "allowed"}`, explanation);
  }
  const explanation = opened.explain(
    claim.kind === "trigger"
      ? claim.query
      : { subject: claim.subject, permission: claim.permission, resource: claim.resource },
  );
  const [verdict, wanted] = [verdictOf(explanation), claim.kind === "permission" ? claim.access : undefined];
  const holds = wanted ? verdict === wanted : (verdict === "allowed") === claim.allow;
  return holds ? [] : explained(`it is ${verdict}${wanted ? `, not ${wanted}` : ""}`, explanation);
}
