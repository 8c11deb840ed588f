// What the security realm, and the user that builds run as, mean for advice.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { found, withRealm } from "./fixtures.mjs";

const GUID = "11111111-2222-3333-4444-555555555555";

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
