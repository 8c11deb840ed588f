// From Rust to pkg/generated: each wasm module with its glue.
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { output, root, run, say, start } from "./run.mjs";
import { ensureWasmToolchain, TARGET } from "./setup.mjs";

/** The larger comes first, so that it is optimised while the other compiles. */
const MODULES = [
  { name: "engine", features: [], types: "types" },
  { name: "core", features: ["--no-default-features"] },
];
// Rust leaves even the tiniest functions as calls in a build for size, so those are inlined here. Inlining a function
// into its only caller, and merging similar ones, would make the file smaller and its gzip larger.
const OPTIMISE = [
  "-Oz --always-inline-max-function-size 10 --one-caller-inline-max-function-size 0",
  "--skip-pass=merge-similar-functions",
  "--low-memory-unused --zero-filled-memory --strip-debug --strip-producers",
].flatMap((flags) => flags.split(" "));
/** A call costs a tenth of a check. scripts/bindgen says which functions are not cold. */
const INLINE_CHECKS = ["--no-inline=cold *", "--always-inline-max-function-size", "200", "--inlining"];

export const generated = join(root, "pkg/generated");
/** Apart from the native build's, since the two may use different compilers. */
export const wasmTargetFolder = join(root, "target/wasm-build");
/** Apart again, since cargo builds only one thing at a time in a folder. */
const bindgenTargetFolder = join(root, "target/bindgen");

/** `quick` compiles in seconds, and gives modules that are neither small nor fast. */
export async function buildWasm({ quick }) {
  const { name: toolchain, cargo, flags, env } = ensureWasmToolchain();
  // The sources of the crates have to be there before their folder can be named.
  run(cargo, ["fetch", "--locked", "-q"], { env });
  const rustFlags = withoutLocalPaths(process.env.RUSTFLAGS?.split(/\s+/).filter(Boolean) ?? []);
  const profile = quick ? "wasm-quick" : "wasm";
  mkdirSync(generated, { recursive: true });
  say(`compiling the engine with ${toolchain}`);
  const generator = start(cargo, ["build", "--locked", "-q", "-p", "bindgen", "--target-dir", bindgenTargetFolder], {
    env,
  });
  const sources = [output(cargo, ["--version"]), ...rustFlags, ...crateFiles()];
  const finishing = [];
  for (const module of MODULES) {
    const cdylib = ["rustc", "--lib", "--crate-type", "cdylib", "--locked", "--profile", profile];
    const command = [...cdylib, ...module.features, ...flags, "--target-dir", wasmTargetFolder];
    // Cargo gives both modules one file name, and so would compile each again after the other.
    const compiled = join(wasmTargetFolder, `${module.name}.wasm`);
    await unlessDone(compiled, [...sources, ...command], async () => {
      await start(cargo, command, { env: { ...env, CARGO_ENCODED_RUSTFLAGS: rustFlags.join("\x1f") } });
      copyFileSync(join(wasmTargetFolder, TARGET, profile, "jenkins_authz.wasm"), compiled);
    });
    finishing.push(generator.then(() => finish(module, compiled, quick)));
  }
  await Promise.all(finishing);
}

/** The place of each panic is in the module, and would give away the builder's home folder. */
function withoutLocalPaths(flags) {
  const folders = [
    process.env.CARGO_HOME ?? join(homedir(), ".cargo"),
    process.env.RUSTUP_HOME ?? join(homedir(), ".rustup"),
  ];
  const registry = join(folders[0], "registry/src");
  const sources = existsSync(registry) ? readdirSync(registry).map((name) => join(registry, name)) : [];
  return [...flags, ...[...folders, ...sources].map((folder) => `--remap-path-prefix=${folder}=`)];
}

/** Runs `make` unless `result` was last made from these very inputs. */
async function unlessDone(result, inputs, make) {
  const stamp = `${result}.stamp`;
  const digest = inputs.reduce((hash, input) => hash.update(input).update("\0"), createHash("sha256")).digest("hex");
  if (existsSync(result) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, digest);
}

/** The path and the bytes of each file that the crate is compiled from. */
function crateFiles() {
  const sources = readdirSync(join(root, "src"), { recursive: true }).map((path) => join("src", path));
  const files = ["Cargo.toml", "Cargo.lock", ...sources.sort()].filter((path) => statSync(join(root, path)).isFile());
  return files.flatMap((path) => [path, readFileSync(join(root, path))]);
}

/** Generates the glue and optimises the module. */
async function finish({ name, types }, compiled, quick) {
  const [bound, result] = ["_bg.wasm", ".wasm"].map((ending) => join(generated, name + ending));
  await unlessDone(
    result,
    [readFileSync(compiled), readFileSync(join(root, "scripts/bindgen/main.rs")), ...INLINE_CHECKS, ...OPTIMISE],
    async () => {
      await start(join(bindgenTargetFolder, "debug/bindgen"), [compiled, generated, name, ...(types ? [types] : [])]);
      const wasmOpt = join(root, "node_modules/binaryen/bin/wasm-opt");
      if (quick) copyFileSync(bound, result);
      else {
        await start(process.execPath, [wasmOpt, bound, ...INLINE_CHECKS, "-o", result]);
        await start(process.execPath, [wasmOpt, result, ...OPTIMISE, "-o", result]);
      }
    },
  );
  say(`${name}.wasm is ${gzipSync(readFileSync(result)).length} bytes gzipped`);
}
