import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { inspect } from "node:util";
import { PolicyError } from "jenkins-authz";
import { snapshot } from "jenkins-authz/live";
import { SECRET } from "../stand-in/files.mjs";
import { serve, TOKEN } from "../stand-in/server.mjs";
import { projectPath, scratch } from "./support.mjs";

export const ROOT = { user: "root", token: TOKEN };

export async function standIn(context, controller, options) {
  const site = await serve(controller, options);
  context.after(site.close);
  return site;
}

export function assertNoSecret(output) {
  for (const secret of [SECRET, TOKEN, btoa(`root:${TOKEN}`)]) assert.ok(!output.includes(secret), output);
}

/** The snapshot must fail with this code, and without a secret anywhere in the error. Gives the message. */
export async function fails(code, url, options = ROOT) {
  const error = await snapshot(url, options).then(
    () => assert.fail(`no ${code}`),
    (thrown) => thrown,
  );
  assert.ok(error instanceof PolicyError, inspect(error));
  assert.equal(error.code, code, error.message);
  assertNoSecret(inspect(error, { depth: null }));
  return error.message;
}

/** The command line, beside a stand-in in this process. No output of it may hold a secret. */
export async function run(args, env = {}) {
  const child = spawn(process.execPath, [projectPath("dist/cli.js"), ...args], {
    cwd: scratch,
    env: { ...process.env, JENKINS_USER_ID: "root", JENKINS_API_TOKEN: TOKEN, ...env },
  });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  assertNoSecret(stdout + stderr);
  return { status, stdout, stderr };
}
