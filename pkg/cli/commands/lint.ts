import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type Diagnostic,
  type FileChange,
  type Finding,
  type Fix,
  PolicyError,
  type SourceLocation,
} from "jenkins-authz";
import { newFindings } from "../../policy/baseline.js";
import { decodeText } from "../../text/decode.js";
import { annotationProperty, annotationText } from "../../text/escape.js";
import { printable } from "../../text/printable.js";
import { firstFew, plural, quoted } from "../../text/words.js";
import { type Command, Exit, type Invocation, JSON_OPTION } from "../command.js";
import { excerpt } from "../excerpt.js";
import { FileError, readBytes } from "../files.js";
import { announced, LOADING_OPTIONS, loadingOf, Opened } from "../open.js";
import { propose, WRITE_OPTION } from "../proposal.js";
import { complain, json, place, print, SEVERITY_STYLES, style } from "../terminal.js";

const PLACES_SHOWN = 5;
/** Each fix in SARIF is proved, which loads the policy again. */
const FIXES_PROVED = 50;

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
    fix: { help: "print the fixes that change no answer, as a diff" },
    "unsafe-fixes": { help: "with --fix, add those that do, and print their effect" },
    ...WRITE_OPTION,
    ...JSON_OPTION,
    ...LOADING_OPTIONS,
  },
  examples: [
    "lint jenkins.yaml --disable ambiguous-sid",
    "lint casc/ --format sarif > lint.sarif",
    "lint casc/ --baseline known.json --fail-on warning",
    "lint jenkins.yaml --fix --write",
  ],
  run(call) {
    const format = call.format(["text", "json", "sarif", "github"]);
    const failing = ["error", call.choice("fail-on", ["error", "warning"])];
    const opened = announced(call, new Opened(call.operand(0), loadingOf(call)), () => false);
    const disable = call.all("disable").flatMap((codes) => codes.split(",").map((code) => code.trim()));
    if (call.flag("fix")) return fix(call, opened, disable, failing);
    if (call.flag("write") || call.flag("unsafe-fixes")) throw call.misuse("--write and --unsafe-fixes need --fix");
    const all = opened.findings(disable);
    // A slip on the command line is no fault of the policy's.
    const isSlip = ({ code, location }: Diagnostic): boolean => code === "unknown-code" && !location;
    for (const { code, message } of all.filter(isSlip)) complain("warning", code, `--disable: ${message}`);
    const [baseline, current] = [call.one("baseline"), all.filter((finding) => !isSlip(finding))];
    const findings = baseline === undefined ? current : newSince(baseline, current);
    if (format === "text") printText(findings, opened);
    else if (format === "github") findings.map(annotation).forEach(print);
    else print(json(format === "json" ? findings : sarif(findings, call.operand(0), opened)));
    return findings.some(({ severity }) => failing.includes(severity)) ? Exit.No : Exit.Yes;
  },
};

/** The exit code is that of the files as they are afterwards. */
function fix(call: Invocation, opened: Opened, disable: string[], failing: string[]): Exit {
  if (call.one("baseline") !== undefined) throw call.misuse("give only one of --fix and --baseline");
  const [format, unsafe] = [call.format(["text", "json"]), call.flag("unsafe-fixes")];
  const after = propose(call, opened, (policy) => policy.fix({ unsafe, disable }), format);
  const remaining = after.lint({ disable });
  const risky = unsafe ? 0 : remaining.filter((finding) => finding.fix?.safe === false).length;
  if (format === "text" && remaining.length > 0) {
    const more = risky > 0 ? `; --unsafe-fixes has fixes for ${risky}` : "";
    const left = plural(remaining.length, "finding");
    complain("note", "findings-left", `that leaves ${left}, which \`lint\` lists${more}`);
  }
  const current = call.flag("write") ? remaining : opened.findings(disable);
  return current.some(({ severity }) => failing.includes(severity)) ? Exit.No : Exit.Yes;
}

function newSince(path: string, findings: Finding[]): Finding[] {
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
  return others.length > 0 ? [`also at ${firstFew(others, PLACES_SHOWN)}`] : [];
}

function printText(findings: Finding[], opened: Opened): void {
  for (const finding of findings) {
    const { code, severity, message, location } = finding;
    const where = location ? `${style("bold", place(location))}: ` : "";
    const heading = `${where}${style(SEVERITY_STYLES[severity], severity)}: ${printable(message)} ${style("dim", `[${code}]`)}`;
    const more = alsoAt(finding).map((line) => `  ${style("dim", line)}`);
    print([heading, ...excerpt(finding, location && opened.bytesAt(location)), ...more, ""].join("\n"));
  }
  const counts = Object.keys(SEVERITY_STYLES).map((level) =>
    plural(findings.filter(({ severity }) => severity === level).length, level),
  );
  print(findings.length === 0 ? "no findings" : counts.join(", "));
  const [safe, unsafe] = [true, false].map((is) => findings.filter(({ fix }) => fix?.safe === is).length);
  if (safe) complain("note", "fixable", `--fix can put ${plural(safe, "finding")} right without changing an answer`);
  if (unsafe)
    complain("note", "fixable", `--fix --unsafe-fixes has fixes that change answers for ${plural(unsafe, "finding")}`);
}

function annotation(finding: Diagnostic): string {
  const { code, severity, location } = finding;
  const message = [finding.message, ...alsoAt(finding)].join("; ");
  const where = location
    ? `file=${annotationProperty(location.file ?? "")},line=${location.line},col=${location.column},`
    : "";
  return `::${severity === "note" ? "notice" : severity} ${where}title=${code}::${annotationText(message)}`;
}

/** Nothing where the text cannot take the fix, or a safe one is not proved to be so. */
function provedFiles(opened: Opened, { edits, safe }: Fix): FileChange[] {
  try {
    const { files, diff } = opened.policy.rewrite(edits);
    return safe && (diff.changes.length > 0 || !diff.complete) ? [] : files;
  } catch (thrown) {
    if (thrown instanceof PolicyError) return [];
    throw thrown;
  }
}

function sarif(findings: Finding[], policyPath: string, opened: Opened): object {
  const artifact = (path: string): object => ({
    uri: isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join("/"),
  });
  const region = ({ line, column, endLine, endColumn }: SourceLocation): object => ({
    startLine: line,
    startColumn: column,
    endLine,
    endColumn,
  });
  const physical = (location: SourceLocation | undefined): object => ({
    physicalLocation: {
      artifactLocation: artifact(location?.file ?? policyPath),
      region: location && region(location),
    },
  });
  // Square brackets make a link in SARIF's plain text.
  const plain = (text: string): object => ({ text: text.replace(/[[\]]/g, "\\$&") });
  const fixable = findings.filter(({ fix }) => fix).slice(0, FIXES_PROVED);
  const fixes = ({ fix }: Finding): object[] | undefined => {
    const files = fix && provedFiles(opened, fix);
    if (!fix || !files?.length) return undefined;
    const artifactChanges = files.map(({ file, replacements }) => ({
      artifactLocation: artifact(opened.file(file)?.path ?? policyPath),
      replacements: replacements.map(({ location, text }) => ({
        deletedRegion: region(location),
        insertedContent: { text },
      })),
    }));
    const description = plain(`${fix.message}${fix.safe ? "" : "; this changes who has access"}`);
    return [{ description, artifactChanges, properties: { safe: fix.safe } }];
  };
  const results = findings.map((finding) => ({
    ruleId: finding.code,
    level: finding.severity,
    message: plain(finding.message),
    fixes: fixable.includes(finding) ? fixes(finding) : undefined,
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
