// One script, with the same output in every runtime, for each of the two modules.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { build as esbuild } from "esbuild";
import { chromium } from "playwright-core";
import { build, createServer, preview } from "vite";
import { ensureChromium } from "../../scripts/lib/setup.mjs";
import { listen } from "../package/gate-support.mjs";
import { startEdgeRuntime } from "./support/edge.mjs";
import { bun, createCoreProject, createProject, deno, run } from "./support/project.mjs";
import { bundleWorker, startWorker, wasmIn } from "./support/workerd.mjs";

const patience = { timeout: 300_000 };

for (const [wasm, newProject] of [
  ["engine.wasm", createProject],
  ["core.wasm", createCoreProject],
]) {
  const expected = await run(newProject(), process.execPath, "main.js");
  describe(wasm, () => testRuntimes(wasm, newProject, expected));
}

function testRuntimes(wasm, newProject, expected) {
  test("Node, by import, gives the right answers", () => {
    const { answers, explanation } = JSON.parse(expected);
    assert.deepEqual(answers, {
      permissions: [true, false],
      access: ["allowed", "hidden", "forbidden"],
      triggers: [true, false],
      request: "allowed",
      error: "unknown-permission",
    });
    assert.equal(explanation.allowed, true);
    assert.match(JSON.stringify(explanation.steps), /développeur.*"line":/);
  });

  for (const [name, ...command] of [
    ["Node, by require", process.execPath, "main.cjs"],
    ["Node, slim by import", process.execPath, "slim.js"],
    ["Node, slim by require", process.execPath, "slim.cjs"],
    ["Deno, with no permissions", deno, "run", "--cached-only", "main.js"],
    ["Deno, slim", deno, "run", "--cached-only", "--allow-read", "slim.js"],
    ["Bun, by import", bun, "--no-install", "main.js"],
    ["Bun, by require", bun, "--no-install", "main.cjs"],
    ["Bun, slim", bun, "--no-install", "slim.js"],
  ]) {
    test(name, patience, async () => assert.equal(await run(newProject(), ...command), expected));
  }

  test("Node, bundled by esbuild", patience, async () => {
    const project = newProject();
    const outfile = join(project, "out/bundle.cjs");
    await esbuild({ entryPoints: [join(project, "main.js")], bundle: true, platform: "node", outfile });
    assert.equal(await run(project, process.execPath, outfile), expected);
  });

  for (const main of ["worker.js", "worker-slim.js"]) {
    test(`workerd, ${main} bundled by wrangler`, patience, async (t) => {
      const bundle = await bundleWorker(newProject(), main);
      assert.deepEqual(wasmIn(bundle), [wasm]);
      const worker = await startWorker(bundle);
      t.after(worker.close);
      assert.equal(await (await fetch(worker.url)).text(), expected);
    });
  }

  test("edge-runtime", patience, async () => {
    const printed = [];
    await startEdgeRuntime(newProject(), "main.js", { console: { log: (line) => printed.push(line) } });
    assert.deepEqual(printed, [expected]);
  });

  describe("Chromium", patience, () => {
    const BUNDLED = ["index.html", "worker.html", "slim.html"];
    const loopback = { host: "127.0.0.1", port: 0 };
    const viteSettings = () => ({ root: newProject(), configFile: false, logLevel: "error" });
    let browser;
    before(async () => {
      browser = await chromium.launch({
        executablePath: ensureChromium().chromium,
        args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        timeout: 0,
      });
    });
    after(() => browser?.close());

    async function expectOfPages(base, names) {
      for (const name of names) {
        const page = await browser.newPage();
        const printed = new Promise((resolve) => {
          page.on("console", (message) => message.type() === "log" && resolve(message.text()));
          page.on("pageerror", resolve);
        });
        await page.goto(new URL(name, base).href, { waitUntil: "commit", timeout: 0 });
        assert.equal(await printed, expected, name);
        await page.close();
      }
    }

    test("Vite's build, with no plugin", async (t) => {
      const settings = viteSettings();
      const input = BUNDLED.map((name) => join(settings.root, name));
      await build({ ...settings, build: { rolldownOptions: { input }, reportCompressedSize: false } });
      const server = await preview({ ...settings, preview: loopback });
      t.after(() => server.close());
      await expectOfPages(server.resolvedUrls.local[0], BUNDLED);
    });

    test("Vite's dev server, with no plugin", async (t) => {
      const server = await createServer({ ...viteSettings(), optimizeDeps: { entries: BUNDLED }, server: loopback });
      t.after(() => server.close());
      await server.listen();
      await expectOfPages(server.resolvedUrls.local[0], BUNDLED);
    });

    test("a plain module script and a plain Web Worker", async (t) => {
      const project = newProject();
      const types = { ".html": "text/html", ".js": "text/javascript" };
      const server = await listen(async ({ url }, response) => {
        const type = types[extname(url)];
        if (type) response.writeHead(200, { "content-type": type }).end(await readFile(join(project, url)));
        else response.writeHead(404).end();
      });
      t.after(server.close);
      await expectOfPages(server.url, ["plain.html", "plain-worker.html"]);
    });
  });
}
