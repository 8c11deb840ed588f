import { UNPRINTABLE } from "../generated/constants.js";

const SHORT: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Text with its invisible, control and direction-changing characters escaped, as in the engine's own messages. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const digits = (character.codePointAt(0) ?? 0).toString(16).padStart(4, "0");
    return SHORT[character] ?? (digits.length > 4 ? `\\u{${digits}}` : `\\u${digits}`);
  });
}
