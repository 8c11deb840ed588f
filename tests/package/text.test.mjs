// Users' text stays text.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { printable } from "jenkins-authz/text";
import { folder, HOSTILE, policy } from "./fixtures.mjs";
import { cli, projectPath } from "./support.mjs";

test("names stay text in every format", () => {
  const outputs = [
    "who-can hostile.json Job/Read team",
    "who-can hostile.json Job/Read team --json",
    "report hostile.json",
    "report hostile.json --format csv",
    "lint hostile.json",
    "lint hostile.json --format github",
    "diff wide.json hostile.json",
    "diff wide.json hostile.json --format markdown",
  ].map((args) => cli(folder, args).stdout);
  for (const output of outputs) {
    assert.match(output, /cmd/);
    assert.doesNotMatch(output, /[^\P{Cc}\n]|\u202e|^::error::%/mu);
  }
  assert.deepEqual(JSON.parse(outputs[1]), [{ user: HOSTILE }]);
  assert.match(outputs[3], /\nuser,"'=cmd\|`x`,""<img/);
  assert.doesNotMatch(outputs[5], /%0A/);
  const row = outputs[7].split("\n").find((line) => line.includes("cmd"));
  assert.equal(row.split("|").length, 6);
  assert.doesNotMatch(row, /<img|@all/);
});

test("JavaScript and the engine escape the same characters, in the same way", () => {
  const hidden = "\u200b\u00a0\u00ad\u2060\ufeff\u202e\u3164\ufe0f\u{e0041}\x1b\x85\t\n";
  for (const character of [...hidden, "é", "日", "🙂", " "]) {
    const name = `ad${character}min`;
    assert.equal(printable(name) !== name, hidden.includes(character), JSON.stringify(name));
    assert.ok(policy.explain({ subject: name, permission: "Job/Read" }).summary.includes(`\`${printable(name)}\``));
  }
});

test("the editor imports nothing of the package but what it exports", () => {
  const { exports } = JSON.parse(readFileSync(projectPath("package.json"), "utf8"));
  const source = projectPath("www/src");
  const files = readdirSync(source, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  assert.ok(files.length > 0);
  for (const file of files) {
    for (const [, from] of readFileSync(join(source, file), "utf8").matchAll(/from "([^"]+)"/g)) {
      if (from.startsWith(".")) assert.ok(join(source, dirname(file), from).startsWith(source), `${file}: ${from}`);
      if (from.startsWith("jenkins-authz")) assert.ok(from.replace("jenkins-authz", ".") in exports, from);
    }
  }
});
