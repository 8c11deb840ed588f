// Small inputs for the command line. A line of tests/cases/*.jsonl has the `args`, the `exit` status or those that will
// do, and patterns that the output `says` and `never` says. The expected results are model-labelled, from upstream source.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cli, projectPath } from "./support.mjs";

const [folder, inputs] = [projectPath("tests/cases"), projectPath("tests/cases/inputs")];

for (const list of readdirSync(folder).filter((name) => name.endsWith(".jsonl"))) {
  for (const line of readFileSync(join(folder, list), "utf8").trim().split("\n")) {
    const { args, exit, says = [], never = [], why } = JSON.parse(line);
    test(`${args.join(" ")}: ${why}`, () => {
      const { status, stdout, stderr } = cli(inputs, args);
      // An input's own name must not satisfy a pattern.
      const paths = args.filter((arg) => existsSync(join(inputs, arg)));
      const output = paths.reduce((text, path) => text.replaceAll(path, "INPUT"), stdout + stderr);
      assert.ok([exit].flat().includes(status), `exit ${status}\n${output}`);
      for (const pattern of says) assert.match(output, new RegExp(pattern, "i"));
      for (const pattern of [...never, "\\[usage\\]"]) assert.doesNotMatch(output, new RegExp(pattern, "i"));
    });
  }
}
