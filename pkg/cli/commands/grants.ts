import type { WrittenGrant } from "jenkins-authz";
import { describeSid, resourceParts, sidParts } from "../../text/words.js";
import { extent, fileAndLine, SID_FILTER, sidFilter, through } from "../audit.js";
import { type Command, Exit, TABLE_OPTIONS } from "../command.js";
import { LOADING_OPTIONS, open } from "../open.js";
import { printCsv, printTable } from "../table.js";
import { json, print } from "../terminal.js";

export const grants: Command = {
  name: "grants",
  operands: ["POLICY"],
  summary: "List every entry as it is written, with its file and line",
  options: { ...SID_FILTER, ...TABLE_OPTIONS, ...LOADING_OPTIONS },
  examples: ["grants /var/lib/jenkins --user alice", "grants jenkins.yaml --format csv > grants.csv"],
  run(call) {
    const [format, naming] = [call.format(["table", "csv", "json"]), sidFilter(call)];
    const opened = open(call, call.operand(0));
    const found = opened.policy.grants(naming).map((grant) => opened.located(grant));
    if (format === "json") print(json(found));
    else if (format === "csv") printCsv(CSV_HEADING.split(","), found.map(csvRow));
    else if (found.length > 0) printTable(["WHO", "WHERE", "THROUGH", "FILE", "PERMISSIONS"], found.map(tableRow));
    else process.stderr.write(`no entry names ${naming ? describeSid(naming) : "anyone"}\n`);
    return Exit.Yes;
  },
};

const CSV_HEADING = "sid type,sid,source,name,role type,pattern,resource type,resource,permissions,ignored,file,line";

function csvRow({ sid, source, permissions, ignored = false, location }: WrittenGrant): string[] {
  const { kind, name = "", roleType = "", pattern = "", appliesTo, resource } = source;
  const named = appliesTo ? [roleType === "items" ? "item" : "agent", appliesTo.join(", ")] : ["", ""];
  const owner = kind === "matrix" ? resourceParts(resource) : named;
  const place = [location?.file ?? "", String(location?.line ?? "")];
  return [...sidParts(sid), kind, name, roleType, pattern, ...owner, permissions.join(", "), String(ignored), ...place];
}

function tableRow({ sid, source, permissions, ignored, location }: WrittenGrant): string[] {
  const listed = `${permissions.join(", ")}${ignored ? "  (the strategy ignores this)" : ""}`;
  return [sidParts(sid).join(" "), extent(source), through(source), fileAndLine(location), listed];
}
