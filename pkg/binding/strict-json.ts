import { LIMITS } from "../generated/constants.js";
import { printable } from "../text/printable.js";
import { isRecord, text } from "./arguments.js";
import { PolicyError } from "./error.js";

const { NESTING } = LIMITS;
const CHARACTERS = 2 ** 26;

/** `value` as JSON. What `JSON.stringify` would drop, change or choke on is an error. */
export function strictJson(value: unknown, root: string, code: string): string {
  const path: (string | number)[] = [root];
  // One object can appear many times, so a small value can spell out a vast one. Writing each once finds that out
  // at once. `null` marks those that are still being written.
  const written = new Map<object, string | null>();

  const refuse = (problem: string, errorCode = code): never => {
    throw new PolicyError(`\`${printable(path.slice(0, 12).join(".").slice(0, 200))}\` ${problem}`, {
      code: errorCode,
    });
  };
  const string = (each: string): string => JSON.stringify(text(`a string in the ${root}`, each));
  const append = (json: string, key: string | number, member: unknown): string => {
    path.push(key);
    const added = `${typeof key === "string" ? `${string(key)}:` : ""}${write(member)}`;
    path.pop();
    if (json.length + added.length > CHARACTERS)
      refuse(`is longer than ${CHARACTERS} characters as JSON`, "limit-exceeded");
    return json === "" ? added : `${json},${added}`;
  };
  const write = (each: unknown): string => {
    if (typeof each === "string") return string(each);
    if (each === null || typeof each === "boolean" || Number.isFinite(each)) return String(each);
    if (!Array.isArray(each) && !isRecord(each))
      return refuse("is not a string, number, boolean, array or plain object");
    const known = written.get(each);
    if (known !== undefined) return known ?? refuse("contains itself");
    if (path.length > NESTING) refuse(`is nested more than ${NESTING} levels deep`, "limit-exceeded");
    written.set(each, null);
    let json = "";
    if (Array.isArray(each)) for (const [index, element] of each.entries()) json = append(json, index, element);
    else for (const [key, member] of Object.entries(each)) if (member !== undefined) json = append(json, key, member);
    json = Array.isArray(each) ? `[${json}]` : `{${json}}`;
    written.set(each, json);
    return json;
  };
  return write(value);
}
