// Which headers cross the gate, in each direction.
import { type Identity, type IdentityHeaders, invalid } from "./options.js";

/** About one connection, and so not for the next. */
const HOP_BY_HOP = ["connection", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade"];
/** `fetch` has its own say on these. */
const TRANSPORT = ["host", "expect", "accept-encoding", "http2-settings"];
/** Whatever honours these would act on another method or path than the one that was judged. */
const OVERRIDES = ["x-http-method", "x-http-method-override", "x-method-override", "x-rewrite-url"];
/** What authenticating proxies say of a client, and so what a client must not say of itself. */
const CLAIMS = new RegExp(
  "^(forwarded|x-real-ip|cf-access-authenticated-user-email|(x-)?(user(name|id)?|groups?|roles?|email)|" +
    "(proxy|remote|oidc|x-(forwarded|original|proxy|remote|user|auth|authenticated|authentik|webauth|sso|ssl|" +
    "pomerium|amzn-oidc|goog-authenticated|ms-client))-.*)$",
);
/** Text that every runtime and Jenkins read back unchanged: printable ASCII, with no space at either end. */
const CARRIABLE = /^[!-~]([ -~]*[!-~])?$/;

/** Some servers read `_` in a header's name as `-`. */
const canonical = (name: string) => name.toLowerCase().replaceAll("_", "-");

/** Each call on `Headers` crosses into the host, so the names are read once and only those present are touched. */
function namesOf(headers: Headers): string[] {
  const names: string[] = [];
  headers.forEach((_, name) => {
    names.push(name);
  });
  return names;
}

/** The headers that `Connection` marks as being for this hop alone. */
function connectionOptions(headers: Headers, names: string[]): string[] {
  const options = names.includes("connection") ? headers.get("connection") : null;
  return (options?.split(",") ?? []).map((name) => name.trim().toLowerCase());
}

export function bodyOf(request: Request): Request["body"] {
  return request.method === "GET" || request.method === "HEAD" ? null : request.body;
}

export class RequestHeaders {
  readonly #removed: Set<string>;
  readonly #identity: IdentityHeaders | undefined;

  constructor(identity: IdentityHeaders | undefined, removed: readonly string[] = []) {
    this.#identity = identity && { ...identity };
    // With both, Jenkins could take the request for someone other than the one who was judged.
    const ours = identity ? ["authorization", identity.user, identity.groups ?? identity.user] : [];
    this.#removed = new Set([...HOP_BY_HOP, ...TRANSPORT, ...OVERRIDES, ...ours, ...removed].map(canonical));
  }

  /** The headers to send to Jenkins. `host` is where the client reached the gate. */
  forwarded(request: Request, subject: Identity, host: URL): Headers {
    const headers = new Headers(request.headers);
    const names = namesOf(headers);
    const options = connectionOptions(headers, names);
    for (const sent of names) {
      const name = canonical(sent);
      if (this.#removed.has(name) || CLAIMS.test(name) || options.includes(sent)) headers.delete(sent);
    }
    if (names.includes("content-length") && !bodyOf(request)) headers.delete("content-length");
    // The one coding that every runtime's `fetch` decodes. A range has to count bytes that are not coded.
    headers.set("accept-encoding", names.includes("range") ? "identity" : "gzip");
    headers.set("x-forwarded-host", host.host);
    headers.set("x-forwarded-proto", host.protocol.slice(0, -1));
    if (this.#identity) setIdentity(headers, this.#identity, subject);
    return headers;
  }
}

function setIdentity(headers: Headers, names: IdentityHeaders, subject: Identity): void {
  if (subject === null) return;
  const { user, groups = [] } = typeof subject === "string" ? { user: subject } : subject;
  // The policy judges this name as a visitor.
  if (user.toLowerCase() === "anonymous") return;
  if (!CARRIABLE.test(user)) throw invalid("the user's name does not fit in a header; pass it on with `addHeaders`");
  headers.set(names.user, user);
  // Leaving a group out can only take permissions away; `devs|admins` would add one.
  const { separator = "|" } = names;
  const carried = groups.filter((group) => CARRIABLE.test(group) && !group.includes(separator));
  if (names.groups && carried.length > 0) headers.set(names.groups, carried.join(separator));
}

/** Makes a copy of Jenkins' response headers true of the response that the client gets. */
export function cleanResponseHeaders(headers: Headers, relocate: (location: string) => string): void {
  const names = namesOf(headers);
  const options = connectionOptions(headers, names);
  for (const name of names) if (HOP_BY_HOP.includes(name) || options.includes(name)) headers.delete(name);
  const location = names.includes("location") && headers.get("location");
  if (location) headers.set("location", relocate(location));
  const coding = names.includes("content-encoding") ? headers.get("content-encoding")?.toLowerCase() : "identity";
  if (coding === "identity") return;
  // Runtimes differ on whether they decode any other, so nothing true could be said of the body.
  if (coding !== "gzip" && coding !== "br") throw new Error("the origin used a content coding that was not asked for");
  headers.delete("content-encoding");
  headers.delete("content-length");
}
