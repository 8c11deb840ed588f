// Telling of what could not be settled, beside the answer that it bears on.

import type { Gap } from "jenkins-authz";
import { printable } from "../text/printable.js";
import { plural } from "../text/words.js";
import { place } from "./terminal.js";

const SHOWN = 3;

/** A plain line for each of the first few. */
export function gapLines(gaps: Gap[] = []): string[] {
  const lines = gaps.slice(0, SHOWN).map(({ kind, message, fix, location }) => {
    const where = location ? ` (${place(location)})` : "";
    return `this may not be Jenkins' answer: ${printable(message)}; ${printable(fix)}${where} [${kind}]`;
  });
  return gaps.length > SHOWN ? [...lines, `${plural(gaps.length - SHOWN, "more gap")} could change it too`] : lines;
}
