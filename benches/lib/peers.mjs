// Each engine set up for the workload as its documentation advises for speed. Each has a loop of its own, so that no
// call site sees two engines.
import { createMongoAbility, subject } from "@casl/ability";
import * as cedar from "@cedar-policy/cedar-wasm/nodejs";
import { newEnforcer, newModelFromString } from "casbin";
import { LEVELS, PERMISSIONS } from "../workload.mjs";

function rolesByUser(document) {
  const users = new Map();
  for (const role of document.roles.items) {
    for (const { user } of role.entries) users.set(user, [...(users.get(user) ?? []), role]);
  }
  return users;
}

export function ours(policy, queries) {
  const run = (list = queries) => {
    let wrong = 0;
    for (const { user, permission, item, expected } of list)
      if (policy.hasPermission(user, permission, item) !== expected) wrong++;
    return wrong;
  };
  return { run, count: queries.length };
}

/** The same loop again, since a call site that sees both modules is slower for each. */
export function oursInCore(policy, queries) {
  const run = () => {
    let wrong = 0;
    for (const query of queries)
      if (policy.hasPermission(query.user, query.permission, query.item) !== query.expected) wrong++;
    return wrong;
  };
  return { run, count: queries.length };
}

/** No groups, implication or folders. */
export function handWritten(document, queries) {
  const compiled = new Map(
    document.roles.items.map((role) => [
      role,
      { pattern: new RegExp(`^(?:${role.pattern})$`), permissions: new Set(role.permissions) },
    ]),
  );
  const users = new Map(
    Array.from(rolesByUser(document), ([user, roles]) => [user, roles.map((role) => compiled.get(role))]),
  );
  const can = (user, permission, item) => {
    for (const role of users.get(user) ?? [])
      if (role.permissions.has(permission) && role.pattern.test(item)) return true;
    return false;
  };
  const run = (list = queries) => {
    let wrong = 0;
    for (const { user, permission, item, expected } of list) if (can(user, permission, item) !== expected) wrong++;
    return wrong;
  };
  return { run, count: queries.length };
}

/** One prebuilt ability for each user. */
export function casl(document, queries) {
  const rule = (role) => ({
    action: role.permissions,
    subject: "Job",
    conditions: { name: { $regex: new RegExp(`^(?:${role.pattern})$`) } },
  });
  const abilities = new Map(
    Array.from(rolesByUser(document), ([user, roles]) => [user, createMongoAbility(roles.map(rule))]),
  );
  const run = () => {
    let wrong = 0;
    for (const { user, permission, item, expected } of queries) {
      if (abilities.get(user).can(permission, subject("Job", { name: item })) !== expected) wrong++;
    }
    return wrong;
  };
  return { run, count: queries.length };
}

/** The cheap comparison comes first in the matcher. */
export async function casbin(document, queries) {
  const enforcer = await newEnforcer(
    newModelFromString(`[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act
[role_definition]
g = _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.act == p.act && g(r.sub, p.sub) && regexMatch(r.obj, p.obj)`),
  );
  const roles = document.roles.items;
  await enforcer.addPolicies(
    roles.flatMap(({ name, pattern, permissions }) => permissions.map((each) => [name, `^(?:${pattern})$`, each])),
  );
  await enforcer.addGroupingPolicies(roles.flatMap(({ name, entries }) => entries.map(({ user }) => [user, name])));
  const few = queries.slice(0, Math.ceil(30_000 / roles.length));
  const run = () =>
    few.filter(({ user, permission, item, expected }) => enforcer.enforceSync(user, item, permission) !== expected)
      .length;
  return { run, count: few.length };
}

export const CEDAR_POLICIES = LEVELS.map((level, rank) => {
  const actions = PERMISSIONS.slice(0, rank + 1).map((name) => `Action::"${name}"`);
  return `permit(principal, action in [${actions}], resource) when { principal in resource.${level} };`;
}).join("\n");

/** Three pre-parsed policies, and only the two entities that a call needs, built beforehand. */
export function cedarWasm(document, queries) {
  cedar.preparsePolicySet("teams", { staticPolicies: CEDAR_POLICIES });
  const users = rolesByUser(document);
  const calls = queries.slice(0, 200).map(({ user, permission, item, expected }) => {
    const [principal, resource] = [
      { type: "User", id: user },
      { type: "Job", id: item },
    ];
    const attrs = Object.fromEntries(
      LEVELS.map((level) => [level, { __entity: { type: "Role", id: `${item.split("/")[0]}-${level}` } }]),
    );
    const entities = [
      { uid: principal, attrs: {}, parents: users.get(user).map(({ name }) => ({ type: "Role", id: name })) },
      { uid: resource, attrs, parents: [] },
    ];
    return {
      expected,
      call: {
        principal,
        action: { type: "Action", id: permission },
        resource,
        context: {},
        preparsedPolicySetId: "teams",
        entities,
      },
    };
  });
  const run = () =>
    calls.filter(({ call, expected }) => (cedar.statefulIsAuthorized(call).response.decision === "allow") !== expected)
      .length;
  return { run, count: calls.length };
}
