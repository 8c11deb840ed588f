import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import Ajv from "ajv";
import { loadPolicy } from "jenkins-authz";
import * as core from "jenkins-authz/core";
import { parse } from "yaml";
import { projectPath, recorded, throwsCode } from "./support.mjs";

const cases = recorded("permissions");

test("permissions, from every form, and in the core from the JSON of each", () => {
  for (const { name, policy, home, jcasc, checks, creates = [] } of cases) {
    const whole = [policy, home && { files: home }, jcasc, loadPolicy(policy).toJSON()]
      .filter(Boolean)
      .map((source) => loadPolicy(source));
    const small = [core.loadPolicy(policy), ...whole.map((each) => core.loadPolicy(JSON.stringify(each)))];
    for (const loaded of [...whole, ...small]) {
      for (const [subject, permission, resource, ...want] of checks) {
        const { allowed, access } = loaded.explain({ subject, permission, resource });
        const got = [
          loaded.hasPermission(subject, permission, resource),
          loaded.access(subject, permission, resource),
          allowed,
          access,
        ];
        assert.deepEqual(got, [...want, ...want], `${name}: ${JSON.stringify([subject, permission, resource])}`);
      }
      for (const [subject, fullName, want] of creates) assert.equal(loaded.canCreate(subject, fullName), want, name);
      loaded.free();
    }
  }
});

for (const [module, api] of Object.entries({ whole: { loadPolicy }, core })) {
  test(`Java patterns, ${module}`, () => javaPatterns(api));
  test(`Ant patterns, ${module}`, () => antPatterns(api));
}

function javaPatterns({ loadPolicy }) {
  let unsupported = 0;
  for (const { pattern, valid, matches, rejects } of recorded("regex")) {
    const agents = [{ name: "r", pattern, permissions: ["Agent/Connect"], entries: [{ user: "u" }] }];
    const load = () => loadPolicy({ version: 1, strategy: "roleBased", roles: { agents } });
    if (!valid) throwsCode("invalid-pattern", load);
    else if (/\\p\{(Is|In|java)|\(\?i?U/.test(pattern)) {
      try {
        load();
      } catch (error) {
        assert.equal(error.code, "unsupported-pattern", pattern);
        unsupported++;
        continue;
      }
    }
    const policy = valid && load();
    assert.deepEqual(
      [...matches, ...rejects].filter((agent) => policy.hasPermission("u", "Agent/Connect", { agent })),
      matches,
      pattern,
    );
  }
  assert.ok(unsupported <= 9, `${unsupported} patterns are unsupported`);
}

function antPatterns({ loadPolicy }) {
  for (const { pattern, matches, rejects } of recorded("ant")) {
    const policy = loadPolicy({ version: 1, triggerRestrictions: [pattern] });
    assert.deepEqual(
      [...matches, ...rejects].filter((name) => policy.triggerAllowed(name, "job")),
      matches,
      pattern,
    );
  }
}

const isValid = new Ajv({ strictRequired: false }).compile(
  JSON.parse(readFileSync(projectPath("schema/policy.schema.json"), "utf8")),
);

test("the schema takes every document, and a YAML 1.1 parser reads exports as they were meant", () => {
  for (const { name, policy } of cases) {
    const loaded = loadPolicy(policy);
    const text = loaded.export("document");
    const exported = parse(text, { version: "1.1" });
    assert.ok(isValid(policy) && isValid(loaded.toJSON()) && isValid(exported), name);
    assert.equal(loadPolicy(exported).export("document"), text, name);
    assert.ok(parse(loaded.export("jcasc"), { version: "1.1" }).jenkins.authorizationStrategy, name);
  }
});

test("the schema refuses what the reader refuses", () => {
  const entry = { user: "a", permissions: [] };
  for (const extra of [
    { version: 2 },
    { strategy: "none" },
    { role: {} },
    { entries: [{ ...entry, group: "b" }] },
    { entries: [{ user: "a" }] },
    { agents: { a: { inheritance: "parent" } } },
    { roles: { items: [{}] } },
  ]) {
    assert.equal(isValid({ version: 1, ...extra }), false);
    throwsCode("invalid-document", () => loadPolicy({ version: 1, ...extra }));
  }
});
