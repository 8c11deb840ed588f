// Loading, comparing, scaling, memory and start-up.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { parse } from "yaml";
import * as core from "../../dist/core-node.js";
import { loadPolicy } from "../../dist/node.js";
import { policyDocument } from "../workload.mjs";
import { median, race } from "./measure.mjs";
import { atMost, atMostKilobytes, duration, mebibytes, table } from "./report.mjs";
import { jcasc, jenkinsHome } from "./sources.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (...args) => JSON.parse(execFileSync(process.execPath, args, { cwd: here(".."), encoding: "utf8" }));
const probe = (name, size) => node("--expose-gc", here("probe.mjs"), name, String(size));
const once = (isRight) => ({ run: () => (isRight() ? 0 : 1), count: 1 });

function loadsRightly(source, load = loadPolicy) {
  const policy = load(source);
  const isRight = policy.hasPermission("user-7-9", "Job/Build", "team-7/job-3");
  policy.free();
  return isRight;
}

export function loading() {
  const text = jcasc(1000);
  const [before, after] = [loadPolicy(text), loadPolicy(text.replace('"team-7(/.*)?"', '"team-7.*"'))];
  const result = race({
    loadPolicy: once(() => loadsRightly(text)),
    "yaml, parsing only": once(() => parse(text).jenkins),
    "diff, one role changed": once(() => before.diff(after).changes.length > 0),
    "grant, with its proof": once(
      () => before.grant({ group: "newcomers" }, "Job/Build", { under: "team-7" }).diff.changes.length > 0,
    ),
    lint: once(() => before.lint().length > 0),
    explain: once(
      () => !before.explain({ subject: "user-7-0", permission: "Job/Build", resource: "team-7/job-3" }).allowed,
    ),
  });
  table("3,000 roles in JCasC text", [
    ["", "Time"],
    ...Object.entries(result).map(([name, time]) => [name, duration(time)]),
  ]);
  atMost("loading against yaml's parse", result.loadPolicy / result["yaml, parsing only"], 1);
  atMost("diff against loading both policies", result["diff, one role changed"] / (2 * result.loadPolicy), 1);
  atMost("an edit and its proof against a load", result["grant, with its proof"] / result.loadPolicy, 3);
}

export function coreLoading() {
  const text = JSON.stringify(policyDocument(1000));
  const result = race({
    "the core's loadPolicy, and one answer": once(() => loadsRightly(text, core.loadPolicy)),
    "JSON.parse": once(() => JSON.parse(text).version === 1),
  });
  table("3,000 roles as a JSON document", [
    ["", "Time"],
    ...Object.entries(result).map(([name, time]) => [name, duration(time)]),
  ]);
  const [ours, parsing] = Object.values(result);
  atMost("the core's loading against JSON.parse", ours / parsing, 4);
}

export function scaling() {
  const rows = [["", "Time", "Peak wasm memory"]];
  for (const [name, make, small, label] of [
    ["roles", jcasc, 1000, (teams) => `${teams * 3} roles`],
    ["home", jenkinsHome, 5000, (jobs) => `JENKINS_HOME of ${jobs} jobs`],
  ]) {
    // The small policy is loaded ten times a turn, so that both take about as long and meet the same noise.
    const contender = (size, count) => {
      const source = make(size);
      return {
        count,
        run: () => Array.from({ length: count }, () => loadsRightly(source)).filter((isRight) => !isRight).length,
      };
    };
    const times = race({ base: contender(small, 10), large: contender(10 * small, 1) }, 7);
    const [base, large] = [probe(name, small), probe(name, 10 * small)];
    rows.push(
      [label(small), duration(times.base), mebibytes(base)],
      [label(10 * small), duration(times.large), mebibytes(large)],
    );
    atMost(`time, ${label(10 * small)} against a tenth`, times.large / times.base, 12);
    atMost(`memory, ${label(10 * small)} against a tenth`, large / base, 12);
  }
  table("Ten times the policy", rows);
}

export function memory() {
  const runs = [
    ["3 million new users, groups and jobs", probe("names", 3e6)],
    ["10,000 load-and-free cycles", probe("cycles", 10_000)],
  ];
  table("Wasm memory and JS heap", [
    ["", "Peak, first fifth", "Peak, last fifth"],
    ...runs.map(([name, { early, late }]) => [name, mebibytes(early), mebibytes(late)]),
  ]);
  for (const [name, { early, late }] of runs) atMost(`growth over ${name}`, late / early, 1.1);
}

export function startUp() {
  const timed = (body) =>
    `const start = performance.now(); ${body}; console.log(allowed ? (performance.now() - start) * 1e6 : null)`;
  const programs = {
    "jenkins-authz": timed(`const { loadPolicy } = await import("../dist/node.js");
      const role = { name: "r", pattern: "team(/.*)?", permissions: ["Job/Build"], entries: [{ user: "u" }] };
      const allowed = loadPolicy({ version: 1, strategy: "roleBased", roles: { items: [role] } }).hasPermission("u", "Job/Build", "team/j")`),
    "cedar-wasm": timed(`const { isAuthorized } = await import("@cedar-policy/cedar-wasm/nodejs");
      const [principal, action, resource] = [{ type: "User", id: "u" }, { type: "Action", id: "build" }, { type: "Job", id: "j" }];
      const policies = { staticPolicies: 'permit(principal == User::"u", action, resource);' };
      const allowed = isAuthorized({ principal, action, resource, context: {}, policies, entities: [] }).response.decision === "allow"`),
  };
  const rounds = Array.from({ length: 15 }, () =>
    Object.values(programs).map((program) => node("--input-type=module", "--eval", program)),
  );
  if (rounds.flat().includes(null)) throw new Error("wrong first answer");
  const [ours, cedars] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
  table("Start-up", [
    ["", "Import to first answer"],
    ["jenkins-authz", duration(ours)],
    ["cedar-wasm", duration(cedars)],
  ]);
  atMost("start-up against cedar-wasm", ours / cedars, 0.5);
}

export function size() {
  const kilobytes = (path) => gzipSync(readFileSync(here(path))).length / 1000;
  const sizes = {
    "jenkins-authz": kilobytes("../../dist/engine.wasm"),
    "jenkins-authz/core": kilobytes("../../dist/core.wasm"),
    "cedar-wasm": kilobytes("../node_modules/@cedar-policy/cedar-wasm/nodejs/cedar_wasm_bg.wasm"),
  };
  table("Size", [
    ["", "Wasm, gzipped"],
    ...Object.entries(sizes).map(([name, each]) => [name, `${Math.round(each)} KB`]),
  ]);
  atMostKilobytes("the whole module, gzipped", sizes["jenkins-authz"], 650);
  atMostKilobytes("the core, gzipped", sizes["jenkins-authz/core"], 170);
}
