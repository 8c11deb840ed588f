// What a caller may choose, and the checks on where credentials may go.
import { PolicyError } from "jenkins-authz";

export interface SnapshotOptions {
  /** The user whose API token `token` is. Without both, Jenkins is read as a visitor. */
  user?: string;
  token?: string;
  /** Send the token over plain HTTP to a host that is not loopback. */
  allowHttp?: boolean;
  /** How many requests may be open at once. Defaults to 4. */
  concurrency?: number;
  /** Milliseconds for one request and its reply. Defaults to 60,000. */
  timeout?: number;
  /** How often a request is repeated while Jenkins is busy or restarting. Defaults to 7, which is about 90 seconds. */
  retries?: number;
  signal?: AbortSignal;
  onProgress?: (progress: SnapshotProgress) => void;
  /** In place of the global one, as for a proxy. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface SnapshotProgress {
  stage: "roles" | "folders" | "items" | "agents";
  done: number;
  /** For `folders` it grows as more are found. */
  total: number;
}

export interface Connection extends Required<Omit<SnapshotOptions, "user" | "token" | "allowHttp" | "signal">> {
  /** Jenkins' root URL, with its final slash. */
  root: string;
  authorization: string | undefined;
  signal: AbortSignal | undefined;
}

const TYPES = {
  user: "string",
  token: "string",
  allowHttp: "boolean",
  concurrency: "number",
  timeout: "number",
  retries: "number",
  signal: "object",
  onProgress: "function",
  fetch: "function",
};

const invalid = (problem: string) => new PolicyError(problem, { code: "invalid-argument" });

export function connectionTo(address: string | URL, options: SnapshotOptions): Connection {
  if (typeof options !== "object" || options === null) throw invalid("the options must be an object");
  for (const [key, value] of Object.entries(options)) {
    const type = Object.hasOwn(TYPES, key) ? TYPES[key as keyof typeof TYPES] : undefined;
    if (!type) throw invalid(`an option is unknown; these are: ${Object.keys(TYPES).join(", ")}`);
    if (value !== undefined && typeof value !== type) throw invalid(`\`${key}\` must be of type ${type}`);
  }
  const { user, token, allowHttp, signal, onProgress = () => {} } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw invalid("`signal` must be an AbortSignal");
  const url = rootUrl(address);
  if (!user !== !token) throw invalid("give both the user and their API token, or neither");
  if (user?.includes(":")) throw invalid("the user's name cannot hold `:`; give the API token by itself");
  if (token && url.protocol === "http:" && !isLoopback(url.hostname) && !allowHttp) {
    const problem = `the API token would go to ${url.host} unencrypted; use https, or \`--allow-http\` (\`allowHttp\`)`;
    throw new PolicyError(problem, { code: "insecure-url" });
  }
  return {
    root: `${url.origin}${url.pathname.replace(/\/*$/, "/")}`,
    authorization: token
      ? `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`${user}:${token}`)))}`
      : undefined,
    concurrency: wholeNumber("concurrency", options.concurrency ?? 4, 1, 32),
    timeout: wholeNumber("timeout", options.timeout ?? 60_000, 1, 3_600_000),
    retries: wholeNumber("retries", options.retries ?? 7, 0, 100),
    signal,
    onProgress,
    fetch: options.fetch ?? ((to, init) => fetch(to, init)),
  };
}

/** No message shows the address, since it may hold a token. */
function rootUrl(address: string | URL): URL {
  let url: URL;
  try {
    url = new URL(address);
  } catch {
    throw invalid("this is not a URL; give Jenkins' root, such as https://ci.example.com/");
  }
  if (url.protocol !== "https:" && url.protocol !== "http:")
    throw invalid("the URL must start with https:// or http://");
  if (url.username || url.password) {
    throw invalid("the URL must hold no credentials; set JENKINS_USER_ID and JENKINS_API_TOKEN (`user` and `token`)");
  }
  if (url.search || url.hash) throw invalid("the URL must be Jenkins' root, with no `?` or `#`");
  return url;
}

function isLoopback(hostname: string): boolean {
  return hostname === "localhost" || hostname === "[::1]" || /^127(\.\d+){3}$/.test(hostname);
}

function wholeNumber(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw invalid(`\`${name}\` must be a whole number from ${least} to ${most}`);
}
