// One reading of a controller, from who is asking to the finished document.

import { type Agent, type Gap, loadPolicy, type PolicyDocument, PolicyError, type Subject } from "jenkins-authz";
import { Changed, Client } from "./client.js";
import { NO_ADMINISTRATOR, unreadGaps } from "./gaps.js";
import { addMatrices } from "./matrices.js";
import { connectionTo, type SnapshotOptions } from "./options.js";
import { documentOf, load, readSettings } from "./settings.js";
import { listAgents, readTree } from "./tree.js";

const READINGS = 3;
const WHO_AM_I = "whoAmI/api/json";

/**
 * The access settings, items, agents and views of the Jenkins at `url`. It only reads. What the caller could not see
 * is among the document's `gaps`; anything else that goes wrong is a `PolicyError`.
 */
export async function snapshot(url: string | URL, options: SnapshotOptions = {}): Promise<PolicyDocument> {
  const connection = connectionTo(url, options);
  for (let reading = 1; ; reading++) {
    const client = new Client(connection);
    const stop = () => client.stop();
    if (connection.signal?.aborted) stop();
    connection.signal?.addEventListener("abort", stop);
    try {
      return await readOnce(client);
    } catch (thrown) {
      if (thrown instanceof PolicyError) throw thrown;
      if (!(thrown instanceof Changed)) throw new PolicyError("the snapshot failed", { cause: thrown });
      const problem = `restarted or changed during each of ${READINGS} readings; try again`;
      if (reading === READINGS) throw client.failure("kept-changing", "", problem);
    } finally {
      stop();
      connection.signal?.removeEventListener("abort", stop);
    }
  }
}

async function readOnce(client: Client): Promise<PolicyDocument> {
  const caller = await whoAmI(client);
  const settings = await readSettings(client, await isSecured(client));
  const own = documentOf(load(client, settings, {}));
  // Where the case rules are not known, only the exact spelling is sure to count.
  using strictest = loadPolicy({ ...own, ...(settings.roles && { caseSensitive: { users: true, groups: true } }) });
  const isAdministrator = strictest.hasPermission(caller, "Overall/Administer");

  const macros = (own.roles?.items ?? []).filter(({ name }) => name.startsWith("@ContainedInView"));
  const { items, views } = await readTree(client, (view) => macros.some(({ name }) => name.includes(view)));
  const agents = new Map((await listAgents(client)).map((name): [string, Agent] => [name, {}]));
  const unread = await addMatrices(client, own.strategy, items, agents);
  // A config.xml comes without the header that would show a restart.
  await whoAmI(client);

  const whole = load(client, settings, {
    items: byName(items, (item) => item),
    agents: byName(agents, (agent) => agent),
    views: byName(views, (members) => ({ items: members.toSorted() })),
    gaps: [
      ...(isAdministrator ? [] : NO_ADMINISTRATOR),
      ...unreadGaps("item", unread.items),
      ...unreadGaps("agent", unread.agents),
    ],
  });
  return canonical(documentOf(whole));
}

async function whoAmI(client: Client): Promise<Subject> {
  const reply = await client.json(WHO_AM_I, 404, 500);
  const notRoot = "is not the root of a Jenkins; give its context path too, and no page";
  if (reply === 404) throw client.failure("unexpected-reply", "", notRoot);
  if (reply === 500)
    throw client.unexpected(WHO_AM_I, "status 500, as when the security realm no longer knows the user");
  const name = client.text(WHO_AM_I, reply.name);
  if (reply.anonymous !== true && name !== "anonymous") {
    const groups = client.list(WHO_AM_I, reply.authorities ?? []);
    return { user: name, groups: groups.filter(Boolean).map(String) };
  }
  if (!client.hasCredentials) return null;
  const problem =
    "takes the caller for a visitor: a proxy drops the Authorization header, or Jenkins has no security realm";
  throw client.failure("refused-credentials", "", problem);
}

async function isSecured(client: Client): Promise<boolean> {
  const reply = await client.json("api/json?tree=useSecurity", 403);
  if (reply !== 403) return reply.useSecurity !== false;
  const advice = client.hasCredentials
    ? "the user lacks Overall/Read; use an administrator's API token"
    : "set JENKINS_USER_ID and JENKINS_API_TOKEN (`user` and `token`)";
  throw client.failure("not-permitted", "", `refuses to be read; ${advice}`);
}

function byName<T, U>(values: Map<string, T>, convert: (value: T) => U): Record<string, U> {
  return Object.fromEntries([...values.keys()].sort().map((name) => [name, convert(values.get(name) as T)]));
}

/** The settings in the engine's order, since Jenkins lists some in hash order. The tree is sorted already. */
function canonical({ items, agents, views, gaps = [], ...settings }: PolicyDocument): PolicyDocument {
  const lists = [...Object.values(settings.roles ?? {}).flat(), ...(settings.permissionTemplates ?? [])];
  for (const list of [...lists, ...(settings.entries ?? [])]) list.permissions &&= list.permissions.map(genericId);
  using policy = loadPolicy(settings);
  const isOpen = ({ about }: Gap) => genericId(about?.permission ?? "") === (about?.permission ?? "");
  // A place in a reply that is not kept would be of no use.
  const open = gaps.filter(isOpen).map(({ location: _, ...gap }) => gap);
  const key = ({ kind, affects, message }: Gap) => `${kind} ${affects} ${message}`;
  open.sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
  return {
    ...documentOf(loadPolicy(policy.export("document"))),
    ...(items && { items }),
    ...(agents && { agents }),
    ...(views && { views }),
    ...(open.length > 0 && { gaps: open }),
  };
}

/** The export names a permission by the title of its group, and that of the generic ones is `N/A`. */
function genericId(permission: string): string {
  return permission.replace(/^N\/A\//, "hudson.security.Permission.");
}
