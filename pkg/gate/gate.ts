import { loadPolicy } from "jenkins-authz";
import type { CorePolicy, Diagnostic, PolicySource, RequestDecision } from "../index.js";
import { bodyOf, cleanResponseHeaders, RequestHeaders } from "./headers.js";
import { checkedIdentity, checkOptions, type GateEvent, type GateOptions, type Identity } from "./options.js";
import { Site } from "./site.js";

/** A Fetch-API handler. It answers every request, and never rejects. */
export interface Gate<Rest extends unknown[] = unknown[]> {
  (request: Request, ...rest: Rest): Promise<Response>;
  /** Judges by this policy from now on, and returns its load warnings. A bad one throws and changes nothing. */
  setPolicy(policy: CorePolicy | PolicySource): Diagnostic[];
}

const STATUS_TEXT = { 403: "Forbidden", 404: "Not Found", 499: "Client Closed Request", 502: "Bad Gateway" };
const WITHOUT_BODY = [204, 205, 304];

/** Makes a handler that forwards to `origin` what `policy` allows the caller that `identify` finds. */
export function createGate<Rest extends unknown[] = unknown[]>(options: GateOptions<Rest>): Gate<Rest> {
  checkOptions(options);
  const { identify, addHeaders, onDecision, refuse, reportOnly, unclassified } = options;
  const { onError = (error: unknown) => console.error("jenkins-authz/gate:", error) } = options;
  const { fetch: send = fetchOnce } = options;
  const site = new Site(options.origin, options.publicUrl);
  const requestHeaders = new RequestHeaders(options.identityHeaders, options.removeHeaders);
  let current = adopt(options.policy);

  /** The event to log, and for a request that goes on, its headers. */
  async function judge(request: Request, url: URL, rest: Rest): Promise<[GateEvent, Headers?]> {
    const { method } = request;
    const path = site.pathOf(url);
    if (path === undefined) {
      const decision = unjudged("hidden", "the path is outside the Jenkins root URL");
      return [{ request, method, path: url.pathname + url.search, decision, outcome: "refused" }];
    }
    let subject: Identity | undefined;
    let stage = "`identify` failed";
    try {
      const identified = identify(request, ...rest);
      const found = typeof identified === "string" ? identified : checkedIdentity(await identified);
      stage = "the policy could not judge the subject";
      const decision = current.policy.authorizeRequest(found, method, path);
      subject = found;
      const passes = decision.classified
        ? decision.access === "allowed"
        : decision.reachable && unclassified === "forward";
      const outcome = passes ? "forwarded" : reportOnly ? "reported" : "refused";
      const event: GateEvent = { request, method, path, subject, decision, outcome };
      if (outcome === "refused") return [event];
      stage = "the headers for Jenkins could not be made";
      const headers = requestHeaders.forwarded(request, subject, site.publicHost(url));
      const added = addHeaders ? Object.entries(await addHeaders(subject, request, ...rest)) : [];
      for (const [name, value] of added) headers.set(name, value);
      return [event, headers];
    } catch (error) {
      return [{ request, method, path, subject, decision: unjudged("forbidden", stage), outcome: "refused", error }];
    }
  }

  async function forward(request: Request, url: URL, path: string, headers: Headers, rest: Rest): Promise<Response> {
    const { method, signal } = request;
    // Not the request itself as `init`: a Worker would then copy its `cf` object, at more cost than the decision.
    const init = { method, headers, body: bodyOf(request), signal, redirect: "manual", duplex: "half" } as const;
    const answer = await send(site.innerUrl(path), init, ...rest);
    try {
      const response = new Response(WITHOUT_BODY.includes(answer.status) ? null : answer.body, answer);
      cleanResponseHeaders(response.headers, (location) => site.publicLocation(location, url));
      return response;
    } catch (error) {
      await answer.body?.cancel();
      throw error;
    }
  }

  async function gate(request: Request, ...rest: Rest): Promise<Response> {
    const report = (error: unknown) =>
      detach(
        () => onError(error, request, ...rest),
        () => {},
      );
    const url = parseUrl(request.url);
    if (!url) return plain(404);
    const [event, headers] = await judge(request, url, rest);
    const { path, subject } = event;
    const status = event.decision.access === "hidden" ? 404 : 403;
    if (onDecision) detach(() => onDecision(event, ...rest), report);
    try {
      if (headers) return await forward(request, url, path, headers, rest);
      return (await refuse?.({ status, subject }, request, ...rest)) ?? plain(status);
    } catch (error) {
      if (request.signal.aborted) return plain(499);
      report(error);
      return plain(headers ? 502 : status);
    }
  }

  function setPolicy(policy: CorePolicy | PolicySource): Diagnostic[] {
    const previous = current;
    current = adopt(policy);
    // Judging is synchronous, so no request is still using it.
    if (previous.isOwn) previous.policy.free();
    return current.warnings;
  }

  return Object.assign(gate, { setPolicy });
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

function adopt(source: CorePolicy | PolicySource): { policy: CorePolicy; isOwn: boolean; warnings: Diagnostic[] } {
  // Not `instanceof`: a policy from `jenkins-authz/slim` has a class of its own.
  const isOwn = typeof (source as Partial<CorePolicy> | null)?.authorizeRequest !== "function";
  const policy = isOwn ? loadPolicy(source as PolicySource) : (source as CorePolicy);
  // Reading the warnings throws for a policy that has been freed.
  return { policy, isOwn, warnings: policy.warnings };
}

/** Some hosts hand over a URL that a bad `Host` header has made invalid. */
function parseUrl(url: string): URL | undefined {
  try {
    return new URL(url);
  } catch {
    return undefined;
  }
}

function unjudged(access: "forbidden" | "hidden", reason: string): RequestDecision {
  return { access, classified: false, reachable: false, reason };
}

/** Runs a callback whose failure, now or later, must not reach the request. */
function detach(callback: () => unknown, onFailure: (error: unknown) => void): void {
  try {
    const result = callback();
    if (result) Promise.resolve(result).catch(onFailure);
  } catch (error) {
    onFailure(error);
  }
}

function plain(status: keyof typeof STATUS_TEXT): Response {
  const headers = { "content-type": "text/plain; charset=utf-8", "cache-control": "no-store" };
  return new Response(`${STATUS_TEXT[status]}\n`, { status, headers });
}
