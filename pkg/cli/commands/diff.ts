import type { Change, Diagnostic, Diff, Doubt, Gap, Policy } from "jenkins-authz";
import { markdownCode } from "../../text/escape.js";
import { printable } from "../../text/printable.js";
import { describeResource, describeSid, quoted, sidParts } from "../../text/words.js";
import { ChangeNotes } from "../change-notes.js";
import { type Command, Exit, JSON_OPTION } from "../command.js";
import { announced, LOADING_OPTIONS, loadingOf, Opened } from "../open.js";
import { json, place, print, style } from "../terminal.js";

const DOUBTS: Record<Doubt, string> = {
  pattern: "a pattern was too hard to reason about, so there may be other changes",
  gapsDiffer: "the two differ in settings that could not be settled",
  notVisible: "a snapshot could not see everything, so there may be other changes",
  throughGap: "the two differ in ways that may take effect through settings that could not be settled",
};
const GAPS_SHOWN = 5;
/** GitHub refuses a comment of more than 65,536 characters. */
const MARKDOWN_CHARACTERS = 60_000;

export const diff: Command = {
  name: "diff",
  operands: ["OLD", "NEW"],
  summary: "Show who gains and loses what between two policies",
  exits: "0 if access is the same, 1 if it changes or that cannot be ruled out",
  options: {
    format: { value: "FORMAT", help: "text (default), json or markdown" },
    "fail-on": { value: "EFFECT", help: "any (default), gained or lost" },
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
    with: { value: "FILE", help: "add a policy document to both; repeatable" },
    "old-with": { value: "FILE", help: "add one to OLD alone; repeatable" },
    "new-with": { value: "FILE", help: "add one to NEW alone; repeatable" },
  },
  examples: ["diff base/jenkins.yaml jenkins.yaml --format markdown", "diff /var/lib/jenkins casc/ --fail-on gained"],
  run(call) {
    const [format, failOn] = [
      call.format(["text", "json", "markdown"]),
      call.choice("fail-on", ["any", "gained", "lost"]),
    ];
    const loading = loadingOf(call);
    const side = (index: number, own: string) =>
      new Opened(call.operand(index), { ...loading, with: [...loading.with, ...call.all(own)] });
    const [before, after] = [side(0, "old-with"), side(1, "new-with")];
    // A warning that both sides have is shown for NEW alone.
    const keyOf = ({ code, message }: Diagnostic): string => `${code} ${message}`;
    const stillThere = new Set(after.warnings().map(keyOf));
    announced(call, before, (warning) => !stillThere.has(keyOf(warning)));
    announced(call, after, () => true);
    const result = before.policy.diff(after.policy);
    const caveats = caveatsOf(result, before, after, format === "markdown" ? markdownCode : printable);
    const notes = new ChangeNotes(before.policy, after.policy);
    print(format === "json" ? json(result) : (format === "text" ? asText : asMarkdown)(result, notes, caveats));
    const fails = !result.complete || result.changes.some(({ effect }) => failOn === "any" || effect === failOn);
    return fails ? Exit.No : Exit.Yes;
  },
};

/** Who gains and loses between an opened policy and a changed version of it, as `diff` prints that. */
export function describeDiff(result: Diff, before: Opened, after: Policy): string {
  const changed = { policy: after, relocated: before.relocated.bind(before) };
  return asText(result, new ChangeNotes(before.policy, after), caveatsOf(result, before, changed, printable));
}

type Side = Pick<Opened, "policy" | "relocated">;

/** Why the diff is incomplete and which gaps make it so, or that it leaves out what is unknown on both sides alike. */
function caveatsOf({ doubts = [] }: Diff, before: Side, after: Side, escaped: (text: string) => string): string[] {
  const added = after.relocated(after.policy.gapsNotIn(before.policy));
  const removed = before.relocated(before.policy.gapsNotIn(after.policy));
  // A script that has changed is on both lists, and is shown once.
  const subjectOf = ({ kind, affects, about }: Gap): string => JSON.stringify([kind, affects, about]);
  const addedSubjects = new Set(added.map(subjectOf));
  const changed = [...added, ...removed.filter((gap) => !addedSubjects.has(subjectOf(gap)))];
  const isAnyToBlame = doubts.includes("throughGap") || (doubts.includes("gapsDiffer") && changed.length === 0);
  const shown = isAnyToBlame ? after.relocated(after.policy.gaps) : changed;
  const lines = shown
    .slice(0, GAPS_SHOWN)
    .map(({ message, fix, location }) => escaped(`${location ? `${place(location)}: ` : ""}${message}; ${fix}`));
  const caveats = [...doubts.map((doubt) => `The comparison is incomplete: ${DOUBTS[doubt]}.`), ...lines];
  const isUnread = after.policy.warnings.some(({ gap }) => gap);
  return doubts.length === 0 && isUnread
    ? ["Some settings could not be read. They are the same on both sides; see the load warnings."]
    : caveats;
}

interface Line {
  /** `typed` is the loss that comes of giving an untyped entry a type. */
  effect: Change["effect"] | "typed";
  who: string;
  what: string;
  where: string;
  /** For `typed`, who keeps it; for a gain, what its holder lacks to use it. */
  note: string;
  /** For a name that has an untyped entry: `who`, as both a user and a group. */
  either?: string;
}

/** One line for all the permissions that someone gains or loses in one place. */
function linesOf(changes: Change[], notes: ChangeNotes, quote: (name: string) => string): Line[] {
  const lines = new Map<string, Line>();
  for (const change of changes) {
    const { sid, permission, via } = change;
    const [who, where] = [whoOf(change, quote), whereOf(change, quote)];
    const what =
      permission === undefined
        ? `triggering${via ? ` via ${via}` : ""}`
        : /^[\w /]+$/.test(permission)
          ? permission
          : quote(permission);
    const [keeper, lack] = [notes.keptBy(change), change.lacks];
    const effect = keeper ? "typed" : change.effect;
    const needed = lack && `${lack.permission}${lack.item === undefined ? "" : ` on ${quote(lack.item)}`}`;
    const note = keeper ? describeSid(keeper, quote) : (needed ?? "");
    const isPlain = sid && who === describeSid(sid, quote) && notes.isUntyped(change);
    const either = isPlain ? describeSid({ either: sidParts(sid)[1] }, quote) : undefined;
    const key = JSON.stringify([effect, who, where, note]);
    const earlier = lines.get(key);
    lines.set(key, { effect, who, where, note, either, what: earlier ? `${earlier.what}, ${what}` : what });
  }
  // Gains first: they are what a reviewer must not miss.
  const merged = withUntypedAsOne([...lines.values()]);
  return ["gained", "lost", "typed"].flatMap((effect) => merged.filter((line) => line.effect === effect));
}

/** An untyped entry changes things for a user and for a group of its name alike. */
function withUntypedAsOne(lines: Line[]): Line[] {
  const merged = new Map<string, Line>();
  for (const line of lines) {
    const { effect, who, what, where, note, either } = line;
    const key = JSON.stringify([effect, either ?? who, what, where, note]);
    merged.set(key, merged.has(key) && either ? { ...line, who: either } : line);
  }
  return [...merged.values()];
}

function unusable(note: string): string {
  return note && `; to use it they also need ${note}`;
}

function whoOf({ sid, with: others = [], upstream = "", pattern }: Change, quote: (name: string) => string): string {
  if (!sid) return `upstream ${quote(upstream)}${pattern === undefined ? "" : ` and the like (${quote(pattern)})`}`;
  const meanings: Record<string, string> = {
    "user anonymous": " (visitors)",
    "group authenticated": " (every logged-in user)",
  };
  const also = others.map((other) => ` and ${describeSid(other, quote)}`).join("");
  return `${describeSid(sid, quote)}${meanings[sidParts(sid).join(" ")] ?? ""}${also}${also && " together"}`;
}

function whereOf({ sid, resource, alsoOn = [], pattern, ifEnabled }: Change, quote: (name: string) => string): string {
  const names = [describeResource(resource, quote), ...alsoOn.map(quote)].join(", ");
  const where = sid && pattern !== undefined ? `${names} and the like (${quote(pattern)})` : names;
  return ifEnabled ? `${where}, if Jenkins has that switched on` : where;
}

function asText({ changes, complete }: Diff, notes: ChangeNotes, caveats: string[]): string {
  const lines = linesOf(changes, notes, quoted).map(({ effect, who, what, where, note }) => {
    if (effect === "typed") {
      return `${style("yellow", "~")} ${note} keeps ${printable(what)} on ${where}; the entry is now typed, so it no longer also matches ${who}`;
    }
    const [sign, verb] = effect === "gained" ? [style("green", "+"), "gains"] : [style("red", "-"), "loses"];
    return `${sign} ${who} ${verb} ${printable(what)} on ${where}${unusable(note)}`;
  });
  if (lines.length === 0 && complete) lines.push("no change in access");
  return [...lines, ...caveats.map((caveat) => style("yellow", caveat))].join("\n");
}

function asMarkdown({ changes, complete }: Diff, notes: ChangeNotes, caveats: string[]): string {
  const lines = linesOf(changes, notes, markdownCode);
  let room = MARKDOWN_CHARACTERS;
  const rows = lines.map(({ effect, who, what, where, note }) =>
    effect === "typed"
      ? `| typed | ${note} keeps it; the entry no longer also matches ${who} | ${what} | ${where} |`
      : `| ${effect === "gained" ? "**gained**" : "lost"} | ${who} | ${what} | ${where}${unusable(note)} |`,
  );
  const shown = rows.filter((row) => {
    room -= row.length + 1;
    return room >= 0;
  });
  const [gains, losses, typed] = ["gained", "lost", "typed"].map(
    (kind) => lines.filter(({ effect }) => effect === kind).length,
  );
  return [
    "### Jenkins access",
    lines.length > 0 && `${gains} gained, ${losses} lost${typed ? `, ${typed} typed` : ""}.`,
    lines.length > 0 && ["| | Who | What | Where |", "|---|---|---|---|", ...shown].join("\n"),
    shown.length < rows.length &&
      `${rows.length - shown.length} more rows do not fit; run \`jenkins-authz diff\` to see them.`,
    lines.length === 0 && complete && "No change in access.",
    ...caveats.map((caveat) => `> ${caveat}`),
  ]
    .filter(Boolean)
    .join("\n\n");
}
