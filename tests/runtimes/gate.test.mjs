// The gate's checks, on every host.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import express from "express";
import { listen, POLICY, send, startOrigin, testGate } from "../package/gate-support.mjs";
import { testWebSockets } from "../package/gate-websockets.mjs";
import { startEdgeRuntime } from "./support/edge.mjs";
import { bun, createProject, deno, env } from "./support/project.mjs";
import { bundleWorker, startWorker } from "./support/workerd.mjs";

const project = createProject();
const load = (path) => import(pathToFileURL(join(project, path)));
const { toNodeListener } = await load("node_modules/jenkins-authz/dist/gate.js");
const { gateFor } = await load("gate.js");

async function serve(settings, program, ...flags) {
  const args = [...flags, "gate-server.js", JSON.stringify(settings)];
  const child = spawn(program, args, { cwd: project, env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit").then(([code]) => assert.fail(`${program} ended with ${code}`));
  const [port] = await Promise.race([once(child.stdout, "data"), exited]);
  return { url: `http://127.0.0.1:${Number(port)}`, close: () => child.kill() };
}

const HOSTS = {
  Deno: (settings) => serve(settings, deno, "run", "--cached-only", "--allow-net=127.0.0.1"),
  Bun: (settings) => serve(settings, bun, "--no-install"),
  workerd: async (settings) => startWorker(await bundleWorker(project, "gate-worker.js"), settings),
  Express: (settings) => listen(express().use(toNodeListener(gateFor(settings)))),
  async "edge-runtime"(settings) {
    const runtime = await startEdgeRuntime(project, "gate-edge.js", { settings: JSON.stringify(settings) });
    const dispatch = ({ url, method, headers, body }) =>
      runtime.dispatchFetch(url, { method, headers: [...headers], body, duplex: "half" });
    return listen(toNodeListener(dispatch));
  },
};

for (const [name, start] of Object.entries(HOSTS)) {
  describe(`the gate on ${name}`, { timeout: 300_000 }, () => {
    let origin;
    let host;
    before(async () => {
      origin = await startOrigin();
      host = await start({ policy: JSON.stringify(POLICY), origin: origin.url });
    });
    after(async () => {
      origin.close();
      await host?.close();
    });
    testGate(() => ({ url: host.url, origin }));
    if (name === "workerd") testWebSockets(() => ({ url: host.url, origin }));
  });
}

test("Express can mount the gate at Jenkins' context path, but not behind a body parser", async (t) => {
  const origin = await startOrigin();
  t.after(origin.close);
  const app = express()
    .use(express.json())
    .use("/ci", toNodeListener(gateFor({ policy: POLICY, origin: `${origin.url}/ci` })))
    .use((error, _request, response, _next) => response.status(500).send(error.message));
  const { url, close } = await listen(app);
  t.after(close);
  assert.equal((await send(url, "/ci/job/team/", { user: "alice" })).status, 200);
  const headers = { "content-type": "application/json" };
  const parsed = await send(url, "/ci/job/team/build", { user: "alice", method: "POST", headers, body: "{}" });
  assert.match(parsed.text, /before any body parser/);
  assert.deepEqual(
    origin.seen.map(({ url }) => url),
    ["/ci/job/team/"],
  );
});
