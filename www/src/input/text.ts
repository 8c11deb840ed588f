import type { Diagnostic } from "jenkins-authz";

// A file as the source view shows it. The engine gets the bytes themselves until the text is typed in.
export function textOf(content: string | Uint8Array): string {
  if (typeof content === "string") return content;
  const [first, second] = content;
  const encoding =
    first === 0xff && second === 0xfe ? "utf-16le" : first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(content);
  } catch {
    return new TextDecoder("latin1").decode(content);
  }
}

export const isMarkup = (text: string): boolean => /^\s*</.test(text);

/** The names in the warnings about variables that have no value. */
export function missingVariables(findings: Pick<Diagnostic, "about">[]): string[] {
  return [...new Set(findings.flatMap(({ about }) => about?.variable ?? []))];
}
