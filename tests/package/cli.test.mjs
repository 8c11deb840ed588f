import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cli, folderOf, projectPath } from "./support.mjs";

const acme = projectPath("examples/acme");
const ask = (command, rest) => cli(acme, `${command} jenkins.yaml ${rest} --with extras.yaml`);

test("check goes by access, and explain says why with places", () => {
  assert.equal(ask("check", "Job/Build payments/api --user pablo").status, 0);
  assert.equal(ask("check", "Agent/Connect --agent gpu-1 --user x --group a --group payments").status, 0);
  assert.equal(ask("check", "Overall/Read").status, 1);
  const hidden = ask("check", "Job/Build prod/web-deploy --user dana --json");
  assert.deepEqual(
    [hidden.status, JSON.parse(hidden.stdout).access, JSON.parse(hidden.stdout).allowed],
    [1, "hidden", false],
  );
  const { stdout } = ask("explain", "Job/Build prod/web-deploy --user dana");
  assert.match(stdout, /^hidden: `dana` cannot see `prod\/web-deploy`.*\n {2}grant .*\(jenkins\.yaml:44:19\)/);
  assert.ok(!stdout.includes("\x1b"));
});

test("trigger", () => {
  const statuses = [
    "web/release prod/x",
    "web/app prod/x",
    "web/app prod/x --via other",
    "web/app prod/x --via cron",
  ].map((rest) => ask("trigger", rest).status);
  assert.deepEqual(statuses, [0, 1, 0, 2]);
});

test("an error is one line and exit 2", () => {
  for (const args of [
    "nope",
    "check",
    "check missing.yaml Job/Read",
    "check jenkins.yaml Job/Biuld",
    "check jenkins.yaml Job/Read a b",
    "check jenkins.yaml Job/Read --nope",
    "check jenkins.yaml Job/Read --group g --group h",
    "check jenkins.yaml Job/Read --user a --user b",
    "check jenkins.yaml Job/Read a --agent b",
    "check jenkins.yaml Job/Read --with ../ci/github-workflow.yml",
    "convert jenkins.yaml",
    "lint jenkins.yaml --format xml",
  ]) {
    const { status, stdout, stderr } = cli(acme, args);
    assert.deepEqual([status, stdout], [2, ""], args);
    assert.match(stderr, /^error: .*\]\n$/, args);
  }
  assert.equal(JSON.parse(cli(acme, "check jenkins.yaml Nope --json").stdout).error.code, "unknown-permission");
  assert.equal(JSON.parse(cli(acme, "lint jenkins.yaml --format sarif --json").stdout).error.code, "usage");
});

test("help, for each command that it lists", () => {
  const names = cli(acme, "--help")
    .stdout.split("Commands\n")[1]
    .split("\n\n")[0]
    .split("\n")
    .map((line) => line.trim().split(" ")[0]);
  assert.equal(names.length, 17);
  for (const name of names)
    assert.match(cli(acme, `${name} --help`).stdout, new RegExp(`Examples\n {2}jenkins-authz ${name} `));
});

test("variables come from --var and, when asked, from the environment", () => {
  const input = `jenkins:\n  authorizationStrategy:\n    globalMatrix:\n      permissions: ['USER:Overall/Administer:\${BOSS}']`;
  const check = (rest) => cli(acme, `check - Overall/Administer --user a=b${rest}`, { input, env: { BOSS: "a=b" } });
  assert.deepEqual(
    [check(""), check(" --env"), check(" --var BOSS=a=b"), check(" --env --var BOSS=c"), check(" --strict")].map(
      ({ status }) => status,
    ),
    [1, 0, 0, 1, 2],
  );
  assert.match(check("").stdout, /stdin:4:\d+: .*`BOSS`|`BOSS`.*stdin:4:\d+/);
});

test("a JENKINS_HOME is read without its builds, workspaces and secrets, and without looping", () => {
  const grant = (id) => `<permission>USER:hudson.model.${id}:al</permission>`;
  const job = `<project><properties><hudson.security.AuthorizationMatrixProperty>${grant("Item.Build")}</hudson.security.AuthorizationMatrixProperty></properties></project>`;
  const home = folderOf({
    "config.xml": `<hudson><authorizationStrategy class="hudson.security.ProjectMatrixAuthorizationStrategy">${grant("Hudson.Read")}${grant("Item.Read")}</authorizationStrategy></hudson>`,
    "jobs/f/config.xml": "<com.cloudbees.hudson.plugins.folder.Folder/>",
    "jobs/f/jobs/builds/config.xml": job,
    "jobs/f/jobs/builds/builds/1/config.xml": "broken <",
    "jobs/stray.txt": "",
    "workspace/f/policy.yaml": "version: 1\nstrategy: unsecured",
    "secrets/config.xml": "broken <",
  });
  symlinkSync(join(home, "jobs"), join(home, "jobs/f/jobs/builds/jobs"));
  const { status, stdout, stderr } = cli(home, "explain . Job/Build f/builds --user al");
  const read = "note: read `config.xml`, `jobs/f/config.xml`, `jobs/f/jobs/builds/config.xml` [files-read]\n";
  assert.deepEqual([status, stderr], [0, read]);
  assert.match(stdout, /\(jobs\/f\/jobs\/builds\/config\.xml:1:\d+\)/);
});

test("convert writes what loads with the same access", () => {
  for (const format of ["jcasc", "document"]) {
    const converted = join(folderOf({ "out.yaml": ask("convert", `--to ${format}`).stdout }), "out.yaml");
    const { status, stdout } = cli(acme, ["diff", "jenkins.yaml", converted, "--old-with", "extras.yaml"]);
    assert.deepEqual([status, stdout], [0, "no change in access\n"]);
  }
});

test("a file that may decide access is read or reported", () => {
  const open = "jenkins: {authorizationStrategy: {projectMatrix: {permissions: [Overall/Read:amy, Job/Read:amy]}}}";
  const closed = `<project><properties><hudson.security.AuthorizationMatrixProperty>
    <blocksInheritance>true</blocksInheritance></hudson.security.AuthorizationMatrixProperty></properties></project>`;
  const home = '<hudson><authorizationStrategy class="hudson.security.ProjectMatrixAuthorizationStrategy"/></hudson>';
  const cwd = folderOf({
    "open.yaml": open,
    "extra.yaml": "version: 1",
    "mixed/jenkins.yaml": open,
    "mixed/jobs/a/config.xml": closed,
    "home/config.xml": home,
    "home/jobs/a/config.xml": closed,
    "home/casc_configs/a.yaml": open,
    "hidden/.old/a.yaml": open,
  });
  const check = (rest, options) => cli(cwd, `check ${rest} --user amy`, options);
  assert.match(check("mixed Job/Read a").stdout, /^hidden/);
  const input = "jobs: [script: \"job('a') { authorization { blocksInheritance() } }\"]";
  assert.match(check("- Job/Read a --with open.yaml", { input }).stdout, /^hidden/);
  assert.match(check("home Job/Read a").stderr, /read .*`home\/casc_configs\/a.yaml`/);
  assert.match(check("home/config.xml Job/Read a --with extra.yaml").stdout, /not read/);
  assert.equal(check("home/config.xml Job/Read a --strict").status, 2);
  assert.doesNotMatch(check("home Job/Read a --with home/casc_configs/a.yaml").stderr, /skipped-file/);
  assert.match(check("hidden Job/Read a").stderr, /read `hidden\/.old\/a.yaml`/);
});
