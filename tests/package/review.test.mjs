// The commands for reviewing a change: who-can, report, lint, diff and test.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cli, folderOf, projectPath } from "./support.mjs";

const acme = projectPath("examples/acme");
const HOSTILE = '=cmd|`x`,"<img src=x>" @all\n::error::%0A\x1b[31m\u202e';
const roles = (pattern, user = "al") => ({
  version: 1,
  strategy: "roleBased",
  roles: { items: [{ name: "team", pattern, permissions: ["Job/Read", "Job/Build"], entries: [{ user }] }] },
});
const folder = folderOf({
  "narrow.json": roles("team(/.*)?"),
  "wide.json": roles("team.*"),
  "hostile.json": { ...roles("team.*", HOSTILE), items: { team: {} } },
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

test("diff does not pass a change to a script that it cannot read", () => {
  const looping = (user) =>
    `jenkins: {authorizationStrategy: projectMatrix}\njobs:\n- script: "['a'].each { job(it) { authorization { permissionAll('${user}') } } }"`;
  const cwd = folderOf({ "old.yaml": looping("amy"), "new.yaml": looping("anonymous") });
  const outcome = (next) => {
    const { status, stdout } = cli(cwd, `diff old.yaml ${next} --fail-on gained --json`);
    return [status, JSON.parse(stdout).complete];
  };
  assert.deepEqual(
    [outcome("new.yaml"), outcome("old.yaml")],
    [
      [1, false],
      [0, true],
    ],
  );
});

test("diff exits by what changes", () => {
  const gain = cli(folder, "diff narrow.json wide.json");
  assert.deepEqual(
    [gain.status, gain.stdout],
    [
      1,
      "+ user `al` gains Job/Read, Job/Build on `teamx` and the like (`team.*`); to use it they also need Overall/Read\n",
    ],
  );
  const statuses = [
    "wide.json wide.json",
    "wide.json narrow.json",
    "wide.json narrow.json --fail-on gained",
    "narrow.json wide.json --fail-on gained",
  ];
  assert.deepEqual(
    statuses.map((rest) => cli(folder, `diff ${rest}`).status),
    [0, 1, 0, 1],
  );
  assert.equal(JSON.parse(cli(folder, "diff narrow.json wide.json --json").stdout).complete, true);
});

test("diff does not pass a new grant to a variable with no value", () => {
  const matrix = (...names) =>
    `jenkins: {authorizationStrategy: {globalMatrix: {permissions: [${names.map((name) => `"USER:Overall/Administer:\${${name}}"`)}]}}}`;
  const cwd = folderOf({ ".old.yaml": matrix("A"), "new.yaml": matrix("A", "B"), "extra.yaml": "version: 1" });
  const status = (rest) => cli(cwd, `diff .old.yaml ${rest} --fail-on gained --with extra.yaml`).status;
  assert.deepEqual([status("new.yaml"), status(".old.yaml")], [1, 0]);
});

test("names stay text in every format", () => {
  const outputs = [
    "who-can hostile.json Job/Read team",
    "who-can hostile.json Job/Read team --json",
    "report hostile.json",
    "report hostile.json --format csv",
    "lint hostile.json",
    "lint hostile.json --format github",
    "diff wide.json hostile.json",
    "diff wide.json hostile.json --format markdown",
  ].map((args) => cli(folder, args).stdout);
  for (const output of outputs) {
    assert.match(output, /cmd/);
    assert.doesNotMatch(output, /[^\P{Cc}\n]|\u202e|^::error::%/mu);
  }
  assert.deepEqual(JSON.parse(outputs[1]), [{ user: HOSTILE }]);
  assert.match(outputs[3], /\nuser,"'=cmd\|`x`,""<img/);
  assert.doesNotMatch(outputs[5], /%0A/);
  const row = outputs[7].split("\n").find((line) => line.includes("cmd"));
  assert.equal(row.split("|").length, 6);
  assert.doesNotMatch(row, /<img|@all/);
});

test("the example's assertions hold", () => {
  const { status, stdout } = cli(projectPath("."), "test examples/acme/access.test.yaml");
  assert.deepEqual([status, stdout], [0, "11 passed, 0 failed\n"]);
});

const assertions = (body) =>
  folderOf({ "t.yaml": `version: 1\npolicy: ${JSON.stringify(join(acme, "jenkins.yaml"))}\n${body}` });

test("each failure has its line and its explanation, in JUnit too", () => {
  const cwd = assertions(`allow:
  - { user: dana, permission: Job/Build, item: prod/web-deploy, name: "<dana> & co" }
  - { user: 007, permission: Overall/Read }
refuse:
  - { upstream: a, downstream: b }
only:
  - { permission: Job/Build, under: prod/, sids: [group: platform, group: release] }`);
  const { status, stdout } = cli(cwd, "test t.yaml --junit out.xml");
  assert.equal(status, 1);
  assert.deepEqual(stdout.match(/^t\.yaml:\d+/gm), ["t.yaml:4", "t.yaml:7", "t.yaml:9"]);
  assert.match(stdout, /lacks Job\/Read on the folder `prod`/);
  assert.match(stdout, /so does user `dana`, on `prod\/web-x`/);
  assert.match(readFileSync(join(cwd, "out.xml"), "utf8"), /tests="4" failures="3".*name="&#60;dana&#62; &#38; co"/s);
});

test("an assertion file may have any line ending, and not a legacy encoding", () => {
  const cwd = assertions("refuse:\n  - { user: José, permission: Job/Build }");
  const text = readFileSync(join(cwd, "t.yaml"), "utf8");
  writeFileSync(join(cwd, "cr.yaml"), text.replaceAll("\n", "\r"));
  writeFileSync(join(cwd, "latin.yaml"), text, "latin1");
  assert.equal(cli(cwd, "test cr.yaml").stdout, "1 passed, 0 failed\n");
  assert.match(cli(cwd, "test latin.yaml").stderr, /^error: latin\.yaml:4:16: .*\[invalid-encoding\]/);
});

test("a mistake in an assertion is an error, never a refusal that passes", () => {
  for (const line of [
    "{ user: a, permission: Job/Biuld }",
    "{ permission: Job/Build }",
    "{ user: a, permission: Job/Build, job: x }",
    "{ user: a, permission: Job/Build, item: x/ }",
    "{ user: a, user: b }",
  ]) {
    const { status, stderr } = cli(assertions(`refuse:\n  - ${line}`), "test t.yaml");
    assert.equal(status, 2, line);
    assert.match(stderr, /^error: t\.yaml:4:/, line);
  }
  assert.equal(cli(assertions("allow: []"), "test t.yaml").status, 2);
});
