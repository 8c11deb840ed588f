// Checks the types of a caller's arguments. What the names in them mean is the engine's business.
import { invalid, invalidArgument, PolicyError } from "./error.js";

const LONE_SURROGATE = /\p{Surrogate}/u;

/** A string that survives the trip to UTF-8; a lone surrogate would turn into another name. */
export function text(what: string, value: unknown): string {
  if (typeof value !== "string") throw invalidArgument(what, "a string", value);
  if (LONE_SURROGATE.test(value)) throw invalid(`${what} has a lone surrogate`);
  return value;
}

export function list(what: string, value: unknown): readonly unknown[] {
  if (!Array.isArray(value)) throw invalidArgument(what, "an array", value);
  return value;
}

/** A plain array, which `slice` need not give: a subclass or a proxy would still run its getters. */
export function copyOf(values: readonly unknown[], start: number, end: number): unknown[] {
  const copy = new Array<unknown>(Math.max(0, end - start));
  for (let index = 0; index < copy.length; index++) copy[index] = values[start + index];
  return copy;
}

export function texts(what: string, value: unknown): string[] {
  return Array.from(list(what, value), (each) => text(`each of ${what}`, each));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** An object with no keys but these, so that a misspelt one cannot change the question unnoticed. */
export function fields(what: string, value: unknown, known: readonly string[]): Record<string, unknown> {
  if (!isRecord(value)) throw invalidArgument(what, "an object", value);
  if (Object.keys(value).some((key) => !known.includes(key) && value[key] !== undefined)) {
    throw invalid(`${what} may have only the keys ${known.join(", ")}`);
  }
  return value;
}

const GROUPS = 100_000;
const NO_GROUPS: readonly unknown[] = [];

/** A subject with no getter left to run. A user with nothing more is just their name. */
export type PlainSubject =
  null | string | typeof SYSTEM | { user: string; groups: readonly unknown[]; standIn: boolean };
export const SYSTEM = Symbol("SYSTEM");

/**
 * Reads each part of a subject once. A getter in it may ask the same policy another question, which overwrites what the
 * engine's memory holds of this one. So every call reads all its arguments before it writes anything there.
 */
export function plainSubject(subject: unknown): PlainSubject {
  if (typeof subject === "string" || subject === null) return subject;
  if (typeof subject === "object") {
    const { user, system, groups, standIn } = subject as Record<string, unknown>;
    if (typeof user === "string" && (system === undefined || system === false)) {
      return { user, groups: groups === undefined ? NO_GROUPS : copyOfGroups(groups), standIn: standIn === true };
    }
    if (system === true && user === undefined && Object.hasOwn(subject, "system")) return SYSTEM;
  }
  throw invalidArgument("the subject", "null, a user name, { user, groups } or { system: true }", subject);
}

function copyOfGroups(groups: unknown): unknown[] {
  const given = list("groups", groups);
  const { length } = given;
  if (length > GROUPS) throw new PolicyError(`a subject has more than ${GROUPS} groups`, { code: "limit-exceeded" });
  return copyOf(given, 0, length);
}

/** A subject as the engine takes it: a tag, then names. */
export function taggedSubject(subject: unknown): string[] {
  const plain = plainSubject(subject);
  if (plain === null) return ["visitor"];
  if (plain === SYSTEM) return ["system"];
  if (typeof plain === "string") return ["user", text("the user", plain)];
  return [plain.standIn ? "standIn" : "user", text("the user", plain.user), ...texts("groups", plain.groups)];
}

type TaggedResource = ["root"] | ["item" | "agent" | "view", string];

/** A resource with no getter left to run. An item is just its name. */
export type PlainResource = string | TaggedResource;

export function plainResource(resource: unknown): PlainResource {
  return typeof resource === "string" ? resource : taggedResource(resource);
}

/** A resource as the engine takes it: a tag, then its name. */
export function taggedResource(resource: unknown): TaggedResource {
  if (resource === undefined || resource === null) return ["root"];
  if (typeof resource === "string") return ["item", text("the item", resource)];
  if (typeof resource === "object") {
    const { agent, view } = resource as { agent?: unknown; view?: unknown };
    if (agent !== undefined && view === undefined) return ["agent", text("the agent", agent)];
    if (view !== undefined && agent === undefined) return ["view", text("the view", view)];
  }
  throw invalidArgument("the resource", "null, a full name, { agent } or { view }", resource);
}

/** A trigger as the engine takes it. */
export function triggerArguments(upstream: unknown, downstream: unknown, via: unknown): [string[], string, string] {
  return [
    Array.isArray(upstream) ? texts("the upstreams", upstream) : [text("the upstream", upstream)],
    text("the downstream", downstream),
    via === undefined ? "buildStep" : text("the trigger cause", via),
  ];
}

export function isContent(value: unknown): value is string | Uint8Array {
  // Not `instanceof`: test runners and edge sandboxes hand over arrays from another realm.
  return (
    typeof value === "string" ||
    (ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array")
  );
}

/** The text or the bytes of a file. */
export function content(what: string, value: unknown): string | Uint8Array {
  if (!isContent(value)) throw invalidArgument(what, "a string or a Uint8Array", value);
  if (typeof value === "string") return text(what, value);
  try {
    // Fails here for a detached buffer, and not halfway through a copy inside the engine.
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  } catch (cause) {
    throw new PolicyError(`the buffer of ${what} is detached`, { code: "invalid-argument", cause });
  }
}

export function flag(what: string, value: unknown = false): boolean {
  if (typeof value !== "boolean") throw invalidArgument(what, "a boolean", value);
  return value;
}
