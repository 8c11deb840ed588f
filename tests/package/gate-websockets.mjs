// The checks of a gate that carries WebSockets, with just enough of the protocol for one short text message.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { open } from "./gate-support.mjs";

export const HANDSHAKE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": Buffer.alloc(16, 7).toString("base64"),
};

/** A client has to mask its frames, and a mask of zeros changes nothing. */
function frame(message, isMasked) {
  const head = isMasked ? [0x81, 0x80 | message.length, 0, 0, 0, 0] : [0x81, message.length];
  return Buffer.concat([Buffer.from(head), Buffer.from(message)]);
}

async function readMessage(socket) {
  let bytes = Buffer.alloc(0);
  const start = () => (bytes[1] & 0x80 ? 6 : 2);
  while (bytes.length < 2 || bytes.length < start() + (bytes[1] & 0x7f)) {
    const chunk = socket.read();
    if (chunk) bytes = Buffer.concat([bytes, chunk]);
    else await once(socket, "readable");
  }
  return String(bytes.subarray(start()).map((byte, at) => (start() === 6 ? byte ^ bytes[2 + (at % 4)] : byte)));
}

/** Accepts the origin's next WebSocket, and sends its first message with the handshake. */
async function accept(origin) {
  const [request, socket] = await once(origin.server, "upgrade");
  const key = `${request.headers["sec-websocket-key"]}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
  const head = [
    "HTTP/1.1 101 Switching Protocols",
    "Connection: Upgrade",
    "Upgrade: websocket",
    `Sec-WebSocket-Accept: ${createHash("sha1").update(key).digest("base64")}`,
    "X-Remoting-Capability: all",
  ];
  socket.on("error", () => {}).write(Buffer.concat([Buffer.from(`${head.join("\r\n")}\r\n\r\n`), frame("hello")]));
  return { request, socket };
}

/** Declares the tests. `running` is as for `testGate`. */
export function testWebSockets(running) {
  const start = (path, user, headers) =>
    open(running().url, path, { user, headers: { ...HANDSHAKE, ...headers } }).end();

  for (const [path, user] of [["/wsagents/"], ["/cli/ws", "root"]]) {
    test(`carries a WebSocket to ${path} both ways, until one side leaves`, async (t) => {
      const accepted = accept(running().origin);
      const claims = { "secret-key": "s", "x-forwarded-user": "alice" };
      const [answer, client, head] = await once(start(path, user, claims), "upgrade");
      const { request, socket } = await accepted;
      t.after(() => [client, socket].map((each) => each.destroy()));
      assert.deepEqual(
        [request.url, request.headers["secret-key"], request.headers["x-forwarded-user"]],
        [path, "s", user],
      );
      assert.equal(answer.headers["x-remoting-capability"], "all");
      client.unshift(head);
      assert.equal(await readMessage(client), "hello");
      client.write(frame("from the agent", true));
      assert.equal(await readMessage(socket), "from the agent");
      client.destroy();
      await once(socket.resume(), "end");
    });
  }

  test("refuses a WebSocket like any other request", async () => {
    const before = running().origin.seen.length;
    for (const [path, user, status] of [
      ["/cli/ws", "alice", 403],
      ["/job/secret/", "alice", 404],
      ["/script", undefined, 403],
    ]) {
      const [answer] = await once(start(path, user), "response");
      assert.equal(answer.resume().statusCode, status, path);
    }
    assert.equal(running().origin.seen.length, before);
  });

  test("passes on Jenkins' own refusal of a WebSocket", async () => {
    running().origin.next((_, response) => response.writeHead(403, { "x-cli-error": "no" }).end("wrong secret"));
    const [answer] = await once(start("/wsagents/"), "response");
    assert.deepEqual(
      [answer.statusCode, answer.headers["x-cli-error"], await text(answer)],
      [403, "no", "wrong secret"],
    );
  });
}
