import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Diagnostic, SourceLocation } from "jenkins-authz";
import { newFindings } from "../../baseline.js";
import { printable } from "../../printable.js";
import { type Command, Exit, JSON_OPTION } from "../command.js";
import { annotationProperty, annotationText } from "../escape.js";
import { decodeText, excerpt } from "../excerpt.js";
import { FileError, readBytes } from "../files.js";
import { announced, LOADING_OPTIONS, loadingOf, Opened } from "../open.js";
import { complain, json, place, plural, print, quoted, SEVERITY_STYLES, style } from "../terminal.js";

const PLACES_SHOWN = 5;

export const lint: Command = {
  name: "lint",
  operands: ["POLICY"],
  summary: "Find the likely mistakes in a policy",
  exits: "0 if it finds no error, 1 if it does",
  options: {
    format: { value: "FORMAT", help: "text (default), json, sarif or github" },
    disable: { value: "CODE", help: "switch off a rule; repeatable, or with commas" },
    baseline: { value: "FILE", help: "report only what is new since this output of `lint --format json`" },
    "fail-on": { value: "LEVEL", help: "error (default) or warning" },
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: [
    "lint jenkins.yaml --disable ambiguous-sid",
    "lint casc/ --format sarif > lint.sarif",
    "lint casc/ --baseline known.json --fail-on warning",
  ],
  run(call) {
    const format = call.format(["text", "json", "sarif", "github"]);
    const failing = ["error", call.choice("fail-on", ["error", "warning"])];
    const opened = announced(call, new Opened(call.operand(0), loadingOf(call)), () => false);
    const disable = call.all("disable").flatMap((codes) => codes.split(",").map((code) => code.trim()));
    const all = opened.findings(disable);
    // A slip on the command line is no fault of the policy's.
    const isSlip = ({ code, location }: Diagnostic): boolean => code === "unknown-code" && !location;
    for (const { code, message } of all.filter(isSlip)) complain("warning", code, `--disable: ${message}`);
    const [baseline, current] = [call.one("baseline"), all.filter((finding) => !isSlip(finding))];
    const findings = baseline === undefined ? current : newSince(baseline, current);
    if (format === "text") printText(findings, opened);
    else if (format === "github") findings.map(annotation).forEach(print);
    else print(json(format === "json" ? findings : sarif(findings, call.operand(0))));
    return findings.some(({ severity }) => failing.includes(severity)) ? Exit.No : Exit.Yes;
  },
};

function newSince(path: string, findings: Diagnostic[]): Diagnostic[] {
  const text = decodeText(readBytes(path));
  try {
    return newFindings(findings, JSON.parse(text));
  } catch {
    // The parser's message would quote the file, which may be something else entirely.
    throw new FileError(`${quoted(path)} is not the output of \`lint --format json\``, "invalid-argument");
  }
}

/** The places of a finding other than its own. */
function otherPlaces({ location, places = [] }: Diagnostic): SourceLocation[] {
  const others = places.flatMap((each) => each.location ?? []);
  return others.filter((other) => !location || place(other) !== place(location));
}

function alsoAt(finding: Diagnostic): string[] {
  const others = [...new Set(otherPlaces(finding).map(place))];
  const more = others.length > PLACES_SHOWN ? ` and ${others.length - PLACES_SHOWN} more` : "";
  return others.length > 0 ? [`also at ${others.slice(0, PLACES_SHOWN).join(", ")}${more}`] : [];
}

function printText(findings: Diagnostic[], opened: Opened): void {
  for (const finding of findings) {
    const { code, severity, message, location } = finding;
    const where = location ? `${style("bold", place(location))}: ` : "";
    const heading = `${where}${style(SEVERITY_STYLES[severity], severity)}: ${printable(message)} ${style("dim", `[${code}]`)}`;
    print(
      [
        heading,
        ...excerpt(finding, location && opened.bytesAt(location)),
        ...alsoAt(finding).map((line) => `  ${style("dim", line)}`),
        "",
      ].join("\n"),
    );
  }
  const counts = Object.keys(SEVERITY_STYLES).map((level) =>
    plural(findings.filter(({ severity }) => severity === level).length, level),
  );
  print(findings.length === 0 ? "no findings" : counts.join(", "));
}

function annotation(finding: Diagnostic): string {
  const { code, severity, location } = finding;
  const message = [finding.message, ...alsoAt(finding)].join("; ");
  const where = location
    ? `file=${annotationProperty(location.file ?? "")},line=${location.line},col=${location.column},`
    : "";
  return `::${severity === "note" ? "notice" : severity} ${where}title=${code}::${annotationText(message)}`;
}

function sarif(findings: Diagnostic[], policyPath: string): object {
  const uri = (path: string): string =>
    isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join("/");
  const physical = (location: SourceLocation | undefined): object => ({
    physicalLocation: {
      artifactLocation: { uri: uri(location?.file ?? policyPath) },
      region: location && {
        startLine: location.line,
        startColumn: location.column,
        endLine: location.endLine,
        endColumn: location.endColumn,
      },
    },
  });
  const results = findings.map((finding) => ({
    ruleId: finding.code,
    level: finding.severity,
    // Square brackets make a link in SARIF's plain text.
    message: { text: finding.message.replace(/[[\]]/g, "\\$&") },
    locations: [physical(finding.location)],
    relatedLocations: finding.places && otherPlaces(finding).map((other, id) => ({ id, ...physical(other) })),
  }));
  const rules = [...new Set(findings.map(({ code }) => code))].map((id) => ({ id }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "jenkins-authz", rules } }, results }],
  };
}
