// The forward-auth handler behind the real nginx, set up by examples/nginx/jenkins.conf. All of it is on loopback.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { createForwardAuth, toNodeListener } from "jenkins-authz/gate";
import { ensureNginx } from "../../scripts/lib/setup.mjs";
import { listen, POLICY, send, startOrigin } from "../package/gate-support.mjs";
import { HANDSHAKE, testWebSockets } from "../package/gate-websockets.mjs";

const program = ensureNginx();

async function startNginx(originUrl, handlerUrl) {
  const { url, close: release } = await listen();
  release();
  const hosts = { 8000: url, 8080: originUrl, 8081: handlerUrl };
  const site = readFileSync(new URL("../../examples/nginx/jenkins.conf", import.meta.url), "utf8").replace(
    /127\.0\.0\.1:(\d+)/g,
    (_, port) => new URL(hosts[port]).host,
  );
  const folder = mkdtempSync(join(tmpdir(), "jenkins-authz-nginx-"));
  const spools = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const main = "daemon off; master_process off; pid nginx.pid; error_log stderr crit; events {}";
  writeFileSync(join(folder, "nginx.conf"), `${main} http { access_log off; ${spools.join(" ")}\n${site}}`);
  const child = spawn(program, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  const exited = once(child, "exit").finally(() => rmSync(folder, { recursive: true, force: true }));
  while (!(await send(url, "/login").catch(() => false))) {
    assert.equal(child.exitCode, null, "nginx did not start");
    await setTimeout(50);
  }
  return { url, close: () => child.kill() && exited };
}

describe("forward-auth behind nginx", { timeout: 120_000 }, () => {
  let origin;
  let handler;
  let nginx;
  before(async () => {
    origin = await startOrigin();
    const forwardAuth = createForwardAuth({
      proxy: "nginx",
      policy: POLICY,
      unclassified: "reads",
      identify: ({ headers }) => headers.get("x-test-identity"),
      identityHeaders: { user: "X-Forwarded-User" },
    });
    handler = await listen(toNodeListener(forwardAuth));
    nginx = await startNginx(origin.url, handler.url);
  });
  after(async () => {
    await nginx?.close();
    handler.close();
    origin.close();
  });
  const ask = (path, options) => send(nginx.url, path, { user: "alice", ...options });

  test("an allowed request arrives as it was sent, from the verified user", async () => {
    const path = "/job/team/job/feature%252Fx/buildWithParameters?a=b%20c";
    const { text } = await ask(path, { method: "POST", body: "a=1", headers: { "x-forwarded-user": "root" } });
    const { method, url, body, headers } = origin.seen.at(-1);
    assert.deepEqual([text, method, url, String(body)], ["from jenkins", "POST", path, "a=1"]);
    assert.equal(headers["x-forwarded-user"], "alice");
  });

  test("a webhook arrives from nobody, whatever it claims", async () => {
    await ask("/github-webhook/", { user: undefined, method: "POST", headers: { "x-forwarded-user": "root" } });
    const { url, headers } = origin.seen.at(-1);
    assert.deepEqual([url, headers["x-forwarded-user"]], ["/github-webhook/", undefined]);
  });

  test("a refused request gets the gate's status, and never arrives", async () => {
    const before = origin.seen.length;
    const claims = { "x-original-uri": "/login", "x-original-method": "GET", "x-forwarded-uri": "/login" };
    const form = { "content-type": "multipart/form-data; boundary=b" };
    for (const [path, options, status] of [
      ["/job/team/doDelete", { method: "POST", headers: claims }, 403],
      ["/job/team/job/app/move/move?destination=/team/b", { method: "POST", headers: form, body: "--b--" }, 403],
      ["/job/team/plugin-page/", { headers: HANDSHAKE }, 403],
      ["/job/secret/", {}, 404],
      ["/job/team/doDelete", {}, 405],
      ["/.gate", { headers: claims }, 404],
      ...["/css/..", "/css/%2e%2e", "/css//..", "/css/..%2F", "/static/x", "/"].map((way) => [
        `${way}/script`,
        {},
        403,
      ]),
    ]) {
      assert.equal((await ask(path, options)).status, status, path);
    }
    assert.equal(origin.seen.length, before);
  });

  test("a visitor's browser is led to the login page", async () => {
    const { status, headers, text } = await ask('/job/team/a.txt?"$uri', {
      user: undefined,
      headers: { accept: "text/html" },
    });
    assert.deepEqual([status, headers["content-type"]], [403, "text/html"]);
    assert.match(text, /content="0;url=\/login\?from=%2Fjob%2Fteam%2Fa.txt%3F%22%24uri">$/);
  });

  testWebSockets(() => ({ url: nginx.url, origin }));

  test("nothing arrives while the handler is down", async () => {
    handler.close();
    const before = origin.seen.length;
    assert.deepEqual([(await ask("/login")).status, origin.seen.length], [500, before]);
  });
});
