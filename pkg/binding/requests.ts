// `authorizeRequest`'s way in and out of the engine's memory. The layout is that of src/wasm/requests.rs.

import type { Engine } from "#engine";
import type { RequestDecision } from "../generated/types.js";
import { badRoute, isFixed, type Route, toRows } from "../policy/routes.js";
import { fields } from "./arguments.js";
import { asPolicyError, invalidArgument, PolicyError } from "./error.js";
import type { Handles } from "./handles.js";
import { engineExports } from "./module.js";
import { writeText } from "./write-text.js";

export const ACCESS = ["allowed", "forbidden", "hidden"] as const;
/** Longer than any path that the engine accepts, so what is cut here is still too long there. */
const LONGEST = 1 << 16;
const BYTES_PER_UNIT = 3;

const NO_ROUTES: readonly Route[] = Object.freeze([]);

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export class Requests {
  readonly #engine: Engine;
  readonly #handles: Handles;
  /** The routes that the engine holds, if they cannot have changed since. */
  #routes: unknown = NO_ROUTES;
  #inbox = 0;
  #capacity = 0;
  // Views of the engine's whole memory, which become empty whenever it grows.
  #bytes = new Uint8Array();
  #words = new Uint32Array();

  constructor(engine: Engine, handles: Handles) {
    this.#handles = handles;
    this.#engine = engine;
  }

  /** Gives the engine the routes in `options`. */
  configure(options: unknown): void {
    const given = options === undefined ? undefined : fields("the options", options, ["routes"]).routes;
    const routes = given === undefined ? NO_ROUTES : given;
    if (routes === this.#routes) return;
    const [rows, staysTheSame] = [toRows(routes), isFixed(routes as Route[])];
    this.#routes = undefined;
    this.#engine.clear_routes();
    // Open paths go first, so that only Jenkins' own checks can be what keeps one shut.
    for (const [index, [base, methods, path]] of rows.entries()) {
      if (base !== 0) continue;
      this.#engine.add_route(base, methods, path, "", false);
      const tried = methods === "ANY" ? ["GET", "POST"] : methods.split(",");
      if (tried.some((method) => this.#visit(method, `/${path}`).access !== "allowed")) {
        throw badRoute(index, "cannot be open, since Jenkins checks a permission there");
      }
    }
    for (const [index, row] of rows.entries()) {
      try {
        if (row[0] !== 0) this.#engine.add_route(...row);
      } catch (thrown) {
        const { message, code } = asPolicyError(thrown);
        throw new PolicyError(`routes[${index}]: ${message}`, { code });
      }
    }
    if (staysTheSame) this.#routes = routes;
  }

  /** `user` and `groups` are as `Handles.subject` left them, for the user of this `name`. */
  judge(user: number, groups: number, name: string, method: unknown, path: unknown): RequestDecision {
    if (typeof method !== "string") throw invalidArgument("the method", "a string", method);
    if (typeof path !== "string") throw invalidArgument("the path", "a string", path);
    const needed = BYTES_PER_UNIT * Math.min(name.length + method.length + path.length, 3 * LONGEST);
    if (needed >= this.#capacity) {
      this.#capacity = needed + 1024;
      this.#inbox = this.#engine.request_inbox(this.#capacity) >>> 0;
    }
    this.#refresh();
    const nameEnd = this.#write("the user", name, 0);
    const methodEnd = this.#write("the method", method, nameEnd);
    const address = this.#engine.judge(user, groups, nameEnd, methodEnd, this.#write("the path", path, methodEnd));
    if (address === 0) throw new PolicyError("the request did not reach the engine whole");
    this.#refresh();
    return this.#decision(address >>> 2);
  }

  #visit(method: string, path: string): RequestDecision {
    return this.judge(this.#handles.subject(null), this.#handles.groupCount, "", method, path);
  }

  #refresh(): void {
    if (this.#bytes.length > 0) return;
    const { buffer } = engineExports().memory;
    this.#bytes = new Uint8Array(buffer);
    this.#words = new Uint32Array(buffer);
  }

  /** Returns where in the inbox `value` ends. */
  #write(what: string, value: string, offset: number): number {
    const room = BYTES_PER_UNIT * Math.min(value.length, LONGEST);
    return offset + writeText(what, value, this.#bytes, this.#inbox + offset, room);
  }

  #decision(record: number): RequestDecision {
    const words = this.#words;
    const access = ACCESS[words[record] ?? 1] ?? "forbidden";
    const classified = words[record + 1] === 1;
    const reachable = words[record + 2] === 1;
    const kind = words[record + 3];
    const permission = this.#read(record + 6);
    const reason = this.#read(record + 10);
    const decision: RequestDecision = { access, classified, reachable, reason };
    if (permission !== "") decision.permission = permission;
    if (permission !== "" && kind !== 0) {
      const name = this.#read(record + 8);
      decision.resource = kind === 1 ? name : kind === 2 ? { agent: name } : { view: name };
    }
    if (words[record + 4] !== 0) decision.readOnly = words[record + 4] === 2;
    if (words[record + 5] === 1) decision.requiresPost = true;
    if (words[record + 13] !== 0)
      decision.parameters = this.#read(record + 12)
        .trimEnd()
        .split(" ");
    return decision;
  }

  /** For short ASCII text a loop is quicker than a call into the host's `TextDecoder`. */
  #read(word: number): string {
    const bytes = this.#bytes;
    const start = this.#words[word] ?? 0;
    const units = new Array<number>(this.#words[word + 1] ?? 0);
    for (let index = 0; index < units.length; index++) {
      const byte = bytes[start + index] ?? 0;
      if (byte > 0x7f) return decoder.decode(bytes.subarray(start, start + units.length));
      units[index] = byte;
    }
    return String.fromCharCode.apply(null, units);
  }
}
