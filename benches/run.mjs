// Every benchmark of the built package, or those named: `npm run bench -- peers startUp`.
import { cpus } from "node:os";
import { fail } from "../scripts/lib/run.mjs";
import { ensureNodeModules } from "../scripts/lib/setup.mjs";
import { table, targets } from "./lib/report.mjs";

ensureNodeModules("benches");
const { peers, harderCases } = await import("./lib/checks.mjs");
const { loading, coreLoading, scaling, memory, startUp, size } = await import("./lib/loading.mjs");
const { worstRequest } = await import("./lib/requests.mjs");
const benchmarks = { peers, harderCases, worstRequest, loading, coreLoading, scaling, memory, startUp, size };

const chosen = process.argv.slice(2);
if (!chosen.every((name) => Object.hasOwn(benchmarks, name)))
  fail(`the benchmarks are ${Object.keys(benchmarks).join(", ")}`);
console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen.length > 0 ? chosen : Object.keys(benchmarks)) await benchmarks[name]();
table("Targets", targets);
