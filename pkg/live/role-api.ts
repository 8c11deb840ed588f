// The roles, from the REST API of the Role Strategy plugin.
import type { Gap, PolicyDocument, Role, RoleType, Sid } from "jenkins-authz";
import { Changed, type Client } from "./client.js";

const BASE = "role-strategy/strategy/";
const TYPES = { global: "globalRoles", items: "projectRoles", agents: "slaveRoles" } as const;
const FIX = "install the Configuration as Code plugin, or load a copy of JENKINS_HOME";

/** What only JCasC's export would tell. */
const GAPS: Gap[] = [
  {
    kind: "incomplete-source",
    affects: "case",
    message: "Role Strategy's API does not say whether the realm tells case apart, so it is taken not to",
    fix: FIX,
  },
  {
    kind: "incomplete-source",
    affects: "creation",
    message: "Role Strategy's API does not give the naming strategy, so any name is taken to be allowed",
    fix: FIX,
  },
];

/** The roles as a document, or the status with which Jenkins refused them. */
export async function rolesFromApi(client: Client, optional: Set<string>): Promise<PolicyDocument | 403 | 404> {
  const listed: { type: RoleType; role: Role }[] = [];
  for (const type of Object.keys(TYPES) as RoleType[]) {
    const path = `${BASE}getAllRoles?type=${TYPES[type]}`;
    const all = await client.json(path, 403, 404);
    if (typeof all === "number") return all;
    for (const [name, sids] of Object.entries(all)) {
      const entries = client.list(path, sids).map((entry) => sidOf(client, path, entry));
      listed.push({ type, role: { name: client.text(path, name), entries } });
    }
  }

  const [templates, switches] = [new Map<string, string[]>(), new Map<string, boolean>()];
  await client.each("roles", listed, async ({ type, role }) => {
    const path = `${BASE}getRole?type=${TYPES[type]}&roleName=${encodeURIComponent(role.name)}`;
    const reply = await client.json(path, 404);
    if (reply === 404) throw client.failure("no-settings", path, `needs Role Strategy 2.9; update it, or ${FIX}`);
    // That is how the plugin answers for a role that it does not have.
    if (Object.keys(reply).length === 0) throw new Changed();
    // Each key is granted. Its value says only whether the permission is switched on.
    const permissions = client.object(path, reply.permissionIds);
    for (const [id, isOn] of Object.entries(permissions)) if (optional.has(id)) switches.set(id, isOn === true);
    role.permissions = Object.keys(permissions);
    if (type !== "global") role.pattern = client.text(path, reply.pattern);
    if (type === "items" && reply.template) role.templateName = client.text(path, reply.template);
  });
  for (const { role } of listed) {
    const { templateName, permissions = [] } = role;
    if (templateName === undefined) continue;
    const known = templates.get(templateName) ?? permissions;
    // Two roles of one template differ only if that template is missing, and then each keeps its own permissions.
    if (known.toSorted().join() === permissions.toSorted().join()) templates.set(templateName, known);
    else delete role.templateName;
  }
  const of = (wanted: RoleType) => listed.filter(({ type }) => type === wanted).map(({ role }) => role);
  const switched = (to: boolean) => [...switches].filter(([, isOn]) => isOn === to).map(([id]) => id);
  return {
    version: 1,
    permissions: { enable: switched(true), disable: switched(false) },
    roles: { global: of("global"), items: of("items"), agents: of("agents") },
    permissionTemplates: Array.from(templates, ([name, permissions]) => ({ name, permissions })),
    gaps: GAPS,
  };
}

/** Before release 657 an entry is a bare name. */
function sidOf(client: Client, path: string, entry: unknown): Sid {
  const { type, sid } = typeof entry === "string" ? { type: "EITHER", sid: entry } : client.object(path, entry);
  const name = client.text(path, sid);
  if (type === "USER") return { user: name };
  if (type === "GROUP") return { group: name };
  if (type === "EITHER") return { either: name };
  throw client.unexpected(path);
}
