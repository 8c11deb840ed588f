// What a caller may choose, and the checks on where credentials may go.

import { PolicyError } from "jenkins-authz";
import type { Expectation } from "../binding/options.js";
import { A_BOOLEAN, A_FUNCTION, A_STRING, checkOptions, invalid, parseUrl, wholeNumber } from "../binding/options.js";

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

const OPTIONS: Record<keyof SnapshotOptions, Expectation> = {
  user: A_STRING,
  token: A_STRING,
  allowHttp: A_BOOLEAN,
  concurrency: wholeNumber(1, 32),
  timeout: wholeNumber(1, 3_600_000),
  retries: wholeNumber(0, 100),
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onProgress: A_FUNCTION,
  fetch: A_FUNCTION,
};

export function connectionTo(address: string | URL, options: SnapshotOptions): Connection {
  checkOptions(options, OPTIONS);
  const { user, token, allowHttp, signal, onProgress = () => {} } = options;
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
    concurrency: options.concurrency ?? 4,
    timeout: options.timeout ?? 60_000,
    retries: options.retries ?? 7,
    signal,
    onProgress,
    fetch: options.fetch ?? ((to, init) => fetch(to, init)),
  };
}

/** No message shows the address, since it may hold a token. */
function rootUrl(address: string | URL): URL {
  const url = parseUrl(address);
  if (!url) throw invalid("this is not a URL; give Jenkins' root, such as https://ci.example.com/");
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
