// The API of `jenkins-authz/core`, which reads policy documents and answers questions.
import { content, fields, flag, isContent, isRecord } from "./binding/arguments.js";
import { asPolicyError, invalidArgument, PolicyError } from "./binding/error.js";
import { engineExports } from "./binding/module.js";
import { strictJson } from "./binding/strict-json.js";
import { Engine } from "./generated/core.js";
import type { PolicyDocument } from "./generated/types.js";
import { CorePolicy } from "./policy/core-policy.js";

export * from "./common.js";
export { CorePolicy as Policy };

/** A policy document: an object, or its JSON as text or bytes. `jenkins-authz convert POLICY --to json` makes one. */
export type PolicySource = string | Uint8Array | PolicyDocument;

export interface LoadOptions {
  /** Throw on the first load warning too. */
  strict?: boolean;
}

/** Reads and compiles a policy document, or throws a `PolicyError` that names the cause and the place. */
export function loadPolicy(source: PolicySource, options: LoadOptions = {}): CorePolicy {
  try {
    engineExports();
    const strict = flag("`strict`", fields("the options", options, ["strict"]).strict);
    if (isContent(source)) return new CorePolicy(Engine.load_json(bytesOf(content("the policy", source)), strict));
    if (!isRecord(source)) throw invalidArgument("the policy", "a document or its JSON", source);
    if (!("version" in source) && ("files" in source || "jenkins" in source)) {
      const advice = "make one with `jenkins-authz convert POLICY --to json`";
      throw new PolicyError(`\`jenkins-authz/core\` reads only a policy document; ${advice}`, {
        code: "unsupported-format",
      });
    }
    return new CorePolicy(Engine.load_object(strictJson(source, "document", "invalid-document"), strict));
  } catch (thrown) {
    throw asPolicyError(thrown);
  }
}

/** The host encodes a long text several times faster than the generated glue does. */
function bytesOf(source: string | Uint8Array): Uint8Array {
  return typeof source === "string" ? new TextEncoder().encode(source) : source;
}
