import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Diagnostic } from "jenkins-authz";
import { printable } from "../../printable.js";
import { type Command, Exit, JSON_OPTION } from "../command.js";
import { annotationProperty, annotationText } from "../escape.js";
import { excerpt } from "../excerpt.js";
import { announced, LOADING_OPTIONS, loadingOf, Opened } from "../open.js";
import { json, place, plural, print, SEVERITY_STYLES, style } from "../terminal.js";

export const lint: Command = {
  name: "lint",
  operands: ["POLICY"],
  summary: "Find the likely mistakes in a policy",
  exits: "0 if it finds no error, 1 if it does",
  options: {
    format: { value: "FORMAT", help: "text (default), json, sarif or github" },
    disable: { value: "CODE", help: "switch off a rule; repeatable, or with commas" },
    "fail-on": { value: "LEVEL", help: "error (default) or warning" },
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: ["lint jenkins.yaml --disable ambiguous-sid", "lint casc/ --format sarif > lint.sarif"],
  run(call) {
    const format = call.format(["text", "json", "sarif", "github"]);
    const failing = ["error", call.choice("fail-on", ["error", "warning"])];
    const opened = announced(call, new Opened(call.operand(0), loadingOf(call)), () => false);
    const findings = opened.findings(call.all("disable").flatMap((codes) => codes.split(",")));
    if (format === "text") printText(findings, opened);
    else if (format === "github") findings.map(annotation).forEach(print);
    else print(json(format === "json" ? findings : sarif(findings, call.operand(0))));
    return findings.some(({ severity }) => failing.includes(severity)) ? Exit.No : Exit.Yes;
  },
};

function printText(findings: Diagnostic[], opened: Opened): void {
  for (const finding of findings) {
    const { code, severity, message, location } = finding;
    const where = location ? `${style("bold", place(location))}: ` : "";
    const heading = `${where}${style(SEVERITY_STYLES[severity], severity)}: ${printable(message)} ${style("dim", `[${code}]`)}`;
    print([heading, ...excerpt(finding, location && opened.bytesAt(location)), ""].join("\n"));
  }
  const counts = Object.keys(SEVERITY_STYLES).map((level) =>
    plural(findings.filter(({ severity }) => severity === level).length, level),
  );
  print(findings.length === 0 ? "no findings" : counts.join(", "));
}

function annotation({ code, severity, message, location }: Diagnostic): string {
  const where = location
    ? `file=${annotationProperty(location.file ?? "")},line=${location.line},col=${location.column},`
    : "";
  return `::${severity === "note" ? "notice" : severity} ${where}title=${code}::${annotationText(message)}`;
}

function sarif(findings: Diagnostic[], policyPath: string): object {
  const uri = (path: string): string =>
    isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join("/");
  const results = findings.map(({ code, severity, message, location }) => ({
    ruleId: code,
    level: severity,
    // Square brackets make a link in SARIF's plain text.
    message: { text: message.replace(/[[\]]/g, "\\$&") },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uri(location?.file ?? policyPath) },
          region: location && {
            startLine: location.line,
            startColumn: location.column,
            endLine: location.endLine,
            endColumn: location.endColumn,
          },
        },
      },
    ],
  }));
  const rules = [...new Set(findings.map(({ code }) => code))].map((id) => ({ id }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "jenkins-authz", rules } }, results }],
  };
}
