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
/** One workerd process can be a few percent quicker than its twin for its whole life, so each race is run afresh. */
const HEATS = 5;
const WARM_UP = 10_000;
const WARM_ROUNDS = 9;
const ROUNDS = 30;
const PER_ROUND = 200;
const WAYS_IN = { miniflareUrl: "through Miniflare", url: "straight to the Worker" };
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

const mixed = queries(TEAMS, 100_000).map(toRequest);
// A refusal never reaches the origin and is quicker than any proxying, so only allowed requests are timed.
const allowed = mixed.filter(({ status }) => status === 200);
const origin = await startOrigin();
const project = createProject("benches/gate/workers");
const bundles = {};
for (const name of ["pass-through", "headers-only", "gate"]) bundles[name] = await bundleWorker(project, `${name}.js`);
const policy = jcasc(TEAMS);
const start = (bundle) => startWorker(bundle, { ORIGIN: origin.url, POLICY: policy });
const whole = (number) => number.toFixed(0);
let [sent, wrong] = [0, 0];

async function measure(url, requests) {
  const before = origin.served;
  const result = await sendAll(url, requests);
  sent += requests.length;
  wrong += result.wrong + Math.abs(origin.served - before - requests.filter(({ status }) => status === 200).length);
  return result.milliseconds;
}

async function startUp() {
  const rows = [];
  for (const [name, bundle] of Object.entries(bundles)) {
    const [starts, firsts] = [[], []];
    for (let round = 0; round < STARTS; round++) {
      const began = performance.now();
      const worker = await start(bundle);
      starts.push(performance.now() - began);
      firsts.push(await measure(worker.url, allowed.slice(0, 1)).finally(worker.close));
    }
    rows.push([name, whole(median(starts)), whole(median(firsts))]);
  }
  table("Start-up", [["Worker", "Process (ms)", "First request, which loads the policy (ms)"], ...rows]);
}

/** The rates of each URL in each round. The order turns, so that a slow moment of the machine falls on all. */
async function race(urls, pool) {
  const rounds = [];
  for (let round = 0; round < WARM_ROUNDS + ROUNDS; round++) {
    const requests = pool.splice(0, PER_ROUND);
    const rates = [];
    for (let turn = 0; turn < urls.length; turn++) {
      const index = (round + turn) % urls.length;
      rates[index] = (1000 * requests.length) / (await measure(urls[index], requests));
    }
    rounds.push(rates);
  }
  return rounds.slice(WARM_ROUNDS);
}

/** A race for each way in, between new processes. */
async function heat() {
  const workers = [];
  try {
    for (const bundle of Object.values(bundles)) workers.push(await start(bundle));
    const pool = [...allowed];
    const warmUp = pool.splice(0, WARM_UP);
    await measure(workers.at(-1).url, mixed.slice(0, WARM_UP));
    for (const { url } of workers) await measure(url, warmUp);
    const races = {};
    for (const way of Object.keys(WAYS_IN))
      races[way] = await race(
        workers.map((worker) => worker[way]),
        pool,
      );
    return races;
  } finally {
    await Promise.all(workers.map(({ close }) => close()));
  }
}

function summary(races) {
  const rate = (index) => whole(median(races.flat().map((rates) => rates[index])));
  const ratio = (index, rounds) => 100 * median(rounds.map((rates) => rates[index] / rates[0]));
  const compared = (index) => {
    const ofHeats = races.map((rounds) => ratio(index, rounds));
    const range = `${whole(Math.min(...ofHeats))} to ${whole(Math.max(...ofHeats))}`;
    return `${rate(index)}: ${ratio(index, races.flat()).toFixed(1)}% (${range})`;
  };
  return [rate(0), compared(1), compared(2), ratio(2, races.flat()) >= 90 ? "yes" : "NO"];
}

console.log(`workerd on ${cpus().length} × ${cpus()[0].model}, ${3 * TEAMS} roles as JCasC`);
await startUp();
const heats = [];
while (heats.length < HEATS) heats.push(await heat());
table("Requests a second, and the median ratio to the pass-through (lowest and highest heat)", [
  ["Way in", "Pass-through", "Headers only", "Gate", "Gate at least 90%"],
  ...Object.entries(WAYS_IN).map(([way, name]) => [name, ...summary(heats.map((races) => races[way]))]),
]);
console.log(`\nwrong decisions: ${wrong} of ${sent} requests`);
process.exitCode = wrong > 0 ? 1 : 0;
