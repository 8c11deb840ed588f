// Jenkins' own access settings, from whichever source it has, and how the engine reads them.
import { loadPolicy, type Policy, type PolicyDocument, PolicyError } from "jenkins-authz";
import type { Client } from "./client.js";
import { exportedSettings } from "./export.js";
import { rolesFromApi } from "./role-api.js";

/** The errors whose words come from the strategy's own settings alone. */
const QUOTABLE = ["unsupported-strategy", "invalid-pattern", "unsupported-pattern", "limit-exceeded"];
const COPY = "or copy config.xml, jobs/ and nodes/ from JENKINS_HOME and load that folder";

export interface Settings {
  jcasc: string;
  /** What adds to the JCasC, where Role Strategy's API is the source. */
  roles?: PolicyDocument;
  plugins: string[];
}

export async function readSettings(client: Client, isSecured: boolean): Promise<Settings> {
  const jcasc = await exportedSettings(client, isSecured);
  if (typeof jcasc === "string") return { jcasc, plugins: await activePlugins(client) };
  using empty = loadPolicy({ version: 1 });
  const optional = empty.knownPermissions().filter((each) => !each.enabled);
  const roles = await rolesFromApi(client, new Set(optional.map(({ id }) => id)));
  if (typeof roles !== "number") {
    return { jcasc: "jenkins:\n  authorizationStrategy: roleBased\n", roles, plugins: await activePlugins(client) };
  }
  if (jcasc === 404 && roles === 404) {
    const problem =
      "has neither Configuration as Code nor Role Strategy in use, so it does not show its access settings";
    throw client.failure("no-settings", "", `${problem}; install the plugin \`configuration-as-code\`, ${COPY}`);
  }
  const advice = "use the API token, not the password, of a user with Overall/Administer or Overall/SystemRead";
  throw client.failure("not-permitted", "", `refuses to show its access settings; ${advice}, ${COPY}`);
}

/** Without the list, an optional permission that is granted stays a gap. */
async function activePlugins(client: Client): Promise<string[]> {
  const path = "pluginManager/api/json?tree=plugins%5BshortName,active%5D";
  const reply = await client.json(path, 403, 404);
  const plugins = typeof reply === "number" ? [] : client.objects(path, reply.plugins);
  return plugins.filter(({ active }) => active === true).map(({ shortName }) => client.text(path, shortName));
}

/** The policy of these settings, with whatever `more` adds. */
export function load(client: Client, { jcasc, roles, plugins }: Settings, more: Partial<PolicyDocument>): Policy {
  const gaps = [...(roles?.gaps ?? []), ...(more.gaps ?? [])];
  const files = { "jenkins.yaml": jcasc, "rest.json": JSON.stringify({ version: 1, ...roles, ...more, gaps }) };
  try {
    return loadPolicy({ files }, { plugins, named: Object.keys(files) });
  } catch (thrown) {
    const { code, reason } = thrown as PolicyError;
    if (QUOTABLE.includes(code)) throw new PolicyError(reason, { code });
    throw client.failure(code, "", `has access settings that cannot be read here; to see why, ${COPY.slice(3)}`);
  }
}

/** Returns the policy as a document, and frees the policy. */
export function documentOf(policy: Policy): PolicyDocument {
  using owned = policy;
  return owned.toJSON();
}
