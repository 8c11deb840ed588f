import { xmlText } from "../../text/escape.js";
import { judge, type Outcome } from "../assertions/judge.js";
import { readAssertions } from "../assertions/read.js";
import { type Command, Exit, JSON_OPTION } from "../command.js";
import { gapLines } from "../gaps.js";
import { LOADING_OPTIONS, loadingOf, openToAsk } from "../open.js";
import { json, place, print, style } from "../terminal.js";
import { deliver } from "../write.js";

export const test: Command = {
  name: "test",
  operands: ["FILE"],
  summary: "Check a file of what must be allowed and refused",
  exits: "0 if every assertion holds, 1 if not",
  options: {
    format: { value: "FORMAT", help: "text (default), json or junit" },
    junit: { value: "FILE", help: "write a JUnit report there as well" },
    policy: { value: "POLICY", help: "test this policy, and not the one that FILE names" },
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: ["test access.test.yaml --junit access-tests.xml", "test access.test.yaml --policy /var/lib/jenkins"],
  run(call) {
    const [path, format, report] = [call.operand(0), call.format(["text", "json", "junit"]), call.one("junit")];
    const [file, given] = [readAssertions(path), loadingOf(call)];
    const variables = { ...file.variables, ...given.variables };
    const loading = { ...given, with: [...file.with, ...given.with], variables };
    const opened = openToAsk(call, call.one("policy") ?? file.policy, loading);
    const outcomes = file.assertions.map((assertion) => judge(assertion, opened));
    const failed = outcomes.filter(({ failure }) => failure.length > 0);

    if (report !== undefined) deliver(`${junit(path, outcomes, failed.length)}\n`, report);
    if (format === "junit") print(junit(path, outcomes, failed.length));
    else if (format === "json")
      print(json(outcomes.map((outcome) => ({ passed: outcome.failure.length === 0, ...outcome }))));
    else {
      for (const outcome of failed) printOutcome(outcome, style("red", "failed"), outcome.failure);
      for (const outcome of outcomes.filter(({ gaps }) => gaps))
        printOutcome(outcome, style("yellow", "passed, as far as is known"), gapLines(outcome.gaps));
      print(`${outcomes.length - failed.length} passed, ${failed.length} failed`);
    }
    return failed.length > 0 ? Exit.No : Exit.Yes;
  },
};

function printOutcome({ title, location }: Outcome, verdict: string, lines: string[]): void {
  print(`${style("bold", place(location))}: ${verdict}: ${title}\n${lines.map((line) => `  ${line}\n`).join("")}`);
}

function junit(path: string, outcomes: Outcome[], failures: number): string {
  const cases = outcomes.map(({ title, location, failure, gaps }) => {
    const start = `  <testcase classname="jenkins-authz" name="${xmlText(title)}" file="${xmlText(path)}" line="${location.line}"`;
    const [message] = failure;
    if (gaps) return `${start}>\n    <system-out>${gapLines(gaps).map(xmlText).join("\n")}</system-out>\n  </testcase>`;
    if (message === undefined) return `${start}/>`;
    const body = [place(location), ...failure].map(xmlText).join("\n");
    return `${start}>\n    <failure message="${xmlText(message)}">${body}</failure>\n  </testcase>`;
  });
  const suite = `<testsuite name="${xmlText(path)}" tests="${outcomes.length}" failures="${failures}" errors="0">`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', suite, ...cases, "</testsuite>"].join("\n");
}
