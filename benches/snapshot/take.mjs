// Takes one snapshot of the stand-in at the URL given, and prints what it cost.
import { snapshot } from "../../dist/live.js";
import { TOKEN } from "../../tests/stand-in/server.mjs";

const start = performance.now();
const { items } = await snapshot(process.argv[2], { user: "root", token: TOKEN });
const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
const cost = {
  items: Object.keys(items).length,
  seconds: Number(((performance.now() - start) / 1000).toFixed(2)),
  "CPU seconds": Number(((userCPUTime + systemCPUTime) / 1e6).toFixed(2)),
  "peak MB": Math.round(maxRSS / 1000),
};
console.log(JSON.stringify(cost));
