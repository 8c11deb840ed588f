// Answers another proxy's question: may this request go on to Jenkins?

import { checkOptions, type Expectation, invalid, oneOf } from "../binding/options.js";
import type { CorePolicy, PolicySource } from "../index.js";
import { type AdaptedRequest, RAW_TARGET } from "./adapted.js";
import type { Gate } from "./gate.js";
import { setIdentity } from "./headers.js";
import { Judge, type Refused } from "./judge.js";
import { A_PATH, type Identity, JUDGE_OPTIONS, type JudgeOptions } from "./options.js";
import { plain } from "./responses.js";
import { OUTSIDE_JENKINS, unjudged } from "./rules.js";
import { pathWithin } from "./site.js";

export interface ForwardAuthOptions<Rest extends unknown[] = unknown[]> extends JudgeOptions<Rest> {
  /** Who asks. Only that proxy's own headers are believed, since a client can send another's. */
  proxy: "nginx" | "traefik" | "envoy";
  /** Jenkins' context path, if it has one. */
  contextPath?: string;
}

const OPTIONS: Record<keyof ForwardAuthOptions, Expectation> = {
  ...JUDGE_OPTIONS,
  proxy: oneOf("nginx", "traefik", "envoy"),
  contextPath: A_PATH,
};

/** The headers that hold the client's method, and its path and query. Envoy asks with the same method and path. */
const QUESTION_HEADERS = {
  nginx: ["X-Original-Method", "X-Original-URI"],
  traefik: ["X-Forwarded-Method", "X-Forwarded-Uri"],
  envoy: undefined,
} as const;

/** The proxy forwards a path as it was sent, so the gate cannot settle what these mean by resolving them. */
const AMBIGUOUS_PATH = /\\|\/(\.|%2e){1,2}(\/|$)/i;

/** Makes a handler for nginx's `auth_request`, Traefik's `forwardAuth` or Envoy's `ext_authz`. 200 lets a request on. */
export function createForwardAuth<Rest extends unknown[] = unknown[]>(options: ForwardAuthOptions<Rest>): Gate<Rest> {
  checkOptions(options, OPTIONS, ["policy", "identify", "proxy"]);
  const { proxy } = options;
  const identityHeaders = options.identityHeaders && { ...options.identityHeaders };
  const contextPath = options.contextPath?.replace(/\/$/, "") ?? "";
  const judge = new Judge(options, contextPath);

  function headersFor(subject: Identity): Headers {
    const headers = new Headers({ "cache-control": "no-store" });
    if (!identityHeaders) return headers;
    setIdentity(headers, identityHeaders, subject);
    // Envoy keeps the client's own header where the answer has none of that name.
    const unset = ["authorization", identityHeaders.user, identityHeaders.groups].filter(
      (name) => name !== undefined && !headers.has(name),
    );
    if (proxy === "envoy") headers.set("x-envoy-auth-headers-to-remove", unset.join().toLowerCase());
    return headers;
  }

  async function refuse(refused: Refused, request: Request, rest: Rest): Promise<Response> {
    const made = await judge.respond(refused, request, rest);
    // The proxy would take a page that `refuse` sends with a 200 as consent.
    const response = made.status < 300 ? plain(refused.status) : made;
    if (proxy !== "nginx" || response.status === 401) return response;
    // nginx takes any other refusal than 401 and 403 as an error, so its configuration gets the rest from headers.
    const forNginx = plain(403);
    forNginx.headers.set("x-gate-status", String(refused.status));
    if (refused.login) forNginx.headers.set("x-gate-login", refused.login);
    return forNginx;
  }

  async function handle(question: Request, ...rest: Rest): Promise<Response> {
    let request: Request;
    let target: string;
    try {
      [request, target] = clientRequest(question, proxy);
    } catch (error) {
      return judge.fail(error, 400, question, rest);
    }
    const [pathname = ""] = target.split("?", 1);
    const path = pathWithin(contextPath, pathname, target.slice(pathname.length));
    if (path === undefined || AMBIGUOUS_PATH.test(pathname) || /[^!-~]/.test(target)) {
      const decision =
        path === undefined
          ? unjudged("hidden", OUTSIDE_JENKINS)
          : unjudged("forbidden", "the path has a dot segment, a backslash or a character that is not escaped");
      return refuse(judge.refusePath(request, path ?? target, decision, rest), request, rest);
    }
    const verdict = await judge.judge(request, path, undefined, rest, headersFor);
    return verdict.headers ? new Response(null, { headers: verdict.headers }) : refuse(verdict, request, rest);
  }

  return Object.assign(handle, { setPolicy: (policy: CorePolicy | PolicySource) => judge.rules.setPolicy(policy) });
}

/** The request that the proxy asks about, without its body, and its path and query as they were sent. */
function clientRequest(question: AdaptedRequest, proxy: ForwardAuthOptions["proxy"]): [Request, string] {
  const { headers, signal } = question;
  const url = new URL(question.url);
  const names = QUESTION_HEADERS[proxy];
  const [method, target] = names
    ? names.map((name) => headers.get(name))
    : [question.method, question[RAW_TARGET] ?? url.pathname + url.search];
  if (!method || !/^[A-Z]+$/.test(method) || !target?.startsWith("/")) {
    throw invalid(`${proxy} must send the request's method and path${names ? ` in ${names.join(" and ")}` : ""}`);
  }
  const host = proxy === "traefik" && headers.get("x-forwarded-host");
  const { origin } = host
    ? new URL(`${headers.get("x-forwarded-proto") === "https" ? "https" : "http"}://${host}`)
    : url;
  return [new Request(origin + target, { method, headers, signal }), target];
}
