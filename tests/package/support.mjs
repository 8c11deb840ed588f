import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { PolicyError } from "jenkins-authz";
import { PolicyError as CoreError } from "jenkins-authz/core";

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export function recorded(name) {
  return readFileSync(projectPath(`tests/conformance/${name}.jsonl`), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

export function throwsCode(code, action) {
  assert.throws(action, (error) => {
    assert.ok(error instanceof PolicyError || error instanceof CoreError, `not a PolicyError: ${error}`);
    assert.equal(error.code, code, `${action}: ${error.message}`);
    return true;
  });
}

export const scratch = mkdtempSync(join(tmpdir(), "jenkins-authz-"));
after(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files; an object is written as JSON. */
export function folderOf(files) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === "string" ? content : JSON.stringify(content, null, 1));
  }
  return folder;
}

export function cli(cwd, args, options = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  return spawnSync(process.execPath, [projectPath("dist/cli.js"), ...words], { cwd, encoding: "utf8", ...options });
}
