import { PolicyError } from "jenkins-authz";
import type { CorePolicy, PolicySource, RequestDecision } from "../index.js";

/** Who sent a request. `null` is a visitor who has not logged in. */
export type Identity = null | string | { user: string; groups?: string[] };

/** The headers from which Jenkins' security realm takes a user that a proxy has verified. */
export interface IdentityHeaders {
  user: string;
  groups?: string;
  /** What separates groups. Defaults to `|`. */
  separator?: string;
}

/** What the gate made of one request. For logs only: it may name items that the client must not learn of. */
export interface GateEvent {
  request: Request;
  method: string;
  /** The path and query that were judged, from the Jenkins root URL. */
  path: string;
  /** Absent where the request was refused before anyone was identified. */
  subject?: Identity;
  decision: RequestDecision;
  /** `reported`: forwarded, though only because of `reportOnly`. */
  outcome: "forwarded" | "refused" | "reported";
  /** What was thrown, where that is why the request was refused. */
  error?: unknown;
}

/** All that a client may be told of a refusal. */
export interface Refusal {
  status: 403 | 404;
  /** Absent where the request was refused before anyone was identified. */
  subject?: Identity;
}

/** `Rest` is whatever the host passes after the request, such as a Worker's `env` and `ctx`. */
export interface GateOptions<Rest extends unknown[] = unknown[]> {
  /** A loaded policy, or anything that `loadPolicy` takes. */
  policy: CorePolicy | PolicySource;
  /** Verifies who sent the request. If it throws or returns anything else, the request is refused. */
  identify: (request: Request, ...rest: Rest) => Identity | Promise<Identity>;
  /** Where Jenkins listens, with its context path if it has one. */
  origin: string | URL;
  /** Where clients reach Jenkins: a URL, or only a path. Defaults to the request's host and the path of `origin`. */
  publicUrl?: string | URL;
  /** `forward` passes an unclassified request on if the caller passes the checks that its path does show. */
  unclassified?: "refuse" | "forward";
  /** Forwards what the policy refuses, and tells `onDecision`. */
  reportOnly?: boolean;
  /** Tells Jenkins who `identify` found. The client's own `Authorization` header is then removed. */
  identityHeaders?: IdentityHeaders;
  /** More of the client's headers to remove. */
  removeHeaders?: readonly string[];
  /** Headers to set on a forwarded request, after all others. */
  addHeaders?: (
    subject: Identity,
    request: Request,
    ...rest: Rest
  ) => Record<string, string> | Promise<Record<string, string>>;
  /** Called once for each request, before it is answered or forwarded. It is not awaited, and changes nothing. */
  onDecision?: (event: GateEvent, ...rest: Rest) => unknown;
  /** Told when Jenkins cannot be reached, or `onDecision` or `refuse` fails. Defaults to `console.error`. */
  onError?: (error: unknown, request: Request, ...rest: Rest) => unknown;
  /** Makes the response to a refused request, such as a redirect to a login page. */
  refuse?: (refusal: Refusal, request: Request, ...rest: Rest) => Response | Promise<Response>;
  /** Sends a request to Jenkins, in place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit, ...rest: Rest) => Promise<Response>;
}

export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const isFunction = (value: unknown) => typeof value === "function";
const isUrl = (value: unknown) => typeof value === "string" || value instanceof URL;
const isHeaderName = (value: unknown) => typeof value === "string" && HEADER_NAME.test(value);

function isIdentityHeaders(value: unknown): boolean {
  const { user, groups = "none", separator = "|", ...others } = (value ?? {}) as Record<string, unknown>;
  const isSeparator = typeof separator === "string" && /^[!-~]$/.test(separator);
  return isHeaderName(user) && isHeaderName(groups) && isSeparator && Object.keys(others).length === 0;
}

const EXPECTED: Record<keyof GateOptions, [string, (value: unknown) => boolean]> = {
  policy: ["a policy or its source", (value) => value !== undefined],
  identify: ["a function", isFunction],
  origin: ["a URL", isUrl],
  publicUrl: ["a URL or a path", isUrl],
  unclassified: ['"refuse" or "forward"', (value) => value === "refuse" || value === "forward"],
  reportOnly: ["a boolean", (value) => typeof value === "boolean"],
  identityHeaders: ["{ user, groups?, separator? }: two header names and one character", isIdentityHeaders],
  removeHeaders: ["an array of header names", (value) => Array.isArray(value) && value.every(isHeaderName)],
  addHeaders: ["a function", isFunction],
  onDecision: ["a function", isFunction],
  onError: ["a function", isFunction],
  refuse: ["a function", isFunction],
  fetch: ["a function", isFunction],
};
const REQUIRED = ["policy", "identify", "origin"];

export function invalid(message: string): PolicyError {
  return new PolicyError(message, { code: "invalid-argument" });
}

/** Strict, since a misspelt option or a `reportOnly` of `"false"` would change who gets in. */
export function checkOptions(options: unknown): void {
  if (typeof options !== "object" || options === null) throw invalid("the gate's options must be an object");
  if (Object.keys(options).some((key) => !Object.hasOwn(EXPECTED, key))) {
    throw invalid(`the gate's options may have only the keys ${Object.keys(EXPECTED).join(", ")}`);
  }
  for (const [key, [expected, isValid]] of Object.entries(EXPECTED)) {
    const value = (options as Record<string, unknown>)[key];
    if ((value !== undefined || REQUIRED.includes(key)) && !isValid(value)) {
      throw invalid(`\`${key}\` must be ${expected}`);
    }
  }
}

/** A copy of what `identify` returned, so that the one who is judged is the one who is passed on. */
export function checkedIdentity(found: unknown): Identity {
  if (found === null || typeof found === "string") return found;
  const { user, groups, system } = (found ?? {}) as Record<string, unknown>;
  if (typeof user !== "string" || system || !(groups === undefined || Array.isArray(groups))) {
    throw invalid("`identify` must return null, a user name or { user, groups }");
  }
  return groups ? { user, groups: [...groups] } : { user };
}
