import { choose_files, Loading } from "#engine";
import { fields, flag, isRecord, text, texts } from "../binding/arguments.js";
import { asPolicyError, invalidArgument } from "../binding/error.js";
import { engineExports } from "../binding/module.js";
import { strictJson } from "../binding/strict-json.js";
import type { FileChoice, Gap, PolicyDocument } from "../generated/types.js";
import { Policy } from "./policy.js";
import { filesOf, ORIGINS } from "./rewrite.js";

/**
 * Text or bytes of one file (format detected), a document object, or several files by relative path: a JENKINS_HOME,
 * a folder of JCasC or a whole repository, with any policy documents that add what those cannot say.
 */
export type PolicySource = string | Uint8Array | PolicyDocument | { files: Record<string, string | Uint8Array> };

export interface LoadOptions {
  /** Values for JCasC `${NAME}` references. */
  variables?: Record<string, string>;
  /** The system properties that Jenkins runs with. Some switch optional permissions on. */
  properties?: Record<string, string>;
  /** Jenkins' plugins: their names, or the text of a plugins.txt or plugins.yaml. */
  plugins?: string | readonly string[];
  /** The paths among `files` that belong to this Jenkins for certain. Each is read whatever its name, or is an error. */
  named?: readonly string[];
  /** What you know to be missing from the files. One about items or agents counts only where those have matrices. */
  gaps?: readonly Gap[];
  /** Throw on the first load warning too. */
  strict?: boolean;
}

/** Reads and compiles a policy, or throws a `PolicyError` that names the cause and the place. */
export function loadPolicy(source: PolicySource, options: LoadOptions = {}): Policy {
  try {
    engineExports();
    const loading = loadingOf(options);
    const files = filesOf(source);
    if (!files) {
      const json = strictJson(source, "document", "invalid-document");
      return new Policy(loading().object(json));
    }
    const policy = new Policy(loading().files(files.paths, files.contents));
    ORIGINS.set(policy, { ...files, loading });
    return policy;
  } catch (thrown) {
    throw asPolicyError(thrown);
  }
}

/**
 * What to do with each file and folder of a repository, so that nothing else has to be opened. A folder's path ends in
 * `/`. List the top, ask, list the folders to `open`, and ask again with their entries and the files kept so far.
 * `exclude` holds globs; one with no `/` matches a name at any depth.
 */
export function chooseFiles(paths: readonly string[], options: { exclude?: readonly string[] } = {}): FileChoice[] {
  try {
    engineExports();
    const { exclude = [] } = fields("the options", options, ["exclude"]);
    return choose_files(texts("the paths", paths), texts("`exclude`", exclude));
  } catch (thrown) {
    throw asPolicyError(thrown);
  }
}

/** Checks the options now. What it returns is in the engine's memory, so it is made only once it will be used. */
function loadingOf(options: unknown): () => Loading {
  const given = fields("the options", options, ["variables", "properties", "plugins", "named", "gaps", "strict"]);
  const { variables = {}, properties = {}, plugins = [], named = [], gaps = [] } = given;
  const checked = [
    pairs("variables", variables),
    pairs("properties", properties),
    texts("`plugins`", typeof plugins === "string" ? [plugins] : plugins),
    texts("`named`", named),
    strictJson(gaps, "gaps", "invalid-argument"),
    flag("`strict`", given.strict),
  ] as const;
  return () => new Loading(...checked);
}

function pairs(option: string, values: unknown): string[] {
  if (!isRecord(values)) throw invalidArgument(`\`${option}\``, "an object", values);
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [text(`a name in \`${option}\``, name), text(`a value in \`${option}\``, value)],
  );
}
