// One engine for all, and what is left of a policy once it is freed.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { loadPolicy, PolicyError } from "jenkins-authz";
import { document, policy } from "./fixtures.mjs";
import { throwsCode } from "./support.mjs";

test("import and require share one module", () => {
  assert.equal(createRequire(import.meta.url)("jenkins-authz").PolicyError, PolicyError);
});

test("a freed policy throws, and the others go on", () => {
  for (const release of [(each) => each.free(), (each) => each[Symbol.dispose]()]) {
    const freed = loadPolicy(document);
    release(freed);
    freed.free();
    for (const call of [
      () => freed.hasPermission("a", "Job/Read"),
      () => freed.warnings,
      () => freed.toJSON(),
      () => policy.diff(freed),
    ]) {
      throwsCode("policy-freed", call);
    }
  }
  const doomed = loadPolicy(document);
  assert.equal(doomed.hasPermission("ál", "Job/Build", "team"), true);
  const freeing = {
    get user() {
      doomed.free();
      return "ál";
    },
  };
  assert.throws(() => doomed.hasPermission(freeing, "Job/Build", "team"), PolicyError);
  assert.equal(policy.access("ál", "Job/Build", "team/app"), "allowed");
});
