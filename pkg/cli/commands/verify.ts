import { firstFew, plural, quoted } from "../../text/words.js";
import { chooseQuestions } from "../../verify/questions.js";
import { groovyScript } from "../../verify/script.js";
import { type Command, Exit } from "../command.js";
import { LOADING_OPTIONS, open } from "../open.js";
import { complain } from "../terminal.js";
import { deliver, OUTPUT_OPTION } from "../write.js";

const SHOWN = 5;

export const verify: Command = {
  name: "verify",
  operands: ["POLICY"],
  summary: "Write a script with which Jenkins checks these answers",
  options: {
    questions: { value: "N", help: "ask at most this many (default: 1000, or more for a large policy)" },
    seed: { value: "N", help: "choose another sample (default 1)" },
    ...OUTPUT_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: ["verify /var/lib/jenkins --output verify.groovy", "verify casc/ --with items.yaml --seed 2"],
  run(call) {
    const [most, seed] = [call.wholeNumber("questions", 1, 100_000), call.wholeNumber("seed", 0, 2 ** 32 - 1) ?? 1];
    const { questions, untried, leftOut } = chooseQuestions(open(call, call.operand(0)).policy, seed, most);
    deliver(groovyScript(questions, seed), call.one("output"));
    if (call.flag("quiet")) return Exit.Yes;
    if (untried.length > 0) {
      const roles = `${plural(untried.length, "role")} (${firstFew(untried.map(quoted), SHOWN)})`;
      const fix = "declare some with `--with`, or verify a snapshot or JENKINS_HOME";
      complain("note", "untried-roles", `no known item or agent tries ${roles}; ${fix}`);
    }
    if (leftOut > 0)
      complain("note", "small-sample", `${leftOut} roles and rows get no question; raise \`--questions\``);
    return Exit.Yes;
  },
};
