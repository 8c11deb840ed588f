import type { Explanation, TriggerCause } from "jenkins-authz";
import { type Command, Exit, type Invocation, JSON_OPTION, RESOURCE_OPTIONS } from "../command.js";
import { details, headline, verdictOf } from "../explanation.js";
import { LOADING_OPTIONS, openToAsk } from "../open.js";
import { json, print } from "../terminal.js";

const PERMISSION_QUERY = {
  operands: ["POLICY", "PERMISSION", "[ITEM]"],
  exits: "0 if a request would be allowed, 1 if it would be forbidden or hidden",
  options: {
    user: { value: "NAME", help: "the user who asks; without it, a visitor" },
    group: { value: "NAME", help: "one of the user's groups; repeatable" },
    ...RESOURCE_OPTIONS,
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
};

export const check: Command = {
  ...PERMISSION_QUERY,
  name: "check",
  summary: "Say whether someone may do something",
  examples: ["check jenkins.yaml Job/Build team/app --user alice --group devs", "check /var/lib/jenkins Overall/Read"],
  run(call) {
    const explanation = explainPermission(call);
    const { access, summary, gaps } = explanation;
    const lines = [headline(explanation), ...details({ ...explanation, steps: [], hints: [], warnings: [] })];
    print(call.flag("json") ? json({ allowed: access === "allowed", access, summary, gaps }) : lines.join("\n"));
    return exitFor(explanation);
  },
};

export const explain: Command = {
  ...PERMISSION_QUERY,
  name: "explain",
  summary: "Say why, and for a refusal what would lift it",
  examples: [
    "explain jenkins.yaml Job/Read team/app --user bob",
    "explain config.xml Agent/Connect --agent gpu-1 --user bob",
  ],
  run: (call) => show(call, explainPermission(call)),
};

export const trigger: Command = {
  name: "trigger",
  operands: ["POLICY", "UPSTREAM", "DOWNSTREAM"],
  summary: "Say whether one job may trigger another, and why",
  exits: "0 if it may, 1 if not",
  options: {
    via: { value: "CAUSE", help: "buildStep (default), postBuildAction, remoteBuildStep, triggerRemoteJob or other" },
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: [
    "trigger jenkins.yaml team/app prod/deploy --with triggers.yaml",
    "trigger policy.yaml jenkins://4f2a/team/app prod/deploy",
  ],
  run(call) {
    const query = {
      upstream: call.operand(1),
      downstream: call.operand(2),
      via: call.one("via") as TriggerCause | undefined,
    };
    return show(call, openToAsk(call, call.operand(0)).explain(query));
  },
};

function explainPermission(call: Invocation): Explanation {
  const query = { subject: call.subject(), permission: call.operand(1), resource: call.resource(2) };
  return openToAsk(call, call.operand(0)).explain(query);
}

function show(call: Invocation, explanation: Explanation): Exit {
  print(call.flag("json") ? json(explanation) : [headline(explanation), ...details(explanation)].join("\n"));
  return exitFor(explanation);
}

function exitFor(explanation: Explanation): Exit {
  return verdictOf(explanation) === "allowed" ? Exit.Yes : Exit.No;
}
