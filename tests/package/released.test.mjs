// What each release saved still opens whole, and what programs used of it is still there.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { parse } from "yaml";
import { surface } from "../released/surface.mjs";
import { cli, folderOf, projectPath } from "./support.mjs";

const releases = readdirSync(projectPath("tests/released")).filter((name) => !name.includes("."));

for (const release of releases) {
  const folder = projectPath(`tests/released/${release}`);
  const read = (name) => readFileSync(join(folder, name), "utf8");

  test(`the documents and exports of ${release} give the answers that they gave`, () => {
    for (const name of ["roles", "matrix"]) {
      const document = read(`${name}.policy.yaml`);
      assert.deepEqual(loadPolicy(document, { strict: true }).toJSON(), parse(document));
      for (const form of ["policy", "jcasc"]) {
        const { stdout } = cli(folder, `report ${name}.${form}.yaml --format csv`);
        assert.equal(stdout, read(`${name}.report.csv`), `${name}.${form}.yaml`);
      }
    }
  });

  test(`the assertion file of ${release} passes`, () => {
    const { status, stdout } = cli(folder, "test access.test.yaml");
    assert.deepEqual([status, /\b11 passed/.test(stdout)], [0, true]);
  });

  const saved = (kind) => (existsSync(join(folder, kind)) ? readdirSync(join(folder, kind)) : []);
  const sourceOf = (name) => (name === "config-alone.json" ? "home/config.xml" : name.replace(".json", ""));

  for (const name of saved("gaps")) {
    test(`the gaps in ${release}'s ${name} open whole, and match their source however they are worded`, () => {
      const document = JSON.parse(read(`gaps/${name}`));
      assert.deepEqual(loadPolicy(document).toJSON(), document);
      const gaps = document.gaps.map((gap) => ({ ...gap, message: "in other words", fix: "mend it" }));
      const reworded = join(folderOf({ [name]: { ...document, gaps } }), name);
      for (const old of [`gaps/${name}`, reworded]) {
        const { stdout } = cli(folder, ["diff", old, `sources/${sourceOf(name)}`, "--json"]);
        assert.deepEqual(JSON.parse(stdout), { changes: [], complete: true }, old);
      }
    });
  }

  for (const name of saved("baselines")) {
    test(`the lint baseline ${name} of ${release} hides all that it hid`, () => {
      const { stdout } = cli(join(folder, "sources"), `lint ${sourceOf(name)} --baseline ../baselines/${name} --json`);
      const known = new Set(JSON.parse(read(`baselines/${name}`)).map(({ code }) => code));
      assert.deepEqual(
        JSON.parse(stdout).filter(({ code }) => known.has(code)),
        [],
      );
    });
  }

  test(`every export, method, flag and JSON field of ${release} remains`, async () => {
    const today = await surface(projectPath("dist"), folder);
    for (const [key, names] of Object.entries(JSON.parse(read("surface.json")))) {
      // The sample of `grant` adds a role for one name. Its change wrongly had a `pattern`, as if more names matched.
      const isCorrected = (name) => key.startsWith("grant ") && name === ".diff.changes[].pattern: string";
      const lost = names.filter((name) => !today[key]?.includes(name) && !isCorrected(name));
      assert.deepEqual(lost, [], key);
    }
  });
}
