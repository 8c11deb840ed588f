// Near misses and hints.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { matrix } from "./fixtures.mjs";

test("a name that is almost the subject's is a near miss", () => {
  for (const [entry, subject, why] of [
    [{ user: "al@corp.example" }, "al", /without the domain/],
    [{ user: "CORP\\al" }, "al", /without the domain/],
    [{ user: "al" }, "al@corp.example", /with the domain/],
    [{ user: "USER:al" }, "al", /prefix/],
    [{ user: "dev-*" }, "dev-al", /never a pattern/],
    [{ group: "acme/Release Crew" }, { user: "al", groups: ["acme*release-crew"] }, /spells that group/],
  ]) {
    const policy = matrix([{ ...entry, permissions: ["Overall/Read"] }]);
    assert.match(policy.explain({ subject, permission: "Overall/Read" }).summary, why);
  }
});

test("an administrator's misspelt entry is not offered for a lesser need", () => {
  const policy = matrix([{ user: "USER:al", permissions: ["Overall/Administer"] }]);
  assert.deepEqual(policy.explain({ subject: "al", permission: "Overall/Read" }).hints, [
    "grant Overall/Read to user `al` in the global matrix",
  ]);
});

test("a question about a group gets advice about the group, and one about a user does not", () => {
  const policy = matrix([]);
  const hint = (subject) => policy.explain({ subject, permission: "Overall/Read" }).hints[0];
  assert.match(hint({ group: "devs" }), /to group `devs`/);
  assert.match(hint(policy.subjectFor({ group: "devs" })), /to group `devs`/);
  assert.match(hint({ user: "someone", groups: ["devs"] }), /to user `someone`/);
  assert.match(policy.explainCreate({ group: "devs" }, "new").hints[0], /Job\/Create to group `devs`/);
});

test("translated permissions and slips of indentation are named", () => {
  for (const [name, meant] of [
    ["Allgemein/Read", "Overall/Read"],
    ["Lauf/Build/Delete", "Run/Delete"],
    ["任务/Build", "Job/Build"],
  ]) {
    assert.throws(() => matrix([]).hasPermission("al", name), { message: new RegExp(`did you mean \`${meant}\``) });
  }
  for (const rest of [
    "    globalMatrix:\n      entries:\n        - user:\n          name: al",
    "  globalMatrix:\n    entries: []",
    "    roleBased:\n      roles:\n      global: []",
    "    roleBased:\n      roles:\n        global:\n          - name: a\n           permissions: []",
  ]) {
    assert.throws(() => loadPolicy(`jenkins:\n  authorizationStrategy:\n${rest}\n`), { message: /indentation/ }, rest);
  }
});
