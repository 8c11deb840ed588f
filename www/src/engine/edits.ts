// Table edits, as changes to the user's own files.
import {
  type Edit,
  type MatrixOwner,
  type Policy,
  type PolicyDocument,
  PolicyError,
  type Rewrite,
} from "jenkins-authz";
import { holderOf } from "../model";
import { load, withPolicy } from "./load";
import type { Files, Inputs, Owner, TableEdit } from "./types";

/** Made for trigger restrictions, where the files have no place for them. */
const NEW_DOCUMENT = "jenkins-authz-policy.yaml";

/** The change, and the files with it. `policy` is loaded from `inputs`, and `document` is its own. */
export function applyEdit(
  policy: Policy,
  document: PolicyDocument,
  inputs: Inputs,
  edit: TableEdit,
): { rewrite: Rewrite; files: Files } {
  const files = new Map(inputs.files);
  let rewrite: Rewrite;
  try {
    rewrite = rewriteOf(policy, document, edit);
  } catch (thrown) {
    if (!(thrown instanceof PolicyError) || thrown.code !== "needs-document" || files.has(NEW_DOCUMENT)) throw thrown;
    files.set(NEW_DOCUMENT, "version: 1\n");
    rewrite = withPolicy(load({ ...inputs, files }), (extended) => rewriteOf(extended, document, edit));
  }
  for (const { file = "", content } of rewrite.files) files.set(file, content);
  return { rewrite, files: rewrite.files.length > 0 ? files : inputs.files };
}

function rewriteOf(policy: Policy, document: PolicyDocument, edit: TableEdit): Rewrite {
  if (edit.op === "offboard") return policy.revoke(edit.sid);
  if (edit.op === "apply") return policy.rewrite(edit.edits);
  // A row with no ticks is only on the page.
  if (edit.op === "removeMatrixRow" && !holderOf(document, edit.owner).entries) return policy.rewrite([]);
  if (edit.op !== "giveFolder") return policy.rewrite([libraryEdit(document, edit)]);
  const { sid, permissions, folder, allowWider } = edit;
  return policy.grant(sid, permissions, { under: folder }, { allowWider });
}

const matrixOf = (owner: Owner): MatrixOwner =>
  owner === null ? { matrix: "global" } : typeof owner === "string" ? { item: owner } : owner;

function libraryEdit(
  document: PolicyDocument,
  edit: Exclude<TableEdit, { op: "offboard" | "apply" | "giveFolder" }>,
): Edit {
  const toggle = ({ on, permission }: { on: boolean; permission: string }) =>
    ({ op: on ? "addPermissions" : "removePermissions", permissions: [permission] as string[] }) as const;
  switch (edit.op) {
    case "changeRole": {
      const { type, name, details } = edit;
      const permissions = document.roles?.[type]?.find((role) => role.name === name)?.permissions;
      return { op: "changeRole", type, name, role: { ...details, permissions } };
    }
    case "grantRole":
      return { ...toggle(edit), in: { type: edit.type, role: edit.name } };
    case "grantTemplate":
      return { ...toggle(edit), in: { template: edit.name } };
    case "grantMatrix":
      return { ...toggle(edit), in: matrixOf(edit.owner), sid: edit.sid };
    case "removeMatrixRow":
      return { op: "removeSid", in: matrixOf(edit.owner), sid: edit.sid };
    case "setInheritance":
      return edit.inheritance
        ? { op: "setInheritance", in: matrixOf(edit.owner), inheritance: edit.inheritance }
        : { op: "removeMatrix", in: matrixOf(edit.owner) };
    case "restrictTriggers":
      return { ...edit, folder: edit.folder ?? undefined };
    case "allowUpstream":
      return { op: edit.on ? "addTrigger" : "removeTrigger", folder: edit.folder ?? undefined, pattern: edit.pattern };
    case "configure":
      return { op: "configure", ...edit.settings };
    default:
      return edit;
  }
}
