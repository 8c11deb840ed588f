import { Engine } from "#engine";
import { content, fields, flag, isContent, isRecord, text } from "./arguments.js";
import { asPolicyError, invalidArgument } from "./error.js";
import type { PolicyDocument } from "./generated/types.js";
import { engineExports } from "./module.js";
import { Policy } from "./policy.js";
import { strictJson } from "./strict-json.js";

/**
 * Text or bytes of one file (format detected), a document object, or several files by relative path: a JENKINS_HOME,
 * a folder of JCasC files, or either of those beside a policy document that adds what they cannot say.
 */
export type PolicySource = string | Uint8Array | PolicyDocument | { files: Record<string, string | Uint8Array> };

export interface LoadOptions {
  /** Values for JCasC `${NAME}` references. */
  variables?: Record<string, string>;
  /** Throw on the first load warning too. */
  strict?: boolean;
}

/** Reads and compiles a policy, or throws a `PolicyError` that names the cause and the place. */
export function loadPolicy(source: PolicySource, options: LoadOptions = {}): Policy {
  try {
    engineExports();
    const { variables = {}, strict } = fields("the options", options, ["variables", "strict"]);
    return new Policy(loadEngine(source, variablePairs(variables), flag("`strict`", strict)));
  } catch (thrown) {
    throw asPolicyError(thrown);
  }
}

function loadEngine(source: unknown, variables: string[], strict: boolean): Engine {
  if (isContent(source)) return Engine.load_file(content("the policy", source), variables, strict);
  if (!isRecord(source)) throw invalidArgument("the policy", "text, bytes, a document or { files }", source);
  if (!("files" in source) || "version" in source) {
    return Engine.load_object(strictJson(source, "document", "invalid-document"), strict);
  }
  const { files } = fields("a source with `files`", source, ["files"]);
  if (!isRecord(files)) throw invalidArgument("`files`", "an object of paths and contents", files);
  const paths = Object.keys(files).map((path) => text("a path", path));
  const contents = paths.map((path) => content("each file", files[path]));
  return Engine.load_files(paths, contents, variables, strict);
}

function variablePairs(variables: unknown): string[] {
  if (!isRecord(variables)) throw invalidArgument("`variables`", "an object", variables);
  return Object.entries(variables).flatMap(([name, value]) =>
    value === undefined ? [] : [text("a variable's name", name), text("a variable's value", value)],
  );
}
