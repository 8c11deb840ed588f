// Small inputs for the command line. A line of tests/cases/*.jsonl has the `args`, the `exit` status, and patterns that
// the output `says` and `never` says. With `in` it runs in a copy of that folder, after the commands in `first`, and
// `file` has such patterns for a file there. The expected results are model-labelled, from upstream source.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cli, folderOf, projectPath } from "./support.mjs";

const [folder, inputs] = [projectPath("tests/cases"), projectPath("tests/cases/inputs")];

function assertSays(text, { says = [], never = [] }) {
  for (const pattern of says) assert.match(text, new RegExp(pattern, "i"));
  for (const pattern of [...never, "\\[usage\\]"]) assert.doesNotMatch(text, new RegExp(pattern, "i"));
}

for (const list of readdirSync(folder).filter((name) => name.endsWith(".jsonl"))) {
  for (const line of readFileSync(join(folder, list), "utf8").trim().split("\n")) {
    const { in: source, first = [], args, exit, file, why, ...patterns } = JSON.parse(line);
    test(`${args.join(" ")}: ${why}`, () => {
      const cwd = source ? folderOf({}) : inputs;
      if (source) cpSync(join(inputs, source), cwd, { recursive: true });
      for (const earlier of first) assert.equal(cli(cwd, earlier).status, 0);
      const { status, stdout, stderr } = cli(cwd, args);
      // An input's own name must not satisfy a pattern.
      const paths = args.filter((arg) => /\w/.test(arg) && existsSync(join(cwd, arg)));
      const output = paths.reduce((text, path) => text.replaceAll(path, "INPUT"), stdout + stderr);
      assert.equal(status, exit, output);
      assertSays(output, patterns);
      if (file) assertSays(readFileSync(join(cwd, file.path), "utf8"), file);
    });
  }
}
