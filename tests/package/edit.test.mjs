import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { throwsCode } from "./support.mjs";

const devs = { name: "devs", pattern: "app", permissions: ["Job/Build"], entries: [{ user: "Al" }, { group: "al" }] };
const policy = loadPolicy({ version: 1, strategy: "roleBased", roles: { items: [devs] } });
const builds = (edits, user = "al") => policy.edit(edits).hasPermission(user, "Job/Build", "app");
const type = "items";
const template = { op: "addTemplate", name: "t", permissions: ["Job/Read"] };
const useTemplate = { op: "addRole", type, role: { ...devs, templateName: "t" }, overwrite: true };

test("each operation, leaving the original as it was", () => {
  assert.equal(builds([{ op: "assignRole", type, name: "devs", sid: { user: "bo" } }], "bo"), true);
  assert.equal(builds([{ op: "addRole", type: "global", role: { ...devs, entries: [{ user: "bo" }] } }], "bo"), true);
  assert.equal(builds([{ op: "removeRole", type, name: "devs" }]), false);
  assert.equal(builds([{ op: "deleteSid", type, sid: { user: "al" } }]), false);
  assert.equal(builds([{ op: "deleteSid", type: "global", sid: { user: "al" } }]), true);
  assert.equal(builds([template, useTemplate]), false);
  assert.equal(builds([template, useTemplate, { ...template, permissions: ["Job/Build"], overwrite: true }]), true);
  assert.equal(policy.edit([template, { op: "removeTemplate", name: "t" }]).toJSON().permissionTemplates, undefined);
  assert.deepEqual(policy.toJSON().roles.items, [devs]);
});

test("unassigning goes by the realm's case rule and the sid's kind", () => {
  const edited = policy.edit([{ op: "unassignRole", type, name: "devs", sid: { user: "AL" } }]);
  assert.deepEqual(edited.toJSON().roles.items[0].entries, [{ group: "al" }]);
});

test("overwriting a role may keep a plugin's permission that it already had", () => {
  const role = { ...devs, permissions: ["Plugin/Own"] };
  const before = loadPolicy({ version: 1, strategy: "roleBased", roles: { items: [role] } });
  const overwrite = (...permissions) =>
    before.edit([{ op: "addRole", type, role: { ...role, permissions }, overwrite: true }]);
  assert.equal(overwrite("Plugin/Own", "Job/Build").hasPermission("al", "Job/Build", "app"), true);
  throwsCode("unknown-permission", () => overwrite("Plugin/Other"));
});

test("a bad edit is an error that names it", () => {
  for (const [code, ...edits] of [
    ["unknown-permission", { op: "addRole", type, role: { name: "x", permissions: ["Job/Biuld"] } }],
    ["unknown-permission", { ...template, permissions: ["Nope"] }],
    ["invalid-pattern", { op: "addRole", type, role: { name: "x", pattern: "*" } }],
    ["unknown-role", { op: "removeRole", type: "global", name: "devs" }],
    ["unknown-role", { op: "assignRole", type, name: "dev", sid: { user: "bo" } }],
    ["unknown-template", useTemplate],
    ["invalid-edit", { op: "addRole", type, role: devs }],
    ["invalid-edit", template, useTemplate, { op: "removeTemplate", name: "t" }],
    ["invalid-name", { op: "assignRole", type, name: "devs", sid: { user: "" } }],
    ["invalid-argument", { op: "renameRole" }],
  ]) {
    throwsCode(code, () => policy.edit(edits));
  }
  assert.throws(() => policy.edit([template, template]), /^PolicyError: edit 2: /);
  throwsCode("invalid-edit", () => loadPolicy({ version: 1, strategy: "globalMatrix" }).edit([template]));
});
