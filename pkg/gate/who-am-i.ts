// An `identify` for a Jenkins that has no identity provider before it: Jenkins itself says who the caller is.

import { A_FUNCTION, A_URL, checkOptions, type Expectation, invalid, wholeNumber } from "../binding/options.js";
import type { Identity } from "./options.js";
import { parseRoot } from "./site.js";

export interface WhoAmIOptions {
  /** Where Jenkins listens, with its context path if it has one. */
  origin: string | URL;
  /** How long an answer is used, in seconds. Defaults to 10; 0 asks every time. */
  cacheSeconds?: number;
  /** How many answers are kept at most. Defaults to 1,000. */
  cacheSize?: number;
  /** Sends the question, in place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

const OPTIONS: Record<keyof WhoAmIOptions, Expectation> = {
  origin: A_URL,
  cacheSeconds: ["a number, 0 or more", (value) => Number.isFinite(value) && Number(value) >= 0],
  cacheSize: wholeNumber(0),
  fetch: A_FUNCTION,
};
const CREDENTIALS = ["authorization", "cookie"];
const PATIENCE_MS = 10_000;

interface User {
  user: string;
  groups: string[];
}

/** Makes an `identify` that asks Jenkins' `whoAmI` with the caller's own cookie or token. */
export function identifyByWhoAmI(options: WhoAmIOptions): (request: Request) => Promise<Identity> {
  checkOptions(options, OPTIONS, ["origin"]);
  const { cacheSeconds = 10, cacheSize = 1000, fetch: send = (url, init) => fetch(url, init) } = options;
  const { url, path } = parseRoot("origin", options.origin);
  const whoAmI = `${url.origin}${path}/whoAmI/api/json`;
  // Answers and not promises: on a Worker, one request cannot wait for what another has started.
  const known = new Map<string, { found: User; askedAt: number }>();

  return async (request) => {
    const credentials = CREDENTIALS.flatMap((name): [string, string][] => {
      const value = request.headers.get(name);
      return value ? [[name, value]] : [];
    });
    if (credentials.length === 0) return null;
    const key = await digest(JSON.stringify(credentials));
    const now = Date.now();
    const kept = known.get(key);
    if (kept && now >= kept.askedAt && now - kept.askedAt < cacheSeconds * 1000) return copy(kept.found);
    const init = { headers: credentials, redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) } as const;
    const found = await readAnswer(await send(whoAmI, init));
    known.delete(key);
    // A visitor is not kept: the same cookie may log in at any moment, and made-up ones would push users out.
    if (!found) return null;
    known.set(key, { found, askedAt: now });
    for (const oldest of known.keys()) {
      if (known.size <= cacheSize) break;
      known.delete(oldest);
    }
    return copy(found);
  };
}

const copy = ({ user, groups }: User): User => ({ user, groups: [...groups] });

/** So that the cache holds no secret, and no key of a length that the client chooses. */
async function digest(text: string): Promise<string> {
  return String.fromCharCode(...new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))));
}

async function readAnswer(response: Response): Promise<User | null> {
  if (response.status !== 200) {
    await response.body?.cancel();
    // A wrong password or token.
    if (response.status === 401) return null;
    throw invalid(`Jenkins answered ${response.status} to whoAmI; check \`origin\``);
  }
  const answer: unknown = await response.json().catch(() => undefined);
  const { name, anonymous, authenticated, authorities } = (answer ?? {}) as Record<string, unknown>;
  if (anonymous === true || authenticated === false) return null;
  const hasGroups = Array.isArray(authorities) && authorities.every((group) => typeof group === "string");
  if (anonymous !== false || typeof name !== "string" || !hasGroups) {
    throw invalid("the answer to whoAmI does not name a user and their groups; check `origin`");
  }
  return { user: name, groups: authorities.filter((group) => group !== "authenticated") };
}
