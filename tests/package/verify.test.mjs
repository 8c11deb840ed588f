// Which questions `verify` chooses. tests/groovy runs the script.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { withJobs, withMatrix, withRoles } from "../stand-in/controllers.mjs";
import { homeOf } from "../stand-in/files.mjs";
import { assertNoSecret } from "./live-support.mjs";
import { cli, folderOf, projectPath } from "./support.mjs";

function questionsIn(script) {
  const rows = (method) =>
    script
      .split(`List ${method}() { [`)[1]
      .split("]")[0]
      .replace(/''', |'''|\s/g, "")
      .split(";");
  const names = rows("encodedNames").map((name) => Buffer.from(name.slice(1), "base64").toString());
  return rows("encodedQuestions").map((row) => {
    const [answer, kind, ...positions] = row.split(",");
    const [place, permission, user, ...groups] = positions.map((position) => names[position]);
    const resource = { j: null, i: place, a: { agent: place }, v: { view: place } }[kind];
    return { answer, subject: user === undefined ? null : { user, groups }, permission, resource };
  });
}

test("each role and each row of a matrix gets a question that it alone allows", () => {
  for (const controller of [withRoles(), withMatrix(), withJobs(withMatrix(), 300, 10)]) {
    const files = homeOf(controller);
    const [policy, { stdout }] = [loadPolicy({ files }), cli(folderOf(files), "verify .")];
    assertNoSecret(stdout);
    assert.match(stdout, /^[\n -~]*$/);
    const questions = questionsIn(stdout);
    const differs =
      (other) =>
      ({ answer, subject, permission, resource }) =>
        other.hasPermission(subject, permission, resource) !== (answer === "y");
    assert.deepEqual(questions.filter(differs(policy)), []);
    assert.ok(questions.filter(({ answer }) => answer === "n").length > questions.length / 10);

    const document = policy.toJSON();
    const owners = [document, ...Object.values(document.items), ...Object.values(document.agents)];
    const grants = document.roles
      ? Object.values(document.roles).flat()
      : owners.flatMap(({ entries = [] }) => entries);
    for (const grant of grants) {
      const { permissions } = grant;
      grant.permissions = [];
      const without = loadPolicy(document);
      grant.permissions = permissions;
      // Some grants count only for someone whom another grant lets into the folder above.
      assert.ok(
        questions.some(differs(without)) || policy.diff(without).changes.every((change) => change.with),
        JSON.stringify(grant),
      );
    }
  }
});

test("the seed decides the sample, and a note tells of what is not tried", () => {
  const folder = folderOf(homeOf(withRoles()));
  const script = (options) => cli(folder, `verify . ${options}`);
  assert.equal(script("--seed 1").stdout, script("--quiet").stdout);
  assert.notDeepEqual(questionsIn(script("--seed 2").stdout), questionsIn(script("--seed 1").stdout));
  const small = script("--questions 3");
  assert.equal(questionsIn(small.stdout).length, 3);
  assert.match(small.stderr, /small-sample/);
  assert.equal(script("--questions 0").status, 2);

  const role = { name: "teams", pattern: "team-.*", permissions: ["Job/Read"], entries: [{ user: "al" }] };
  const bare = folderOf({ "policy.json": { version: 1, strategy: "roleBased", roles: { items: [role] } } });
  assert.match(cli(bare, "verify policy.json").stderr, /`teams`.*untried-roles/);
  const folderAuth = questionsIn(cli(projectPath("tests/cases/inputs"), "verify folder-roles.yaml").stdout);
  assert.ok(folderAuth.some(({ answer, resource }) => answer === "y" && resource === "lab/eu"));
});
