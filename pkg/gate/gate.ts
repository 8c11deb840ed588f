import { loadPolicy } from "jenkins-authz";
import type { Diagnostic, Policy, PolicySource, RequestDecision } from "../index.js";
import { cleanResponseHeaders, RequestHeaders } from "./headers.js";
import { checkedIdentity, checkOptions, type GateEvent, type GateOptions, type Identity } from "./options.js";
import { type Outgoing, outgoing } from "./outgoing.js";
import { Site } from "./site.js";

/** A Fetch-API handler. It answers every request, and never rejects. */
export interface Gate<Rest extends unknown[] = unknown[]> {
  (request: Request, ...rest: Rest): Promise<Response>;
  /** Judges by this policy from now on, and returns its load warnings. A bad one throws and changes nothing. */
  setPolicy(policy: Policy | PolicySource): Diagnostic[];
}

const STATUS_TEXT = { 403: "Forbidden", 404: "Not Found", 499: "Client Closed Request", 502: "Bad Gateway" };
const OUTSIDE = "the path is outside the Jenkins root URL";
const WITHOUT_BODY = [204, 205, 304];

/** Makes a handler that forwards to `origin` what `policy` allows the caller that `identify` finds. */
export function createGate<Rest extends unknown[] = unknown[]>(options: GateOptions<Rest>): Gate<Rest> {
  checkOptions(options);
  const { identify, addHeaders, onDecision, refuse, reportOnly, unclassified } = options;
  const { onError = (error: unknown) => console.error("jenkins-authz/gate:", error) } = options;
  const { fetch: ownFetch } = options;
  const site = new Site(options.origin, options.publicUrl);
  const requestHeaders = new RequestHeaders(options.identityHeaders, options.removeHeaders);
  let current = adopt(options.policy);

  /** Completes `event`, which is a refusal until then. Returns the request to send, if it goes on. */
  function judge(event: GateEvent, found: Identity, url: URL, rest: Rest): Outgoing | undefined {
    const { request, method, path } = event;
    event.decision.reason = "the policy could not judge the subject";
    const decision = current.policy.authorizeRequest(found, method, path);
    event.subject = found;
    event.decision = decision;
    const passes = decision.classified
      ? decision.access === "allowed"
      : decision.reachable && unclassified === "forward";
    if (!passes && !reportOnly) return undefined;
    event.outcome = passes ? "forwarded" : "reported";
    const next = outgoing(
      request,
      method,
      site.innerUrl(path),
      ownFetch && ((to, init) => ownFetch(to, init, ...rest)),
    );
    requestHeaders.rewrite(next.headers, next.hasBody, found, site.publicHost(url));
    return next;
  }

  async function gate(request: Request, ...rest: Rest): Promise<Response> {
    const url = parseUrl(request.url);
    if (!url) return plain(404);
    const path = site.pathOf(url);
    const event: GateEvent = {
      request,
      method: request.method,
      path: path ?? url.pathname + url.search,
      decision: path === undefined ? unjudged("hidden", OUTSIDE) : unjudged("forbidden", "`identify` failed"),
      outcome: "refused",
    };
    let next: Outgoing | undefined;
    try {
      if (path !== undefined) {
        const identified = identify(request, ...rest);
        const found = checkedIdentity(typeof identified === "string" ? identified : await identified);
        next = judge(event, found, url, rest);
        if (next && addHeaders) {
          for (const [name, value] of Object.entries(await addHeaders(found, request, ...rest))) {
            next.headers.set(name, value);
          }
        }
      }
    } catch (error) {
      if (event.outcome !== "refused")
        event.decision = unjudged("forbidden", "the headers for Jenkins could not be made");
      Object.assign(event, { outcome: "refused", error });
      next = undefined;
    }
    const { subject } = event;
    const status = event.decision.access === "hidden" ? 404 : 403;
    if (onDecision) {
      detach(
        () => onDecision(event, ...rest),
        (error) => report(error, request, rest),
      );
    }
    try {
      if (next) return passOn(await next.send(), url);
      return (await refuse?.({ status, subject }, request, ...rest)) ?? plain(status);
    } catch (error) {
      if (request.signal.aborted) return plain(499);
      report(error, request, rest);
      return plain(next ? 502 : status);
    }
  }

  function passOn(answer: Response, url: URL): Response {
    const { body } = answer;
    try {
      const response = new Response(body && WITHOUT_BODY.includes(answer.status) ? null : body, answer);
      cleanResponseHeaders(response.headers, (location) => site.publicLocation(location, url));
      return response;
    } catch (error) {
      body?.cancel().catch(() => {});
      throw error;
    }
  }

  function report(error: unknown, request: Request, rest: Rest): void {
    detach(
      () => onError(error, request, ...rest),
      () => {},
    );
  }

  function setPolicy(policy: Policy | PolicySource): Diagnostic[] {
    const previous = current;
    current = adopt(policy);
    // Judging is synchronous, so no request is still using it.
    if (previous.isOwn) previous.policy.free();
    return current.warnings;
  }

  return Object.assign(gate, { setPolicy });
}

function adopt(source: Policy | PolicySource): { policy: Policy; isOwn: boolean; warnings: Diagnostic[] } {
  // Not `instanceof`: a policy from `jenkins-authz/slim` has a class of its own.
  const isOwn = typeof (source as Partial<Policy> | null)?.authorizeRequest !== "function";
  const policy = isOwn ? loadPolicy(source as PolicySource) : (source as Policy);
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
