// Sets up, builds and runs every check, or those named: `npm test -- native package`.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fail, root, run, say } from "./lib/run.mjs";
import { ensureChromium, ensureNodeModules, ensureTestRunner, ensureWasmToolchain } from "./lib/setup.mjs";
import { wasmTargetFolder } from "./lib/wasm.mjs";

const check = (command, args, options) => run(command, args, { stdio: ["ignore", "inherit", "inherit"], ...options });
const tool = (name) => join(root, "node_modules/.bin", name);

function npmScripts(folder, ...scripts) {
  ensureNodeModules(folder);
  for (const script of scripts) check("npm", ["run", script], { cwd: join(root, folder) });
}

/** The test runner reads Chromium's flags from a file. */
function webdriverSettings(chromium) {
  const quiet = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  const args = process.getuid?.() === 0 ? [...quiet, "--no-sandbox"] : quiet;
  const path = join(wasmTargetFolder, "webdriver.json");
  mkdirSync(wasmTargetFolder, { recursive: true });
  writeFileSync(path, JSON.stringify({ "goog:chromeOptions": { binary: chromium, args } }));
  return path;
}

/** The stages that do not need the built package. */
const WITHOUT_PACKAGE = ["style", "clippy", "native", "browser"];

const stages = {
  style() {
    ensureNodeModules();
    check("cargo", ["fmt", "--all", "--check"]);
    check("rustfmt", [
      "--check",
      "--edition",
      "2024",
      ...readdirSync(join(root, "fuzz"), { recursive: true })
        .filter((path) => /^fuzz_targets.*\.rs$/.test(path))
        .map((path) => join("fuzz", path)),
    ]);
    check(tool("biome"), ["ci", "--error-on-warnings"]);
    check(process.execPath, ["scripts/lint-docs.mjs", "--check"]);
  },
  clippy() {
    check("cargo", ["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"]);
    // Nothing is linked, so naming a libFuzzer saves compiling one.
    const fuzzers = ["--manifest-path", "fuzz/Cargo.toml", "--target-dir", "target"];
    check("cargo", ["clippy", ...fuzzers, "--", "-D", "warnings"], { env: { CUSTOM_LIBFUZZER_PATH: "./libunused.a" } });
    const { clippy, flags, env } = ensureWasmToolchain();
    for (const targets of [["--test", "browser"], ["--no-default-features"]]) {
      const settings = ["--locked", "--lib", ...targets, "--target-dir", wasmTargetFolder, ...flags];
      check(clippy, ["clippy", ...settings, "--", "-D", "warnings"], { env });
    }
  },
  native: () => check("cargo", ["test", "--locked"]),
  browser() {
    const [{ cargo, flags, env }, { chromium, chromedriver }] = [ensureWasmToolchain(), ensureChromium()];
    check(cargo, ["test", "--locked", "--test", "browser", "--target-dir", wasmTargetFolder, ...flags], {
      env: {
        ...env,
        CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: ensureTestRunner(),
        CHROMEDRIVER: chromedriver,
        WASM_BINDGEN_TEST_WEBDRIVER_JSON: webdriverSettings(chromium),
        WASM_BINDGEN_TEST_TIMEOUT: "300",
        WASM_BINDGEN_TEST_DRIVER_TIMEOUT: "120",
      },
    });
  },
  // The types that are checked include those that are generated from the crate.
  types: () => check(tool("tsc"), []),
  package() {
    const files = readdirSync(join(root, "tests/package")).filter((name) => name.endsWith(".test.mjs"));
    check(process.execPath, ["--test", "--test-reporter=spec", ...files.map((name) => join("tests/package", name))]);
  },
  runtimes: () => npmScripts("tests/runtimes", "test"),
  clients: () => npmScripts("tests/clients", "test"),
  nginx: () => check(process.execPath, ["--test", "--test-reporter=spec", "tests/nginx/nginx.test.mjs"]),
  groovy: () => check(process.execPath, ["--test", "--test-reporter=spec", "tests/groovy/verify.test.mjs"]),
  editor: () => npmScripts("www", "check", "test"),
};

const chosen = process.argv.slice(2);
if (!chosen.every((name) => Object.hasOwn(stages, name))) fail(`the stages are ${Object.keys(stages).join(", ")}`);
let isBuilt = false;
for (const name of chosen.length > 0 ? chosen : Object.keys(stages)) {
  if (!isBuilt && !WITHOUT_PACKAGE.includes(name)) {
    run(process.execPath, ["scripts/build.mjs"]);
    isBuilt = true;
  }
  say(`testing: ${name}`);
  stages[name]();
}
