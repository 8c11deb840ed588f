// What a snapshot holds.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import Ajv from "ajv";
import { loadPolicy } from "jenkins-authz";
import { loadPolicy as loadCore } from "jenkins-authz/core";
import { snapshot } from "jenkins-authz/live";
import { withJobs, withMatrix, withRoles } from "../stand-in/controllers.mjs";
import { homeOf, itemXml, SECRET } from "../stand-in/files.mjs";
import { assertNoSecret, fails, ROOT, standIn } from "./live-support.mjs";
import { projectPath } from "./support.mjs";

const isValid = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(projectPath("schema/policy.schema.json"))));
const gapsOf = ({ gaps = [] }) =>
  gaps.map(({ kind, affects, about }) => [kind, affects, ...Object.values(about ?? {})].join(" "));
const exporting = (controller, changed) => ({ ...controller, exported: (jenkins) => ({ ...jenkins, ...changed }) });

for (const [name, make] of Object.entries({ roles: withRoles, "a project matrix": withMatrix })) {
  test(`a snapshot of ${name} equals the JENKINS_HOME that is served`, async (context) => {
    const site = await standIn(context, make(), { context: "/ci/jenkins" });
    const document = await snapshot(site.url, ROOT);
    const [home, live] = [loadPolicy({ files: homeOf(make()) }), loadPolicy(document)];
    assert.deepEqual(home.diff(live), { changes: [], complete: true });
    assert.deepEqual(live.knownItems(), home.knownItems());
    assert.deepEqual(Object.keys(document.views), ["Money", "R&D tools/My #1 view"]);
    assert.equal(document.items["app/gone"].type, "deadBranch");
    assert.deepEqual([document.caseSensitive, document.gaps], [{ users: true }, undefined]);
    assert.deepEqual(document.roleBasedNaming, home.toJSON().roleBasedNaming);
    assert.ok(document.permissions.enable.includes("Job/ExtendedRead"));
    assert.ok(isValid(document), JSON.stringify(isValid.errors));
    assertNoSecret(JSON.stringify(document));

    const others = site.requests
      .filter(({ method }) => method !== "GET")
      .map(({ method, path }) => `${method} ${path}`);
    assert.deepEqual(others, ["POST /configuration-as-code/export"]);
    assert.ok(site.requests.every(({ path, headers }) => !headers.cookie && !/script|^\/config\.xml/i.test(path)));
    const configs = site.requests.map(({ path }) => path).filter((path) => path.endsWith("config.xml"));
    if (make === withRoles) assert.deepEqual(configs, []);
    else assert.ok(configs.includes("/job/app/job/feature%252Flogin/config.xml"));
  });
}

test("the same controller gives the same bytes, in whatever order it lists and answers", async (context) => {
  const reversed = withRoles();
  for (const roles of Object.values(reversed.roles)) for (const role of roles.reverse()) role.permissions.reverse();
  reversed.agents = Object.fromEntries(Object.entries(reversed.agents).reverse());
  const intercept = ({ path }) => new Promise((resolve) => setTimeout(resolve, path.length % 7));
  for (const lacksJcasc of [false, true]) {
    const first = await standIn(context, { ...withRoles(), lacksJcasc });
    const second = await standIn(context, { ...reversed, lacksJcasc }, { intercept });
    assert.equal(JSON.stringify(await snapshot(first.url, ROOT)), JSON.stringify(await snapshot(second.url, ROOT)));
  }
});

test("without JCasC the roles come from Role Strategy's API, and what it lacks is a gap", async (context) => {
  const controller = { ...withRoles(), lacksJcasc: true, isCaseSensitive: false, hasRoleNaming: false, plugins: [] };
  controller.roles.items[1].templateName = "maintainer";
  const document = await snapshot((await standIn(context, controller)).url, ROOT);
  const properties = { "hudson.security.ExtendedReadPermission": "false" };
  assert.deepEqual(loadPolicy({ files: homeOf(controller) }, { properties }).diff(loadPolicy(document)).changes, []);
  assert.deepEqual(gapsOf(document), ["incomplete-source case", "incomplete-source creation"]);
  // `false` beside a permission says that it is switched off, not that the role lacks it.
  assert.deepEqual(document.permissions, { disable: ["Job/ExtendedRead"] });
  assert.ok(document.roles.items.some(({ permissions }) => permissions.includes("Job/ExtendedRead")));
  assert.deepEqual(document.permissionTemplates, [{ name: "maintainer", permissions: ["Job/Delete", "Job/Read"] }]);

  const old = await snapshot((await standIn(context, { ...controller, hasBareSids: true })).url, ROOT);
  assert.deepEqual(old.roles.agents[0].entries, [{ either: "al" }]);
});

test("a role that Jenkins no longer has, or that comes without its pattern, is never taken as empty or as `.*`", async (context) => {
  for (const [code, body] of [
    ["kept-changing", "{}"],
    ["unexpected-reply", '{"permissionIds": {}}'],
  ]) {
    const intercept = ({ query }) => (query.get("roleName") === "macs" ? [200, body] : undefined);
    await fails(code, (await standIn(context, { ...withRoles(), lacksJcasc: true }, { intercept })).url);
  }
});

test("says what to install or copy where nothing serves, and what a user lacks", async (context) => {
  const bare = await standIn(context, { ...withMatrix(), lacksJcasc: true });
  assert.match(await fails("no-settings", bare.url), /install the plugin `configuration-as-code`.*copy config\.xml/);
  const site = await standIn(context, withRoles());
  assert.match(await fails("not-permitted", site.url, { ...ROOT, user: "guest" }), /Overall\/SystemRead/);
  assert.match(await fails("not-permitted", site.url, {}), /JENKINS_API_TOKEN/);
});

test("an export that fails with status 200 is an error wherever the failure bears on access", async (context) => {
  const failure = `FAILED TO EXPORT\nhudson.model.Hudson#x: java.lang.Exception: ${SECRET}`;
  for (const changed of [
    { authorizationStrategy: failure },
    { authorizationStrategy: { projectMatrix: { entries: failure } } },
    { authorizationStrategy: undefined },
    { securityRealm: failure },
    { securityRealm: { ldap: { userIdStrategy: failure } } },
    { projectNamingStrategy: failure },
    { nodeProperties: failure },
    { nodeProperties: [{ authorizationMatrix: { entries: failure } }] },
  ]) {
    await fails("failed-export", (await standIn(context, exporting(withMatrix(), changed))).url);
  }
  for (const body of [
    `<html>${SECRET}</html>`,
    `jenkins:\n  authorizationStrategy: |-\n    ${failure.replace("\n", "\n    ")}`,
    "",
  ]) {
    const intercept = ({ method }) => (method === "POST" ? [200, body] : undefined);
    await fails("failed-export", (await standIn(context, withMatrix(), { intercept })).url);
  }
});

test("reads bare symbols and folder-auth, and names a strategy that is not supported", async (context) => {
  const read = async (authorizationStrategy) =>
    snapshot(
      (await standIn(context, exporting(withRoles(), { authorizationStrategy, securityRealm: undefined }))).url,
      ROOT,
    );
  assert.equal(loadCore(await read("loggedInUsersCanDoAnything")).hasPermission(null, "Overall/Read"), true);
  const role = { name: "r", folders: ["R&D tools"], permissions: [{ id: "Job/Build" }], sids: ["al"] };
  const document = await read({ folderBased: { folderRoles: [role] } });
  assert.ok(isValid(document));
  assert.deepEqual(
    ["al", "Al"].map((user) => loadCore(document).hasPermission(user, "Job/Build", "R&D tools/a")),
    [true, false],
  );
  await assert.rejects(read({ github: { adminUserNames: SECRET } }), { code: "unsupported-strategy" });
});

test("an optional permission stays a gap unless an active plugin switches it on", async (context) => {
  const controller = { ...withRoles(), plugins: [], inactivePlugins: ["extended-read-permission"] };
  const document = await snapshot((await standIn(context, controller)).url, ROOT);
  assert.deepEqual(gapsOf(document), ["optional-permission permissions Job/ExtendedRead"]);
  assert.deepEqual(loadPolicy({ files: homeOf(controller) }).diff(loadPolicy(document)), {
    changes: [],
    complete: true,
  });
});

test("what a caller who is no administrator cannot see is a gap, and no diff is complete", async (context) => {
  const document = await snapshot((await standIn(context, withMatrix())).url, { ...ROOT, user: "auditor" });
  assert.deepEqual(gapsOf(document), [
    "not-visible agents linux-1",
    "not-visible agents mac mini",
    "not-visible items release",
    "not-visible items",
    "not-visible views",
  ]);
  const saved = loadPolicy(loadPolicy(document).export("document"));
  for (const resource of ["release", "payroll"]) {
    assert.ok(saved.explain({ subject: "auditor", permission: "Job/Read", resource }).gaps.length > 0, resource);
  }
  assert.deepEqual(saved.diff(saved), { changes: [], complete: false, doubts: ["notVisible"] });
});

test("a folder keeps its matrix although one of its views is faulty", async (context) => {
  const [name, controller] = ["R&D tools", withMatrix()];
  const xml = itemXml(name, { ...controller.items[name], views: { v: ["a/b"] } }).replace(
    "<recurse>true</recurse>",
    "",
  );
  const intercept = ({ path }) => (path === "/job/R%26D%20tools/config.xml" ? [200, xml] : undefined);
  const document = await snapshot((await standIn(context, controller, { intercept })).url, ROOT);
  assert.deepEqual([document.items[name].entries.length, document.gaps], [1, undefined]);
});

test("a config.xml that is a view, a web page, faulty or an error is a gap for that item alone", async (context) => {
  const faulty = itemXml("release", { type: "freestyle", matrix: [["USER", "al", "Job/Read"]] }).replace(
    "<permission>",
    "<x/>$&",
  );
  for (const reply of [
    [200, "<hudson.model.AllView/>"],
    [200],
    [200, `<project><x>${SECRET}`],
    [200, faulty],
    [404],
    [500],
  ]) {
    const intercept = ({ path }) => (path === "/job/release/config.xml" ? reply : undefined);
    const document = await snapshot((await standIn(context, withMatrix(), { intercept })).url, ROOT);
    assert.deepEqual(gapsOf(document), ["not-visible items release"]);
    assert.equal(document.items.payroll.inheritance, "none");
    assertNoSecret(JSON.stringify(document));
  }
});

test("pages through a large folder, and starts again if the list shifts between pages", async (context) => {
  for (const count of [499, 500, 999, 1200]) {
    const site = await standIn(context, withJobs(withRoles(), count, count));
    assert.equal(Object.keys((await snapshot(site.url, ROOT)).items).length, count + 1);
  }
  const intercept = ({ query }, site) => {
    if (!query.get("tree")?.includes("{499,")) return;
    delete site.controller.items["team-0/job-0"];
    site.reindex();
  };
  const site = await standIn(context, withJobs(withRoles(), 700, 700), { intercept });
  assert.deepEqual(Object.keys((await snapshot(site.url, ROOT)).items), Object.keys(site.controller.items).sort());
});

test("starts again after a restart, even one that only config.xml replies span", async (context) => {
  const outage = [["drop"], [503, undefined, { "retry-after": "0" }]];
  const intercept = ({ path }, site) => {
    if (path !== "/job/release/config.xml" || outage.length === 0) return undefined;
    site.session = 2;
    site.controller.matrix.push(["USER", "new", "Job/Build"]);
    return outage.shift();
  };
  const document = await snapshot((await standIn(context, withMatrix(), { intercept })).url, ROOT);
  assert.deepEqual([outage, document.gaps], [[], undefined]);
  assert.ok(document.entries.some(({ user }) => user === "new"));

  const restless = await standIn(context, withMatrix(), { intercept: (_, site) => void site.session++ });
  await fails("kept-changing", restless.url);
});
