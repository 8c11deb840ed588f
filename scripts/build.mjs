// Builds dist/. `--quick` leaves the wasm unoptimised; `--js` keeps the wasm that was built last.
import { writeConstants } from "./lib/constants.mjs";
import { say } from "./lib/run.mjs";
import { ensureNodeModules } from "./lib/setup.mjs";
import { buildWasm } from "./lib/wasm.mjs";

ensureNodeModules();
if (!process.argv.includes("--js")) await buildWasm({ quick: process.argv.includes("--quick") });
writeConstants();
say("bundling the package");
const { bundlePackage } = await import("./lib/bundle.mjs");
await bundlePackage();
