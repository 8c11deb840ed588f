// Realms, near misses, quieter lint and the audit, through the package.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { cli, projectPath } from "./support.mjs";

const inputs = projectPath("tests/cases/inputs");
const GUID = "11111111-2222-3333-4444-555555555555";

function withRealm(securityRealm, rows, rest = {}) {
  const entries = rows.map(([kind, name, ...permissions]) => ({ [kind]: { name, permissions } }));
  const jenkins = { securityRealm, authorizationStrategy: { globalMatrix: { entries } } };
  return loadPolicy(JSON.stringify({ jenkins, ...rest }));
}
const found = (policy, code) => policy.lint().filter((finding) => finding.code === code);
const matrix = (entries, rest = {}) => loadPolicy({ version: 1, strategy: "projectMatrix", entries, ...rest });

test("an entry that the realm never matches is reported, and a sound one is not", () => {
  const ldap = { configurations: [{ server: "ldap.invalid" }] };
  for (const [realm, kind, name, advice] of [
    [{ local: {} }, "group", "devs", /no groups/],
    [{ github: {} }, "group", "acme*Release Crew", /`acme\*release-crew`/],
    [{ github: {} }, "group", "acme*release-crew"],
    [{ github: { oauthScopes: "user:email" } }, "group", "acme", /read:org/],
    [{ azure: {} }, "user", "ann@corp.example", /object id/],
    [{ azure: {} }, "user", GUID],
    [{ azure: {} }, "group", `Devs (${GUID})`, /azureAdMatrix/],
    [{ oic: {} }, "group", "devs", /groupsFieldName/],
    [{ oic: { groupsFieldName: "groups" } }, "group", "devs"],
    [{ oic: { groupsFieldName: "$" + "{FIELD}" } }, "group", "devs"],
    [{ saml: {} }, "group", "devs", /may match nobody.*groupsAttributeName/],
    [{ ldap }, "group", "ROLE_DEVS"],
    [{ ldap: { ...ldap, disableRolePrefixing: true } }, "group", "ROLE_DEVS", /group `DEVS`/],
    [{ ldap: { ...ldap, groupIdStrategy: "caseSensitive" } }, "group", "ROLE_devs", /`ROLE_DEVS`/],
    [{ ldap }, "group", "cn=devs,ou=groups", /group `devs`/],
    [{ activeDirectory: {} }, "group", "CORP\\devs", /group `devs`/],
    [{ oic: {} }, "group", "authenticated"],
  ]) {
    const messages = found(withRealm(realm, [[kind, name, "Overall/Read"]]), "realm-mismatch").map((f) => f.message);
    assert.equal(messages.length, advice ? 1 : 0, `${name}: ${messages}`);
    if (advice) assert.match(messages[0], advice);
  }
});

test("power for logged-in users is an error only where anyone can get an account", () => {
  const severities = (realm) =>
    found(withRealm(realm, [["group", "authenticated", "Job/Configure"]]), "broad-privilege").map((f) => f.severity);
  assert.deepEqual(severities({ local: { allowsSignup: true } }), ["error"]);
  assert.deepEqual(severities({ github: { githubWebUri: "https://github.com" } }), ["error"]);
  assert.deepEqual(severities({ github: { githubWebUri: "https://git.corp.example" } }), []);
  assert.deepEqual(severities({ local: { allowsSignup: false } }), []);
});

test("the realm survives a saved document, without its users or secrets", () => {
  const users = [{ id: "chief-id", password: "hunter2" }];
  const policy = withRealm({ local: { allowsSignup: true, users } }, [["user", "admin", "Overall/Administer"]]);
  assert.doesNotMatch(policy.export("document") + JSON.stringify([policy, policy.lint()]), /hunter2|chief-id/);
  assert.deepEqual(loadPolicy(policy.export("document")).toJSON().realm, { kind: "local", openToAnyone: true });
});

test("a JENKINS_HOME says whom builds run as, which leaves triggerAllowed alone", () => {
  const plugin = "org.jenkinsci.plugins.authorizeproject";
  const policy = loadPolicy({
    files: {
      "config.xml":
        '<hudson><authorizationStrategy class="hudson.security.GlobalMatrixAuthorizationStrategy"/></hudson>',
      "jenkins.security.QueueItemAuthenticatorConfiguration.xml": `<a><authenticators><${plugin}.GlobalQueueItemAuthenticator>
        <strategy class="${plugin}.strategy.SpecificUsersAuthorizationStrategy"><userid>bot</userid></strategy>
        </${plugin}.GlobalQueueItemAuthenticator></authenticators></a>`,
    },
  });
  const { allowed, summary, hints } = policy.explain({ upstream: "a", downstream: "b" });
  assert.equal(allowed && policy.triggerAllowed("a", "b"), true);
  assert.match(summary, /`bot`, who cannot see it/);
  assert.doesNotMatch(hints[0], /Overall\/Read/);
  assert.match(found(policy, "build-user-lacks-access")[0].message, /`bot` holds Agent\/Build on no agent/);
});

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

test("a comment silences its own line or block, and a misspelt one is reported", () => {
  const lint = (above, beside) =>
    loadPolicy(`version: 1
strategy: globalMatrix
${above}
entries:
- { either: al, permissions: [Overall/Administer] } ${beside}
- { either: bo, permissions: [Overall/Administer] }
`)
      .lint()
      .map(({ code, location, places }) => [code, location.line, places?.length]);
  assert.deepEqual(lint("", ""), [["ambiguous-sid", 5, 2]]);
  assert.deepEqual(lint("", "# jenkins-authz: ignore ambiguous-sid"), [["ambiguous-sid", 6, undefined]]);
  assert.deepEqual(lint("# jenkins-authz: ignore self-escalation, ambiguous-sid since it is old", ""), []);
  assert.deepEqual(lint("# jenkins-authz: ignore ambigous-sid", "")[0], ["unknown-code", 3, undefined]);
});

test("a baseline hides what is known, but not a new place of a known cause", (t) => {
  const visitors = (...permissions) => matrix([{ user: "anonymous", permissions }]);
  const baseline = visitors("Job/Configure").lint();
  assert.deepEqual(visitors("Job/Configure").lint({ baseline }), []);
  const [fresh, ...others] = visitors("Job/Configure", "Job/Delete").lint({ baseline });
  assert.deepEqual([fresh.places.map(({ about }) => about.permission), others], [["Job/Delete"], []]);
  assert.throws(() => visitors().lint({ baseline: [1] }), { code: "invalid-argument" });

  const folder = mkdtempSync(join(tmpdir(), "baseline-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const known = join(folder, "known.json");
  writeFileSync(known, cli(inputs, ["lint", "open-door.yaml", "--json"]).stdout);
  assert.equal(cli(inputs, ["lint", "open-door.yaml", "--baseline", known]).status, 0);
  assert.equal(cli(inputs, ["lint", "untyped-home", "--baseline", known, "--fail-on", "warning"]).status, 1);
  assert.equal(cli(inputs, ["lint", "open-door.yaml", "--baseline", "open-door.yaml"]).status, 2);
  const { status, stderr } = cli(inputs, ["lint", "openshift", "--disable", "ambigous-sid", "--fail-on", "warning"]);
  assert.equal(status, 0);
  assert.match(stderr, /did you mean `ambiguous-sid`/);
});

test("whoCanAnywhere follows inheritance and patterns under a folder", () => {
  const build = (user) => [{ user, permissions: ["Job/Build"] }];
  const names = (policy, under) => policy.whoCanAnywhere("Job/Build", { under }).map(({ sid }) => sid.user);
  const items = {
    a: { entries: build("above") },
    "a/b/c": { entries: build("inside") },
    ab: { entries: build("beside") },
  };
  const nested = matrix(build("global"), { items: { ...items, "a/cut": { inheritance: "none" } } });
  assert.deepEqual(names(nested), ["above", "beside", "global", "inside"]);
  assert.deepEqual(names(nested, "a/b"), ["above", "global", "inside"]);
  assert.deepEqual(names(nested, "a/cut"), []);
  const role = (user, pattern) => ({ name: user, pattern, permissions: ["Job/Build"], entries: [{ user }] });
  const roles = { items: [role("deep", ".*/x-.*"), role("itself", "a"), role("other", "ab.*")] };
  assert.deepEqual(names(loadPolicy({ version: 1, strategy: "roleBased", roles }), "a"), ["deep", "itself"]);
});

test("grants finds a name however it is written, and marks what the strategy ignores", () => {
  const row = (sid) => ({ ...sid, permissions: ["hudson.model.Item.Read"] });
  const policy = loadPolicy({
    version: 1,
    strategy: "globalMatrix",
    entries: [{ either: "Al" }, { group: "al" }, { user: "alice" }].map(row),
    items: { app: { entries: [row({ user: "al" })] } },
    groups: { devs: ["al"] },
  });
  assert.deepEqual(policy.grants({ user: "al" }), [
    { sid: { either: "Al" }, source: { kind: "matrix" }, permissions: ["Job/Read"] },
    { sid: { user: "al" }, source: { kind: "matrix", resource: "app" }, permissions: ["Job/Read"], ignored: true },
    { sid: { user: "al" }, source: { kind: "group", name: "devs" }, permissions: [] },
  ]);
});

test("report's table says a grant once, and its CSV for every place", () => {
  const rows = (...args) =>
    cli(inputs, ["report", "audit", "--user", "olga", ...args])
      .stdout.trim()
      .split("\n").length - 1;
  assert.deepEqual([rows(), rows("--format", "csv")], [1, 6]);
  assert.match(
    cli(inputs, ["permissions"]).stdout,
    /Run\/Replay +on +workflow-cps +Job\/Configure.* hudson\.model\.Run\.Replay/,
  );
});

test("diff shows a warning of both sides once, and check points to can-create", () => {
  const { stderr } = cli(inputs, ["diff", "local-users.yaml", "local-users.yaml"]);
  assert.equal(stderr, "");
  const both = cli(inputs, ["diff", "moved-variable/old.yaml", "moved-variable/new.yaml"]).stderr;
  assert.equal(both.match(/unresolved-variable/g).length, 1);
  const check = (name) => cli(inputs, ["check", "naming.yaml", "Job/Create", name, "--user", "vik"]).stderr;
  assert.match(check("payroll"), /can-create/);
  assert.equal(check("shop-a"), "");
});
