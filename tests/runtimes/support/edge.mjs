// Bundles a script as Vercel does for its edge runtime: one file, with the host supplying each compiled `?module`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EdgeRuntime } from "edge-runtime";
import { build } from "esbuild";

export async function startEdgeRuntime(project, main, globals = {}) {
  let engine;
  const hostModules = {
    name: "host-modules",
    setup(bundler) {
      bundler.onResolve({ filter: /\.wasm\?module$/ }, ({ path, resolveDir }) => {
        engine = new WebAssembly.Module(readFileSync(join(resolveDir, path.replace("?module", ""))));
        return { path, namespace: "host" };
      });
      bundler.onLoad({ filter: /./, namespace: "host" }, () => ({ contents: "export default globalThis.engine" }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [join(project, main)],
    bundle: true,
    write: false,
    conditions: ["edge-light", "worker", "browser", "module"],
    plugins: [hostModules],
  });
  const runtime = new EdgeRuntime({
    codeGeneration: { strings: false, wasm: false },
    extend: (context) => Object.assign(context, { engine }, globals),
  });
  runtime.evaluate(outputFiles[0].text);
  return runtime;
}
