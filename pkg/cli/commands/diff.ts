import type { Change, Diff } from "jenkins-authz";
import { printable } from "../../printable.js";
import { type Command, Exit, JSON_OPTION } from "../command.js";
import { markdownCode } from "../escape.js";
import { LOADING_OPTIONS, loadingOf, type Opened, open } from "../open.js";
import { describeResource, describeSid, json, print, quoted, sidParts, style } from "../terminal.js";

const INCOMPLETE =
  "The comparison is incomplete: a pattern was too hard to reason about, so there may be other changes.";
const UNREAD =
  "Some settings could not be read (a script, or a variable with no value), so changes to them do not show.";
const UNREAD_DIFFERS =
  "The comparison is incomplete: the two differ in settings that could not be read; see the load warnings.";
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
      open(call, call.operand(index), { ...loading, with: [...loading.with, ...call.all(own)] });
    const [before, after] = [side(0, "old-with"), side(1, "new-with")];
    const hasSameGaps = before.policy.hasSameGaps(after.policy);
    const { changes, complete } = before.policy.diff(after.policy);
    // What could not be read, and is not the same on both sides, may be the very change.
    const result = { changes, complete: complete && hasSameGaps };
    const caveats = [
      ...(complete ? [] : [INCOMPLETE]),
      ...(hasSameGaps ? [] : [UNREAD_DIFFERS]),
      ...(hasSameGaps && hasGaps(after) ? [UNREAD] : []),
    ];
    print(format === "json" ? json(result) : (format === "text" ? asText : asMarkdown)(result, caveats));
    const fails = !result.complete || result.changes.some(({ effect }) => failOn === "any" || effect === failOn);
    return fails ? Exit.No : Exit.Yes;
  },
};

function hasGaps({ policy }: Opened): boolean {
  return policy.warnings.some(({ code }) => /^(incomplete-(items|source)|unresolved-variable)$/.test(code));
}

interface Line {
  effect: Change["effect"];
  who: string;
  what: string;
  where: string;
}

/** One line for all the permissions that someone gains or loses in one place. */
function linesOf(changes: Change[], quote: (name: string) => string): Line[] {
  const lines = new Map<string, Line>();
  for (const change of changes) {
    const { effect, permission, via } = change;
    const [who, where] = [whoOf(change, quote), whereOf(change, quote)];
    const what =
      permission === undefined
        ? `triggering${via ? ` via ${via}` : ""}`
        : /^[\w /]+$/.test(permission)
          ? permission
          : quote(permission);
    const key = JSON.stringify([effect, who, where]);
    const earlier = lines.get(key);
    lines.set(key, { effect, who, where, what: earlier ? `${earlier.what}, ${what}` : what });
  }
  // Gains first: they are what a reviewer must not miss.
  return ["gained", "lost"].flatMap((effect) => [...lines.values()].filter((line) => line.effect === effect));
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

function whereOf({ sid, resource, alsoOn = [], pattern }: Change, quote: (name: string) => string): string {
  const names = [describeResource(resource, quote), ...alsoOn.map(quote)].join(", ");
  return sid && pattern !== undefined ? `${names} and the like (${quote(pattern)})` : names;
}

function asText({ changes, complete }: Diff, caveats: string[]): string {
  const lines = linesOf(changes, quoted).map(({ effect, who, what, where }) => {
    const [sign, verb] = effect === "gained" ? [style("green", "+"), "gains"] : [style("red", "-"), "loses"];
    return `${sign} ${who} ${verb} ${printable(what)} on ${where}`;
  });
  if (lines.length === 0 && complete) lines.push("no change in access");
  return [...lines, ...caveats.map((caveat) => style("yellow", caveat))].join("\n");
}

function asMarkdown({ changes, complete }: Diff, caveats: string[]): string {
  const lines = linesOf(changes, markdownCode);
  let room = MARKDOWN_CHARACTERS;
  const rows = lines.map(
    ({ effect, who, what, where }) =>
      `| ${effect === "gained" ? "**gained**" : "lost"} | ${who} | ${what} | ${where} |`,
  );
  const shown = rows.filter((row) => {
    room -= row.length + 1;
    return room >= 0;
  });
  const gains = lines.filter(({ effect }) => effect === "gained").length;
  return [
    "### Jenkins access",
    lines.length > 0 && `${gains} gained, ${lines.length - gains} lost.`,
    lines.length > 0 && ["| | Who | What | Where |", "|---|---|---|---|", ...shown].join("\n"),
    shown.length < rows.length &&
      `${rows.length - shown.length} more rows do not fit; run \`jenkins-authz diff\` to see them.`,
    lines.length === 0 && complete && "No change in access.",
    ...caveats.map((caveat) => `> ${caveat}`),
  ]
    .filter(Boolean)
    .join("\n\n");
}
