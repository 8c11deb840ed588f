// The gate in workerd beside a pass-through Worker, on loopback: `node benches/gate/run.mjs`, after a build.
import { cpus } from "node:os";
import { ensureNodeModules } from "../../scripts/lib/setup.mjs";
import { median } from "../lib/measure.mjs";
import { table } from "../lib/report.mjs";
import { jcasc } from "../lib/sources.mjs";
import { queries } from "../workload.mjs";
import { sendAll, startOrigin } from "./load.mjs";

ensureNodeModules("tests/runtimes");
const { createProject } = await import("../../tests/runtimes/support/project.mjs");
const { bundleWorker, startWorker } = await import("../../tests/runtimes/support/workerd.mjs");

const TEAMS = 1000;
const ROUNDS = 21;
const PER_ROUND = 1500;
const STARTS = 5;
const ROUTES = { "Job/Read": "GET api/json", "Job/Build": "POST build", "Job/Configure": "GET config.xml" };

/** A query as a request, with the status that the workload's design says it must get. */
function toRequest({ user, permission, item, expected }) {
  const [method, action] = ROUTES[permission].split(" ");
  const [team, job] = item.split("/");
  const headers = [
    "Host: ci.test",
    "User-Agent: bench",
    "Accept: */*",
    "Cookie: JSESSIONID=1",
    `X-Bench-User: ${user}`,
  ];
  const isOwnTeam = team.split("-")[1] === user.split("-")[1];
  return {
    text: `${method} /job/${team}/job/${job}/${action} HTTP/1.1\r\n${headers.join("\r\n")}\r\n\r\n`,
    status: expected ? 200 : isOwnTeam ? 403 : 404,
  };
}

const mixed = queries(TEAMS, 120_000).map(toRequest);
// A refusal never reaches the origin and is quicker than any proxying, so only allowed requests are timed.
const allowed = mixed.filter(({ status }) => status === 200);
const origin = await startOrigin();
const project = createProject("benches/gate/workers");
const contenders = [];
for (const name of ["pass-through", "gate"]) {
  contenders.push({ name, bundle: await bundleWorker(project, `${name}.js`), rates: [], starts: [], firsts: [] });
}
const [plain, gate] = contenders;
const policy = jcasc(TEAMS);
const start = ({ bundle }) => startWorker(bundle, { ORIGIN: origin.url, POLICY: policy });
let [sent, wrong] = [0, 0];

async function measure(worker, requests) {
  const before = origin.served;
  const result = await sendAll(worker.url, requests);
  sent += requests.length;
  wrong += result.wrong + Math.abs(origin.served - before - requests.filter(({ status }) => status === 200).length);
  return result.milliseconds;
}

for (let round = 0; round < STARTS; round++) {
  for (const contender of contenders) {
    const began = performance.now();
    const worker = await start(contender);
    contender.starts.push(performance.now() - began);
    contender.firsts.push(await measure(worker, allowed.slice(0, 1)).finally(worker.close));
  }
}

try {
  for (const contender of contenders) {
    contender.worker = await start(contender);
    await measure(contender.worker, allowed.slice(-8000));
  }
  await measure(gate.worker, mixed.slice(0, 10_000));
  // Rounds alternate, so that a slow moment of the machine falls on both.
  for (let round = 0; round < ROUNDS; round++) {
    const requests = allowed.slice(round * PER_ROUND, (round + 1) * PER_ROUND);
    for (const { worker, rates } of round % 2 ? contenders : contenders.toReversed()) {
      rates.push((1000 * requests.length) / (await measure(worker, requests)));
    }
  }
} finally {
  await Promise.all(contenders.map(({ worker }) => worker?.close()));
}

const ratios = gate.rates.map((rate, round) => rate / plain.rates[round]).toSorted((a, b) => a - b);
const percent = (ratio) => `${(100 * ratio).toFixed(0)}%`;
console.log(`workerd on ${cpus().length} × ${cpus()[0].model}, ${3 * TEAMS} roles as JCasC`);
table("Medians", [
  ["Worker", "Requests a second", "Process start (ms)", "First request (ms)"],
  ...contenders.map(({ name, rates, starts, firsts }) => [
    name,
    ...[rates, starts, firsts].map((values) => median(values).toFixed(0)),
  ]),
]);
const quartiles = [0.25, 0.75].map((share) => percent(ratios[Math.floor(share * ROUNDS)])).join(" to ");
console.log(`\ngate against pass-through: ${percent(median(ratios))} (quartiles ${quartiles}); the target is 90%`);
console.log(`wrong decisions: ${wrong} of ${sent} requests`);
process.exitCode = wrong > 0 ? 1 : 0;
