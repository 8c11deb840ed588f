// `snapshot`, and a URL as POLICY.
import assert from "node:assert/strict";
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { withMatrix, withRoles } from "../stand-in/controllers.mjs";
import { homeOf } from "../stand-in/files.mjs";
import { run, standIn } from "./live-support.mjs";
import { folderOf } from "./support.mjs";

test("diff finds no drift from the JENKINS_HOME, and then finds what was edited in Jenkins", async (context) => {
  for (const make of [withMatrix, withRoles]) {
    const [site, home] = [await standIn(context, make()), folderOf(homeOf(make()))];
    const same = await run(["diff", home, site.url]);
    assert.equal(same.status, 0, same.stdout + same.stderr);
    site.controller.roles?.global[0].sids.push(["USER", "mallory"]);
    site.controller.items.release.matrix.push(["USER", "mallory", "Job/Build"]);
    const drifted = await run(["diff", home, site.url]);
    assert.equal(drifted.status, 1);
    assert.match(drifted.stdout, /mallory/);
  }
});

test("--output replaces a file whole, and leaves it alone on a failure", async (context) => {
  const [site, folder] = [await standIn(context, withMatrix()), folderOf({})];
  const file = join(folder, "policy.yaml");
  writeFileSync(file, "old", { mode: 0o600 });
  site.controller.exported = (jenkins) => ({ ...jenkins, authorizationStrategy: "FAILED TO EXPORT\nat Example" });
  const failed = await run(["snapshot", site.url, "--output", file]);
  assert.deepEqual([failed.status, failed.stdout, readFileSync(file, "utf8")], [2, "", "old"]);

  delete site.controller.exported;
  assert.deepEqual(await run(["snapshot", site.url, "--output", file]), { status: 0, stdout: "", stderr: "" });
  assert.equal(readFileSync(file, "utf8"), (await run(["snapshot", `${site.url}/`])).stdout);
  assert.deepEqual([readdirSync(folder), statSync(file).mode & 0o777], [["policy.yaml"], 0o600]);
  assert.equal(JSON.parse((await run(["snapshot", site.url, "--json"])).stdout).strategy, "projectMatrix");
  assert.match((await run(["snapshot", site.url, "--output", join(folder, "no/such")])).stderr, /unwritable-file/);
  // In a folder that takes no new file, it is written in place.
  chmodSync(folder, 0o555);
  const inPlace = await run(["snapshot", site.url, "--json", "--output", file]);
  chmodSync(folder, 0o755);
  assert.deepEqual([inPlace.status, JSON.parse(readFileSync(file, "utf8")).strategy], [0, "projectMatrix"]);

  const partial = await run(["snapshot", site.url], { JENKINS_USER_ID: "auditor" });
  for (const output of [partial.stdout, partial.stderr]) assert.match(output, /not taken by an administrator/);
});

test("every command takes a URL, but a file cannot name one", async (context) => {
  const site = await standIn(context, withRoles());
  const claim = { user: "al", permission: "Job/Read", item: "app" };
  const file = join(folderOf({ "a.json": { version: 1, policy: site.url, allow: [claim] } }), "a.json");
  const named = await run(["test", file]);
  assert.deepEqual([named.status, site.requests], [2, []]);
  assert.match(named.stderr, /--policy/);
  for (const args of [
    ["test", file, "--policy", site.url],
    ["check", site.url, "Job/Read", "app", "--user", "al"],
    ["who-can", site.url, "Job/Read", "app"],
    ["grants", site.url],
    ["permissions", site.url],
    ["convert", site.url, "--to", "jcasc"],
    ["verify", site.url],
  ]) {
    const { status, stdout, stderr } = await run(args);
    assert.ok(status === 0 && stdout !== "", `${args[0]}: ${stderr}`);
  }
  assert.match((await run(["lint", site.url])).stdout, new RegExp(`${site.url}:\\d+:\\d+`));
});

test("one token never goes to two servers, nor comes from an argument", async (context) => {
  const [first, second] = [await standIn(context, withRoles()), await standIn(context, withRoles())];
  for (const [args, env] of [
    [["diff", first.url, second.url]],
    [["snapshot", first.url.replace("//", "//root:pw@")]],
    [["snapshot", first.url], { JENKINS_API_TOKEN: "" }],
    [["snapshot", first.url, "--concurrency", "many"]],
  ]) {
    const { status, stderr } = await run(args, env);
    assert.ok(status === 2 && !stderr.includes("root:pw"), stderr);
  }
  assert.deepEqual([first.requests, second.requests], [[], []]);
});
