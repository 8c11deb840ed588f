// A stand-in for Jenkins on loopback, and the checks that a gate has to pass on every host.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

export const POLICY = {
  version: 1,
  strategy: "roleBased",
  roles: {
    global: [
      { name: "admin", permissions: ["Overall/Administer"], entries: [{ user: "root" }] },
      { name: "reader", permissions: ["Overall/Read"], entries: [{ group: "authenticated" }] },
    ],
    items: [
      { name: "dev", pattern: "team(/.*)?", permissions: ["Job/Read", "Job/Build"], entries: [{ user: "alice" }] },
      { name: "mover", pattern: "team(/.*)?", permissions: ["Job/Move", "Job/Create"], entries: [{ user: "alice" }] },
    ],
  },
  items: { "team/app": {}, secret: {} },
};

/** Serves on a free port of loopback. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { server, url: `http://127.0.0.1:${server.address().port}`, close };
}

/** Records each request in `seen` and answers it, or leaves the next one to the listener given to `next`. */
export async function startOrigin() {
  const seen = [];
  const queued = [];
  const served = await listen(async (request, response) => {
    const entry = { method: request.method, url: request.url, headers: request.headers };
    seen.push(entry);
    if (queued.length > 0) return queued.shift()(request, response);
    entry.body = await buffer(request);
    response.end("from jenkins");
  });
  return { ...served, seen, next: (listener) => queued.push(listener) };
}

/** Opens a request whose path goes out exactly as written, which `fetch` cannot do. */
export function open(url, path, { method = "GET", user, headers } = {}) {
  const { hostname, port } = new URL(url);
  const all = { ...(user && { "x-test-identity": user }), ...headers };
  return httpRequest({ hostname, port, path, method, headers: all, agent: false });
}

export async function send(url, path, { body, ...options } = {}) {
  const [response] = await once(open(url, path, options).end(body), "response");
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
}

/**
 * Declares the tests of a running gate. `running()` gives its `url` and its `origin`. The gate has `POLICY`, takes the
 * user from `X-Test-Identity`, and passes them on in `X-Forwarded-User`.
 */
export function testGate(running) {
  const ask = (path, options) => send(running().url, path, { user: "alice", ...options });
  const start = (path, options) => open(running().url, path, { user: "alice", ...options });
  const last = () => running().origin.seen.at(-1);
  const next = (listener) => running().origin.next(listener);

  test("forwards what is allowed, with its path, query and body", async () => {
    const path = "/job/team/job/feature%252Fx/buildWithParameters?a=b%20c&d=%2F+";
    const body = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
    const { status, text } = await ask(path, { method: "POST", body });
    assert.deepEqual([status, text, last().method, last().url], [200, "from jenkins", "POST", path]);
    assert.ok(last().body.equals(body));
    assert.equal((await ask("/job/team/build", { method: "POST" })).status, 200);
    assert.equal(last().body.length, 0);
  });

  test("judges a form that chooses the check, and forwards it whole", async () => {
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    const move = (body) => ask("/job/team/job/app/move/move", { method: "POST", headers, body });
    const body = `json=${"x".repeat(200_000)}&destination=%2Fteam%2Fother`;
    assert.deepEqual([(await move(body)).status, String(last().body)], [200, body]);
    assert.equal((await move("destination=%2Fsecret")).status, 403);
  });

  test("refuses without a word to Jenkins or a reason for the client", async () => {
    const before = running().origin.seen.length;
    for (const [path, options, status, text] of [
      ["/job/team/doDelete", { method: "POST", body: "x" }, 403, "Forbidden\n"],
      ["/job/team/", { user: undefined }, 403, "Forbidden\n"],
      ["/job/team/unknown", {}, 403, "Forbidden\n"],
      ["/job/secret/", {}, 404, "Not Found\n"],
      ["/job/missing/unknown", {}, 404, "Not Found\n"],
    ]) {
      const response = await ask(path, options);
      assert.deepEqual([response.status, response.text], [status, text], path);
    }
    assert.equal(running().origin.seen.length, before);
  });

  test("refuses other spellings of a refused path", async () => {
    const before = running().origin.seen.length;
    const ways = ["/job/team/../..", "/css/%2e%2e", "/css\\..", "/css/..;", "/css/..%2F", "/static/x", "//login/.."];
    for (const way of ways) assert.ok([400, 403].includes((await ask(`${way}/script`)).status), way);
    assert.equal(running().origin.seen.length, before);
  });

  test("forwards the path that it judged, not the one that was sent", async () => {
    assert.equal((await ask("/script/%2e%2e/job/secret/../team/")).status, 200);
    assert.equal(last().url, "/job/team/");
  });

  test("replaces the client's claims with the verified identity", async () => {
    const claims = { "x-forwarded-user": "root", x_forwarded_user: "root", "remote-user": "root" };
    await ask("/", { headers: { ...claims, authorization: "Basic cm9vdA==", cookie: "JSESSIONID=1" } });
    const { headers } = last();
    assert.deepEqual([headers["x-forwarded-user"], headers.cookie], ["alice", "JSESSIONID=1"]);
    assert.doesNotMatch(JSON.stringify(headers), /root|Basic/);
  });

  test("hands a redirect and each cookie to the client", async () => {
    const cookies = ["a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT", "b=2; HttpOnly"];
    const { origin, url } = running();
    next((_, response) => response.writeHead(302, { location: `${origin.url}/script`, "set-cookie": cookies }).end());
    const { status, headers } = await ask("/job/team");
    assert.deepEqual([status, headers.location, headers["set-cookie"]], [302, `${url}/script`, cookies]);
    assert.equal(last().url, "/job/team");
  });

  test("delivers a compressed response intact", async () => {
    const text = "console output\n".repeat(1000);
    const bytes = gzipSync(text);
    const headers = { "content-encoding": "gzip", "content-length": bytes.length };
    next((_, response) => response.writeHead(200, headers).end(bytes));
    const response = await ask("/job/team/job/app/1/consoleText");
    assert.deepEqual([response.headers["content-encoding"], response.text], [undefined, text]);
  });

  test("passes on responses that have no body", async () => {
    for (const [method, status] of [
      ["GET", 204],
      ["GET", 304],
      ["HEAD", 200],
    ]) {
      next((_, response) => response.writeHead(status, { etag: '"1"' }).end());
      const response = await ask("/", { method });
      assert.deepEqual([response.status, response.headers.etag, response.text], [status, '"1"', ""]);
    }
  });

  test("passes on Jenkins' own refusal of an upload", async () => {
    next((request, response) => request.resume().on("end", () => response.writeHead(401).end("bad token")));
    const { status, text } = await ask("/job/team/build", { method: "POST", body: "json={}" });
    assert.deepEqual([status, text], [401, "bad token"]);
  });

  test("streams both ways", async () => {
    // Each side waits for the other to get its first part, so a gate that buffered would hang.
    const arrived = new Promise((resolve) => next((...exchange) => resolve(exchange)));
    const client = start("/job/team/build", { method: "POST" });
    client.write("up 1");
    const [request, response] = await arrived;
    assert.equal(String((await once(request, "data"))[0]), "up 1");
    client.end("up 2");
    await once(request, "end");
    response.write("down 1");
    const [answer] = await once(client, "response");
    const chunks = answer[Symbol.asyncIterator]();
    assert.equal(String((await chunks.next()).value), "down 1");
    response.end("down 2");
    assert.equal(String(await buffer(chunks)), "down 2");
  });

  test("answers 502 when Jenkins does not answer", async () => {
    next((request) => request.socket.end("not http\r\n\r\n"));
    const { status, text } = await ask("/job/team/build", { method: "POST" });
    assert.deepEqual([status, text], [502, "Bad Gateway\n"]);
  });
}
