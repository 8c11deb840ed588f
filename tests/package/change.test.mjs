import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { loadPolicy } from "jenkins-authz";
import { cli, folderOf, projectPath, scratch, throwsCode } from "./support.mjs";

const JCASC = `jenkins:
  systemMessage: s3cret above
  authorizationStrategy:
    roleBased:
      roles:
        global:
          - name: admin # the platform team
            permissions: [Overall/Administer]
            assignments: ["\${ADMINS:-root}"]
        items:
          - name: dev
            pattern: dev-*
            permissions: [Job/Read]
            entries:
              - user: al
  securityRealm:
    ldap:
      configurations: [{ managerPasswordSecret: s3cret below }]
`;
const read = (folder, name = "jenkins.yaml") => readFileSync(join(folder, name), "utf8");

describe("the library", () => {
  test("gives the new text, its patch and its diff, and leaves the policy as it is", () => {
    const policy = loadPolicy(JCASC);
    const { files, source, patch, diff, edits } = policy.grant({ group: "qa" }, ["Job/Build"], { under: "a.b" });
    const member = { user: "x", groups: ["qa"] };
    assert.equal(files[0].content, source);
    assert.equal(loadPolicy(source).access(member, "Job/Build", "a.b/app"), "allowed");
    assert.equal(loadPolicy(source).access(member, "Job/Build", "aXb/app"), "hidden");
    assert.equal(policy.access(member, "Job/Build", "a.b/app"), "forbidden");
    assert.deepEqual(diff, policy.diff(loadPolicy(source)));
    assert.deepEqual(policy.edit(edits).diff(loadPolicy(source)), { changes: [], complete: true });
    assert.doesNotMatch(patch, /s3cret|^-(?!--)/m);
  });

  test("patchTo gives a patch that git applies, and withholds a change outside the access settings", () => {
    const before = `${JCASC}unclassified:\n  token: SECRET-1\n`;
    const after = before.replace("Job/Read", "Job/Discover");
    const policy = loadPolicy({ files: { "jenkins.yaml": before } });
    const patchTo = (files) => policy.patchTo(loadPolicy({ files }));
    const { patch, withheld } = patchTo({
      "jenkins.yaml": after.replace("SECRET-1", "SECRET-2"),
      "new.yaml": "version: 1\ninstanceId: abc\n",
    });
    for (const files of [{ "renamed.yaml": before }, { "jenkins.yaml": `tool:\n  key: SECRET-3\n${before}` }]) {
      assert.equal(patchTo(files).patch, "");
      assert.notDeepEqual(patchTo(files).withheld, []);
    }
    assert.doesNotMatch(patch, /SECRET/);
    assert.deepEqual(withheld, [{ file: "jenkins.yaml", line: before.split("\n").length - 1, column: 1 }]);
    const folder = folderOf({ "jenkins.yaml": before });
    assert.equal(spawnSync("git", ["apply", "--unidiff-zero"], { cwd: folder, input: patch }).status, 0);
    assert.notEqual(before, after);
    assert.equal(read(folder), after);
    assert.equal(read(folder, "new.yaml"), "version: 1\ninstanceId: abc\n");
    throwsCode("invalid-argument", () => policy.patchTo(after));
    const others = { pw: "{SECRET}", "notes.txt": "version: 1\nitems: { token: SECRET }\n" };
    assert.equal(patchTo({ "jenkins.yaml": before, ...others }).patch, "");
  });

  test("a patch applies to a file with a byte-order mark, and deletes a file that is gone", () => {
    const text = "\ufeffversion: 1\nstrategy: globalMatrix\ninstanceId: a\n";
    const files = { "a.yaml": text, "b.yaml": "version: 1\ngroups: { g: [al] }\n" };
    const next = { "a.yaml": text.replace("globalMatrix", "projectMatrix") };
    const [folder, { patch }] = [folderOf(files), loadPolicy({ files }).patchTo(loadPolicy({ files: next }))];
    assert.equal(spawnSync("git", ["apply", "--unidiff-zero"], { cwd: folder, input: patch }).status, 0);
    assert.deepEqual([readdirSync(folder), read(folder, "a.yaml")], [["a.yaml"], next["a.yaml"]]);
  });

  test("gives bytes for bytes, and refuses an encoding that it cannot write", () => {
    const xml = (name) =>
      `<?xml version="1.0" encoding="KOI8-R"?><hudson><authorizationStrategy class="hudson.security.GlobalMatrixAuthorizationStrategy"><permission>hudson.model.Hudson.Administer:${name}</permission></authorizationStrategy></hudson>`;
    const grant = (name) => loadPolicy(Buffer.from(xml(name), "latin1")).grant({ user: "я" }, "Overall/Read");
    assert.match(Buffer.from(grant("root").source).toString(), /Read:&#x44f;</);
    assert.ok(grant("root").source instanceof Uint8Array);
    throwsCode("cannot-rewrite", () => grant("\xc1"));
  });

  test("hints and findings carry edits that rewrite takes", () => {
    const policy = loadPolicy(JCASC);
    const { hints, hintEdits } = policy.explain({ subject: "al", permission: "Job/Build", resource: "dev-app" });
    assert.equal(hintEdits.length, hints.length);
    for (const edits of hintEdits) {
      assert.equal(loadPolicy(policy.rewrite(edits).source).access("al", "Job/Build", "dev-app"), "allowed");
    }
    const fixes = policy.lint().filter(({ fix }) => fix);
    assert.deepEqual(
      fixes.map(({ code, fix }) => [code, fix.safe, policy.rewrite(fix.edits).diff.changes.length > 0]),
      [
        ["jenkins-rejects", true, false],
        ["glob-like-pattern", false, true],
      ],
    );
  });

  test("refuses what it cannot do, with a code", () => {
    const policy = loadPolicy(JCASC);
    throwsCode("cannot-rewrite", () => loadPolicy(policy.toJSON()).revoke({ user: "al" }));
    throwsCode("last-administrator", () => policy.revoke({ user: "root" }));
    throwsCode("unknown-permission", () => policy.grant({ user: "al" }, "Job/Biuld"));
    throwsCode("invalid-name", () => policy.grant({ user: "" }, "Job/Build"));
    throwsCode("invalid-name", () => policy.grant({ user: "al" }, "Job/Build", "a//b"));
    throwsCode("invalid-edit", () => policy.migrate("roles"));
    for (const call of [
      () => policy.grant({ either: "al" }, "Job/Build"),
      () => policy.grant({ user: "al" }, []),
      () => policy.grant({ user: "al" }, "Overall/Administer", "app"),
      () => policy.grant({ user: "al" }, "Job/Build", null, { wider: true }),
      () => policy.revoke("al"),
      () => policy.revoke({ user: "al" }, undefined, "app"),
      () => policy.rewrite([{ op: "removeSid", in: {}, sid: { user: "al" } }]),
      () => policy.fix({ unsafe: "yes" }),
      () => policy.migrate("matrix"),
    ]) {
      throwsCode("invalid-argument", call);
    }
  });
});

describe("the commands", () => {
  test("write only with --write, through a link, keeping the mode; and what they print applies", () => {
    const [folder, copy] = [folderOf({ "real/jenkins.yaml": JCASC }), folderOf({ "jenkins.yaml": JCASC })];
    symlinkSync("real/jenkins.yaml", join(folder, "jenkins.yaml"));
    chmodSync(join(folder, "jenkins.yaml"), 0o640);
    const command = "grant jenkins.yaml Job/Build team/app --group qa";
    const shown = cli(folder, command);
    assert.deepEqual([shown.status, read(folder)], [0, JCASC]);
    assert.match(shown.stdout, /^\+ group `qa` gains .*Job\/Build on `team\/app`/m);
    assert.doesNotMatch(shown.stdout + shown.stderr, /s3cret/);

    assert.equal(cli(folder, `${command} --write`).status, 0);
    assert.equal(cli(folder, "check jenkins.yaml Job/Build team/app --group qa").status, 0);
    assert.equal(statSync(join(folder, "jenkins.yaml")).mode & 0o777, 0o640);
    assert.ok(lstatSync(join(folder, "jenkins.yaml")).isSymbolicLink());
    assert.deepEqual(readdirSync(join(folder, "real")), ["jenkins.yaml"]);
    const applied = spawnSync("git", ["apply", "--unidiff-zero"], { cwd: copy, input: shown.stdout, encoding: "utf8" });
    assert.equal(read(copy), read(folder), applied.stderr);
    assert.equal(cli(folder, "grant - Job/Build --user al --write", { input: JCASC }).status, 2);
  });

  test("write no file if one of them has changed since it was read", async () => {
    const outfile = join(scratch, "write.mjs");
    const alias = { "jenkins-authz/live": projectPath("dist/live.js"), "jenkins-authz": projectPath("dist/inline.js") };
    buildSync({
      entryPoints: [projectPath("pkg/cli/write.ts")],
      bundle: true,
      format: "esm",
      platform: "node",
      alias,
      outfile,
      tsconfigRaw: "{}",
    });
    const { replaceFiles } = await import(pathToFileURL(outfile));
    const folder = folderOf({ a: "old", b: "someone else's" });
    const both = ["a", "b"].map((name) => ({ path: join(folder, name), before: Buffer.from("old"), after: "new" }));
    assert.throws(() => replaceFiles(both), { code: "file-changed" });
    assert.deepEqual(
      [read(folder, "a"), read(folder, "b"), readdirSync(folder)],
      ["old", "someone else's", ["a", "b"]],
    );
    writeFileSync(join(folder, "b"), "old");
    replaceFiles(both);
    assert.deepEqual([read(folder, "a"), read(folder, "b")], ["new", "new"]);
  });

  test("lint --fix settles, and SARIF has the same fix", () => {
    const folder = folderOf({ "jenkins.yaml": JCASC });
    const { results } = JSON.parse(cli(folder, "lint jenkins.yaml --format sarif").stdout).runs[0];
    const lines = JCASC.split("\n");
    const [{ artifactChanges }] = results.find(({ ruleId }) => ruleId === "jenkins-rejects").fixes;
    for (const { deletedRegion: at, insertedContent } of artifactChanges[0].replacements.toReversed()) {
      const line = lines[at.startLine - 1];
      lines[at.startLine - 1] = line.slice(0, at.startColumn - 1) + insertedContent.text + line.slice(at.endColumn - 1);
    }
    assert.equal(cli(folder, "lint jenkins.yaml --fix").status, 1);
    const fixed = cli(folder, "lint jenkins.yaml --fix --write");
    assert.deepEqual([fixed.status, read(folder)], [0, lines.join("\n")]);
    assert.match(fixed.stdout, /no change in access/);
    assert.match(read(folder), /entries: \[\{ either: "\$\{ADMINS:-root\}" \}\]/);
    assert.match(cli(folder, "lint jenkins.yaml --fix").stdout, /^nothing to change/);
    assert.match(cli(folder, "lint jenkins.yaml --fix --unsafe-fixes").stdout, /^\+ user `al` gains Job\/Read/m);
  });

  test("migrate exits 0 only for roles that are proved equal", () => {
    const matrix = (inheritance) => ({
      version: 1,
      strategy: "projectMatrix",
      entries: [{ group: "devs", permissions: ["Overall/Read", "Job/Read"] }],
      items: { hr: { inheritance, entries: [{ user: "al", permissions: ["Job/Read", "Job/Build"] }] } },
    });
    const folder = folderOf({ "open.json": matrix("parent"), "blocked.json": matrix("none") });
    const equal = cli(folder, "migrate open.json --to roles");
    assert.equal(equal.status, 0);
    assert.deepEqual(loadPolicy(matrix("parent")).diff(loadPolicy(equal.stdout)), { changes: [], complete: true });
    const unequal = cli(folder, "migrate blocked.json --to roles");
    assert.equal(unequal.status, 1);
    assert.match(unequal.stderr, /group `devs` loses Job\/Read on Jenkins/);
    assert.equal(loadPolicy(unequal.stdout).hasPermission({ user: "x", groups: ["devs"] }, "Job/Read", "hr"), false);
  });

  test("the tutorial's commands print what it says", () => {
    const folder = folderOf({});
    for (const name of ["acme", "before"])
      cpSync(projectPath("examples/acme"), join(folder, name), { recursive: true });
    const page = readFileSync(projectPath("docs/tutorial.md"), "utf8");
    const steps = [...page.matchAll(/^```console\n\$ jenkins-authz (.*)\n([\s\S]*?)^```/gm)];
    assert.ok(steps.length >= 7);
    for (const [, command, shown] of steps) {
      const { stdout, status } = cli(join(folder, "acme"), command);
      assert.notEqual(status, 2, command);
      for (const part of shown.split("…\n")) assert.ok(stdout.includes(part), `${command}\n${stdout}`);
    }
  });
});
