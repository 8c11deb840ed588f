// What is in the tarball, and what tools make of it.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build } from "esbuild";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { createProject, root, run, tarball, tools, tsc } from "./support/project.mjs";

const project = createProject();
const installed = join(project, "node_modules/jenkins-authz");
const manifest = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));

test("publint has nothing to say", async () => {
  const { messages, pkg } = await publint({ pkgDir: installed, pack: false });
  assert.deepEqual(
    messages.map((message) => formatMessage(message, pkg)),
    [],
  );
});

test("the types are right under every module resolution", async () => {
  const report = await run(project, join(tools, ".bin/attw"), tarball, "--no-definitely-typed", "--format", "ascii");
  assert.match(report, /No problems found.*jenkins-authz\/slim.*jenkins-authz\/gate/s);
});

test("installing brings no other package", () => {
  assert.deepEqual(
    Object.keys(manifest).filter((key) => /dependencies$/i.test(key)),
    ["devDependencies"],
  );
  assert.deepEqual(
    readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith(".")),
    ["jenkins-authz"],
  );
});

test("outside the `node` condition, no entry uses anything of Node's", async () => {
  const scripts = (target) =>
    typeof target === "string"
      ? [target].filter((path) => /\.c?js$/.test(path))
      : Object.entries(target).flatMap(([condition, inner]) => (condition === "node" ? [] : scripts(inner)));
  const entries = new Set(scripts(manifest.exports));
  assert.ok(entries.has("./dist/inline.js") && entries.has("./dist/gate.cjs"));
  const globals = ["process", "Buffer", "global", "__dirname", "__filename", "setImmediate"];
  for (const entry of entries) {
    const { metafile, outputFiles } = await build({
      entryPoints: [join(installed, entry)],
      bundle: true,
      write: false,
      metafile: true,
      platform: "neutral",
      external: ["*"],
      define: Object.fromEntries(globals.map((name) => [name, "GLOBAL_OF_NODE"])),
    });
    const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
    assert.deepEqual(
      imported.filter((path) => !/^(jenkins-authz(\/core)?|\.\/(engine|core)\.wasm(\?module)?)$/.test(path)),
      [],
      entry,
    );
    assert.ok(!outputFiles[0].text.includes("GLOBAL_OF_NODE"), entry);
  }
});

for (const [name, types] of [
  ["library", []],
  ["server", ["node"]],
]) {
  test(`types/${name}.ts compiles with no DOM and no skipLibCheck, however it is imported`, async () => {
    copyFileSync(join(project, `types/${name}.ts`), join(project, `types/${name}.cts`));
    const common = {
      strict: true,
      noEmit: true,
      lib: ["es2022"],
      types,
      typeRoots: [join(root, "node_modules/@types")],
    };
    for (const module of ["node16", "preserve"]) {
      const settings = { compilerOptions: { ...common, module }, files: [`types/${name}.ts`, `types/${name}.cts`] };
      writeFileSync(join(project, "tsconfig.json"), JSON.stringify(settings));
      assert.equal(await run(project, tsc), "");
    }
  });
}
