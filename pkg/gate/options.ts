import { A_BOOLEAN, A_FUNCTION, A_URL, type Expectation, invalid, oneOf } from "../binding/options.js";
import type { CorePolicy, PolicySource, RequestDecision } from "../index.js";
import type { Route } from "../policy/routes.js";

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

/**
 * What a gate and a forward-auth handler both take. `Rest` is whatever the host passes after the request, such as a
 * Worker's `env` and `ctx`.
 */
export interface JudgeOptions<Rest extends unknown[] = unknown[]> {
  /** A loaded policy, or anything that `loadPolicy` takes. */
  policy: CorePolicy | PolicySource;
  /** Verifies who sent the request. If it throws or returns anything else, the request is refused. */
  identify: (request: Request, ...rest: Rest) => Identity | Promise<Identity>;
  /**
   * What becomes of an unclassified request whose caller passes the checks that its path does show. `reads` passes it
   * on if it only reads or comes from an administrator, and `forward` always. Defaults to `refuse`.
   */
  unclassified?: "refuse" | "reads" | "forward";
  /** The site's own open paths and checks. */
  routes?: readonly Route[];
  /** Where a visitor's browser is sent to log in, from the Jenkins root URL. Defaults to `/login`. */
  loginPath?: string;
  /** Forwards what the policy refuses, and tells `onDecision`. */
  reportOnly?: boolean;
  /** Tells Jenkins who `identify` found. The client's own `Authorization` header is then removed. */
  identityHeaders?: IdentityHeaders;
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
}

export interface GateOptions<Rest extends unknown[] = unknown[]> extends JudgeOptions<Rest> {
  /** Where Jenkins listens, with its context path if it has one. */
  origin: string | URL;
  /** Where clients reach Jenkins: a URL, or only a path. Defaults to the request's host and the path of `origin`. */
  publicUrl?: string | URL;
  /** More of the client's headers to remove. */
  removeHeaders?: readonly string[];
  /** Sends a request to Jenkins, in place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit, ...rest: Rest) => Promise<Response>;
}

export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const isHeaderName = (value: unknown) => typeof value === "string" && HEADER_NAME.test(value);

function isIdentityHeaders(value: unknown): boolean {
  const { user, groups = "none", separator = "|", ...others } = (value ?? {}) as Record<string, unknown>;
  const isSeparator = typeof separator === "string" && /^[!-~]$/.test(separator);
  return isHeaderName(user) && isHeaderName(groups) && isSeparator && Object.keys(others).length === 0;
}

export const A_PATH: Expectation = [
  "a path such as `/name`, of letters, digits and `_-.~`",
  (value) => typeof value === "string" && /^(\/[\w.~-]+)*\/?$/.test(value),
];

export const JUDGE_OPTIONS: Record<keyof JudgeOptions, Expectation> = {
  policy: ["a policy or its source", (value) => value !== undefined],
  identify: A_FUNCTION,
  unclassified: oneOf("refuse", "reads", "forward"),
  routes: ["an array of routes", Array.isArray],
  loginPath: A_PATH,
  reportOnly: A_BOOLEAN,
  identityHeaders: ["{ user, groups?, separator? }: two header names and one character", isIdentityHeaders],
  addHeaders: A_FUNCTION,
  onDecision: A_FUNCTION,
  onError: A_FUNCTION,
  refuse: A_FUNCTION,
};

export const GATE_OPTIONS: Record<keyof GateOptions, Expectation> = {
  ...JUDGE_OPTIONS,
  origin: A_URL,
  publicUrl: ["a URL or a path", A_URL[1]],
  removeHeaders: ["an array of header names", (value) => Array.isArray(value) && value.every(isHeaderName)],
  fetch: A_FUNCTION,
};

/** The policy judges the name `anonymous` as a visitor too. */
export function isVisitor(subject: Identity): boolean {
  return subject === null || (typeof subject === "string" ? subject : subject.user).toLowerCase() === "anonymous";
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
