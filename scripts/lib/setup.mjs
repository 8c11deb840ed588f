// Finds each tool, and installs it if it is missing.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fail, output, root, run, say } from "./run.mjs";

export const TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUST = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "lld-22"];
const JAVA_HOMES = "/usr/lib/jvm";
const RUSTUP_PATIENCE_MS = 60_000;

export function which(program) {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
}

/** Installs the locked npm packages of one folder of the project. */
export function ensureNodeModules(folder = ".") {
  const cwd = join(root, folder);
  const stamp = join(cwd, "node_modules/.lock-hash");
  const lock = createHash("sha256")
    .update(readFileSync(join(cwd, "package-lock.json")))
    .digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  // `prepare` runs inside an npm install that has just put them there.
  const isInstalling =
    folder === "." && process.env.npm_lifecycle_event === "prepare" && existsSync(join(cwd, "node_modules/esbuild"));
  if (!isInstalling) {
    say(`installing the npm packages of ${join(folder, "package.json")}`);
    run(
      "npm",
      ["ci", "--ignore-scripts", "--include=dev", "--no-dry-run", "--no-audit", "--no-fund", "--prefix", cwd],
      { cwd },
    );
  }
  writeFileSync(stamp, lock);
}

/** Only as root: a build, and above all `npm install`, never asks for more rights than it was started with. */
function aptInstall(packages, instead) {
  if (!which("apt-get")) fail(instead);
  const install = ["install", "-y", "--no-install-recommends", ...packages];
  if (process.getuid?.() !== 0) fail(`${instead}\nor, as root on Debian, run: apt-get ${install.join(" ")}`);
  say(`installing Debian's ${packages.join(", ")}`);
  run("apt-get", ["update"]);
  run("apt-get", install, { env: { DEBIAN_FRONTEND: "noninteractive" } });
}

function hasLibrarySource(rustc) {
  const sysroot = output(rustc, ["--print", "sysroot"]);
  return sysroot !== undefined && existsSync(join(sysroot, "lib/rustlib/src/rust/library"));
}

/** The Rust on the PATH, if it has the standard library for wasm. */
function stableToolchain() {
  const libraries = output("rustc", ["--print", "target-libdir", "--target", TARGET]);
  if (!libraries || !existsSync(libraries)) return undefined;
  return { name: "stable Rust", cargo: "cargo", clippy: "cargo-clippy", flags: ["--target", TARGET], env: {} };
}

function fetchedToolchain() {
  if (!which("rustup")) return undefined;
  say(`installing rustup's ${TARGET} target`);
  if (output("rustup", ["target", "add", TARGET], { timeout: RUSTUP_PATIENCE_MS }) === undefined)
    say("rustup could not fetch it");
  return stableToolchain();
}

/** Debian's Rust, which comes with the source to build the standard library for wasm from. */
function debianToolchain() {
  const linker = which("wasm-ld-22");
  if (!linker) return undefined;
  const bin = dirname(linker);
  if (!hasLibrarySource(join(bin, "rustc")) || !existsSync(join(bin, "cargo-clippy"))) return undefined;
  return {
    name: "Debian's Rust",
    cargo: join(bin, "cargo"),
    clippy: join(bin, "cargo-clippy"),
    flags: ["--target", TARGET, "-Zbuild-std=std,panic_abort"],
    env: {
      PATH: `${bin}${delimiter}${process.env.PATH}`,
      CARGO: join(bin, "cargo"),
      RUSTC: join(bin, "rustc"),
      RUSTDOC: join(bin, "rustdoc"),
      RUSTC_BOOTSTRAP: "1",
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
    },
  };
}

/** A cargo that can build for wasm, with the flags and environment that it needs. */
export function ensureWasmToolchain() {
  const wantsDebian = process.env.WASM_TOOLCHAIN === "debian";
  const found = wantsDebian ? debianToolchain() : (stableToolchain() ?? debianToolchain() ?? fetchedToolchain());
  if (found) return found;
  const advice = `install Rust with rustup, and run: rustup target add ${TARGET}`;
  aptInstall(DEBIAN_RUST, advice);
  return debianToolchain() ?? fail(advice);
}

/** The program that runs Rust tests in a browser. Its version has to be that of the crate wasm-bindgen. */
export function ensureTestRunner() {
  const [, version] = readFileSync(join(root, "Cargo.lock"), "utf8").match(
    /name = "wasm-bindgen"\r?\nversion = "(.+)"/,
  );
  const prefix = join(
    process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"),
    "jenkins-authz",
    `wasm-bindgen-${version}`,
  );
  const isRight = (program) => program && output(program, ["--version"]) === `wasm-bindgen ${version}`;
  const found = [which("wasm-bindgen"), join(prefix, "bin/wasm-bindgen")].find(isRight);
  const runnerIn = (folder) => join(folder, "wasm-bindgen-test-runner");
  if (found) return runnerIn(dirname(found));
  say(`installing wasm-bindgen-cli ${version} into ${prefix}; this takes a few minutes`);
  run("cargo", ["install", "wasm-bindgen-cli", "--version", version, "--root", prefix], {
    env: { CARGO_PROFILE_RELEASE_OPT_LEVEL: "1" },
  });
  return runnerIn(join(prefix, "bin"));
}

/** The paths of Chromium and its driver. CHROMIUM and CHROMEDRIVER name others. */
export function ensureChromium() {
  const find = () => ({
    chromium: process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].map(which).find(Boolean),
    chromedriver: process.env.CHROMEDRIVER ?? which("chromedriver"),
  });
  if (!Object.values(find()).every(Boolean))
    aptInstall(["chromium", "chromium-driver"], "install Chromium and ChromeDriver, or set CHROMIUM and CHROMEDRIVER");
  return find();
}

/** The path of nginx. NGINX names another. */
export function ensureNginx() {
  const find = () => process.env.NGINX ?? which("nginx") ?? ["/usr/sbin/nginx"].find(existsSync);
  if (!find()) aptInstall(["nginx"], "install nginx, or set NGINX");
  return find();
}

/** Groovy, and an environment in which it starts. GROOVY names another. */
export function ensureGroovy() {
  const find = () => process.env.GROOVY ?? which("groovy");
  if (!find()) aptInstall(["groovy", "default-jre-headless"], "install Groovy, or set GROOVY");
  // Debian's looks only for the default Java, which is missing where another was installed first.
  const javas = existsSync(JAVA_HOMES) ? readdirSync(JAVA_HOMES).map((name) => join(JAVA_HOMES, name)) : [];
  const environments = [{}, ...javas.map((home) => ({ JAVA_HOME: home }))];
  const env = environments.find(
    (each) => output(find(), ["-e", "print 1"], { env: { ...process.env, ...each } }) === "1",
  );
  return { program: find(), env: env ?? fail("Groovy does not start; set JAVA_HOME to a Java that it supports") };
}

/** Installs the `requirements.txt` of one folder under `target`. Gives Python, and an environment that finds them. */
export function ensurePythonPackages(folder) {
  const program = "python3";
  if (!output(program, ["-m", "pip", "--version"])) aptInstall(["python3-pip"], "install Python 3 with pip");
  const requirements = join(root, folder, "requirements.txt");
  const wanted = createHash("sha256")
    .update(readFileSync(requirements))
    .update(output(program, ["--version"]));
  const packages = join(root, "target/python", wanted.digest("hex").slice(0, 16));
  // pip fills the folder only once it has every package.
  if (!existsSync(packages)) {
    say(`installing the Python packages of ${join(folder, "requirements.txt")}`);
    run(program, ["-m", "pip", "install", "--quiet", "--target", packages, "--requirement", requirements]);
  }
  return { program, env: { PYTHONPATH: packages } };
}
