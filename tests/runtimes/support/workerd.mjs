// Bundles a Worker with wrangler, and runs it in workerd.
import { mkdtempSync, readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { Miniflare } from "miniflare";
import { run, tools } from "./project.mjs";

const compatibilityDate = "2026-04-01";
const MODULE_TYPES = { ".js": "ESModule", ".wasm": "CompiledWasm" };

/** The modules that `wrangler deploy` would upload: of the script `main`, or as the project's own settings say. */
export async function bundleWorker(project, main) {
  const modulesRoot = mkdtempSync(join(project, "upload-"));
  const settings = main ? [main, "--name", "test", "--compatibility-date", compatibilityDate] : [];
  await run(project, join(tools, ".bin/wrangler"), "deploy", ...settings, "--dry-run", "--outdir", modulesRoot);
  const modules = readdirSync(modulesRoot)
    .map((name) => ({ type: MODULE_TYPES[extname(name)], path: join(modulesRoot, name) }))
    .filter(({ type }) => type);
  // The first is the main one.
  modules.sort((a, b) => (b.type === "ESModule") - (a.type === "ESModule"));
  return { modulesRoot, modules };
}

/** The names of the wasm files that a Worker uploads, less the hash that wrangler puts before each. */
export const wasmIn = ({ modules }) => modules.flatMap(({ path }) => path.match(/\w+\.wasm$/) ?? []);

/** `url` leads straight to the Worker, and `miniflareUrl` through Miniflare's own entry Worker. */
export async function startWorker(bundle, bindings = {}) {
  const log = [];
  const miniflare = new Miniflare({
    ...bundle,
    bindings,
    compatibilityDate,
    cf: false,
    host: "127.0.0.1",
    stripCfConnectingIp: false,
    unsafeDirectSockets: [{ host: "127.0.0.1" }],
    handleRuntimeStdio(...streams) {
      for (const stream of streams) stream.on("data", (chunk) => log.push(String(chunk)));
    },
  });
  try {
    const [url, miniflareUrl] = [(await miniflare.unsafeGetDirectURL()).origin, (await miniflare.ready).origin];
    return { url, miniflareUrl, log, close: () => miniflare.dispose() };
  } catch (cause) {
    await miniflare.dispose().catch(() => {});
    throw new Error(`workerd did not start:\n${log.join("")}`, { cause });
  }
}
