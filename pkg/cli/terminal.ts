// Everything that reaches a terminal. Users' text is escaped before it gets here or on its way.
import type { Severity, SourceLocation } from "jenkins-authz";
import { printable } from "../text/printable.js";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export const SEVERITY_STYLES = { error: "red", warning: "yellow", note: "cyan" } as const;

export function style(name: keyof typeof CODES, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const hasColour = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return hasColour ? `\x1b[${CODES[name]}m${text}\x1b[0m` : text;
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** JSON in which nothing can act on a terminal: it leaves C1 controls and direction marks raw otherwise. */
export function json(value: unknown, indent = 2): string {
  return JSON.stringify(value, null, indent).split("\n").map(printable).join("\n");
}

export function complain(severity: Severity, code: string, message: string): void {
  process.stderr.write(
    `${style(SEVERITY_STYLES[severity], severity, process.stderr)}: ${printable(message)} [${code}]\n`,
  );
}

/** One line of progress on a terminal, or with no text its removal. */
export function progress(text = ""): void {
  if (process.stderr.isTTY && process.env.TERM !== "dumb") process.stderr.write(`\r${text.padEnd(40)}\r`);
}

export function place({ file = "", line, column }: SourceLocation): string {
  return `${printable(file)}:${line}:${column}`;
}
