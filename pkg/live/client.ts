// Requests to one Jenkins. Replies hold secrets, so no error here shows any part of one.

import { PolicyError } from "jenkins-authz";
import { isRecord } from "../binding/arguments.js";
import { LIMITS } from "../generated/constants.js";
import type { Connection, SnapshotProgress } from "./options.js";

const REPLY_BYTES = LIMITS.FILE_BYTES;
/** Jenkins, or the proxy before it, is busy or restarting. */
const PASSING_STATUSES = [429, 502, 503, 504];
const FIRST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 30_000;

/** Jenkins restarted or was edited while it was read, so what has been read may not fit together. */
export class Changed extends Error {}

export interface Reply {
  status: number;
  /** Empty unless the status is 200. */
  body: Uint8Array;
}

/** A reason to ask again, and the error if asking again does not help. */
interface Setback {
  error: PolicyError;
  pause?: number;
}

export class Client {
  readonly #connection: Connection;
  /** What ends each request and pause that is under way. */
  readonly #waiting = new Set<() => void>();
  #isStopped = false;
  #session: string | undefined;
  #hasAnswered = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  get hasCredentials(): boolean {
    return this.#connection.authorization !== undefined;
  }

  /** Ends every request and pause that is under way. */
  stop(): void {
    this.#isStopped = true;
    for (const end of this.#waiting) end();
  }

  /** `path` is relative to Jenkins' root. Redirects and refused credentials are errors; any other status is returned. */
  async request(path: string, method: "GET" | "POST" = "GET"): Promise<Reply> {
    for (let attempt = 0; ; attempt++) {
      const outcome = await this.#attempt(path, method);
      if (!("error" in outcome)) return outcome;
      if (attempt >= this.#connection.retries) throw outcome.error;
      await this.#pause(Math.min(outcome.pause ?? FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS));
    }
  }

  /** The JSON object at `path`, or the status if that is one of `tolerated`. */
  async json<S extends number = never>(path: string, ...tolerated: S[]): Promise<Record<string, unknown> | S> {
    const { status, body } = await this.request(path);
    if (tolerated.includes(status as S)) return status as S;
    if (status !== 200) throw this.unexpected(path, `status ${status}`);
    try {
      return this.object(path, JSON.parse(new TextDecoder().decode(body)));
    } catch {
      throw this.unexpected(path, "something that is not Jenkins' JSON, perhaps a login page");
    }
  }

  object(path: string, value: unknown): Record<string, unknown> {
    if (isRecord(value)) return value;
    throw this.unexpected(path);
  }

  list(path: string, value: unknown): unknown[] {
    if (Array.isArray(value)) return value;
    throw this.unexpected(path);
  }

  objects(path: string, value: unknown): Record<string, unknown>[] {
    return this.list(path, value).map((member) => this.object(path, member));
  }

  text(path: string, value: unknown): string {
    // Half a surrogate pair cannot be put into a URL.
    if (typeof value === "string" && !/\p{Surrogate}/u.test(value)) return value;
    throw this.unexpected(path);
  }

  /** A name that is safe as one segment of a path. */
  segment(path: string, value: unknown): string {
    const name = this.text(path, value);
    if (/^\.{0,2}$|\//.test(name)) throw this.unexpected(path, "a name that nothing in Jenkins can have");
    return name;
  }

  unexpected(path: string, what = "JSON of an unknown shape"): PolicyError {
    return this.failure("unexpected-reply", path, `answered with ${what}`);
  }

  failure(code: string, path: string, problem: string): PolicyError {
    return new PolicyError(`${this.#connection.root}${path.replace(/\?.*/, "")} ${problem}`, { code });
  }

  /** Visits each of `all`, a few at a time. `all` may grow meanwhile. */
  async each<T>(stage: SnapshotProgress["stage"], all: readonly T[], visit: (one: T) => Promise<void>): Promise<void> {
    const { concurrency, onProgress } = this.#connection;
    let [started, done] = [0, 0];
    await new Promise<void>((resolve, reject) => {
      const fill = () => {
        if (done === all.length) resolve();
        while (started < all.length && started - done < concurrency) {
          visit(all[started++] as T)
            .then(() => {
              onProgress({ stage, done: ++done, total: all.length });
              fill();
            })
            .catch(reject);
        }
      };
      fill();
    });
  }

  async #attempt(path: string, method: string): Promise<Reply | Setback> {
    const { root, authorization, timeout, fetch } = this.#connection;
    this.#checkIsWanted();
    const request = new AbortController();
    const abort = () => request.abort();
    const timer = setTimeout(abort, timeout);
    const forget = this.#onStop(abort);
    try {
      const response = await fetch(root + path, {
        method,
        headers: authorization ? { authorization } : {},
        redirect: "manual",
        // With a session's cookie, Jenkins would not look at the token.
        credentials: "omit",
        signal: request.signal,
      });
      this.#hasAnswered = true;
      return await this.#receive(path, response);
    } catch (thrown) {
      if (thrown instanceof PolicyError || thrown instanceof Changed) throw thrown;
      this.#checkIsWanted();
      if (request.signal.aborted) throw this.failure("timed-out", path, `did not answer within ${timeout / 1000} s`);
      const error = this.failure("unreachable", path, `cannot be reached${systemCode(thrown)}`);
      // Only a Jenkins that was there a moment ago is likely to come back.
      if (!this.#hasAnswered) throw error;
      return { error };
    } finally {
      clearTimeout(timer);
      forget();
    }
  }

  async #receive(path: string, response: Response): Promise<Reply | Setback> {
    const { status, headers } = response;
    const session = headers.get("x-jenkins-session") ?? this.#session;
    const hasRestarted = this.#session !== undefined && session !== this.#session;
    this.#session = session;
    if (status === 200 && !hasRestarted) return { status, body: await this.#bodyOf(path, response) };
    await response.body?.cancel();
    if (hasRestarted) throw new Changed();
    if (PASSING_STATUSES.includes(status)) {
      const error = this.failure("unavailable", path, `keeps answering with status ${status}; try again later`);
      return { error, pause: pauseAskedFor(headers.get("retry-after")) };
    }
    if (status === 401) {
      const advice = this.hasCredentials ? "check the user and their API token" : "give a user and their API token";
      throw this.failure("refused-credentials", path, `answered with status 401; ${advice}`);
    }
    // A browser shows a redirect that it has not followed as status 0.
    if (status === 0 || (status >= 300 && status < 400)) {
      const advice = "give Jenkins' own URL, with its scheme and context path, past any single sign-on";
      throw this.failure("redirected", path, `redirects, and no redirect is followed; ${advice}`);
    }
    return { status, body: new Uint8Array() };
  }

  async #bodyOf(path: string, response: Response): Promise<Uint8Array> {
    const reader = response.body?.getReader();
    const chunks: Uint8Array[] = [];
    let length = 0;
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      length += next.value.length;
      if (length > REPLY_BYTES) {
        await reader?.cancel();
        throw this.failure("limit-exceeded", path, `answered with more than ${REPLY_BYTES >> 20} MiB`);
      }
      chunks.push(next.value);
    }
    return new Uint8Array(await new Blob(chunks as BlobPart[]).arrayBuffer());
  }

  #pause(milliseconds: number): Promise<void> {
    this.#checkIsWanted();
    return new Promise((resolve) => {
      const end = () => {
        clearTimeout(timer);
        forget();
        resolve();
      };
      const timer = setTimeout(end, milliseconds);
      const forget = this.#onStop(end);
    });
  }

  #checkIsWanted(): void {
    if (this.#isStopped) throw new PolicyError("the snapshot was stopped", { code: "aborted" });
  }

  #onStop(action: () => void): () => void {
    this.#waiting.add(action);
    return () => this.#waiting.delete(action);
  }
}

/** `Retry-After` is a number of seconds or a date. */
function pauseAskedFor(header: string | null): number | undefined {
  const milliseconds = /^\d+$/.test(header ?? "") ? Number(header) * 1000 : Date.parse(header ?? "") - Date.now();
  return milliseconds >= 0 ? milliseconds : undefined;
}

/** Such as ECONNREFUSED or CERT_HAS_EXPIRED. The error's message could quote a request or a reply. */
function systemCode(thrown: unknown): string {
  const { code, cause } = Object(thrown) as { code?: unknown; cause?: { code?: unknown } };
  const found = cause?.code ?? code;
  return typeof found === "string" && /^[A-Z0-9_]{1,50}$/.test(found) ? ` (${found})` : "";
}
