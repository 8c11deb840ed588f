import type { Diagnostic } from "jenkins-authz";

export const isMarkup = (text: string): boolean => /^\s*</.test(text);

/** The names in the warnings about variables that have no value. */
export function missingVariables(findings: Pick<Diagnostic, "about">[]): string[] {
  return [...new Set(findings.flatMap(({ about }) => about?.variable ?? []))];
}
