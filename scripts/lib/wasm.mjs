// From Rust to pkg/generated: the wasm, its glue and its types.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { namedInOrder } from "./order-functions.mjs";
import { fail, root, run, say } from "./run.mjs";
import { BUILD_STD, ensureWasmBindgen, ensureWasmToolchain, TARGET } from "./setup.mjs";

const GZIPPED_BYTES = 300_000;
// The standard library is rebuilt without panic messages, which nobody would see, and which do not fit the limit.
const SMALL_STD = [BUILD_STD, "-Zbuild-std-features=optimize_for_size"];
// Inlining and merging make the file smaller and its gzip larger.
const OPTIMISE = [
  "-Oz --skip-pass=inlining-optimizing --skip-pass=merge-similar-functions",
  "--low-memory-unused --zero-filled-memory --strip-debug --strip-producers",
].flatMap((flags) => flags.split(" "));
// The data follows the stack, and an address under 1 MiB is a byte shorter.
const STACK = "-Clink-arg=-zstack-size=917504";

export const generated = join(root, "pkg/generated");
/** Apart from the native build's, since the two may use different compilers. */
export const wasmTargetFolder = join(root, "target/wasm-build");

/** `quick` skips wasm-opt, and with it the size limit. */
export function buildWasm({ quick }) {
  const { cargo, env } = ensureWasmToolchain();
  const wasmBindgen = join(ensureWasmBindgen(), "wasm-bindgen");
  say("compiling the engine");
  const cdylib = ["rustc", "--lib", "--crate-type", "cdylib", "--locked", "--profile", "wasm", "--target", TARGET];
  run(cargo, [...cdylib, "--target-dir", wasmTargetFolder, ...SMALL_STD, "--", STACK], {
    env: { ...env, RUSTC_BOOTSTRAP: "1", RUSTFLAGS: "-Zunstable-options -Cpanic=immediate-abort" },
  });

  const compiled = join(wasmTargetFolder, TARGET, "wasm/jenkins_authz.wasm");
  const [stamp, engine] = [join(generated, "stamp"), join(generated, "engine.wasm")];
  const inputs = createHash("sha256").update(readFileSync(compiled)).update(`${quick} ${OPTIMISE}`).digest("hex");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== inputs) {
    mkdirSync(generated, { recursive: true });
    run(wasmBindgen, [
      compiled,
      "--target",
      "web",
      "--omit-default-module-path",
      "--out-dir",
      generated,
      "--out-name",
      "engine",
    ]);
    // This target's declarations have no `init`, so users of the types need no DOM library.
    run(wasmBindgen, [compiled, "--target", "bundler", "--out-dir", generated, "--out-name", "types"]);
    writeFileSync(join(generated, "permissions.d.ts"), permissionNames());
    const bound = join(generated, "engine_bg.wasm");
    if (quick) copyFileSync(bound, engine);
    else optimise(bound, engine);
    writeFileSync(stamp, inputs);
  }

  const size = gzipSync(readFileSync(engine), { level: 6 }).length;
  say(`the wasm is ${size} bytes gzipped`);
  if (size > GZIPPED_BYTES && !quick) fail(`that is over the limit of ${GZIPPED_BYTES}`);
}

function optimise(input, output) {
  say("optimising it");
  const wasmOpt = (...args) =>
    run(process.execPath, [join(root, "node_modules/binaryen/bin/wasm-opt"), ...args, "-o", output]);
  wasmOpt(input, ...OPTIMISE);
  writeFileSync(output, namedInOrder(readFileSync(output)));
  wasmOpt(output, "--reorder-functions-by-name", "--strip-debug");
}

function permissionNames() {
  const rows = readFileSync(join(root, "src/permission/built_in.tsv"), "utf8").trim().split("\n").slice(1);
  const names = rows.map((row) => row.split("\t")[1]).filter(Boolean);
  const union = names.map((name) => `\n  | ${JSON.stringify(name)}`).join("");
  return `/** The display names of the built-in permissions. */\nexport type BuiltInPermission =${union};\n`;
}
