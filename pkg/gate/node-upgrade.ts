// WebSockets on Node's http server. The types are structural, so that nothing is imported from Node.

import { invalid } from "../binding/options.js";
import { OPEN_WEBSOCKET } from "./adapted.js";
import { headerPairs, type NodeRequest, toRequest, Upload } from "./node.js";
import { plain, WITHOUT_BODY } from "./responses.js";

/** What the adapter uses of the request in an `upgrade` event, and of Jenkins' answer to it. */
export interface NodeUpgradeRequest extends NodeRequest {
  httpVersion: string;
  rawHeaders: string[];
  statusCode?: number | undefined;
}

/** What the adapter uses of a `net.Socket`. */
export interface NodeSocket {
  destroyed: boolean;
  write(chunk: Uint8Array, written?: (error?: unknown) => void): boolean;
  unshift(chunk: Uint8Array): void;
  // biome-ignore lint/suspicious/noExplicitAny: Node's own type for the destination cannot be named here
  pipe(destination: any): unknown;
  end(done?: () => void): unknown;
  destroy(): unknown;
  on(event: "error" | "close", listener: () => void): unknown;
}

/** What the adapter uses of `http.request` or `https.request`. */
export type NodeSend = (
  url: string,
  options: { headers: Record<string, string>; agent: false; signal: AbortSignal },
) => {
  on(event: "upgrade", listener: (answer: NodeUpgradeRequest, socket: NodeSocket, head: Uint8Array) => void): unknown;
  on(event: "response", listener: (answer: NodeUpgradeRequest) => void): unknown;
  on(event: "error", listener: (error: unknown) => void): unknown;
  end(): unknown;
};

interface NodeServer {
  emit(event: string, socket: NodeSocket): unknown;
}

/**
 * Makes a gate into a listener for a server's `upgrade` event, so that it carries WebSockets. `send` is Node's
 * `http.request`, or `https.request` for an `origin` with TLS.
 */
export function toNodeUpgradeListener<Incoming extends NodeUpgradeRequest = NodeUpgradeRequest>(
  gate: (request: Request, incoming: Incoming) => Promise<Response>,
  send: NodeSend,
): (this: NodeServer, incoming: Incoming, socket: NodeSocket, head: Uint8Array) => Promise<void> {
  if (typeof send !== "function") throw invalid("the second argument must be Node's `http.request` or `https.request`");
  return async function (incoming, socket, head) {
    if (head.length > 0) socket.unshift(head);
    if (incoming.method !== "GET" || !isWebSocket(incoming)) return serveWithoutUpgrade(this, incoming, socket);
    socket.on("error", () => socket.destroy());
    const aborter = new AbortController();
    socket.on("close", () => aborter.abort());
    const request = toRequest(incoming, null, aborter.signal);
    let isJoined = false;
    if (request) {
      request[OPEN_WEBSOCKET] = async (url, { headers }) => {
        const refusal = await openTunnel(socket, send(url, handshake(headers, aborter.signal)));
        isJoined = !refusal;
        // A `Response` cannot have the status 101. This one is sent nowhere.
        return refusal ?? new Response(null);
      };
    }
    try {
      const response = request ? await gate(request, incoming) : plain(400);
      if (!isJoined) await respondAndClose(response, socket);
    } catch {
      socket.destroy();
    }
  };
}

function isWebSocket({ headers }: NodeRequest): boolean {
  return String(headers.upgrade).toLowerCase() === "websocket";
}

/** Java's HTTP client offers HTTP/2 on ordinary requests, and Node sends those to the `upgrade` listener as well. */
function serveWithoutUpgrade(server: NodeServer, incoming: NodeUpgradeRequest, socket: NodeSocket): void {
  const headers = rawPairs(incoming).filter(([name]) => name.toLowerCase() !== "upgrade");
  socket.unshift(messageHead(`${incoming.method} ${incoming.url} HTTP/${incoming.httpVersion}`, headers));
  server.emit("encrypted" in socket ? "secureConnection" : "connection", socket);
}

function handshake(headers: Headers, signal: AbortSignal): Parameters<NodeSend>[1] {
  return { headers: { ...Object.fromEntries(headers), connection: "Upgrade" }, agent: false, signal };
}

/** Joins the client to Jenkins, or gives Jenkins' other answer. No byte of the client's is sent on before a 101. */
function openTunnel(client: NodeSocket, outgoing: ReturnType<NodeSend>): Promise<Response | undefined> {
  return new Promise<NodeUpgradeRequest | undefined>((resolve, reject) => {
    outgoing.on("error", reject);
    outgoing.on("response", resolve);
    outgoing.on("upgrade", (answer, jenkins, head) => {
      jenkins.on("error", () => client.destroy());
      if (client.destroyed || !isWebSocket(answer)) {
        jenkins.destroy();
        return reject(new Error("the origin switched to another protocol than WebSocket"));
      }
      client.write(messageHead("HTTP/1.1 101 Switching Protocols", rawPairs(answer)));
      client.write(head);
      for (const [from, to] of [[client, jenkins] as const, [jenkins, client] as const]) {
        from.pipe(to);
        from.on("close", () => close(to));
      }
      resolve(undefined);
    });
    outgoing.end();
  }).then((answer) => answer && toResponse(answer));
}

function toResponse(answer: NodeUpgradeRequest): Response {
  const { statusCode: status = 502 } = answer;
  const body = WITHOUT_BODY.includes(status) ? null : new Upload(answer).stream;
  return new Response(body, { status, headers: headerPairs(answer.headers) });
}

/** The connection carries nothing more, since Node has stopped parsing it. */
async function respondAndClose(response: Response, socket: NodeSocket): Promise<void> {
  socket.write(messageHead(`HTTP/1.1 ${response.status} `, [...response.headers, ["connection", "close"]]));
  const reader = response.body?.getReader();
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    if (socket.destroyed) return reader?.cancel();
    const { value } = chunk;
    await new Promise((written) => socket.write(value, written));
  }
  close(socket);
}

/** After what has been written has gone out, and whether or not the other side closes its half. */
function close(socket: NodeSocket): void {
  socket.end(() => socket.destroy());
}

function rawPairs({ rawHeaders }: NodeUpgradeRequest): [string, string][] {
  return rawHeaders.flatMap((name, at): [string, string][] => (at % 2 ? [] : [[name, rawHeaders[at + 1] ?? ""]]));
}

/** A header's text has one character for each byte. */
function messageHead(firstLine: string, headers: [string, string][]): Uint8Array {
  const lines = [firstLine, ...headers.map(([name, value]) => `${name}: ${value}`), "", ""];
  return Uint8Array.from(lines.join("\r\n"), (character) => character.charCodeAt(0));
}
