// The `diff` command.
import assert from "node:assert/strict";
import { test } from "node:test";
import { folder, inputs } from "./fixtures.mjs";
import { cli, folderOf } from "./support.mjs";

test("diff shows a warning of both sides once, and check points to can-create", () => {
  const { stderr } = cli(inputs, ["diff", "local-users.yaml", "local-users.yaml"]);
  assert.equal(stderr, "");
  const both = cli(inputs, ["diff", "moved-variable/old.yaml", "moved-variable/new.yaml"]).stderr;
  assert.equal(both.match(/unresolved-variable/g).length, 1);
  const check = (name) => cli(inputs, ["check", "naming.yaml", "Job/Create", name, "--user", "vik"]).stderr;
  assert.match(check("payroll"), /can-create/);
  assert.equal(check("shop-a"), "");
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
