import { printable } from "../../printable.js";
import { type Command, Exit, JSON_OPTION, RESOURCE_OPTIONS } from "../command.js";
import { gapLines } from "../gaps.js";
import { LOADING_OPTIONS, openToAsk } from "../open.js";
import { json, print, sidParts, style } from "../terminal.js";

export const whoCan: Command = {
  name: "who-can",
  operands: ["POLICY", "PERMISSION", "[ITEM]"],
  summary: "List the users and groups that hold a permission",
  options: { ...RESOURCE_OPTIONS, ...JSON_OPTION, ...LOADING_OPTIONS },
  examples: ["who-can jenkins.yaml Job/Configure prod/deploy", "who-can config.xml Overall/Administer --json"],
  run(call) {
    const [permission, resource] = [call.operand(1), call.resource(2)];
    const opened = openToAsk(call, call.operand(0));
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
    for (const line of gapLines(opened.relocated(policy.gapsOn(permission, resource))))
      process.stderr.write(`${style("yellow", "warning", process.stderr)}: ${line}\n`);
    return Exit.Yes;
  },
};
