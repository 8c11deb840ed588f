// What programs can depend on in a build: its exports, methods, flags and JSON fields.
// CONTRIBUTING.md says how to record a release with it.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const ENTRIES = ["node.js", "slim.js", "gate.js", "live.js", "core-node.js", "core-slim.js", "core-gate.js"];
const JSON_COMMANDS = [
  "check roles.policy.yaml Job/Build prod/web-deploy --user dana",
  "explain roles.policy.yaml Job/Build prod/web-deploy --user dana",
  "explain matrix.policy.yaml Job/Read team --user mei",
  "trigger roles.policy.yaml web/storefront prod/web-deploy",
  "who-can roles.policy.yaml Job/Build payments/api",
  "report matrix.policy.yaml",
  "lint roles.policy.yaml",
  "diff roles.policy.yaml matrix.policy.yaml",
  "test access.test.yaml",
  "can-create roles.policy.yaml web/new --user dana",
  "grants roles.policy.yaml",
  "permissions roles.policy.yaml",
  "grant roles.jcasc.yaml Job/Build prod/web-deploy --user newcomer",
  "revoke roles.jcasc.yaml --group web",
  "check roles.policy.yaml Job/Biuld",
  "check access.test.yaml Job/Build",
];

/** Each path to a value, with the value's type. */
function fields(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((member) => fields(member, `${path}[]`));
  if (value === null || typeof value !== "object") return [`${path}: ${value === null ? "null" : typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fields(inner, `${path}.${key}`));
}

function members(value) {
  const chain = [];
  for (let each = value; each && each !== Object.prototype; each = Object.getPrototypeOf(each)) chain.push(each);
  return chain.flatMap((each) => Object.getOwnPropertyNames(each));
}

/** Lists of names, by what they are the names of. `fixtures` is the folder of a release's saved files. */
export async function surface(dist, fixtures) {
  const run = (line) =>
    spawnSync(process.execPath, [resolve(dist, "cli.js"), ...line.split(" ")], { cwd: fixtures, encoding: "utf8" });
  const load = (entry) => import(pathToFileURL(resolve(dist, entry)));
  const found = { entries: Object.keys(JSON.parse(readFileSync(join(dist, "../package.json"))).exports) };
  for (const entry of ENTRIES) found[entry] = Object.keys(await load(entry));
  const { loadPolicy } = await load("node.js");
  const policy = loadPolicy(readFileSync(join(fixtures, "matrix.policy.yaml")));
  found.Policy = members(policy);
  for (const method of ["toJSON", "knownItems", "knownSids", "knownPermissions"])
    found[method] = fields(policy[method]());
  found.authorizeRequest = fields(policy.authorizeRequest("mei", "POST", "/job/team/job/train/build"));
  found.whoElseCan = fields(policy.whoElseCan([], "Job/Read", { under: "team" }));
  for (const [, command] of run("--help").stdout.matchAll(/^ {2}([a-z-]+) {2,}[A-Z]/gm)) {
    found[`${command} --help`] = [...run(`${command} --help`).stdout.matchAll(/^ {2}(--[a-z-]+)/gm)].map(
      ([, flag]) => flag,
    );
  }
  for (const line of JSON_COMMANDS) {
    const { stdout, status } = run(`${line} --json`);
    const output = JSON.parse(stdout);
    found[line] = [`exit ${status}`, ...fields(output), ...(output.error ? [output.error.code] : [])];
  }
  return Object.fromEntries(Object.entries(found).map(([key, names]) => [key, [...new Set(names)].sort()]));
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.log(JSON.stringify(await surface(...process.argv.slice(2)), null, 2));
}
