import { type Command, JSON_OPTION } from "../command.js";
import { LOADING_OPTIONS, openToAsk } from "../open.js";
import { SUBJECT_OPTIONS, show } from "./check.js";

export const canCreate: Command = {
  name: "can-create",
  operands: ["POLICY", "NAME"],
  summary: "Say whether someone may create an item of this full name, and why",
  exits: "0 if they may, 1 if not",
  options: { ...SUBJECT_OPTIONS, ...JSON_OPTION, ...LOADING_OPTIONS },
  examples: ["can-create jenkins.yaml team/new-app --user alice --group devs"],
  run(call) {
    const subject = call.subjectOrGroup();
    const opened = openToAsk(call, call.operand(0));
    return show(call, opened.locatedExplanation(opened.policy.explainCreate(subject, call.operand(1))));
  },
};
