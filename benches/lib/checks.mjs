// The plain check beside each peer, and the cases that no cache of names helps with.
import * as core from "../../dist/core-node.js";
import { loadPolicy } from "../../dist/node.js";
import { jobNames, policyDocument, queries } from "../workload.mjs";
import { race } from "./measure.mjs";
import { casbin, casl, cedarWasm, handWritten, ours, oursInCore } from "./peers.mjs";
import { atLeast, atMost, duration, table } from "./report.mjs";

const SIZES = [10, 100, 1000];
const flat = (value) => JSON.parse(JSON.stringify(value));

export async function peers() {
  const results = [];
  for (const teams of SIZES) {
    const [document, list] = [policyDocument(teams), queries(teams)];
    const [policy, corePolicy] = [loadPolicy(document), core.loadPolicy(document)];
    const result = race({
      "jenkins-authz": ours(policy, list),
      "jenkins-authz/core": oursInCore(corePolicy, list),
      "hand-written JS": handWritten(document, list),
      "@casl/ability": casl(document, list),
      casbin: await casbin(document, list),
      "cedar-wasm": cedarWasm(document, list),
    });
    policy.free();
    corePolicy.free();
    results.push(result);
    for (const module of teams === 100 ? [] : ["jenkins-authz", "jenkins-authz/core"]) {
      const speedUp = (peer) => result[peer] / result[module];
      atMost(
        `${module}: time against hand-written JS, ${teams} teams`,
        1 / speedUp("hand-written JS"),
        teams === 10 ? 1.5 : 0.75,
      );
      for (const [peer, bound] of Object.entries({ "@casl/ability": 4, casbin: 200, "cedar-wasm": 500 })) {
        atLeast(`${module}: faster than ${peer}, ${teams} teams`, speedUp(peer), bound);
      }
    }
  }
  const rows = Object.keys(results[0]).map((name) => [name, ...results.map((result) => duration(result[name]))]);
  table("One check", [["", ...SIZES.map((teams) => `${teams} teams`)], ...rows]);
}

const teamOf = (name) => name.match(/\d+/)[0];

/** Every user and every job is new to the policy; the grant comes through the team's group. */
function unseenNames(document, list) {
  const items = document.roles.items.map((role) => ({ ...role, entries: [...role.entries, { group: role.name }] }));
  const policy = loadPolicy({ ...document, roles: { ...document.roles, items } });
  const groupOf = new Map(items.flatMap((role) => role.entries.map(({ user }) => [user, role.name])));
  let serial = 0;
  const rename = (query) => ({
    ...query,
    user: { user: `new-${serial++}`, groups: [groupOf.get(query.user)] },
    item: `${query.item}-${serial}`,
  });
  return { ...ours(policy, list), prepare: () => flat(list.map(rename)) };
}

/** Five of the twenty groups are ones that the policy names. */
function twentyGroups(document, list) {
  const named = Array.from({ length: 50 }, (_, n) => ({
    name: `staff-${n}`,
    permissions: ["View/Read"],
    entries: [{ group: `department-${n}` }],
  }));
  const policy = loadPolicy({
    ...document,
    roles: { ...document.roles, global: [...document.roles.global, ...named] },
  });
  const directory = flat(Array.from({ length: 200 }, (_, n) => `department-${n}`));
  const memberships = Array.from({ length: 200 }, (_, n) =>
    Array.from({ length: 20 }, (_, k) => directory[(n + 10 * k) % 200]),
  );
  const run = () => {
    let [wrong, turn] = [0, 0];
    for (const { user, permission, item, expected } of list) {
      if (policy.hasPermission({ user, groups: memberships[turn++ % 200].slice() }, permission, item) !== expected)
        wrong++;
    }
    return wrong;
  };
  return { run, count: list.length };
}

/** Each team's grants are on its top folder, and each of the four folders below has a matrix for others. */
function deepMatrices(document, list) {
  const items = {};
  for (const { name, permissions, entries } of document.roles.items) {
    const top = `team-${teamOf(name)}`;
    items[top] ??= { entries: [] };
    items[top].entries.push(...entries.map((sid) => ({ ...sid, permissions })));
    for (const below of ["a", "a/b", "a/b/c", "a/b/c/d"])
      items[`${top}/${below}`] = { entries: [{ group: "auditors", permissions: ["Job/Workspace"] }] };
  }
  return ours(
    loadPolicy({ version: 1, strategy: "projectMatrix", items }),
    flat(list.map((query) => ({ ...query, item: query.item.replace("/", "/a/b/c/d/") }))),
  );
}

function withPatterns(document, list, patternFor) {
  const items = document.roles.items.map((role) => ({ ...role, pattern: patternFor(teamOf(role.name)) }));
  return ours(loadPolicy({ ...document, roles: { ...document.roles, items } }), list);
}

function triggers(teams, list) {
  const items = Object.fromEntries(
    Array.from({ length: teams }, (_, team) => [
      `team-${team}`,
      { triggerRestrictions: ["platform/*", `team-${team}/**/*`] },
    ]),
  );
  const policy = loadPolicy({ version: 1, items, triggerRestrictions: ["**/*"] });
  const pairs = flat(list.map(({ user, item }) => [`team-${teamOf(user)}/job-0`, item, teamOf(user) === teamOf(item)]));
  return {
    run: () =>
      pairs.filter(([upstream, downstream, expected]) => policy.triggerAllowed(upstream, downstream) !== expected)
        .length,
    count: pairs.length,
  };
}

export function harderCases() {
  const teams = 1000;
  const [document, list, jobs] = [policyDocument(teams), queries(teams), flat(jobNames(teams))];
  const policy = loadPolicy(document);
  const result = race({
    "plain names": ours(policy, list),
    "@casl/ability, warm": casl(document, list),
    "user and job never seen before": unseenNames(document, list),
    "a new { user, groups } with 20 groups": twentyGroups(document, list),
    "project matrices five folders deep": deepMatrices(document, list),
    "pattern (?i)team-N(/job-\\d+)?": withPatterns(document, list, (team) => `(?i)team-${team}(/job-\\d+)?`),
    "pattern (?!.*secret)team-N(/.*)?": withPatterns(document, list, (team) => `(?!.*secret)team-${team}(/.*)?`),
    triggerAllowed: triggers(teams, list),
    "filter, all 20,000 jobs": { run: () => policy.filter("user-7-7", "Job/Build", jobs).length - 20, count: 1 },
    "the same as a loop of checks": {
      run: () => jobs.filter((job) => policy.hasPermission("user-7-7", "Job/Build", job)).length - 20,
      count: 1,
    },
  });
  table("Harder cases, 1000 teams", [
    ["", "One call"],
    ...Object.entries(result).map(([name, time]) => [name, duration(time)]),
  ]);
  atMost(
    "unseen names against CASL's warm check",
    result["user and job never seen before"] / result["@casl/ability, warm"],
    1,
  );
  atMost(
    "filter against a loop of checks",
    result["filter, all 20,000 jobs"] / result["the same as a loop of checks"],
    0.33,
  );
  atMost("20 groups against plain names", result["a new { user, groups } with 20 groups"] / result["plain names"], 10);
}
