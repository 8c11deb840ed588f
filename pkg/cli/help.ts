import type { Command } from "./command.js";
import { style } from "./terminal.js";

const POLICY = `POLICY is a file (JCasC, Helm values, config.xml, a policy document), a folder of
JCasC files, a JENKINS_HOME, - for standard input, or the URL of a running Jenkins, which
is read with the credentials in JENKINS_USER_ID and JENKINS_API_TOKEN.`;

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

function section(title: string, body: string): string {
  return `${style("bold", title)}\n${body}`;
}

function examples(lines: string[]): string {
  return section("Examples", lines.map((line) => `  jenkins-authz ${line}`).join("\n"));
}

export function overview(commands: Command[]): string {
  return [
    "Jenkins' answers to access questions, from its configuration files.",
    section("Usage", "  jenkins-authz COMMAND [ARGUMENTS] [OPTIONS]\n  jenkins-authz COMMAND --help"),
    section("Commands", columns(commands.map(({ name, summary }) => [name, summary]))),
    POLICY,
    examples(commands.flatMap((command) => command.examples.slice(0, 1))),
    "Exit 0 for allowed, clean or unchanged; 1 for refused, faulty or changed; 2 for an error.",
  ].join("\n\n");
}

export function commandHelp({ name, operands, summary, exits, options, examples: lines }: Command): string {
  const rows = Object.entries(options).map(([key, { value, help }]): [string, string] => [
    `--${key} ${value ?? ""}`,
    help,
  ]);
  return [
    `${summary}.`,
    section("Usage", `  jenkins-authz ${name} ${operands.join(" ")} [OPTIONS]`),
    section("Options", columns(rows)),
    POLICY,
    examples(lines),
    `Exit ${exits ?? "0 when done"}, 2 for an error.`,
  ].join("\n\n");
}
