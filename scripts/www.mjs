// Sets up the editor, then serves it (the default), builds www/dist (`build`) or type-checks it (`check`).
// Further arguments go to Vite: `npm run www -- --port 8000`.
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./lib/run.mjs";
import { ensureNodeModules } from "./lib/setup.mjs";

const cwd = join(root, "www");
const tool = (path, ...args) =>
  run(process.execPath, [join(cwd, "node_modules", path), ...args], { cwd, stdio: "inherit" });

ensureNodeModules("www");
if (!existsSync(join(root, "dist/inline.js"))) run(process.execPath, ["scripts/build.mjs"]);

// A `file:..` dependency would make the same link, but npm may then run the package's whole build on every install.
const link = join(cwd, "node_modules/jenkins-authz");
rmSync(link, { force: true });
symlinkSync(root, link, "junction");

const [command] = process.argv.slice(2);
if (command === "check") tool("typescript/bin/tsc");
else {
  tool("vite/bin/vite.js", "build");
  if (command !== "build") tool("vite/bin/vite.js", "preview", ...process.argv.slice(2));
}
