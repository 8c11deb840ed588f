import { type Command, Exit, JSON_OPTION } from "../command.js";
import { isUrl, LIVE_OPTIONS } from "../live.js";
import { LOADING_OPTIONS, open } from "../open.js";
import { json } from "../terminal.js";
import { deliver, OUTPUT_OPTION } from "../write.js";

const { with: added, property, strict, quiet } = LOADING_OPTIONS;

export const snapshot: Command = {
  name: "snapshot",
  operands: ["URL"],
  summary: "Write a running Jenkins' access settings as a policy document",
  options: { ...OUTPUT_OPTION, ...JSON_OPTION, ...LIVE_OPTIONS, with: added, property, strict, quiet },
  examples: ["snapshot https://ci.example.com --output policy.yaml", "snapshot http://localhost:8080/jenkins --json"],
  run(call) {
    if (!isUrl(call.operand(0))) throw call.misuse("the URL must start with https:// or http://");
    const { policy } = open(call, call.operand(0));
    deliver(call.flag("json") ? `${json(policy)}\n` : policy.export("document"), call.one("output"));
    return Exit.Yes;
  },
};
