// Table edits. Roles and templates go through `policy.edit`; the rest is changed in the document, which is then loaded.
import {
  type Item,
  loadPolicy,
  type MatrixEntry,
  type Policy,
  type PolicyDocument,
  PolicyError,
  type Role,
  type RoleType,
} from "jenkins-authz";
import { holderOf, sidKey } from "../model";
import type { Owner, TableEdit } from "./types";

/** A new policy, which the caller frees. `document` is `policy`'s own. */
export function applyEdit(policy: Policy, document: PolicyDocument, edit: TableEdit): Policy {
  switch (edit.op) {
    case "changeRole":
      return changeRole(policy, document, edit, ({ permissions }) => ({ ...edit.details, permissions }));
    case "grantRole":
      return changeRole(policy, document, edit, (role) => ({
        ...role,
        permissions: toggled(role.permissions, edit.permission, edit.on),
      }));
    case "grantTemplate": {
      const permissionTemplates = document.permissionTemplates?.map(({ name, permissions }) => ({
        name,
        permissions: name === edit.name ? toggled(permissions, edit.permission, edit.on) : permissions,
      }));
      return loadPolicy({ ...document, permissionTemplates });
    }
    case "renameTemplate": {
      const { name, to } = edit;
      return loadPolicy({
        ...document,
        permissionTemplates: document.permissionTemplates?.map((old) =>
          old.name === name ? { ...old, name: to } : old,
        ),
        roles: {
          ...document.roles,
          items: document.roles?.items?.map((old) => (old.templateName === name ? { ...old, templateName: to } : old)),
        },
      });
    }
    case "grantMatrix":
      return changeHolder(document, edit.owner, ({ entries = [] }) => {
        const isRow = (entry: MatrixEntry) => sidKey(entry) === sidKey(edit.sid);
        const held = entries.filter(isRow).flatMap((entry) => entry.permissions);
        const permissions = toggled(held, edit.permission, edit.on);
        const row = permissions.length > 0 ? [{ ...edit.sid, permissions }] : [];
        return { entries: [...entries.filter((entry) => !isRow(entry)), ...row] };
      });
    case "removeMatrixRow":
      return changeHolder(document, edit.owner, ({ entries }) => ({
        entries: entries?.filter((entry) => sidKey(entry) !== sidKey(edit.sid)),
      }));
    case "setInheritance":
      return changeHolder(document, edit.owner, ({ entries = [] }) => ({
        inheritance: edit.inheritance,
        entries: edit.inheritance && entries,
      }));
    case "restrictTriggers":
      return changeHolder(document, edit.folder, ({ triggerRestrictions = [] }) => ({
        ...(edit.folder !== null && { kind: "folder" }),
        triggerRestrictions: edit.on ? triggerRestrictions : undefined,
      }));
    case "allowUpstream":
      return changeHolder(document, edit.folder, ({ triggerRestrictions }) => ({
        triggerRestrictions: toggled(triggerRestrictions, edit.pattern, edit.on),
      }));
    case "configure":
      return loadPolicy({ ...document, ...edit.settings });
    default:
      return policy.edit([edit]);
  }
}

function toggled(list: string[] | undefined, value: string, on: boolean): string[] {
  const others = (list ?? []).filter((other) => other !== value);
  return on ? [...others, value] : others;
}

function changeRole(
  policy: Policy,
  document: PolicyDocument,
  { type, name }: { type: RoleType; name: string },
  change: (role: Role) => Role,
): Policy {
  const roles = document.roles?.[type] ?? [];
  const old = roles.find((role) => role.name === name);
  if (!old) throw new PolicyError(`the role \`${name}\` no longer exists`, { code: "unknown-role" });
  const role = change(old);
  if (role.name !== name && roles.some((other) => other.name === role.name)) {
    throw new PolicyError(`the role \`${role.name}\` exists; choose another name`, { code: "invalid-edit" });
  }
  try {
    return policy.edit([
      { op: "removeRole", type, name },
      { op: "addRole", type, role },
    ]);
  } catch (thrown) {
    // A file may name another plugin's permission or a missing template. `edit` refuses both, and loading keeps them.
    const isInherited = thrown instanceof PolicyError && /^unknown-(permission|template)$/.test(thrown.code);
    if (!isInherited) throw thrown;
    const changed = roles.map((other) => (other === old ? role : other));
    return loadPolicy({ ...document, roles: { ...document.roles, [type]: changed } });
  }
}

function changeHolder(document: PolicyDocument, owner: Owner, change: (holder: Item) => Item): Policy {
  const old = holderOf(document, owner);
  if (owner === null) return loadPolicy({ ...document, ...change(old) });
  const [list, name] = typeof owner === "string" ? (["items", owner] as const) : (["agents", owner.agent] as const);
  return loadPolicy({ ...document, [list]: { ...document[list], [name]: { ...old, ...change(old) } } });
}
