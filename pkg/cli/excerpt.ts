// The source under a finding. A line can hold secrets beside the setting (minified XML, flow YAML, an escaped
// string), so only the first value of a place that the engine calls quotable is shown, with
// what leads up to it where that is plainly harmless.
import type { Diagnostic } from "jenkins-authz";
import { decodeText } from "../text/decode.js";
import { printable } from "../text/printable.js";
import { SEVERITY_STYLES, style } from "./terminal.js";

const KEYS =
  "name|pattern|user|group|either|userOrGroup|permissions?|grantedPermissions|assignments|templateName|strategy|authorizationStrategy";
const LEAD = new RegExp(`^[\\s\\-\\[{]*(<(role|sid|permission)\\b[^<>]*>?|"?(${KEYS})"?\\s*[:(]\\s*\\[?)?$`);
const VALUE = /^(?:- )?("(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|<[\w.$]+|(?:\$\{\w+\}|(?!: |:$| #|, )[^<"'{}\\])+)/;
const TAIL = /^([\s:,"'\]})>/]{0,20}|<\/(permission|sid)>\s*|"( \w+="[^"<>]{0,100}")*\/?>\s*)$/;
const LONGEST = 160;

const decoded = new WeakMap<Uint8Array, string[]>();

/** The line and its underline, or nothing where it is not safe to show. */
export function excerpt({ quotable, severity, location }: Diagnostic, bytes: Uint8Array | undefined): string[] {
  if (!location || !bytes || !quotable) return [];
  if (!decoded.has(bytes)) decoded.set(bytes, decodeText(bytes).split(/\r\n|\r|\n/));
  const line = decoded.get(bytes)?.[location.line - 1] ?? "";
  const [before, from] = [line.slice(0, location.column - 1), line.slice(location.column - 1)];
  const { endLine, endColumn = 0, column } = location;
  const length = endLine === location.line && endColumn > column ? endColumn - column : LONGEST;
  const value = VALUE.exec(from.slice(0, Math.min(length, LONGEST)))?.[0].trimEnd();
  if (!value || value.length === LONGEST || value.includes("\\n")) return [];
  const rest = from.slice(value.length);
  const lead = before.length < LONGEST && LEAD.test(before) ? printable(before.replaceAll("\t", "  ")) : "… ";
  const tail = TAIL.test(rest) && lead !== "… " ? rest.trimEnd() : " …";
  const [number, shown] = [String(location.line), printable(value)];
  return [
    `  ${style("dim", `${number} |`)} ${lead}${shown}${printable(tail)}`,
    `  ${style("dim", `${" ".repeat(number.length)} |`)} ${" ".repeat(lead.length)}${style(SEVERITY_STYLES[severity], "^".repeat(shown.length))}`,
  ];
}
