// Which headers cross the gate, in each direction.
import { invalid } from "../binding/options.js";
import { bodyOf } from "./body.js";
import { HEADER_NAME, type Identity, type IdentityHeaders, isVisitor } from "./options.js";

/** About one connection, and so not for the next. */
const HOP_BY_HOP = ["connection", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade"];
/** `fetch` has its own say on these. */
const TRANSPORT = ["host", "expect", "http2-settings"];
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

/** Clients choose the names, so past this many the verdicts start afresh. */
const REMEMBERED_NAMES = 256;

/** The headers that `Connection` marks as being for this hop alone. */
function removeConnectionOptions(headers: Headers, connection: string): void {
  for (const option of connection.split(",")) {
    const name = option.trim();
    if (HEADER_NAME.test(name)) headers.delete(name);
  }
}

function asksForWebSocket(request: Request): boolean {
  return request.method === "GET" && request.headers.get("upgrade")?.toLowerCase() === "websocket";
}

export class RequestHeaders {
  readonly #removed: Set<string>;
  readonly #identity: IdentityHeaders | undefined;
  readonly #isRemoved = new Map<string, boolean>();

  constructor(identity: IdentityHeaders | undefined, removed: readonly string[] = []) {
    this.#identity = identity && { ...identity };
    // With both, Jenkins could take the request for someone other than the one who was judged.
    const ours = identity ? ["authorization", identity.user, identity.groups ?? identity.user] : [];
    this.#removed = new Set([...HOP_BY_HOP, ...TRANSPORT, ...OVERRIDES, ...ours, ...removed].map(canonical));
  }

  /** The headers to send to Jenkins. `host` is where the client reached the gate. */
  forwarded(request: Request, subject: Identity, host: URL, carriesWebSockets: boolean): Headers {
    const headers = new Headers(request.headers);
    // Each call on `Headers` crosses into the host, so they are read once and only those present are touched.
    const removed: string[] = [];
    let connection = "";
    let hasRange = false;
    let isWebSocket = false;
    headers.forEach((value, name) => {
      if (name === "connection") connection = value;
      else if (name === "range") hasRange = true;
      else if (name === "upgrade") isWebSocket = carriesWebSockets && asksForWebSocket(request);
      if (this.#removes(name) || (name === "content-length" && !bodyOf(request))) removed.push(name);
    });
    for (const name of removed) headers.delete(name);
    if (connection) removeConnectionOptions(headers, connection);
    if (isWebSocket) headers.set("upgrade", "websocket");
    // The one coding that every runtime's `fetch` decodes. A range has to count bytes that are not coded.
    headers.set("accept-encoding", hasRange || isWebSocket ? "identity" : "gzip");
    headers.set("x-forwarded-host", host.host);
    headers.set("x-forwarded-proto", host.protocol.slice(0, -1));
    if (this.#identity) setIdentity(headers, this.#identity, subject);
    return headers;
  }

  #removes(sent: string): boolean {
    let isRemoved = this.#isRemoved.get(sent);
    if (isRemoved === undefined) {
      const name = canonical(sent);
      isRemoved = this.#removed.has(name) || CLAIMS.test(name);
      if (this.#isRemoved.size >= REMEMBERED_NAMES) this.#isRemoved.clear();
      this.#isRemoved.set(sent, isRemoved);
    }
    return isRemoved;
  }
}

export function setIdentity(headers: Headers, names: IdentityHeaders, subject: Identity): void {
  if (subject === null || isVisitor(subject)) return;
  const { user, groups = [] } = typeof subject === "string" ? { user: subject } : subject;
  if (!CARRIABLE.test(user)) throw invalid("the user's name does not fit in a header; pass it on with `addHeaders`");
  headers.set(names.user, user);
  // Leaving a group out can only take permissions away; `devs|admins` would add one.
  const { separator = "|" } = names;
  const carried = groups.filter((group) => CARRIABLE.test(group) && !group.includes(separator));
  if (names.groups && carried.length > 0) headers.set(names.groups, carried.join(separator));
}

/** Makes a copy of Jenkins' response headers true of the response that the client gets. */
export function cleanResponseHeaders(headers: Headers, relocate: (location: string) => string): void {
  const connection = headers.get("connection");
  if (connection) removeConnectionOptions(headers, connection);
  for (const name of HOP_BY_HOP) headers.delete(name);
  const location = headers.get("location");
  if (location) headers.set("location", relocate(location));
  const coding = headers.get("content-encoding")?.toLowerCase() ?? "identity";
  if (coding === "identity") return;
  // Runtimes differ on whether they decode any other, so nothing true could be said of the body.
  if (coding !== "gzip" && coding !== "br") throw new Error("the origin used a content coding that was not asked for");
  headers.delete("content-encoding");
  headers.delete("content-length");
}
