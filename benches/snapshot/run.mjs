// How a snapshot's requests, time and memory grow with the jobs: `node benches/snapshot/run.mjs`, after a build.
// Each snapshot runs in a process of its own, so that the stand-in's work and memory are not counted.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { withJobs, withMatrix, withRoles } from "../../tests/stand-in/controllers.mjs";
import { serve } from "../../tests/stand-in/server.mjs";

const [SMALL, LARGE, PER_FOLDER] = [5_000, 50_000, 100];
/** Ten times the jobs may cost this many times as much. */
const MOST_GROWTH = 12;

async function measure(controller, jobs) {
  const site = await serve(withJobs(controller, jobs, PER_FOLDER));
  try {
    const { stdout } = await promisify(execFile)(process.execPath, [
      fileURLToPath(new URL("take.mjs", import.meta.url)),
      site.url,
    ]);
    return { requests: site.requests.length, ...JSON.parse(stdout) };
  } finally {
    site.close();
  }
}

const rows = {};
for (const [name, make] of Object.entries({ roles: withRoles, matrix: withMatrix })) {
  const [small, large] = [await measure(make(), SMALL), await measure(make(), LARGE)];
  const growth = Object.fromEntries(
    Object.keys(small).map((key) => [key, Number((large[key] / small[key]).toFixed(1))]),
  );
  Object.assign(rows, { [`${name}, ${SMALL}`]: small, [`${name}, ${LARGE}`]: large, [`${name}, growth`]: growth });
  if (Object.values(growth).some((ratio) => ratio > MOST_GROWTH)) process.exitCode = 1;
}
console.table(rows);
console.log(`target: each growth is at most ${MOST_GROWTH}: ${process.exitCode ? "missed" : "met"}`);
