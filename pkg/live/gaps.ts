// What a snapshot could not see, as gaps that stay in its document.
import type { Gap } from "jenkins-authz";
import { printable } from "../text/printable.js";

/** Past this many, one gap stands for all of them. */
const MOST_NAMED = 100;
const FIX = "take the snapshot with an administrator's API token";

/** Jenkins leaves out what the caller cannot read, and nothing shows that it has. */
export const NO_ADMINISTRATOR: Gap[] = (["items", "views"] as const).map((affects) => ({
  kind: "not-visible",
  affects,
  message: `the snapshot was not taken by an administrator, so ${affects} may be missing from it`,
  fix: FIX,
}));

export function unreadGaps(noun: "item" | "agent", names: string[]): Gap[] {
  const fix = `${FIX}, or load a copy of JENKINS_HOME`;
  const gap = (message: string): Gap => ({ kind: "not-visible", affects: `${noun}s`, message, fix });
  if (names.length > MOST_NAMED) {
    return [gap(`the config.xml of ${names.length} ${noun}s could not be read, so they count as having no matrix`)];
  }
  return names.toSorted().map((name) => ({
    ...gap(`the config.xml of the ${noun} \`${printable(name)}\` could not be read, so it counts as having no matrix`),
    about: { [noun]: name },
  }));
}
