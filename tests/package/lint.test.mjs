// Lint: its output, its comments and its baselines.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { acme, folder, inputs, matrix } from "./fixtures.mjs";
import { cli, folderOf } from "./support.mjs";

test("a comment silences its own line or block, and a misspelt one is reported", () => {
  const lint = (above, beside) =>
    loadPolicy(`version: 1
strategy: globalMatrix
${above}
entries:
- { either: al, permissions: [Overall/Administer] } ${beside}
- { either: bo, permissions: [Overall/Administer] }
`)
      .lint()
      .map(({ code, location, places }) => [code, location.line, places?.length]);
  assert.deepEqual(lint("", ""), [["ambiguous-sid", 5, 2]]);
  assert.deepEqual(lint("", "# jenkins-authz: ignore ambiguous-sid"), [["ambiguous-sid", 6, undefined]]);
  assert.deepEqual(lint("# jenkins-authz: ignore self-escalation, ambiguous-sid since it is old", ""), []);
  assert.deepEqual(lint("# jenkins-authz: ignore ambigous-sid", "")[0], ["unknown-code", 3, undefined]);
});

test("a baseline hides what is known, but not a new place of a known cause", (t) => {
  const visitors = (...permissions) => matrix([{ user: "anonymous", permissions }]);
  const baseline = visitors("Job/Configure").lint();
  assert.deepEqual(visitors("Job/Configure").lint({ baseline }), []);
  const [fresh, ...others] = visitors("Job/Configure", "Job/Delete").lint({ baseline });
  assert.deepEqual([fresh.places.map(({ about }) => about.permission), others], [["Job/Delete"], []]);
  assert.throws(() => visitors().lint({ baseline: [1] }), { code: "invalid-argument" });

  const folder = mkdtempSync(join(tmpdir(), "baseline-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const known = join(folder, "known.json");
  writeFileSync(known, cli(inputs, ["lint", "open-door.yaml", "--json"]).stdout);
  assert.equal(cli(inputs, ["lint", "open-door.yaml", "--baseline", known]).status, 0);
  assert.equal(cli(inputs, ["lint", "untyped-home", "--baseline", known, "--fail-on", "warning"]).status, 1);
  assert.equal(cli(inputs, ["lint", "open-door.yaml", "--baseline", "open-door.yaml"]).status, 2);
  const { status, stderr } = cli(inputs, ["lint", "openshift", "--disable", "ambigous-sid", "--fail-on", "warning"]);
  assert.equal(status, 0);
  assert.match(stderr, /did you mean `ambiguous-sid`/);
});

test("lint underlines the source, and fails only on what it is told to", () => {
  const { status, stdout } = cli(acme, "lint jenkins.yaml");
  assert.equal(status, 0);
  assert.match(
    stdout,
    /^jenkins\.yaml:49:23: warning: .*\[unreadable-parent\]\n {2}49 \| {15}- user: dana\n {5}\| {23}\^{4}\n/,
  );
  assert.equal(cli(acme, "lint jenkins.yaml --fail-on warning").status, 1);
  assert.equal(cli(acme, "lint jenkins.yaml --disable x,unreadable-parent").stdout, "no findings\n");
  assert.equal(cli(folder, "lint wide.json").status, 1);
  assert.match(
    cli(acme, "lint jenkins.yaml --format github").stdout,
    /^::warning file=jenkins\.yaml,line=49,col=23,title=unreadable-parent::/,
  );
  const [result] = JSON.parse(cli(acme, "lint jenkins.yaml --format sarif").stdout).runs[0].results;
  assert.deepEqual(result.locations[0].physicalLocation, {
    artifactLocation: { uri: "jenkins.yaml" },
    region: { startLine: 49, startColumn: 23, endLine: 49, endColumn: 27 },
  });
});

test("lint never shows a secret that shares a line with a finding", () => {
  const jcasc =
    "jenkins: {systemMessage: SECRET, authorizationStrategy: {globalMatrix: {permissions: [Overall/Read:al]}}, labelString: SECRET}";
  const files = {
    "flow.yaml": jcasc,
    "escaped.yaml": `kind: ConfigMap\ndata:\n  jenkins.yaml: ${JSON.stringify(jcasc.replaceAll(", ", ",\n  "))}`,
    "config.xml":
      '<hudson><a>SECRET</a><authorizationStrategy class="hudson.security.GlobalMatrixAuthorizationStrategy"><permission>hudson.model.Hudson.Read:al</permission></authorizationStrategy><b>SECRET</b></hudson>',
  };
  const cwd = folderOf(files);
  for (const name of Object.keys(files)) {
    const { stdout, stderr } = cli(cwd, `lint ${name}`);
    assert.match(stdout, /ambiguous-sid/);
    assert.doesNotMatch(stdout + stderr, /SECRET/);
  }
});

test("lint never shows a value that is at fault outside the access settings", () => {
  const strategy = "jenkins: {authorizationStrategy: legacy}\n";
  const token = (value) => `unclassified:\n  slackNotifier:\n    name: ${value}\n`;
  const cwd = folderOf({
    "twice/a.yaml": strategy + token("SECRET-1"),
    "twice/b.yaml": token("SECRET-2"),
    "helm.yaml": `controller:\n  sidecars: {configAutoReload: {enabled: false}}\n  JCasC:\n    defaultConfig: false\n    securityRealm: "local: {password: SECRET}"\n    configScripts: {a: ${JSON.stringify(strategy)}}`,
    "single.yaml": `${strategy}jobs:\n  script: job('SECRET')\nitems: [{kind: job, name: a, properties: SECRET}]`,
  });
  for (const name of ["twice", "helm.yaml", "single.yaml"]) {
    const { stdout, stderr } = cli(cwd, `lint ${name}`);
    assert.match(stdout, /\[jenkins-(rejects|ignores)\]/, name);
    assert.doesNotMatch(stdout + stderr, /SECRET/);
  }
});
