import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as whole from "jenkins-authz";
import { loadPolicy, Policy, PolicyError } from "jenkins-authz/core";
import * as coreGate from "jenkins-authz/core/gate";
import * as wholeGate from "jenkins-authz/gate";
import { cli, projectPath, throwsCode } from "./support.mjs";

const acme = projectPath("examples/acme");
const json = cli(acme, "convert jenkins.yaml --with extras.yaml --to json").stdout;

test("what `convert --to json` writes answers in the core as its source does in the whole", () => {
  const files = Object.fromEntries(
    ["jenkins.yaml", "extras.yaml"].map((name) => [name, readFileSync(`${acme}/${name}`)]),
  );
  const answers = (policy) => [
    policy.hasPermission("dana", "Job/Build", "prod/web-deploy"),
    policy.access("dana", "Job/Build", "prod/web-deploy"),
    policy.triggerAllowed("web/storefront", "prod/web-deploy"),
    policy.explain({ subject: "dana", permission: "Job/Build", resource: "prod/web-deploy" }).summary,
    policy.canCreate("will", "web/preview"),
    policy.filter("pablo", "Job/Build", ["payments/api", "web/storefront"]),
    policy.authorizeRequest("pablo", "POST", "/job/payments/job/api/build"),
  ];
  const expected = answers(whole.loadPolicy({ files }));
  assert.deepEqual(expected.slice(0, 3), [true, "hidden", false]);
  for (const source of [json, JSON.parse(json), Buffer.from(json), Buffer.from(`\ufeff${json}`, "utf16le")]) {
    const policy = loadPolicy(source);
    assert.ok(policy instanceof Policy);
    assert.deepEqual(answers(policy), expected);
    policy.free();
    throwsCode("policy-freed", () => policy.hasPermission(null, "Overall/Read"));
  }
});

test("given Jenkins' own formats, it says what to run", () => {
  const jcasc = { jenkins: { authorizationStrategy: "unsecured" } };
  for (const source of ["version: 1", "{ version: 1 }", "<hudson/>", "", jcasc, JSON.stringify(jcasc), { files: {} }]) {
    assert.throws(
      () => loadPolicy(source),
      (error) =>
        error instanceof PolicyError &&
        error.code === "unsupported-format" &&
        error.message.includes("`jenkins-authz convert POLICY --to json`"),
    );
  }
});

test("a faulty document fails with its place, as in the whole", () => {
  for (const text of [
    '{"version": 1,\n "strategy": "nope"}',
    '{"version": 1, "groups": {"a": [}}',
    '{"version": 1, "version": 1}',
  ]) {
    const [ours, theirs] = [loadPolicy, whole.loadPolicy].map((load) => {
      try {
        return load(text);
      } catch ({ code, message, location }) {
        return { code, message, location };
      }
    });
    assert.ok(ours.location.line >= 1);
    assert.deepEqual(ours, theirs);
  }
  throwsCode("no-strategy", () => loadPolicy({ version: 1 }, { strict: true }));
  throwsCode("invalid-argument", () => loadPolicy({ version: 1 }, { variables: {} }));
  throwsCode("invalid-argument", () => whole.loadPolicy(json).diff(loadPolicy(json)));
});

test("either gate takes a core policy", async () => {
  for (const [{ createGate }, policy] of [
    [coreGate, json],
    [coreGate, loadPolicy(json)],
    [wholeGate, loadPolicy(json)],
  ]) {
    const gate = createGate({
      policy,
      origin: "http://jenkins.test",
      identify: () => "pablo",
      fetch: async () => new Response(),
    });
    const statusOf = async (path) => (await gate(new Request(`http://gate.test${path}`))).status;
    assert.deepEqual([await statusOf("/job/payments/"), await statusOf("/script")], [200, 403]);
  }
});
