import type { Explanation } from "jenkins-authz";
import { printable } from "../text/printable.js";
import { gapLines } from "./gaps.js";
import { place, style } from "./terminal.js";

/** The word that a person would use for the outcome. */
export function verdictOf({ access, allowed }: Explanation): string {
  return access ?? (allowed ? "allowed" : "refused");
}

export function headline(explanation: Explanation): string {
  const verdict = verdictOf(explanation);
  return `${style(verdict === "allowed" ? "green" : "red", verdict)}: ${printable(explanation.summary)}`;
}

/** The steps, the hints and the warnings, a line each. `paint` is for text that does not go to the terminal. */
export function details({ steps, hints, warnings, gaps }: Explanation, paint = style): string[] {
  const at = ({ location }: Explanation["steps"][number] | Explanation["warnings"][number]): string =>
    location ? ` ${paint("dim", `(${place(location)})`)}` : "";
  return [
    ...steps.map((step) => `  ${paint("dim", step.kind.padEnd(12))} ${printable(step.message)}${at(step)}`),
    ...hints.map((hint) => `  ${paint("cyan", "hint".padEnd(12))} ${printable(hint)}`),
    ...warnings
      .filter(({ gap }) => !gap)
      .map((warning) => `  ${paint("yellow", "warning".padEnd(12))} ${printable(warning.message)}${at(warning)}`),
    ...gapLines(gaps).map((line) => `  ${paint("yellow", "gap".padEnd(12))} ${line}`),
  ];
}
