// The names that a policy remembers never change an answer.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { document, policy } from "./fixtures.mjs";
import { throwsCode } from "./support.mjs";

test("a changed groups array never gets a stale answer", () => {
  const subject = { user: "bo", groups: ["devs"] };
  const builds = () => policy.hasPermission(subject, "Job/Build", "team");
  assert.equal(builds(), true);
  assert.equal(policy.hasPermission("bo", "Job/Build", "team"), false);
  subject.groups[0] = "others";
  assert.equal(builds(), false);
  subject.groups.push(...Array.from({ length: 5000 }, (_, n) => `g${n}`), "devs");
  assert.equal(builds(), true);
  subject.groups.length = 0;
  assert.equal(builds(), false);
});

test("answers hold while the caches turn over and memory grows", () => {
  const other = loadPolicy(document);
  const names = Array.from({ length: 150_000 }, (_, n) => `${n % 3 ? "other" : "team"}/job-${n}`);
  assert.equal(other.hasPermission("ál", "Job/Build", { agent: "team" }), false);
  assert.deepEqual(
    other.filter({ user: "x", groups: ["devs"] }, "Job/Build", names),
    names.filter((name) => name.startsWith("team")),
  );
  assert.equal(
    names.filter((name, n) => other.hasPermission({ user: `u${n}`, groups: [name, "devs"] }, "Job/Read", name)).length,
    50_000,
  );
  assert.equal(other.hasPermission("ál", "Job/Build", { agent: "team" }), false);
});

test("a trigger by handles equals one by names, while the caches turn over", () => {
  const restricted = loadPolicy({ version: 1, items: { prod: { triggerRestrictions: ["ok/*", "jenkins://id/**"] } } });
  for (let n = 0; n < 70_000; n++) {
    const [upstream, downstream] = [["ok/a", "no/a", "jenkins://id/a"][n % 3], `prod/job-${n}`];
    assert.equal(restricted.triggerAllowed(upstream, downstream), n % 3 !== 1);
    if (n % 1000 === 0) assert.equal(restricted.triggerAllowed([upstream], downstream), n % 3 !== 1);
  }
  throwsCode("invalid-name", () => restricted.triggerAllowed("jenkins:/id/a", "prod/a"));
  throwsCode("invalid-name", () => restricted.hasPermission("a", "Job/Read", "jenkins://id/a"));
  throwsCode("limit-exceeded", () => restricted.triggerAllowed(`jenkins://id/${"a".repeat(5000)}`, "prod/a"));
});

test("filter equals a check of each name, in a list that outgrows the caches and in one that has changed", () => {
  const names = Array.from({ length: 70_000 }, (_, number) => `${number % 3 ? "team" : "other"}/job-${number}`);
  const wanted = () => names.filter((name) => name.startsWith("team/"));
  assert.deepEqual(policy.filter("ál", "Job/Build", names), wanted());
  [names[0], names[1]] = ["team/new", "other/new"];
  assert.deepEqual(policy.filter("ál", "Job/Build", names), wanted());
  assert.deepEqual(policy.filter("bo", "Job/Build", names), []);
});
