#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import type { Controller, PolicyError } from "jenkins-authz";
import { printable } from "../text/printable.js";
import { quoted } from "../text/words.js";
import { type Command, Exit, Invocation, UsageError } from "./command.js";
import { canCreate } from "./commands/can-create.js";
import { grant, migrate, revoke } from "./commands/change.js";
import { check, explain, trigger } from "./commands/check.js";
import { convert } from "./commands/convert.js";
import { diff } from "./commands/diff.js";
import { grants } from "./commands/grants.js";
import { lint } from "./commands/lint.js";
import { permissions } from "./commands/permissions.js";
import { report } from "./commands/report.js";
import { snapshot } from "./commands/snapshot.js";
import { test } from "./commands/test.js";
import { verify } from "./commands/verify.js";
import { whoCan } from "./commands/who-can.js";
import { commandHelp, overview } from "./help.js";
import { takeSnapshots } from "./live.js";
import { complain, json, print } from "./terminal.js";

const COMMANDS: Command[] = [
  check,
  explain,
  canCreate,
  trigger,
  whoCan,
  grants,
  report,
  permissions,
  lint,
  diff,
  test,
  grant,
  revoke,
  migrate,
  convert,
  snapshot,
  verify,
];

async function run([name, ...args]: string[]): Promise<Exit> {
  if (name === "--version" || name === "-v") {
    print(JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version);
    return Exit.Yes;
  }
  const wantsHelp = name === "help" || name === "--help" || name === "-h";
  const command = COMMANDS.find((each) => each.name === (wantsHelp ? args[0] : name));
  if (wantsHelp) {
    print(command ? commandHelp(command) : overview(COMMANDS));
    return Exit.Yes;
  }
  if (name === undefined) {
    process.stderr.write(`${overview(COMMANDS)}\n`);
    return Exit.Error;
  }
  if (!command) throw new UsageError(`unknown command ${quoted(name)}; see \`jenkins-authz --help\``);

  // Every option is read as a list, so that one given twice is an error and not the last word.
  const options = Object.entries(command.options).map(([key, { value }]) => [
    key,
    { type: value ? "string" : "boolean", multiple: true },
  ]);
  const { values, positionals } = parseArgs({
    args,
    options: { ...Object.fromEntries(options), help: { type: "boolean", short: "h" } },
    allowPositionals: true,
  });
  if ("help" in values) {
    print(commandHelp(command));
    return Exit.Yes;
  }
  const call = new Invocation(command, positionals, values as Record<string, (string | boolean)[]>);
  await takeSnapshots(call);
  return command.run(call);
}

/** What to give as POLICY for one of several controllers, ready to paste into a shell. */
function argumentsFor({ file, path, exclude }: Controller): string {
  const word = (text: string): string => (/^[\w./@+=:,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  const given = [word(path), ...exclude.map((other) => `--exclude ${word(other)}`)].join(" ");
  return printable(file === path ? given : `${given}    # ${file}`);
}

const args = process.argv.slice(2);
// A closed pipe, as after `| head`, leaves the exit code as it is.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exitCode = Exit.Error;
});
try {
  process.exitCode = await run(args);
} catch (thrown) {
  // A `UsageError`, a `FileError` and Node's own errors have some of the same fields.
  const { code = "internal-error", message, location, about } = thrown as PolicyError;
  const ownCode = code.startsWith("ERR_PARSE_ARGS") ? "usage" : code;
  if (args.includes("--json")) print(json({ error: { code: ownCode, message, location, about } }));
  complain("error", ownCode, message);
  for (const controller of about?.controllers ?? []) process.stderr.write(`  ${argumentsFor(controller)}\n`);
  process.exitCode = Exit.Error;
}
