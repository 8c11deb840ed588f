// From Node's http server to the Fetch API and back. The types are structural, so that nothing is imported from Node.
import { type AdaptedRequest, RAW_TARGET } from "./adapted.js";

/** What the adapter uses of an `http.IncomingMessage`. */
export interface NodeRequest {
  method?: string | undefined;
  url?: string | undefined;
  /** Express keeps the whole path here, and cuts a mount point off `url`. */
  originalUrl?: string;
  headers: Record<string, string | string[] | undefined>;
  socket: object;
  readableDidRead: boolean;
  on(event: "data", listener: (chunk: Uint8Array) => void): unknown;
  on(event: "end" | "error", listener: (error?: unknown) => void): unknown;
  pause(): unknown;
  resume(): unknown;
}

/** What the adapter uses of an `http.ServerResponse`. */
export interface NodeResponse {
  statusCode: number;
  headersSent: boolean;
  writableFinished: boolean;
  destroyed: boolean;
  setHeader(name: string, value: string): unknown;
  appendHeader(name: string, value: string): unknown;
  flushHeaders(): void;
  write(chunk: Uint8Array): boolean;
  end(text?: string): unknown;
  destroy(): unknown;
  on(event: "close" | "drain", listener: () => void): unknown;
}

/** Only a host and a port: anything more would become part of the path. */
const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i;

/**
 * Makes a gate into a listener for `http.createServer` or a handler for Express' `app.use`. The gate's callbacks get
 * Node's request after the Fetch one, so `identify` can read what earlier middleware has verified.
 */
export function toNodeListener<Incoming extends NodeRequest = NodeRequest>(
  gate: (request: Request, incoming: Incoming) => Promise<Response>,
): (incoming: Incoming, outgoing: NodeResponse, next?: (error: unknown) => void) => Promise<void> {
  return async (incoming, outgoing, next) => {
    const aborter = new AbortController();
    const upload = hasBody(incoming) ? new Upload(incoming) : undefined;
    outgoing.on("close", () => {
      if (!outgoing.writableFinished) aborter.abort();
      upload?.discard();
    });
    if (outgoing.destroyed) return;
    try {
      if (upload && incoming.readableDidRead) {
        throw new Error("the request's body has already been read; mount the gate before any body parser");
      }
      const request = toRequest(incoming, upload?.stream ?? null, aborter.signal);
      if (request) await respond(await gate(request, incoming), outgoing);
      else fail(outgoing, 400, "Bad Request");
    } catch (error) {
      // A body that breaks off must not look whole to the client.
      if (outgoing.headersSent || outgoing.destroyed) outgoing.destroy();
      else if (next) next(error);
      else fail(outgoing, 500, "Internal Server Error");
    }
  };
}

function hasBody({ method, headers }: NodeRequest): boolean {
  const isAnnounced = headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
  return isAnnounced && method !== "GET" && method !== "HEAD";
}

export function toRequest(
  incoming: NodeRequest,
  body: ReadableStream | null,
  signal: AbortSignal,
): AdaptedRequest | undefined {
  const target = incoming.originalUrl ?? incoming.url ?? "";
  const host = String(incoming.headers.host ?? "localhost");
  if (!target.startsWith("/") || !HOST.test(host)) return undefined;
  const scheme = "encrypted" in incoming.socket ? "https" : "http";
  const init = { method: incoming.method, headers: headerPairs(incoming.headers), body, signal, duplex: "half" };
  try {
    return Object.assign(new Request(`${scheme}://${host}${target}`, init), { [RAW_TARGET]: target });
  } catch {
    // A port out of range, or a method such as TRACE that the Fetch API cannot send.
    return undefined;
  }
}

export function headerPairs(headers: NodeRequest["headers"]): [string, string][] {
  return Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
}

/** The body of a message that Node receives, read only as fast as it is sent on. */
export class Upload {
  readonly stream: ReadableStream<Uint8Array>;
  readonly #incoming: NodeRequest;
  #state: "unread" | "reading" | "over" = "unread";

  constructor(incoming: NodeRequest) {
    this.#incoming = incoming;
    const pull = (controller: ReadableStreamDefaultController<Uint8Array>) => {
      if (this.#state === "unread") this.#listen(controller);
      incoming.resume();
    };
    this.stream = new ReadableStream({ pull, cancel: () => this.discard() }, { highWaterMark: 0 });
  }

  /** Drops the rest, so that the connection can carry the response and the next request. */
  discard(): void {
    this.#state = "over";
    this.#incoming.resume();
  }

  #listen(controller: ReadableStreamDefaultController<Uint8Array>): void {
    this.#state = "reading";
    this.#incoming.on("data", (chunk) => {
      if (this.#state === "over") return;
      this.#incoming.pause();
      controller.enqueue(chunk);
    });
    this.#incoming.on("end", () => this.#state === "over" || controller.close());
    this.#incoming.on("error", (error) => controller.error(error));
  }
}

async function respond(response: Response, outgoing: NodeResponse): Promise<void> {
  outgoing.statusCode = response.status;
  response.headers.forEach((value, name) => {
    if (name === "set-cookie") outgoing.appendHeader(name, value);
    else outgoing.setHeader(name, value);
  });
  if (response.body) {
    // An event stream may stay silent for a long time.
    if (response.headers.get("content-type")?.startsWith("text/event-stream")) outgoing.flushHeaders();
    await copy(response.body.getReader(), outgoing);
  }
  outgoing.end();
}

async function copy(reader: ReadableStreamDefaultReader<Uint8Array>, outgoing: NodeResponse): Promise<void> {
  let wake = () => {};
  const stop = () => {
    reader.cancel().catch(() => {});
    wake();
  };
  outgoing.on("drain", () => wake());
  outgoing.on("close", stop);
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (outgoing.destroyed) return stop();
    if (!outgoing.write(chunk.value)) await new Promise<void>((resolve) => (wake = resolve));
  }
}

function fail(outgoing: NodeResponse, status: number, text: string): void {
  outgoing.statusCode = status;
  outgoing.setHeader("content-type", "text/plain; charset=utf-8");
  outgoing.end(`${text}\n`);
}
