import { type Command, Exit } from "../command.js";
import { LOADING_OPTIONS, open } from "../open.js";

export const convert: Command = {
  name: "convert",
  operands: ["POLICY"],
  summary: "Write a policy as JCasC or as a policy document",
  options: { to: { value: "FORMAT", help: "jcasc or document" }, ...LOADING_OPTIONS },
  examples: ["convert /var/lib/jenkins --to jcasc > authorization.yaml", "convert values.yaml --to document"],
  run(call) {
    if (!call.flag("to")) throw call.misuse("--to is missing");
    const format = call.choice("to", ["jcasc", "document"]);
    process.stdout.write(open(call, call.operand(0)).policy.export(format));
    return Exit.Yes;
  },
};
