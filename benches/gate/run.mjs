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
const ROUNDS = 61;
const WARM_ROUNDS = 10;
const PER_ROUND = 300;
const SLOW_ORIGIN_MS = 10;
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

/** Rounds alternate in order, so that a slow moment of the machine falls on all. The first URL is the measure. */
async function race(name, urls) {
  const runners = urls.map((url) => ({ url, rates: [] }));
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    const requests = allowed.slice((round + WARM_ROUNDS) * PER_ROUND).slice(0, PER_ROUND);
    for (const { url, rates } of round % 2 ? runners : runners.toReversed()) {
      const milliseconds = await measure(url, requests);
      if (round >= 0) rates.push((1000 * requests.length) / milliseconds);
    }
  }
  const [plain, ...others] = runners;
  const compared = others.map(({ rates }) => {
    const ratios = rates.map((rate, round) => rate / plain.rates[round]).toSorted((a, b) => a - b);
    const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => 100 * ratios[Math.floor(share * ROUNDS)]);
    return { middle, text: `${whole(median(rates))}: ${whole(middle)}% (${whole(low)} to ${whole(high)})` };
  });
  return [
    name,
    whole(median(plain.rates)),
    ...compared.map(({ text }) => text),
    compared.at(-1).middle >= 90 ? "yes" : "NO",
  ];
}

console.log(`workerd on ${cpus().length} × ${cpus()[0].model}, ${3 * TEAMS} roles as JCasC`);
await startUp();
const workers = [];
try {
  for (const bundle of Object.values(bundles)) workers.push(await start(bundle));
  const [urls, miniflareUrls] = ["url", "miniflareUrl"].map((way) => workers.map((worker) => worker[way]));
  await measure(urls.at(-1), mixed.slice(0, 10_000));
  for (const url of urls) await measure(url, allowed.slice(-10_000));
  const rows = [await race("through Miniflare", miniflareUrls), await race("straight to the Worker", urls)];
  origin.delay = SLOW_ORIGIN_MS;
  rows.push(await race(`straight, to an origin that takes ${SLOW_ORIGIN_MS} ms`, urls));
  table("Requests a second, and the median ratio to the pass-through (quartiles)", [
    ["Way in", "Pass-through", "Headers only", "Gate", "Gate at least 90%"],
    ...rows,
  ]);
} finally {
  await Promise.all(workers.map(({ close }) => close()));
}
console.log(`\nwrong decisions: ${wrong} of ${sent} requests`);
process.exitCode = wrong > 0 ? 1 : 0;
