// The policy in force, and which of its decisions let a request through.
import { loadPolicy } from "jenkins-authz";
import type { CorePolicy, Diagnostic, PolicySource, RequestDecision } from "../index.js";
import type { RequestOptions, Route } from "../policy/routes.js";
import type { Identity, JudgeOptions } from "./options.js";

/** Anything can be sent over a WebSocket. These mark one even where another proxy has removed `Upgrade`. */
const WEBSOCKET_HEADERS = ["sec-websocket-key", "sec-websocket-version"];

interface Adopted {
  policy: CorePolicy;
  isOwn: boolean;
  warnings: Diagnostic[];
}

export class Rules {
  readonly #unclassified: JudgeOptions["unclassified"];
  readonly #options: RequestOptions | undefined;
  #current: Adopted;

  constructor({ policy, unclassified, routes }: Pick<JudgeOptions, "policy" | "unclassified" | "routes">) {
    this.#unclassified = unclassified;
    this.#options = routes && { routes: Object.freeze(Array.from(routes, frozenCopy)) };
    this.#current = this.#adopt(policy);
  }

  setPolicy(policy: CorePolicy | PolicySource): Diagnostic[] {
    const previous = this.#current;
    this.#current = this.#adopt(policy);
    // Each call on a policy is synchronous, so no request is still using it.
    if (previous.isOwn) previous.policy.free();
    return this.#current.warnings;
  }

  decide(subject: Identity, method: string, path: string): RequestDecision {
    return this.#current.policy.authorizeRequest(subject, method, path, this.#options);
  }

  passes(decision: RequestDecision, subject: Identity, request: Request): boolean {
    if (decision.classified) return decision.access === "allowed";
    if (!decision.reachable) return false;
    if (this.#unclassified !== "reads") return this.#unclassified === "forward";
    const onlyReads = decision.readOnly ?? (request.method === "GET" || request.method === "HEAD");
    return (onlyReads && !WEBSOCKET_HEADERS.some((name) => request.headers.has(name))) || this.isAdministrator(subject);
  }

  isAdministrator(subject: Identity): boolean {
    return this.#current.policy.hasPermission(subject, "Overall/Administer");
  }

  #adopt(source: CorePolicy | PolicySource): Adopted {
    // Not `instanceof`: a policy from `jenkins-authz/slim` has a class of its own.
    const isOwn = typeof (source as Partial<CorePolicy> | null)?.authorizeRequest !== "function";
    const policy = isOwn ? loadPolicy(source as PolicySource) : (source as CorePolicy);
    try {
      // A bad route throws here, and not on the first request.
      if (this.#options) policy.authorizeRequest(null, "GET", "/", this.#options);
      // Reading the warnings throws for a policy that has been freed.
      return { policy, isOwn, warnings: policy.warnings };
    } catch (error) {
      if (isOwn) policy.free();
      throw error;
    }
  }
}

/** The policy checks frozen routes only once. Anything that is not a route is left for it to refuse. */
function frozenCopy(route: Route): Route {
  if (typeof route !== "object" || route === null) return route;
  const methods = Array.isArray(route.methods) ? Object.freeze([...route.methods]) : route.methods;
  return Object.freeze({ ...route, methods });
}

export const OUTSIDE_JENKINS = "the path is outside the Jenkins root URL";

/** A refusal that the policy had no part in. */
export function unjudged(access: "forbidden" | "hidden", reason: string): RequestDecision {
  return { access, classified: false, reachable: false, reason };
}
