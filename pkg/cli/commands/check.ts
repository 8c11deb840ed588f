import type { Explanation, GroupQuery, PermissionQuery, TriggerCause } from "jenkins-authz";
import { quoted } from "../../text/words.js";
import { type Command, Exit, type Invocation, JSON_OPTION, RESOURCE_OPTIONS } from "../command.js";
import { details, headline, verdictOf } from "../explanation.js";
import { LOADING_OPTIONS, openToAsk } from "../open.js";
import { complain, json, print } from "../terminal.js";

export const SUBJECT_OPTIONS = {
  user: { value: "NAME", help: "the user who asks; without it or --group, a visitor" },
  group: { value: "NAME", help: "one of the user's groups; repeatable. Without --user, any member of the group" },
};

const PERMISSION_QUERY = {
  operands: ["POLICY", "PERMISSION", "[ITEM]"],
  exits: "0 if a request would be allowed, 1 if it would be forbidden or hidden",
  options: { ...SUBJECT_OPTIONS, ...RESOURCE_OPTIONS, ...JSON_OPTION, ...LOADING_OPTIONS },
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
  const [subject, permission, resource] = [call.subjectOrGroup(), call.operand(1), call.resource(2)];
  const opened = openToAsk(call, call.operand(0));
  const explanation = opened.explain({ subject, permission, resource } as PermissionQuery | GroupQuery);
  const isCreate = permission === "Job/Create" || permission === "hudson.model.Item.Create";
  if (isCreate && typeof resource === "string") {
    const creating = opened.policy.explainCreate(subject, resource);
    if (creating.allowed !== explanation.allowed || exitFor(creating) !== exitFor(explanation)) {
      const answer = `\`jenkins-authz can-create\` ${exitFor(creating) === Exit.Yes ? "allows" : "refuses"} it`;
      complain(
        "note",
        "can-create",
        `this is about creating inside ${quoted(resource)}; for a new item of that name, ${answer}`,
      );
    }
  }
  return explanation;
}

export function show(call: Invocation, explanation: Explanation): Exit {
  print(call.flag("json") ? json(explanation) : [headline(explanation), ...details(explanation)].join("\n"));
  return exitFor(explanation);
}

function exitFor(explanation: Explanation): Exit {
  return verdictOf(explanation) === "allowed" ? Exit.Yes : Exit.No;
}
