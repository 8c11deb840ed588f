// What a caller's arguments may be.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { loadPolicy, Policy } from "jenkins-authz";
import { loadPolicy as loadCore } from "jenkins-authz/core";
import { document, policy } from "./fixtures.mjs";
import { throwsCode } from "./support.mjs";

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

for (const [name, load] of Object.entries({ whole: loadPolicy, core: loadCore })) {
  test(`${name}: a getter that asks about someone else leaves the outer call its own subject`, () => {
    const own = load(document);
    const boss = { user: "boss", groups: ["admins"] };
    const meddling = (value) => () => {
      own.hasPermission(boss, "Overall/Read");
      own.authorizeRequest(boss, "GET", "/manage");
      return value;
    };
    const getter = (object, key, value) =>
      Object.defineProperty(object, key, { get: meddling(value), enumerable: true });
    const eve = { user: "eve", groups: ["devs"] };
    const subjects = [
      getter({ user: "eve" }, "groups", undefined),
      getter({ user: "eve" }, "groups", ["devs"]),
      getter({ groups: ["devs"] }, "user", "eve"),
      { user: "eve", groups: getter(["devs"], 1, "qa") },
    ];
    for (const subject of subjects) {
      assert.equal(own.hasPermission(subject, "Overall/Administer"), false);
      assert.equal(own.access(subject, "Overall/Administer"), "forbidden");
      assert.deepEqual(own.filter(subject, "Job/Delete", ["team/app"]), []);
      assert.equal(own.authorizeRequest(subject, "GET", "/script").access, "forbidden");
    }
    assert.equal(own.hasPermission(eve, "Agent/Configure", getter({}, "agent", "gpu")), false);
    assert.equal(own.access(eve, "Agent/Configure", getter({}, "agent", "gpu")), "forbidden");
    assert.deepEqual(own.filter(eve, "Job/Delete", getter(["team/app"], 1, "team-b")), []);
    assert.equal(own.authorizeRequest(eve, "GET", "/script", getter({}, "routes", [])).access, "forbidden");
    const route = getter({ open: true }, "path", "/hook");
    assert.equal(own.authorizeRequest(eve, "GET", "/script", { routes: [route] }).access, "forbidden");
  });
}
