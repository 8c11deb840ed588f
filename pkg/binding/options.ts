// Checks the options of the gate and of a snapshot.

// Not from ./error.js: the gate is a bundle of its own, and a second copy of the class would fail `instanceof`.
import { PolicyError } from "jenkins-authz";

export const invalid = (problem: string): PolicyError => new PolicyError(problem, { code: "invalid-argument" });

/** What an option must be, in words and as a test. */
export type Expectation = [words: string, isValid: (value: unknown) => boolean];

export const A_FUNCTION: Expectation = ["a function", (value) => typeof value === "function"];
export const A_URL: Expectation = ["a URL", (value) => typeof value === "string" || value instanceof URL];
export const A_BOOLEAN: Expectation = ["a boolean", (value) => typeof value === "boolean"];
export const A_STRING: Expectation = ["a string", (value) => typeof value === "string"];

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Expectation {
  const isValid = (value: unknown) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
  return [`a whole number from ${least} to ${most}`, isValid];
}

export function oneOf(...choices: string[]): Expectation {
  return [`one of ${choices.map((choice) => `"${choice}"`).join(", ")}`, (value) => choices.includes(value as string)];
}

/** It is strict, since a misspelt option or a `reportOnly` of `"false"` would let people in. */
export function checkOptions(options: unknown, known: Record<string, Expectation>, required: string[] = []): void {
  if (typeof options !== "object" || options === null) throw invalid("the options must be an object");
  if (Object.keys(options).some((key) => !Object.hasOwn(known, key))) {
    throw invalid(`the options may have only the keys ${Object.keys(known).join(", ")}`);
  }
  for (const [key, [expected, isValid]] of Object.entries(known)) {
    const value = (options as Record<string, unknown>)[key];
    if (value === undefined && !required.includes(key)) continue;
    if (!isValid(value)) throw invalid(`\`${key}\` must be ${expected}`);
  }
}

export function parseUrl(text: string | URL, base?: string | URL): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}
