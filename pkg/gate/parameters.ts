// Judges a request whose check depends on a parameter, which a form body can hold as well as the query.
import type { RequestDecision } from "../index.js";
import type { Body } from "./body.js";
import { type Fields, type FormKind, formKind, parseForm } from "./form.js";
import type { Identity } from "./options.js";
import { type Rules, unjudged } from "./rules.js";

export interface Question {
  request: Request;
  subject: Identity;
  path: string;
  /** Absent where another proxy holds the body. */
  body: Body | undefined;
}

const UNREADABLE = "a form field may choose the check, and the form is too long or could be read in more than one way";
const UNSEEN = "a form field may choose the check, and the proxy does not pass the form on";

/** `byQuery` is the decision that the query alone gives. */
export async function decideWithForm(
  rules: Rules,
  question: Question,
  byQuery: RequestDecision,
): Promise<RequestDecision> {
  const { request, subject, path, body } = question;
  const contentType = request.headers.get("content-type") ?? "";
  const kind = formKind(contentType);
  if (!kind || body?.stream === null) return byQuery;
  const passes = rules.passes(byQuery, subject, request);
  // No value of any parameter asks for more than an administrator has.
  if (passes && rules.isAdministrator(subject)) return byQuery;
  // Jenkins reads a multipart form before the query, and any other form after it.
  const query = new URLSearchParams(splitQuery(path)[1]);
  if (kind === "urlencoded" && byQuery.parameters?.every((name) => query.has(name))) return byQuery;
  if (!body) return passes ? { ...unjudged("forbidden", UNSEEN), reachable: kind === "urlencoded" } : byQuery;
  const text = request.headers.has("content-encoding") ? undefined : await body.read();
  if (text === "") return rules.decide(subject, request.method, path);
  const fields = text === undefined ? undefined : parseForm(contentType, text);
  return (fields && decideByFields(rules, question, kind, fields)) ?? unjudged("forbidden", UNREADABLE);
}

function decideByFields(rules: Rules, question: Question, kind: FormKind, fields: Fields): RequestDecision | undefined {
  const { request, subject, path } = question;
  const [pathname, query] = splitQuery(path);
  const [sent, taken] = [new URLSearchParams(query), new URLSearchParams()];
  const byQuery = rules.decide(subject, request.method, path);
  let decision = byQuery;
  // One parameter can make another count: `from` does once `mode` is `copy`.
  for (;;) {
    const name = decision.parameters?.find((name) => fields.has(name) && !taken.has(name));
    if (name === undefined) return decision;
    const value = fields.get(name);
    if (value === undefined) return undefined;
    // Jenkins falls back on the query if it cannot parse a multipart form, so where they differ both have to pass.
    const isOverride = kind === "multipart" && sent.has(name) && sent.get(name) !== value;
    if (isOverride && !rules.passes(byQuery, subject, request)) return byQuery;
    taken.set(name, value);
    const both = kind === "multipart" ? `${taken}&${query}` : `${query}&${taken}`;
    decision = rules.decide(subject, request.method, `${pathname}?${both}`);
  }
}

function splitQuery(path: string): [pathname: string, query: string] {
  const at = path.indexOf("?");
  // `URLSearchParams` would drop a second `?`, which is part of the first name.
  return at < 0 ? [path, ""] : [path.slice(0, at), `&${path.slice(at + 1)}`];
}
