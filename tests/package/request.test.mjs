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
  const unclassified = { access: "forbidden", classified: false, reachable: true };
  for (const [subject, request, expected] of [
    [null, "GET /login", allowed],
    ["root", "GET /script", { ...allowed, permission: "Overall/Administer" }],
    [dev, "POST /job/TEAM/job/app/build", { ...allowed, permission: "Job/Build", resource: "team/app" }],
    [dev, "GET /job/team/job/é😀/", { ...allowed, permission: "Job/Read", resource: "team/é😀" }],
    [dev, "GET /user/ZO%C3%8B/security/", allowed],
    [
      "root",
      "POST /computer/(built-in)/toggleOffline",
      { ...allowed, permission: "Agent/Connect", resource: { agent: "" } },
    ],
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
    ["root", "POST /createItem?name=x", { ...allowed, permission: "Job/Create", parameters: ["mode"] }],
    ["root", "POST /createItem?mode=copy", { ...unclassified, parameters: ["mode", "from"] }],
    ["root", "POST /descriptorByName/a.B/checkName", { ...unclassified, readOnly: true }],
    ["root", "GET /quietDown", { ...unclassified, readOnly: false, requiresPost: true }],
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

test("routes count for the call that names them, as they are at that moment", () => {
  const routes = [{ path: "/hook", open: true }];
  const access = (options) => policy.authorizeRequest(null, "POST", "/hook", options).access;
  assert.deepEqual(
    [access({ routes }), access(), access({ routes }), access({})],
    ["allowed", "forbidden", "allowed", "forbidden"],
  );
  Object.freeze(routes);
  assert.equal(access({ routes }), "allowed");
  routes[0].path = "/other";
  assert.equal(access({ routes }), "forbidden");
});

test("a route's permission is checked on the object that it is under", () => {
  for (const [under, path, resource] of [
    ["jenkins", "/tool/é", undefined],
    ["item", "/job/team/tool/%C3%A9", "team"],
    ["run", "/job/team/job/app/7/tool/é", "team/app"],
    ["view", "/view/v/tool/é", { view: "v" }],
    ["agent", "/computer/gpu/tool/é", { agent: "gpu" }],
  ]) {
    const routes = [{ under, path: "/*/é/", methods: ["HEAD"], permission: "Job/Build" }];
    const decision = policy.authorizeRequest("root", "GET", path, { routes });
    assert.deepEqual([decision.access, decision.permission, decision.resource], ["allowed", "Job/Build", resource]);
  }
  const cli = (enough) => ({ routes: [{ path: "/cli/ws", permission: "Overall/Read", enough }] });
  const classified = (enough) => policy.authorizeRequest(dev, "GET", "/cli/ws", cli(enough)).classified;
  assert.deepEqual([classified(true), classified(false)], [true, false]);
});

test("a bad route is an error that names it, and leaves no route in force", () => {
  const permission = "Job/Read";
  const paths = ["a", "", "/a//b", "/**/a", "/a*", "/a,b", "/a?b", "/%61", "/..", "/<file>", 7];
  for (const [route, message] of [
    ...paths.map((path) => [{ path, permission }, /path/]),
    [{ path: "/a" }, /either/],
    [{ path: "/a", open: false }, /either/],
    [{ path: "/a", open: true, permission }, /either/],
    [{ path: "/a", open: true, under: "item" }, /either/],
    [{ path: "/a", permission, method: "GET" }, /only the keys/],
    [{ path: "/a", permission, methods: ["get"] }, /`methods`/],
    [{ path: "/a", permission, methods: [] }, /`methods`/],
    [{ path: "/a", permission, under: "job" }, /`under`/],
    [{ path: "/a", permission, enough: "no" }, /`enough`/],
    [{ path: "/job/*/a", permission }, /another object/],
    [{ path: "/**", open: true }, /plain name/],
    [{ path: "/script", open: true }, /cannot be open/],
    [{ path: "/a", permission: "Job/Raed" }, /Job\/Read/],
  ]) {
    const routes = [{ path: "/hook", open: true }, route];
    const ask = () => policy.authorizeRequest(null, "GET", "/", { routes });
    assert.throws(ask, { name: "PolicyError", message });
    assert.throws(ask, { message: /routes\[1\]/ });
    assert.equal(policy.authorizeRequest(null, "GET", "/hook").access, "forbidden");
  }
});

test("a wrong argument is an error", () => {
  for (const query of [
    [undefined, "GET", "/"],
    [{ user: "a", groups: "devs" }, "GET", "/"],
    ["a", 7, "/"],
    ["a", "GET"],
    ["a", "GET", "/", { routes: null }],
    ["a", "GET", "/", { route: [] }],
    ["a", "GET", "/\ud800"],
  ]) {
    throwsCode("invalid-argument", () => policy.authorizeRequest(...query));
  }
  throwsCode("invalid-name", () => policy.authorizeRequest("", "GET", "/"));
});
