// Small projects that have the packed tarball installed, as a user's would.
import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { root } from "../../../scripts/lib/run.mjs";

export { root };
export const tools = fileURLToPath(new URL("../node_modules", import.meta.url));

/** The tools must not report usage or look for updates. */
const OFFLINE = {
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  WRANGLER_HIDE_BANNER: "true",
  npm_config_update_notifier: "false",
  NO_COLOR: "1",
};

const scratch = mkdtempSync(join(tmpdir(), "jenkins-authz-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const env = {
  ...process.env,
  ...OFFLINE,
  DENO_DIR: join(scratch, "deno"),
  WRANGLER_LOG_PATH: join(scratch, "logs"),
};

const installed = join(scratch, "installed");
const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--ignore-scripts", "--loglevel=error"], { cwd, env, encoding: "utf8" });

export const tarball = join(scratch, npm(root, "pack", "--pack-destination", scratch).trim().split("\n").at(-1));
mkdirSync(installed);
writeFileSync(join(installed, "package.json"), '{ "private": true, "type": "module" }');
npm(installed, "install", "--prefix", installed, "--offline", "--no-audit", "--no-fund", tarball);

/** A new project with the files of the repository's `folder`, the package, and the named ones of our own tools. */
export function createProject(folder = "tests/runtimes/project", packages = []) {
  const project = mkdtempSync(join(scratch, "project-"));
  cpSync(installed, project, { recursive: true, verbatimSymlinks: true });
  const filter = (path) => !path.endsWith("node_modules");
  cpSync(join(root, folder), project, { recursive: true, filter });
  for (const name of packages) cpSync(join(tools, name), join(project, "node_modules", name), { recursive: true });
  return project;
}

/** The same project, with every import of the whole module turned into one of the core. */
export function createCoreProject() {
  const project = createProject();
  for (const name of readdirSync(project).filter((each) => /\.(c?js|html)$/.test(each))) {
    const text = readFileSync(join(project, name), "utf8")
      .replace(/"jenkins-authz(\/slim|\/gate)?"/g, '"jenkins-authz/core$1"')
      .replaceAll("engine.wasm", "core.wasm")
      .replaceAll("dist/inline.js", "dist/core-inline.js");
    writeFileSync(join(project, name), text);
  }
  return project;
}

/** What a command prints. It rejects, with all that was printed, if the command fails. */
export async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout.trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** Install scripts do not run, so the programs are taken from the packages that hold them. */
function platformProgram(scope, path) {
  const paths = readdirSync(join(tools, scope))
    .sort()
    .map((name) => join(tools, scope, name, path));
  return paths.find(existsSync);
}

export const deno = platformProgram("@deno", "deno");
export const bun = platformProgram("@oven", "bin/bun");
export const tsc = join(root, "node_modules/.bin/tsc");
