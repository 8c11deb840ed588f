// From pkg/ to dist/: one bundle for each entry, and the types.
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { root, run } from "./run.mjs";
import { generated } from "./wasm.mjs";

const dist = join(root, "dist");
const write = (name, text) => writeFileSync(join(dist, name), text);

/** The package's two modules. Each is bundled from the same entries, which import it as `#api`, `#engine` and `#wasm`. */
const WHOLE = { name: "engine", api: "index", slim: "slim", specifier: "jenkins-authz", prefix: "" };
const CORE = { name: "core", api: "core", slim: "core-slim", specifier: "jenkins-authz/core", prefix: "core-" };

function importsOf({ name, api, specifier }) {
  const wasm = `${name}.wasm`;
  const sources = { "#api": join(root, `pkg/${api}.ts`), "#engine": join(generated, `${name}.js`) };
  const inlined = {
    "#wasm?base64": () => ({ contents: readFileSync(join(generated, wasm)), loader: "base64" }),
    "#wasm?name": () => ({ contents: wasm, loader: "text" }),
  };
  return {
    name: "module-imports",
    setup(bundler) {
      bundler.onResolve({ filter: /^#/ }, ({ path }) => {
        if (path in sources) return { path: sources[path] };
        return path in inlined
          ? { path, namespace: "inline" }
          : { path: path.replace("#wasm", `./${wasm}`), external: true };
      });
      bundler.onLoad({ filter: /./, namespace: "inline" }, ({ path }) => inlined[path]());
      // The gate and the command line use the package as any program does, so that each runtime gets its own entry.
      bundler.onResolve({ filter: /^jenkins-authz$/ }, () => ({ path: specifier, external: true }));
      bundler.onResolve({ filter: /^jenkins-authz\/live$/ }, ({ path }) => ({ path, external: true }));
    },
  };
}

function bundle(module, entry, name, options = {}) {
  return build({
    absWorkingDir: root,
    entryPoints: [`pkg/${entry}.ts`],
    outfile: join(dist, module.prefix + name),
    format: name.endsWith(".cjs") ? "cjs" : "esm",
    bundle: true,
    target: "es2022",
    platform: "neutral",
    plugins: [importsOf(module)],
    logLevel: "warning",
    ...options,
  });
}

async function bundleModule(module) {
  const { name, api, slim, prefix } = module;
  copyFileSync(join(generated, `${name}.wasm`), join(dist, `${name}.wasm`));
  await Promise.all([
    ...["inline", "workerd", "edge-light"].map((entry) => bundle(module, `entries/${entry}`, `${entry}.js`)),
    bundle(module, `entries/${slim}`, "slim.js"),
    bundle(module, `entries/${slim}`, "slim.cjs", { platform: "node" }),
    bundle(module, "entries/node", "node.cjs", { platform: "node" }),
    ...["gate.js", "gate.cjs"].map((file) => bundle(module, "gate/index", file)),
  ]);
  const names = Object.keys(createRequire(import.meta.url)(join(dist, `${prefix}node.cjs`))).join(", ");
  write(`${prefix}node.js`, `import api from "./${prefix}node.cjs";\n\nexport const { ${names} } = api;\n`);
  write(`${api}.d.ts`, `export * from "./types/${api}.js";\n`);
  write(`${slim}.d.ts`, `export * from "./types/entries/${slim}.js";\n`);
}

/** yaml's ES module build, since its Node one calls `require`, and the notice that its licence asks for. */
function bundledYaml() {
  const notice = readFileSync(join(root, "node_modules/yaml/LICENSE"), "utf8");
  return {
    alias: { yaml: "./node_modules/yaml/browser/index.js" },
    footer: { js: `/*! Includes yaml.\n\n${notice}*/` },
  };
}

export async function bundlePackage() {
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(join(dist, "types/generated"), { recursive: true });
  await Promise.all([
    ...[WHOLE, CORE].map(bundleModule),
    ...["live.js", "live.cjs"].map((file) => bundle(WHOLE, "live/index", file)),
    ...["text.js", "text.cjs"].map((file) => bundle(WHOLE, "text/index", file)),
    bundle(WHOLE, "cli/main", "cli.js", { platform: "node", ...bundledYaml() }),
  ]);
  chmodSync(join(dist, "cli.js"), 0o755);

  // The declarations are CommonJS, which both kinds of module can import.
  run(join(root, "node_modules/.bin/tsc"), ["--project", "tsconfig.build.json"]);
  for (const name of ["types.d.ts", "permissions.d.ts"])
    copyFileSync(join(generated, name), join(dist, "types/generated", name));
  write("types/package.json", '{ "type": "commonjs" }\n');
  for (const name of ["gate", "live", "text"]) write(`${name}.d.ts`, `export * from "./types/${name}/index.js";\n`);
  // What a host that compiles imported wasm gives, without naming a type that only the DOM's library has.
  for (const name of ["wasm.d.ts", "types/wasm.d.ts"])
    write(name, "declare const compiled: object;\nexport default compiled;\n");
}
