import { choose_files, Loading } from "#engine";
import { content, fields, flag, isContent, isRecord, text, texts } from "./arguments.js";
import { asPolicyError, invalidArgument } from "./error.js";
import type { FileChoice, PolicyDocument } from "./generated/types.js";
import { engineExports } from "./module.js";
import { Policy } from "./policy.js";
import { ORIGINS, type Origin } from "./rewrite.js";
import { strictJson } from "./strict-json.js";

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
  const given = fields("the options", options, ["variables", "properties", "plugins", "named", "strict"]);
  const { variables = {}, properties = {}, plugins = [], named = [] } = given;
  const checked = [
    pairs("variables", variables),
    pairs("properties", properties),
    texts("`plugins`", typeof plugins === "string" ? [plugins] : plugins),
    texts("`named`", named),
    flag("`strict`", given.strict),
  ] as const;
  return () => new Loading(...checked);
}

/** Nothing for a document that is given as an object. */
function filesOf(source: unknown): Omit<Origin, "loading"> | undefined {
  if (isContent(source)) return { paths: undefined, contents: [content("the policy", source)] };
  if (!isRecord(source)) throw invalidArgument("the policy", "text, bytes, a document or { files }", source);
  if (!("files" in source) || "version" in source) return undefined;
  const { files } = fields("a source with `files`", source, ["files"]);
  if (!isRecord(files)) throw invalidArgument("`files`", "an object of paths and contents", files);
  const paths = Object.keys(files).map((path) => text("a path", path));
  const contents = paths.map((path) => content("each file", files[path]));
  return { paths, contents };
}

function pairs(option: string, values: unknown): string[] {
  if (!isRecord(values)) throw invalidArgument(`\`${option}\``, "an object", values);
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [text(`a name in \`${option}\``, name), text(`a value in \`${option}\``, value)],
  );
}
