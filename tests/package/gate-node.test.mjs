import assert from "node:assert/strict";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { after, before, describe, test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createGate, toNodeListener, toNodeUpgradeListener } from "jenkins-authz/gate";
import { listen, open, POLICY, send, startOrigin, testGate } from "./gate-support.mjs";
import { HANDSHAKE, testWebSockets } from "./gate-websockets.mjs";

describe("the gate on Node's http server", { timeout: 120_000 }, () => {
  let origin;
  let front;
  before(async () => {
    origin = await startOrigin();
    const gate = createGate({
      policy: POLICY,
      origin: origin.url,
      identify: (_, incoming) => incoming.headers["x-test-identity"] ?? null,
      identityHeaders: { user: "X-Forwarded-User" },
      onError() {},
    });
    front = await listen(toNodeListener(gate));
    front.server.on("upgrade", toNodeUpgradeListener(gate, httpRequest));
  });
  after(() => {
    front.close();
    origin.close();
  });
  const nextExchange = () => new Promise((resolve) => origin.next((...exchange) => resolve(exchange)));

  testGate(() => ({ url: front.url, origin }));
  testWebSockets(() => ({ url: front.url, origin }));

  test("what follows a handshake that Jenkins does not accept is never sent on", async () => {
    const before = origin.seen.length;
    const socket = connect(front.server.address().port, "127.0.0.1");
    const headers = Object.entries(HANDSHAKE).map(([name, value]) => `${name}: ${value}\r\n`);
    socket.write(`GET /login HTTP/1.1\r\nHost: a\r\n${headers.join("")}\r\nGET /script HTTP/1.1\r\nHost: a\r\n\r\n`);
    assert.deepEqual((await text(socket)).match(/HTTP\/1.1 \d+/g), ["HTTP/1.1 200"]);
    assert.deepEqual(
      origin.seen.slice(before).map(({ url }) => url),
      ["/login"],
    );
  });

  test("a handshake that Jenkins does not answer is a 502", async () => {
    origin.next((request) => request.socket.destroy());
    assert.equal((await send(front.url, "/wsagents/", { headers: HANDSHAKE })).status, 502);
  });

  test("an offer of HTTP/2 is declined, and its request is judged and served", async () => {
    const options = { user: "alice", method: "POST", body: "a=1", headers: { connection: "Upgrade", upgrade: "h2c" } };
    assert.equal((await send(front.url, "/job/team/build", options)).text, "from jenkins");
    const { headers, body } = origin.seen.at(-1);
    assert.deepEqual([headers.upgrade, String(body)], [undefined, "a=1"]);
    assert.equal((await send(front.url, "/script", options)).status, 403);
  });

  test("a request that the Fetch API cannot say is a bad one", async () => {
    const before = origin.seen.length;
    for (const [path, options] of [
      ["/script", { headers: { host: "ci.test/login?" } }],
      ["/login", { headers: { host: "ci.test:99999" } }],
      [`${origin.url}/login`, {}],
      ["*", { method: "OPTIONS" }],
      ["/login", { method: "TRACE" }],
    ]) {
      assert.equal((await send(front.url, path, options)).status, 400, path);
    }
    assert.equal(origin.seen.length, before);
  });

  test("a client that leaves ends the request to Jenkins", async () => {
    for (const hasBegun of [false, true]) {
      const arrived = nextExchange();
      const client = open(front.url, "/login").on("error", () => {});
      client.end();
      const [, response] = await arrived;
      if (hasBegun) {
        response.write("first");
        await once(client, "response");
      }
      client.destroy();
      await once(response, "close");
      assert.equal(response.writableEnded, false);
    }
  });

  test("an upload that breaks off does not look whole to Jenkins", async () => {
    const arrived = nextExchange();
    const client = open(front.url, "/login", { method: "POST" }).on("error", () => {});
    client.write("first");
    const [request] = await arrived;
    client.destroy();
    await assert.rejects(text(request), { code: "ECONNRESET" });
  });

  test("a response that breaks off does not look whole to the client", async () => {
    const arrived = nextExchange();
    const client = open(front.url, "/login").end();
    const [, response] = await arrived;
    response.write("first");
    const [answer] = await once(client, "response");
    response.destroy();
    await assert.rejects(text(answer), { code: "ECONNRESET" });
  });

  test("an upload is not kept once it has been sent on", async () => {
    setFlagsFromString("--expose-gc");
    const collect = runInNewContext("gc");
    const [part, parts] = [Buffer.alloc(1 << 20), 64];
    const arrived = nextExchange();
    const client = open(front.url, "/login", { method: "POST" });
    for (let count = 0; count < parts; count++) client.write(part);
    client.end();
    const [request, response] = await arrived;
    await once(request.resume(), "end");
    // The second collection waits for the first one's buffers to be released.
    collect();
    collect();
    const held = process.memoryUsage().arrayBuffers;
    response.end();
    await once(client, "response");
    assert.ok(held < (part.length * parts) / 2, `${held} bytes are held`);
  });

  test("a connection carries on after a refused upload", async () => {
    const socket = connect(front.server.address().port, "127.0.0.1");
    const body = "x".repeat(1 << 20);
    socket.write(`POST /script HTTP/1.1\r\nHost: a\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
    socket.write("GET /login HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n");
    assert.deepEqual((await text(socket)).match(/HTTP\/1.1 \d+/g), ["HTTP/1.1 403", "HTTP/1.1 200"]);
  });
});
