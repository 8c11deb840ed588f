import { type KnownPermission, loadPolicy } from "jenkins-authz";
import { type Command, Exit, TABLE_OPTIONS } from "../command.js";
import { LOADING_OPTIONS, open } from "../open.js";
import { printCsv, printTable } from "../table.js";
import { json, print } from "../terminal.js";

export const permissions: Command = {
  name: "permissions",
  operands: ["[POLICY]"],
  summary: "List the permissions, with their ids, what implies them and their plugins",
  options: { ...TABLE_OPTIONS, ...LOADING_OPTIONS },
  examples: ["permissions --format csv", "permissions jenkins.yaml"],
  run(call) {
    const [format, path] = [call.format(["table", "csv", "json"]), call.optionalOperand(0)];
    const policy = path === undefined ? loadPolicy({ version: 1 }) : open(call, path).policy;
    const known = policy.knownPermissions();
    const heading = ["name", "state", "provider", "implied by", "id"];
    if (format === "json") print(json(known));
    else if (format === "csv") printCsv(heading, known.map(row));
    else {
      // Jenkins never shows the generic permissions, and nobody grants them.
      const shown = known.filter(({ name }) => name);
      const isShown = (above: string): boolean => shown.some(({ name }) => name === above);
      printTable(
        heading.map((title) => title.toUpperCase()),
        shown.map((each) => row({ ...each, impliedBy: each.impliedBy.filter(isShown) })),
      );
    }
    return Exit.Yes;
  },
};

function row({ name = "", enabled, obsolete, provider, impliedBy, id }: KnownPermission): string[] {
  return [name, obsolete ? "obsolete" : enabled ? "on" : "off", provider, impliedBy.join(", "), id];
}
