import { checkOptions, parseUrl } from "../binding/options.js";
import type { CorePolicy, Diagnostic, PolicySource } from "../index.js";
import { type AdaptedRequest, OPEN_WEBSOCKET } from "./adapted.js";
import { Body } from "./body.js";
import { cleanResponseHeaders, RequestHeaders } from "./headers.js";
import { Judge } from "./judge.js";
import { GATE_OPTIONS, type GateOptions } from "./options.js";
import { plain, WITHOUT_BODY } from "./responses.js";
import { OUTSIDE_JENKINS, unjudged } from "./rules.js";
import { Site } from "./site.js";

/** A Fetch-API handler. It answers every request, and never rejects. */
export interface Gate<Rest extends unknown[] = unknown[]> {
  (request: Request, ...rest: Rest): Promise<Response>;
  /** Judges by this policy from now on, and returns its load warnings. A bad one throws and changes nothing. */
  setPolicy(policy: CorePolicy | PolicySource): Diagnostic[];
}

/** workerd's `fetch` opens a WebSocket, and joins it to the client's when its response is returned. */
const FETCH_OPENS_WEBSOCKETS = "WebSocketPair" in globalThis;

/** Makes a handler that forwards to `origin` what `policy` allows the caller that `identify` finds. */
export function createGate<Rest extends unknown[] = unknown[]>(options: GateOptions<Rest>): Gate<Rest> {
  checkOptions(options, GATE_OPTIONS, ["policy", "identify", "origin"]);
  const { fetch: send = fetchOnce } = options;
  const site = new Site(options.origin, options.publicUrl);
  const requestHeaders = new RequestHeaders(options.identityHeaders, options.removeHeaders);
  const judge = new Judge(options, site.publicPath);

  async function toClient(answer: Response, url: URL): Promise<Response> {
    if (answer.status === 101) return answer;
    try {
      const response = new Response(WITHOUT_BODY.includes(answer.status) ? null : answer.body, answer);
      cleanResponseHeaders(response.headers, (location) => site.publicLocation(location, url));
      return response;
    } catch (error) {
      await answer.body?.cancel();
      throw error;
    }
  }

  async function gate(request: AdaptedRequest, ...rest: Rest): Promise<Response> {
    // Some hosts hand over a URL that a bad `Host` header has made invalid.
    const url = parseUrl(request.url);
    if (!url) return plain(404);
    const path = site.pathOf(url);
    if (path === undefined) {
      const refused = judge.refusePath(request, url.pathname + url.search, unjudged("hidden", OUTSIDE_JENKINS), rest);
      return judge.respond(refused, request, rest);
    }
    const body = new Body(request);
    const openWebSocket = request[OPEN_WEBSOCKET];
    const verdict = await judge.judge(request, path, body, rest, (subject) =>
      requestHeaders.forwarded(request, subject, site.publicHost(url), FETCH_OPENS_WEBSOCKETS || !!openWebSocket),
    );
    const { headers } = verdict;
    if (!headers) return judge.respond(verdict, request, rest);
    const { method, signal } = request;
    // Not the request itself as `init`: a Worker would then copy its `cf` object, at more cost than the decision.
    const init = { method, headers, body: body.stream, signal, redirect: "manual", duplex: "half" } as const;
    try {
      const inner = site.innerUrl(path);
      return await toClient(await (openWebSocket ? openWebSocket(inner, init) : send(inner, init, ...rest)), url);
    } catch (error) {
      return judge.fail(error, 502, request, rest);
    }
  }

  return Object.assign(gate, { setPolicy: (policy: CorePolicy | PolicySource) => judge.rules.setPolicy(policy) });
}

/**
 * Node's `fetch` splits a body and keeps one half whole in memory, for a redirect that the gate never follows. It is
 * given a half that holds nothing, and that fails if it is ever read.
 */
function fetchOnce(url: string, init: RequestInit): Promise<Response> {
  const body = init.body as ReadableStream | null;
  if (body) {
    const pull = () => Promise.reject(new Error("a request's body can be sent only once"));
    Reflect.set(body, "tee", () => [new ReadableStream({ pull }, { highWaterMark: 0 }), body]);
  }
  return fetch(url, init);
}
