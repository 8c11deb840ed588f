// Everything that reaches a terminal. Users' text is escaped before it gets here or on its way.
import type { Resource, Severity, Sid, SourceLocation } from "jenkins-authz";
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

export function quoted(name: string): string {
  return `\`${printable(name)}\``;
}

export function place({ file = "", line, column }: SourceLocation): string {
  return `${printable(file)}:${line}:${column}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function sidParts(sid: Sid): [kind: "user" | "group" | "either", name: string] {
  return "user" in sid ? ["user", sid.user] : "group" in sid ? ["group", sid.group] : ["either", sid.either];
}

export function resourceParts(
  resource: Resource | undefined,
): [kind: "jenkins" | "item" | "agent" | "view", name: string] {
  if (resource === null || resource === undefined) return ["jenkins", ""];
  if (typeof resource === "string") return ["item", resource];
  return "agent" in resource ? ["agent", resource.agent] : ["view", resource.view];
}

/** `quote` makes a name safe for where the text is going. */
export function describeSid(sid: Sid, quote = quoted): string {
  const [kind, name] = sidParts(sid);
  return `${kind === "either" ? "user or group" : kind} ${quote(name)}`;
}

export function describeResource(resource: Resource | undefined, quote = quoted): string {
  const [kind, name] = resourceParts(resource);
  if (kind === "jenkins") return "Jenkins";
  if (kind === "agent" && name === "") return "the built-in node";
  return kind === "item" ? quote(name) : `${kind} ${quote(name)}`;
}
