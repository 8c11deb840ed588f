import type { About, Diagnostic, DiagnosticCode, SourceLocation } from "../generated/types.js";
import { printable } from "../text/printable.js";

/** The engine's codes, and three of the package's own. Later versions may add more. */
export type ErrorCode = DiagnosticCode | "internal-error" | "not-initialised" | "policy-freed" | (string & {});

/** Thrown for every bad policy and bad argument. The module stays usable afterwards. */
export class PolicyError extends Error {
  override name = "PolicyError";
  /** A stable name for the cause, such as `unknown-permission`. */
  code: ErrorCode;
  /** The message without the place that it starts with. */
  reason: string;
  /** Where the cause is written, if it is in a file. */
  declare location?: SourceLocation;
  /** The variable, permission, edit or other thing that it is about. */
  declare about?: About;

  constructor(
    reason = "",
    options: { code?: ErrorCode; location?: SourceLocation; about?: About; cause?: unknown } = {},
  ) {
    const { code = "internal-error", location, about } = options;
    const lead = [location && describeLocation(location), about?.edit && `edit ${about.edit}`].filter(Boolean);
    super([...lead, reason].join(": "), options);
    this.code = code;
    this.reason = reason;
    if (location) this.location = location;
    if (about) this.about = about;
  }
}

function describeLocation({ file, line, column }: SourceLocation): string {
  return file === undefined ? `line ${line}, column ${column}` : `${printable(file)}:${line}:${column}`;
}

export function invalid(message: string): PolicyError {
  return new PolicyError(message, { code: "invalid-argument" });
}

/** Says what `value` is without showing it, since it may be a secret. */
export function invalidArgument(what: string, expected: string, value: unknown): PolicyError {
  const got = value === null ? "null" : Array.isArray(value) ? "an array" : typeof value;
  return new PolicyError(`${what} must be ${expected}; got ${got}`, { code: "invalid-argument" });
}

/** Whatever was thrown inside a call: the engine's diagnostic, a trap, or an exception from a caller's getter. */
export function asPolicyError(thrown: unknown): PolicyError {
  if (thrown instanceof PolicyError) return thrown;
  if (isDiagnostic(thrown)) return new PolicyError(thrown.message, thrown);
  const isEngines = thrown instanceof WebAssembly.RuntimeError || thrown instanceof RangeError;
  const [code, message] = isEngines
    ? ["internal-error", "the engine stopped, probably for want of memory"]
    : ["invalid-argument", "reading an argument threw an exception"];
  return new PolicyError(message, { code, cause: thrown });
}

function isDiagnostic(value: unknown): value is Diagnostic {
  return typeof value === "object" && value !== null && !(value instanceof Error) && "severity" in value;
}
