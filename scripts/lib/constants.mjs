// What the crate and the package both need to know. It is written in the crate, and copied to pkg/generated from there.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./run.mjs";
import { generated } from "./wasm.mjs";

const source = (path) => readFileSync(join(root, path), "utf8");

export function writeConstants() {
  writeFileSync(join(generated, "permissions.d.ts"), permissionNames());
  writeFileSync(join(generated, "constants.ts"), limits() + unprintable());
}

function permissionNames() {
  const rows = source("src/permission/built_in.tsv").trim().split("\n").slice(1);
  const names = rows.map((row) => row.split("\t")[1]).filter(Boolean);
  const union = names.map((name) => `\n  | ${JSON.stringify(name)}`).join("");
  return `/** The display names of the built-in permissions. */\nexport type BuiltInPermission =${union};\n`;
}

function limits() {
  const wanted = /^\/\/\/ (.*)\npub const (FILE_BYTES|FILES|NESTING|NAME_SEGMENTS): usize = (.*);$/gm;
  const rows = Array.from(
    source("src/limits.rs").matchAll(wanted),
    ([, about, name, value]) => `  /** ${about} */\n  ${name}: ${value},\n`,
  );
  return `/** Some of the engine's bounds on input. */\nexport const LIMITS = Object.freeze({\n${rows.join("")}});\n`;
}

function unprintable() {
  const pairs = source("src/diagnostic/quote.rs").matchAll(/\(0x(\w+), 0x(\w+)\)/g);
  const ranges = Array.from(pairs, ([, first, last]) => `\\u{${first}}-\\u{${last}}`);
  return `/** @internal */\nexport const UNPRINTABLE: RegExp = /[${ranges.join("")}]/gu;\n`;
}
