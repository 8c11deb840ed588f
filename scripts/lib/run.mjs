import { spawn, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Progress goes to stderr, since `npm pack` prints its result on stdout. */
export function say(message) {
  console.error(`» ${message}`);
}

/** Runs a command to its end, and ends this process if it fails. */
export function run(command, args, { env, ...options } = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    env: { ...process.env, ...env },
    ...options,
  });
  if (status !== 0) fail(`${[command, ...args].join(" ")} failed${error ? `: ${error.message}` : ""}`);
}

/** The same as `run`, beside other work. */
export function start(command, args, { env } = {}) {
  const child = spawn(command, args, { cwd: root, stdio: ["ignore", 2, 2], env: { ...process.env, ...env } });
  const stop = () => child.kill();
  process.once("exit", stop);
  const failed = (detail = "") => fail(`${[command, ...args].join(" ")} failed${detail}`);
  return new Promise((resolve) => {
    child.on("error", (error) => failed(`: ${error.message}`));
    child.on("exit", (status) => {
      process.off("exit", stop);
      if (status !== 0) failed();
      resolve();
    });
  });
}

/** What a command prints, or undefined if it fails or is missing. */
export function output(command, args, options = {}) {
  const { status, stdout } = spawnSync(command, args, { cwd: root, encoding: "utf8", ...options });
  return status === 0 ? stdout.trim() : undefined;
}

export function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}
