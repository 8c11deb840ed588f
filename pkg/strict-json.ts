import { isRecord, text } from "./arguments.js";
import { PolicyError } from "./error.js";
import { printable } from "./printable.js";

const NESTING = 200;
/** One object can appear many times in a value, so a small value can spell out a vast one. */
const VALUES = 4_000_000;
const CHARACTERS = 2 ** 26;

/** `value` as JSON. What `JSON.stringify` would drop, change or choke on is an error. */
export function strictJson(value: unknown, root: string, code: string): string {
  const ancestors: object[] = [];
  const path: (string | number)[] = [root];
  let values = 0;
  let characters = 0;

  const refuse = (problem: string, errorCode = code): never => {
    throw new PolicyError(errorCode, `\`${printable(path.slice(0, 12).join(".").slice(0, 200))}\` ${problem}`);
  };
  const string = (each: string): string => {
    characters += each.length;
    if (characters > CHARACTERS) refuse(`is past the first ${CHARACTERS} characters`, "limit-exceeded");
    return text(`a string in the ${root}`, each);
  };
  const child = (key: string | number, each: unknown): unknown => {
    path.push(key);
    const copied = copy(each);
    path.pop();
    return copied;
  };
  const copy = (each: unknown): unknown => {
    if (++values > VALUES) refuse(`is past the first ${VALUES} values`, "limit-exceeded");
    if (typeof each === "string") return string(each);
    if (each === null || typeof each === "boolean" || Number.isFinite(each)) return each;
    if (!Array.isArray(each) && !isRecord(each))
      return refuse("is not a string, number, boolean, array or plain object");
    if (ancestors.includes(each)) refuse("contains itself");
    if (ancestors.push(each) > NESTING) refuse(`is nested more than ${NESTING} levels deep`, "limit-exceeded");
    const copied = Array.isArray(each)
      ? Array.from(each, (element, index) => child(index, element))
      : Object.fromEntries(
          Object.entries(each)
            .filter(([, member]) => member !== undefined)
            .map(([key, member]) => [string(key), child(key, member)]),
        );
    ancestors.pop();
    return copied;
  };
  return JSON.stringify(copy(value));
}
