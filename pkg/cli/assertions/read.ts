// The assertion file, format version 1. docs/review.md describes it.

import { dirname, isAbsolute, join } from "node:path";
import {
  type Access,
  PolicyError,
  type Resource,
  type Sid,
  type SourceLocation,
  type Subject,
  type TriggerCause,
  type TriggerQuery,
} from "jenkins-authz";
import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { encodingOf } from "../../text/decode.js";
import { quoted } from "../../text/words.js";
import { readBytes } from "../files.js";
import { isUrl } from "../live.js";

export type Claim =
  | { kind: "permission"; allow: boolean; subject: Subject; permission: string; resource: Resource; access?: Access }
  | { kind: "create"; allow: boolean; subject: Subject; fullName: string }
  | { kind: "trigger"; allow: boolean; query: TriggerQuery }
  | { kind: "only"; sids: Sid[]; permission: string; where: Resource | { under: string } };

export interface Assertion {
  name?: string;
  location: SourceLocation;
  claim: Claim;
}

export interface AssertionFile {
  policy: string;
  with: string[];
  variables: Record<string, string>;
  assertions: Assertion[];
}

/** Aliases can make a short file spell out a vast one. */
const VALUES = 1_000_000;
const SUBJECT = ["name", "user", "groups"];
const PLACES = ["item", "agent", "view"];

/** One value of the file, which knows its place. */
class Value {
  constructor(
    private readonly node: unknown,
    readonly location: SourceLocation,
    private readonly child: (node: unknown, fallback: SourceLocation) => Value,
  ) {}

  fail(problem: string): never {
    throw new PolicyError(problem, { code: "invalid-assertions", location: this.location });
  }

  text(): string {
    return isScalar(this.node) ? String(this.node.value ?? "") : this.fail("expected a string");
  }

  list(): Value[] {
    return isSeq(this.node)
      ? this.node.items.map((item) => this.child(item, this.location))
      : this.fail("expected a list");
  }

  /** A list of strings, or one alone. */
  texts(): string[] {
    return isSeq(this.node) ? this.list().map((each) => each.text()) : [this.text()];
  }

  map(known?: string[]): Map<string, Value> {
    if (!isMap(this.node)) this.fail("expected a mapping");
    const entries = this.node.items.map((pair): [string, Value] => {
      const key = this.child(pair.key, this.location);
      if (known && !known.includes(key.text()))
        key.fail(`unknown key ${quoted(key.text())}; the keys here are ${known.join(", ")}`);
      return [key.text(), this.child(pair.value, key.location)];
    });
    return new Map(entries);
  }

  required(key: string): Value {
    return this.map().get(key) ?? this.fail(`\`${key}\` is missing`);
  }

  /** The one of `keys` that is given, if any. */
  oneOf(keys: string[]): [key: string, text: string] | undefined {
    const [first, second] = [...this.map()].filter(([key]) => keys.includes(key));
    if (second) this.fail(`give only one of ${keys.join(", ")}`);
    return first && [first[0], first[1].text()];
  }
}

function textOf(file: string): string {
  const bytes = readBytes(file);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
  // A name read wrongly is someone else's, and any refusal of it would pass.
  const [before = "", after] = text.split("\ufffd", 2);
  if (after === undefined) return text;
  const lines = before.split("\n");
  const location = { file, line: lines.length, column: (lines.at(-1) ?? "").length + 1 };
  throw new PolicyError("this byte is not UTF-8; save the file as UTF-8", { code: "invalid-encoding", location });
}

function parse(file: string): Value {
  const lines = new LineCounter();
  // The failsafe schema keeps `007` and `no` as the names they are.
  const document = parseDocument(textOf(file), { schema: "failsafe", lineCounter: lines, prettyErrors: false });
  const at = (offset: number): SourceLocation => {
    const { line, col } = lines.linePos(offset);
    return { file, line, column: col };
  };
  const [error] = document.errors;
  // The parser's own message may quote the text, and this may be the wrong file.
  if (error)
    throw new PolicyError(`not valid YAML (${error.code.toLowerCase().replaceAll("_", " ")})`, {
      code: "syntax-error",
      location: at(error.pos[0]),
    });
  let values = 0;
  const child = (node: unknown, fallback: SourceLocation): Value => {
    const [offset] = (node as Node | null)?.range ?? [];
    const location = offset === undefined ? fallback : at(offset);
    if (++values > VALUES)
      throw new PolicyError("the assertion file has too many values", { code: "limit-exceeded", location });
    return new Value(isAlias(node) ? node.resolve(document) : node, location, child);
  };
  return child(document.contents, { file, line: 1, column: 1 });
}

export function readAssertions(file: string): AssertionFile {
  const root = parse(file);
  const keys = root.map(["version", "policy", "with", "variables", "allow", "refuse", "only"]);
  if (root.required("version").text() !== "1")
    root.required("version").fail("this release reads assertion files of `version: 1`");
  const beside = (path: string): string => (isAbsolute(path) || isUrl(path) ? path : join(dirname(file), path));
  const section = (key: string, claimOf: (value: Value) => Claim): Assertion[] =>
    (keys.get(key)?.list() ?? []).map((value) => ({
      claim: claimOf(value),
      name: value.map().get("name")?.text(),
      location: value.location,
    }));
  const assertions = [
    ...section("allow", (value) => question(value, true)),
    ...section("refuse", (value) => question(value, false)),
    ...section("only", invariant),
  ];
  if (assertions.length === 0) root.fail("the file asserts nothing; add `allow`, `refuse` or `only`");
  return {
    policy: beside(root.required("policy").text()),
    with: keys.get("with")?.texts().map(beside) ?? [],
    variables: Object.fromEntries(
      Array.from(keys.get("variables")?.map() ?? [], ([name, value]) => [name, value.text()]),
    ),
    assertions,
  };
}

function question(value: Value, allow: boolean): Claim {
  const keys = value.map();
  if (keys.has("upstream") || keys.has("downstream")) {
    value.map(["name", "upstream", "downstream", "via"]);
    const via = keys.get("via")?.text() as TriggerCause | undefined;
    return {
      kind: "trigger",
      allow,
      query: { upstream: value.required("upstream").texts(), downstream: value.required("downstream").text(), via },
    };
  }
  value.map(
    keys.has("create") ? [...SUBJECT, "create"] : [...SUBJECT, "permission", ...PLACES, ...(allow ? [] : ["access"])],
  );
  // A forgotten `user` would make a visitor of it, and any refusal pass.
  const user = keys.get("user")?.text() ?? value.fail("`user` is missing; a visitor is `user: anonymous`");
  const subject = { user, groups: keys.get("groups")?.texts() ?? [] };
  if (keys.has("create")) return { kind: "create", allow, subject, fullName: value.required("create").text() };
  const access = keys.get("access")?.text();
  if (access !== undefined && access !== "hidden" && access !== "forbidden")
    return value.required("access").fail("expected hidden or forbidden");
  return {
    kind: "permission",
    allow,
    subject,
    permission: value.required("permission").text(),
    resource: resourceOf(value.oneOf(PLACES)),
    access,
  };
}

function invariant(value: Value): Claim {
  value.map(["name", "permission", "sids", "under", ...PLACES]);
  const sids = value
    .required("sids")
    .list()
    .map((sid) => {
      sid.map(["user", "group", "either"]);
      const [kind, name] = sid.oneOf(["user", "group", "either"]) ?? sid.fail("expected `user`, `group` or `either`");
      return { [kind]: name } as Sid;
    });
  const place = value.oneOf(["under", ...PLACES]);
  const where = place?.[0] === "under" ? { under: place[1].replace(/\/$/, "") } : resourceOf(place);
  return { kind: "only", sids, permission: value.required("permission").text(), where };
}

function resourceOf(place: [key: string, name: string] | undefined): Resource {
  if (!place) return null;
  const [key, name] = place;
  return key === "item" ? name : key === "agent" ? { agent: name } : { view: name };
}
