import type { Gap, Policy } from "jenkins-authz";
import { printable } from "../../text/printable.js";
import { sidParts } from "../../text/words.js";
import { extent, fileAndLine, through } from "../audit.js";
import { type Command, Exit, type Invocation, JSON_OPTION, RESOURCE_OPTIONS } from "../command.js";
import { gapLines } from "../gaps.js";
import { LOADING_OPTIONS, type Opened, openToAsk } from "../open.js";
import { printTable } from "../table.js";
import { complain, json, print, style } from "../terminal.js";

export const whoCan: Command = {
  name: "who-can",
  operands: ["POLICY", "PERMISSION", "[ITEM]"],
  summary: "List the users and groups that hold a permission",
  options: {
    ...RESOURCE_OPTIONS,
    anywhere: { help: "list every grant of it, with where it applies and through what" },
    under: { value: "FOLDER", help: "the same, for this folder and everything in it" },
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: [
    "who-can jenkins.yaml Job/Configure prod/deploy",
    "who-can /var/lib/jenkins Job/Delete --anywhere",
    "who-can config.xml Overall/Administer --json",
  ],
  run(call) {
    const [permission, resource] = [call.operand(1), call.resource(2)];
    const under = call.one("under");
    const places = [resource !== null, call.flag("anywhere"), under !== undefined].filter(Boolean);
    if (places.length > 1) throw call.misuse("give only one of ITEM, --agent, --view, --anywhere and --under");
    const opened = openToAsk(call, call.operand(0));
    if (call.flag("anywhere") || under !== undefined) return listHoldings(call, opened, under);
    const { policy } = opened;
    const sids = policy.whoCan(permission, resource);
    if (call.flag("json")) print(json(sids));
    else if (sids.length === 0) process.stderr.write("nobody that the policy names\n");
    else {
      for (const sid of sids) {
        const [kind, name] = sidParts(sid);
        const isBarred = policy.access(policy.subjectFor(sid), permission, resource) !== "allowed";
        print(
          `${kind.padEnd(6)} ${printable(name)}${isBarred ? style("dim", "  (needs read access from elsewhere to use it)") : ""}`,
        );
      }
    }
    warnOfGaps(opened.relocated(policy.gapsOn(permission, resource)));
    if (resource === null) noteRootOnly(policy, permission);
    return Exit.Yes;
  },
};

function listHoldings(call: Invocation, opened: Opened, under: string | undefined): Exit {
  const holdings = opened.policy.whoCanAnywhere(call.operand(1), { under }).map((each) => opened.located(each));
  const rows = holdings.map(({ sid, source, granted, group, location }) => [
    sidParts(sid).join(" "),
    extent(source),
    `${through(source)}${group === undefined ? "" : `, as a member of ${group}`}`,
    granted,
    fileAndLine(location),
  ]);
  if (call.flag("json")) print(json(holdings));
  else if (rows.length === 0) process.stderr.write("nobody that the policy names\n");
  else printTable(["WHO", "WHERE", "THROUGH", "GRANTED", "FILE"], rows);
  const { policy } = opened;
  warnOfGaps(opened.relocated(under === undefined ? policy.gaps : policy.gapsOn(call.operand(1), { under })));
  return Exit.Yes;
}

function warnOfGaps(gaps: Gap[]): void {
  for (const line of gapLines(gaps)) process.stderr.write(`${style("yellow", "warning", process.stderr)}: ${line}\n`);
}

/** An answer for Jenkins itself reads like one for every job, and is not. */
function noteRootOnly(policy: Policy, permission: string): void {
  const scopes = policy.knownPermissions().find(({ id, name }) => id === permission || name === permission)?.scopes;
  if (scopes?.every((scope) => scope === "jenkins")) return;
  const message =
    "this answers for Jenkins' root alone; for jobs, folders and agents, name one or add --anywhere or --under FOLDER";
  complain("note", "root-only", message);
}
