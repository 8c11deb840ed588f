// The script that `verify` writes, run by real Groovy against the classes in stand-ins/.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { ensureGroovy } from "../../scripts/lib/setup.mjs";
import { cli, folderOf, projectPath } from "../package/support.mjs";

const groovy = ensureGroovy();
// Were a name ever pasted into the script, this one would end it with status 7.
const AWKWARD = `o'neil"""''' \${System.exit(7)} \\u0027 */ 研发;,\u001b[2J`;
const role = (name, pattern, permissions, ...entries) => ({ name, pattern, permissions, entries });

const policy = () => ({
  version: 1,
  strategy: "roleBased",
  groups: { devs: ["dana"] },
  roles: {
    global: [
      role("admin", undefined, ["Overall/Administer"], { user: "root" }),
      role("staff", undefined, ["Overall/Read"], { group: "authenticated" }),
    ],
    items: [
      role("web", "web(/.*)?", ["Job/Read", "Job/Configure"], { group: "devs" }, { user: "Al" }),
      role("inner", "prod/.*", ["Job/Read"], { user: "eli" }),
      role("odd", "R&D.*", ["Job/Build"], { user: AWKWARD }),
    ],
    agents: [
      role("macs", "mac.*", ["Agent/Connect", "Agent/Build"], { group: "ios" }),
      role("any", ".*", ["Agent/Build"], { user: "ci" }),
    ],
  },
  items: { web: {}, "web/shop": {}, website: {}, prod: {}, "prod/api": {}, "R&D $1": {} },
  agents: { "mac mini": {}, linux: {} },
  views: { Shop: { items: ["web/shop"] }, "prod/All of it": { items: ["prod/api"] } },
});

/** Writes the script for `ours`, and runs it on a controller that has `theirs`. */
function verify(ours, theirs, options = []) {
  const known = loadPolicy({ version: 1 }).knownPermissions();
  const idOf = (name) => known.find((each) => each.name === name)?.id ?? name;
  const withIds = (all) => all.map((each) => ({ ...each, permissions: each.permissions.map(idOf) }));
  const folder = folderOf({
    "policy.json": ours,
    "controller.json": {
      ...theirs,
      agents: Object.keys(theirs.agents),
      roles: Object.fromEntries(Object.entries(theirs.roles).map(([type, all]) => [type, withIds(all)])),
      permissions: Object.fromEntries(
        known.map(({ id, enabled, impliedBy }) => [id, [...(enabled ? [id] : []), ...impliedBy.map(idOf)]]),
      ),
    },
  });
  const script = cli(folder, ["verify", "policy.json", ...options], { maxBuffer: 1 << 26 }).stdout;
  writeFileSync(join(folder, "verify.groovy"), script);
  const env = {
    ...process.env,
    ...groovy.env,
    CONTROLLER: "controller.json",
    JAVA_OPTS: "-XX:TieredStopAtLevel=1 -Dfile.encoding=UTF-8",
  };
  const ran = spawnSync(groovy.program, ["-cp", projectPath("tests/groovy/stand-ins"), "verify.groovy"], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  assert.equal(ran.status, 0, ran.stderr);
  const lines = ran.stdout.trim().split("\n");
  const [asked, disagree, skipped] = /^jenkins-authz verify: (\d+) asked, (\d+) disagree, (\d+) skipped/
    .exec(lines.pop())
    .slice(1)
    .map(Number);
  assert.equal(lines.length, disagree);
  assert.equal(asked + skipped, Number(/Checks (\d+) answers/.exec(script)[1]));
  return { script, lines, asked, skipped };
}

test("a controller with the same roles agrees on every question", () => {
  const { lines, asked, skipped } = verify(policy(), policy());
  assert.deepEqual([lines, skipped], [[], 0]);
  assert.ok(asked > 200, `${asked}`);
});

test("planted differences are printed, in both directions, and what Jenkins lacks is counted", () => {
  const theirs = policy();
  theirs.roles.items[0].pattern = "web.*";
  theirs.roles.items[2].entries = [];
  delete theirs.agents.linux;
  const { lines, skipped } = verify(policy(), theirs);
  const [wider, narrower] = [
    /^Jenkins allows .* on item "website" for .*; jenkins-authz refuses it$/,
    /^Jenkins refuses .*Item\.\w+" on item "R&D \$1" for "o'neil.*研发;,\?\[2J"; jenkins-authz allows it$/i,
  ];
  assert.ok(lines.some((line) => wider.test(line)) && lines.some((line) => narrower.test(line)), lines.join("\n"));
  assert.deepEqual(
    lines.filter((line) => !wider.test(line) && !narrower.test(line)),
    [],
  );
  assert.ok(skipped > 0);
});

test("a large script stays within the JVM's limits", () => {
  const large = policy();
  for (let number = 0; number < 3000; number++) large.items[`web/${"long-name-".repeat(6)}${number}`] = {};
  const { script, lines, asked } = verify(large, large, ["--questions", "8000"]);
  assert.deepEqual([lines, asked], [[], 8000]);
  assert.ok(script.length > 4 * 65_535);
});
