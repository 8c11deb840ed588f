// From pkg/ to dist/: one bundle for each entry, and the types.
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { root, run } from "./run.mjs";
import { generated } from "./wasm.mjs";

const dist = join(root, "dist");
const write = (name, text) => writeFileSync(join(dist, name), text);

const engineImports = {
  name: "engine-imports",
  setup(bundler) {
    bundler.onResolve({ filter: /^jenkins-authz\/engine\.wasm/ }, ({ path }) =>
      path.endsWith("?base64")
        ? { path: "engine.wasm", namespace: "inline" }
        : { path: path.replace("jenkins-authz", "."), external: true },
    );
    bundler.onLoad({ filter: /./, namespace: "inline" }, () => ({
      contents: readFileSync(join(generated, "engine.wasm")),
      loader: "base64",
    }));
    // The gate and the command line use the package as any program does, so that each runtime gets its own entry.
    bundler.onResolve({ filter: /^jenkins-authz$/ }, ({ path }) => ({ path, external: true }));
  },
};

function bundle(entry, name, options = {}) {
  const format = name.endsWith(".cjs") ? "cjs" : "esm";
  const common = {
    absWorkingDir: root,
    bundle: true,
    target: "es2022",
    platform: "neutral",
    plugins: [engineImports],
    logLevel: "warning",
  };
  return build({ ...common, entryPoints: [`pkg/${entry}.ts`], outfile: join(dist, name), format, ...options });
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
  copyFileSync(join(generated, "engine.wasm"), join(dist, "engine.wasm"));
  await Promise.all([
    ...["inline", "workerd", "edge-light", "slim"].map((name) => bundle(`entries/${name}`, `${name}.js`)),
    bundle("entries/slim", "slim.cjs", { platform: "node" }),
    bundle("entries/node", "node.cjs", { platform: "node" }),
    ...["gate.js", "gate.cjs"].map((name) => bundle("gate/index", name)),
    bundle("cli/main", "cli.js", { platform: "node", ...bundledYaml() }),
  ]);
  chmodSync(join(dist, "cli.js"), 0o755);
  const names = Object.keys(createRequire(import.meta.url)(join(dist, "node.cjs")));
  write("node.js", `import api from "./node.cjs";\n\nexport const { ${names.join(", ")} } = api;\n`);

  // The declarations are CommonJS, which both kinds of module can import.
  run(join(root, "node_modules/.bin/tsc"), ["--project", "tsconfig.build.json"]);
  for (const name of ["types.d.ts", "permissions.d.ts"])
    copyFileSync(join(generated, name), join(dist, "types/generated", name));
  write("types/package.json", '{ "type": "commonjs" }\n');
  write("index.d.ts", 'export * from "./types/index.js";\n');
  write("slim.d.ts", 'export * from "./types/entries/slim.js";\n');
  write("gate.d.ts", 'export * from "./types/gate/index.js";\n');
  // What a host that compiles imported wasm gives, without naming a type that only the DOM's library has.
  for (const name of ["engine.d.ts", "types/engine.d.ts"])
    write(name, "declare const compiled: object;\nexport default compiled;\n");
}
