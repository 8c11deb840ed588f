// Who holds what: the lists of the library, and `who-can`, `grants` and `report`.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { acme, document, inputs, matrix, policy } from "./fixtures.mjs";
import { cli, throwsCode } from "./support.mjs";

test("whoCanAnywhere follows inheritance and patterns under a folder", () => {
  const build = (user) => [{ user, permissions: ["Job/Build"] }];
  const names = (policy, under) => policy.whoCanAnywhere("Job/Build", { under }).map(({ sid }) => sid.user);
  const items = {
    a: { entries: build("above") },
    "a/b/c": { entries: build("inside") },
    ab: { entries: build("beside") },
  };
  const nested = matrix(build("global"), { items: { ...items, "a/cut": { inheritance: "none" } } });
  assert.deepEqual(names(nested), ["above", "beside", "global", "inside"]);
  assert.deepEqual(names(nested, "a/b"), ["above", "global", "inside"]);
  assert.deepEqual(names(nested, "a/cut"), []);
  const role = (user, pattern) => ({ name: user, pattern, permissions: ["Job/Build"], entries: [{ user }] });
  const roles = { items: [role("deep", ".*/x-.*"), role("itself", "a"), role("other", "ab.*")] };
  assert.deepEqual(names(loadPolicy({ version: 1, strategy: "roleBased", roles }), "a"), ["deep", "itself"]);
});

test("grants finds a name however it is written, and marks what the strategy ignores", () => {
  const row = (sid) => ({ ...sid, permissions: ["hudson.model.Item.Read"] });
  const policy = loadPolicy({
    version: 1,
    strategy: "globalMatrix",
    entries: [{ either: "Al" }, { group: "al" }, { user: "alice" }].map(row),
    items: { app: { entries: [row({ user: "al" })] } },
    groups: { devs: ["al"] },
  });
  assert.deepEqual(policy.grants({ user: "al" }), [
    { sid: { either: "Al" }, source: { kind: "matrix" }, permissions: ["Job/Read"] },
    { sid: { user: "al" }, source: { kind: "matrix", resource: "app" }, permissions: ["Job/Read"], ignored: true },
    { sid: { user: "al" }, source: { kind: "group", name: "devs" }, permissions: [] },
  ]);
});

test("report's table says a grant once, and its CSV for every place", () => {
  const rows = (...args) =>
    cli(inputs, ["report", "audit", "--user", "olga", ...args])
      .stdout.trim()
      .split("\n").length - 1;
  assert.deepEqual([rows(), rows("--format", "csv")], [1, 6]);
  assert.match(
    cli(inputs, ["permissions"]).stdout,
    /Run\/Replay +on +workflow-cps +Job\/Configure.* hudson\.model\.Run\.Replay/,
  );
});

test("who-can and report", () => {
  assert.equal(
    cli(acme, "who-can jenkins.yaml Job/Build prod/web-deploy").stdout,
    "user   dana  (needs read access from elsewhere to use it)\ngroup  platform\ngroup  release\n",
  );
  const report = (rest) => cli(acme, `report jenkins.yaml ${rest} --with extras.yaml`).stdout;
  assert.match(report("--format table"), /\ngroup platform +\(Jenkins\) +Overall\/Administer\n/);
  assert.match(report("Job/Build --format csv"), /\nuser,dana,item,prod\/web-deploy,Job\/Build,false\n/);
  assert.deepEqual(JSON.parse(report("Overall/Read --json"))[0], {
    sid: { group: "authenticated" },
    resource: null,
    permissions: ["Overall/Read"],
    reachable: true,
  });
});

test("the lists", () => {
  assert.deepEqual(policy.filter("ÁL", "Job/Build", ["team/b", "other", "team", "team/b"]), [
    "team/b",
    "team",
    "team/b",
  ]);
  assert.deepEqual(policy.rolesOf("ál"), { global: ["staff"], items: ["team"], agents: [] });
  assert.deepEqual(policy.permissionsOf("bo", "team"), ["Overall/Read", "Lockable Resources/View"]);
  assert.deepEqual(policy.whoCan("Job/Build", "team/app"), [{ group: "admins" }, { group: "devs" }, { user: "ál" }]);
  assert.deepEqual(policy.matchingItems("team.*"), ["team", "team/app", "team-b"]);
  assert.deepEqual(policy.knownItems()[0], { name: "team", kind: "folder" });
  assert.deepEqual(policy.subjectFor({ group: "devs" }), { user: "someone", groups: ["devs"] });
  assert.deepEqual(policy.whoElseCan([{ group: "admins" }, { user: "ál" }], "Job/Build", { under: "team" }), {
    holders: [{ sid: { group: "devs" }, resource: "team" }],
    complete: true,
  });
  assert.deepEqual(JSON.parse(JSON.stringify(policy)), document);
});

test("matchingAgents has the built-in node, declared or not", () => {
  const agents = loadPolicy({ version: 1, agents: { "gpu-1": {}, mac: {} } });
  assert.deepEqual(agents.matchingAgents("gpu-.*"), ["gpu-1"]);
  assert.deepEqual(agents.matchingAgents(".*"), ["", "gpu-1", "mac"]);
  throwsCode("invalid-pattern", () => agents.matchingAgents("("));
});
