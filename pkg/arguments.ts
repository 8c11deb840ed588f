// Checks the types of a caller's arguments. What the names in them mean is the engine's business.
import { invalidArgument, PolicyError } from "./error.js";

const LONE_SURROGATE = /\p{Surrogate}/u;

/** A string that survives the trip to UTF-8; a lone surrogate would turn into another name. */
export function text(what: string, value: unknown): string {
  if (typeof value !== "string") throw invalidArgument(what, "a string", value);
  if (LONE_SURROGATE.test(value)) throw new PolicyError(`${what} has a lone surrogate`, { code: "invalid-argument" });
  return value;
}

export function list(what: string, value: unknown): readonly unknown[] {
  if (!Array.isArray(value)) throw invalidArgument(what, "an array", value);
  return value;
}

const GROUPS = 100_000;

export function groupList(groups: unknown): readonly unknown[] {
  const all = list("groups", groups);
  if (all.length > GROUPS)
    throw new PolicyError(`a subject has more than ${GROUPS} groups`, { code: "limit-exceeded" });
  return all;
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
    throw new PolicyError(`${what} may have only the keys ${known.join(", ")}`, { code: "invalid-argument" });
  }
  return value;
}

interface SubjectFields {
  user?: unknown;
  groups?: unknown;
  system?: unknown;
}

/** For a subject that is neither null nor a string: its user and groups, or nothing for SYSTEM. */
export function userFields(subject: unknown): { user: string; groups?: unknown; standIn?: unknown } | undefined {
  if (typeof subject === "object" && subject !== null) {
    const { user, system } = subject as SubjectFields;
    if (typeof user === "string" && (system === undefined || system === false)) return subject as { user: string };
    if (system === true && user === undefined && Object.hasOwn(subject, "system")) return undefined;
  }
  throw invalidArgument("the subject", "null, a user name, { user, groups } or { system: true }", subject);
}

/** A subject as the engine takes it: a tag, then names. */
export function taggedSubject(subject: unknown): string[] {
  if (subject === null) return ["visitor"];
  const named = userFields(typeof subject === "string" ? { user: subject } : subject);
  if (!named) return ["system"];
  return [
    named.standIn === true ? "standIn" : "user",
    text("the user", named.user),
    ...(named.groups === undefined ? [] : texts("groups", groupList(named.groups))),
  ];
}

/** A resource as the engine takes it: a tag, then its name. */
export function taggedResource(resource: unknown): ["root"] | ["item" | "agent" | "view", string] {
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
