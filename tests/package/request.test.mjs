import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { POLICY } from "./gate-support.mjs";
import { throwsCode } from "./support.mjs";

const policy = loadPolicy({
  ...POLICY,
  roles: { ...POLICY.roles, items: [{ ...POLICY.roles.items[0], entries: [{ group: "devs" }] }] },
});
const dev = { user: "zoë", groups: ["other", "devs"] };

test("a decision has the permission and the resource only where there is one", () => {
  const allowed = { access: "allowed", classified: true, reachable: true };
  for (const [subject, request, expected] of [
    [null, "GET /login", allowed],
    ["root", "GET /script", { ...allowed, permission: "Overall/Administer" }],
    [dev, "POST /job/TEAM/job/app/build", { ...allowed, permission: "Job/Build", resource: "team/app" }],
    [dev, "GET /job/team/job/é😀/", { ...allowed, permission: "Job/Read", resource: "team/é😀" }],
    [dev, "GET /user/ZO%C3%8B/security/", allowed],
    ["root", "POST /computer/(built-in)/doDelete", { ...allowed, permission: "Agent/Delete", resource: { agent: "" } }],
    [
      { system: true },
      "POST /view/%EF%BB%BFv/doDelete",
      { ...allowed, permission: "View/Delete", resource: { view: "\ufeffv" } },
    ],
    [
      "zoë",
      "GET /job/team/",
      { access: "hidden", classified: true, reachable: false, permission: "Job/Read", resource: "team" },
    ],
    ["root", "GET /cli", { access: "forbidden", classified: false, reachable: true }],
  ]) {
    const { reason, ...decision } = policy.authorizeRequest(subject, ...request.split(" "));
    assert.deepEqual(decision, expected, request);
    assert.match(reason, /^\w.+\S$/);
  }
  assert.equal(policy.authorizeRequest(dev, "GET", "/job/team/job/é/").reason, "the subject has Job/Read on `team/é`");
});

test("no length of method or path cuts a request down to one that is allowed", () => {
  for (const filler of ["a", "é", "€", "😀"]) {
    for (const length of [33_000, 70_000, 300_000]) {
      const long = filler.repeat(length);
      assert.match(policy.authorizeRequest(null, "GET", `/css/${long}`).reason, /too long/);
      assert.equal(policy.authorizeRequest(null, long, "/login/../script").access, "forbidden");
      assert.equal(policy.authorizeRequest(null, long, "/login").access, "allowed");
    }
  }
});

test("decisions stay right when the engine's memory grows between them", () => {
  const ask = () => policy.authorizeRequest(dev, "POST", "/job/team/build");
  const before = ask();
  const large = loadPolicy(`version: 1\n#${" ".repeat(16 << 20)}`);
  assert.deepEqual([ask(), before.access], [before, "allowed"]);
  large.free();
});

test("a wrong argument is an error", () => {
  for (const query of [
    [undefined, "GET", "/"],
    [{ user: "a", groups: "devs" }, "GET", "/"],
    ["a", 7, "/"],
    ["a", "GET"],
    ["a", "GET", "/\ud800"],
  ]) {
    throwsCode("invalid-argument", () => policy.authorizeRequest(...query));
  }
  throwsCode("invalid-name", () => policy.authorizeRequest("", "GET", "/"));
});
