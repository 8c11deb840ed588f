import { type Command, Exit } from "../command.js";
import { LOADING_OPTIONS, open } from "../open.js";
import { json, print } from "../terminal.js";

export const convert: Command = {
  name: "convert",
  operands: ["POLICY"],
  summary: "Write a policy as JCasC or as a policy document",
  options: {
    to: { value: "FORMAT", help: "jcasc, document (YAML) or json (for jenkins-authz/core)" },
    ...LOADING_OPTIONS,
  },
  examples: ["convert /var/lib/jenkins --to jcasc > authorization.yaml", "convert values.yaml --to document"],
  run(call) {
    if (!call.flag("to")) throw call.misuse("--to is missing");
    const format = call.choice("to", ["jcasc", "document", "json"]);
    const { policy } = open(call, call.operand(0));
    if (format === "json") print(json(policy));
    else process.stdout.write(policy.export(format));
    return Exit.Yes;
  },
};
