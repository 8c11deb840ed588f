import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { loadPolicy, Policy, PolicyError } from "jenkins-authz";
import { throwsCode } from "./support.mjs";

const document = {
  version: 1,
  strategy: "roleBased",
  roles: {
    global: [
      { name: "admin", permissions: ["Overall/Administer"], entries: [{ group: "admins" }] },
      { name: "staff", permissions: ["Overall/Read"], entries: [{ group: "authenticated" }] },
    ],
    items: [
      {
        name: "team",
        pattern: "team(/.*)?",
        permissions: ["Job/Read", "Job/Build"],
        entries: [{ user: "ál" }, { group: "devs" }],
      },
    ],
  },
  items: { "team/app": {}, "team-b": {} },
};
const policy = loadPolicy(document);

test("import and require share one module", () => {
  assert.equal(createRequire(import.meta.url)("jenkins-authz").PolicyError, PolicyError);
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

test("a changed groups array never gets a stale answer", () => {
  const subject = { user: "bo", groups: ["devs"] };
  const builds = () => policy.hasPermission(subject, "Job/Build", "team");
  assert.equal(builds(), true);
  assert.equal(policy.hasPermission("bo", "Job/Build", "team"), false);
  subject.groups[0] = "others";
  assert.equal(builds(), false);
  subject.groups.push(...Array.from({ length: 5000 }, (_, n) => `g${n}`), "devs");
  assert.equal(builds(), true);
  subject.groups.length = 0;
  assert.equal(builds(), false);
});

test("answers hold while the caches turn over and memory grows", () => {
  const other = loadPolicy(document);
  const names = Array.from({ length: 150_000 }, (_, n) => `${n % 3 ? "other" : "team"}/job-${n}`);
  assert.equal(other.hasPermission("ál", "Job/Build", { agent: "team" }), false);
  assert.deepEqual(
    other.filter({ user: "x", groups: ["devs"] }, "Job/Build", names),
    names.filter((name) => name.startsWith("team")),
  );
  assert.equal(
    names.filter((name, n) => other.hasPermission({ user: `u${n}`, groups: [name, "devs"] }, "Job/Read", name)).length,
    50_000,
  );
  assert.equal(other.hasPermission("ál", "Job/Build", { agent: "team" }), false);
});

test("a trigger by handles equals one by names, while the caches turn over", () => {
  const restricted = loadPolicy({ version: 1, items: { prod: { triggerRestrictions: ["ok/*", "jenkins://id/**"] } } });
  for (let n = 0; n < 70_000; n++) {
    const [upstream, downstream] = [["ok/a", "no/a", "jenkins://id/a"][n % 3], `prod/job-${n}`];
    assert.equal(restricted.triggerAllowed(upstream, downstream), n % 3 !== 1);
    if (n % 1000 === 0) assert.equal(restricted.triggerAllowed([upstream], downstream), n % 3 !== 1);
  }
  throwsCode("invalid-name", () => restricted.triggerAllowed("jenkins:/id/a", "prod/a"));
  throwsCode("invalid-name", () => restricted.hasPermission("a", "Job/Read", "jenkins://id/a"));
  throwsCode("limit-exceeded", () => restricted.triggerAllowed(`jenkins://id/${"a".repeat(5000)}`, "prod/a"));
});

test("names that mean something to JavaScript are only names", () => {
  const odd = JSON.parse(
    '{"version":1,"strategy":"projectMatrix","items":{"__proto__":{"entries":[{"user":"constructor","permissions":["Job/Build"]}]}}}',
  );
  const again = loadPolicy(loadPolicy(odd).toJSON());
  assert.deepEqual(again.filter("constructor", "Job/Build", ["toString", "__proto__"]), ["__proto__"]);
  throwsCode("unknown-permission", () => again.hasPermission("a", "constructor"));
});

test("a wrong argument is an error, never a visitor or Jenkins itself", () => {
  const subjects = [
    undefined,
    7,
    true,
    [],
    {},
    { user: 7 },
    { groups: ["admins"] },
    { system: "true" },
    { system: true, user: "a" },
    { user: "a", groups: "admins" },
    { user: "a", groups: [7] },
    { user: "a", groups: Array(1) },
    "\ud800",
  ];
  for (const subject of subjects) {
    throwsCode("invalid-argument", () => policy.hasPermission(subject, "Job/Read"));
    throwsCode("invalid-argument", () => policy.explain({ subject, permission: "Job/Read" }));
  }
  for (const resource of [7, false, {}, ["a"], { agent: 7 }, { agent: "a", view: "b" }, { item: "a" }]) {
    throwsCode("invalid-argument", () => policy.access("a", "Job/Read", resource));
    throwsCode("invalid-argument", () => policy.whoCan("Job/Read", resource));
  }
  for (const call of [
    () => policy.hasPermission("a"),
    () => policy.hasPermission("a", "Job/Read") || policy.hasPermission("a", ["Job/Read"]),
    () => policy.filter("a", "Job/Read", "team"),
    () => policy.filter("a", "Job/Read", [null]),
    () => policy.explain({ subject: "a", permission: "Job/Read", item: "team" }),
    () => policy.explain(),
    () => policy.triggerAllowed([], "a"),
    () => policy.triggerAllowed("a", "b", "timer"),
    () => policy.export("xml"),
    () => policy.diff(document),
    () => policy.edit({}),
    () =>
      policy.hasPermission(
        {
          get user() {
            throw new Error("no");
          },
        },
        "Job/Read",
      ),
    () => new Policy(),
    () => loadPolicy(),
    () => loadPolicy({ files: { "a.yaml": 7 } }),
    () => loadPolicy(document, { variables: { A: 7 } }),
    () => loadPolicy(document, { strick: true }),
  ]) {
    throwsCode("invalid-argument", call);
  }
  for (const name of ["", "a//b", "../a"])
    throwsCode("invalid-name", () => policy.hasPermission("a", "Job/Read", name));
  throwsCode("invalid-name", () => policy.hasPermission("", "Job/Read"));
  assert.throws(() => policy.hasPermission("a", "Job/Biuld"), /did you mean `Job\/Build`/);
  assert.equal(policy.hasPermission({ system: true }, "Job/WipeOut", "team"), true);
});

test("the limits", () => {
  for (const name of ["a".repeat(4097), "é".repeat(2049), "😀".repeat(1e5), Array(101).fill("a").join("/")]) {
    throwsCode("limit-exceeded", () => policy.hasPermission("a", "Job/Read", name));
  }
  assert.equal(policy.hasPermission("ál", "Job/Read", `team/${"a".repeat(4091)}`), true);
  throwsCode("limit-exceeded", () => loadPolicy(new Uint8Array(2 ** 25 + 1)));
  throwsCode("limit-exceeded", () =>
    loadPolicy({ files: Object.fromEntries(Array.from({ length: 200_001 }, (_, n) => [`${n}.yaml`, ""])) }),
  );
  const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, []);
  throwsCode("limit-exceeded", () => loadPolicy({ version: 1, entries: nest(100_000, (inner) => [inner]) }));
  throwsCode("limit-exceeded", () => loadPolicy({ version: 1, entries: nest(60, (inner) => [inner, inner]) }));
  throwsCode("limit-exceeded", () => loadPolicy(`version: 1\nentries: ${"[".repeat(100_000)}`));
});

test("what is not plain data is refused, and data from another realm is not", () => {
  const cyclic = { version: 1 };
  cyclic.items = cyclic;
  for (const bad of [cyclic, { version: 1, items: new Map() }, { version: 1n }, { version: 1, entries: [undefined] }]) {
    throwsCode("invalid-document", () => loadPolicy(bad));
  }
  const bytes = [...Buffer.from("version: 1\nstrategy: unsecured")];
  for (const code of ['({ version: 1, strategy: "unsecured", items: undefined })', `new Uint8Array([${bytes}])`]) {
    assert.equal(loadPolicy(runInNewContext(code)).hasPermission(null, "Job/Read"), true);
  }
});

test("errors and warnings have places, and strict throws the first warning", () => {
  const text = "version: 1\nstrategy: globalMatrix\nentries:\n  - { user: 😀, permissions: [Job/Biuld] }";
  const location = { file: "p.yaml", line: 4, column: 31, endLine: 4, endColumn: 40 };
  assert.deepEqual(
    loadPolicy({ files: { "p.yaml": text } }).warnings.map(({ code, location }) => [code, location]),
    [["unknown-permission", location]],
  );
  assert.throws(() => loadPolicy({ files: { "p.yaml": text } }, { strict: true }), {
    code: "unknown-permission",
    location,
    message: /^p\.yaml:4:31: /,
  });
});

test("a freed policy throws, and the others go on", () => {
  for (const release of [(each) => each.free(), (each) => each[Symbol.dispose]()]) {
    const freed = loadPolicy(document);
    release(freed);
    freed.free();
    for (const call of [
      () => freed.hasPermission("a", "Job/Read"),
      () => freed.warnings,
      () => freed.toJSON(),
      () => policy.diff(freed),
    ]) {
      throwsCode("policy-freed", call);
    }
  }
  const doomed = loadPolicy(document);
  assert.equal(doomed.hasPermission("ál", "Job/Build", "team"), true);
  const freeing = {
    get user() {
      doomed.free();
      return "ál";
    },
  };
  assert.throws(() => doomed.hasPermission(freeing, "Job/Build", "team"), PolicyError);
  assert.equal(policy.access("ál", "Job/Build", "team/app"), "allowed");
});
