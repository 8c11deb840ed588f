// Assertion files and the `test` command.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { acme } from "./fixtures.mjs";
import { cli, folderOf, projectPath } from "./support.mjs";

const assertions = (body) =>
  folderOf({ "t.yaml": `version: 1\npolicy: ${JSON.stringify(join(acme, "jenkins.yaml"))}\n${body}` });

test("the example's assertions hold", () => {
  const { status, stdout } = cli(projectPath("."), "test examples/acme/access.test.yaml");
  assert.deepEqual([status, stdout], [0, "11 passed, 0 failed\n"]);
});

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
