import { loadPolicy, type Sid } from "jenkins-authz";
import { sidFilter } from "../audit.js";
import { type Command, Exit, type Invocation, JSON_OPTION } from "../command.js";
import { LOADING_OPTIONS, open, openToAsk } from "../open.js";
import { propose, WRITE_OPTION } from "../proposal.js";
import { json, print } from "../terminal.js";
import { describeDiff } from "./diff.js";

const WHO_AND_WHERE = {
  user: { value: "NAME", help: "the user; `anonymous` is visitors" },
  group: { value: "NAME", help: "or the group" },
  agent: { value: "NAME", help: "on an agent, in place of ITEM" },
};
const EXITS = "0 if the change can be made or none is needed, 2 if it is refused";

function sidOf(call: Invocation): Sid {
  const sid = sidFilter(call);
  if (!sid) throw call.misuse("give one of --user and --group");
  return sid;
}

export const grant: Command = {
  name: "grant",
  operands: ["POLICY", "PERMISSION", "[ITEM]"],
  summary: "Let someone do something, by the least change to the policy's files",
  exits: EXITS,
  options: {
    ...WHO_AND_WHERE,
    under: { help: "ITEM is a folder, and all that is in it is meant too" },
    wider: { help: "if the files lack ITEM's matrix, grant in one further up" },
    ...WRITE_OPTION,
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: [
    "grant jenkins.yaml Job/Build team/app --user alice",
    "grant values.yaml Job/Build,Job/Cancel payments --under --group payments --write",
  ],
  run(call) {
    const [sid, resource, allowWider] = [sidOf(call), call.resource(2), call.flag("wider")];
    if (call.flag("under") && typeof resource !== "string") throw call.misuse("--under needs ITEM, the folder");
    const where = call.flag("under") ? { under: call.operand(2) } : resource;
    const permissions = call
      .operand(1)
      .trim()
      .split(/\s*,\s*/);
    const opened = openToAsk(call, call.operand(0));
    propose(call, opened, (policy) => policy.grant(sid, permissions, where, { allowWider }), call.format(["text"]));
    return Exit.Yes;
  },
};

export const revoke: Command = {
  name: "revoke",
  operands: ["POLICY", "[PERMISSION]", "[ITEM]"],
  summary: "Take a permission from someone, or remove them everywhere",
  exits: EXITS,
  options: { ...WHO_AND_WHERE, ...WRITE_OPTION, ...JSON_OPTION, ...LOADING_OPTIONS },
  examples: ["revoke /var/lib/jenkins --user bob --write", "revoke jenkins.yaml Job/Build prod --group contractors"],
  run(call) {
    const [sid, permission, resource] = [sidOf(call), call.optionalOperand(1), call.resource(2)];
    const opened = openToAsk(call, call.operand(0));
    propose(call, opened, (policy) => policy.revoke(sid, permission, resource), call.format(["text"]));
    return Exit.Yes;
  },
};

export const migrate: Command = {
  name: "migrate",
  operands: ["POLICY"],
  summary: "Print a matrix as JCasC for roles, and prove the two equal",
  exits: "0 if the roles give the same answers, 1 if they do not or that cannot be proved",
  options: { to: { value: "STRATEGY", help: "roles" }, ...JSON_OPTION, ...LOADING_OPTIONS },
  examples: ["migrate /var/lib/jenkins --to roles > roles.yaml"],
  run(call) {
    if (call.one("to") === undefined) throw call.misuse("--to roles is missing");
    const to = call.choice("to", ["roles"]);
    const opened = open(call, call.operand(0));
    const { jcasc, diff } = opened.attempt(() => opened.policy.migrate(to));
    if (call.flag("json")) print(json({ jcasc, diff }));
    else {
      process.stdout.write(jcasc);
      process.stderr.write(`${describeDiff(diff, opened, loadPolicy(jcasc))}\n`);
    }
    return diff.complete && diff.changes.length === 0 ? Exit.Yes : Exit.No;
  },
};
