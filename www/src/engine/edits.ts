// Table edits, as changes to the user's own files.
import { type Policy, PolicyError, type Rewrite } from "jenkins-authz";
import { load } from "./load";
import type { Files, Inputs, TableEdit } from "./types";

/** Made for trigger restrictions, where the files have no place for them. */
const NEW_DOCUMENT = "jenkins-authz-policy.yaml";

/** The change, and the files with it. `policy` is loaded from `inputs`. */
export function applyEdit(policy: Policy, inputs: Inputs, edit: TableEdit): { rewrite: Rewrite; files: Files } {
  const files = new Map(inputs.files);
  let rewrite: Rewrite;
  try {
    rewrite = rewriteOf(policy, edit);
  } catch (thrown) {
    if (!(thrown instanceof PolicyError) || thrown.code !== "needs-document" || files.has(NEW_DOCUMENT)) throw thrown;
    files.set(NEW_DOCUMENT, "version: 1\n");
    using extended = load({ ...inputs, files });
    rewrite = rewriteOf(extended, edit);
  }
  for (const { file = "", content } of rewrite.files) files.set(file, content);
  return { rewrite, files: rewrite.files.length > 0 ? files : inputs.files };
}

function rewriteOf(policy: Policy, edit: TableEdit): Rewrite {
  if (Array.isArray(edit)) return policy.rewrite(edit);
  if (edit.op === "revoke") return policy.revoke(edit.sid);
  if (edit.op !== "grant") return policy.rewrite([edit]);
  return policy.grant(edit.sid, edit.permissions, { under: edit.folder }, { allowWider: edit.allowWider });
}
