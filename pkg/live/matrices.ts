// The matrices of items and agents. The engine reads each config.xml, a batch at a time, and only the matrix is kept.
import { type Agent, type Item, loadPolicy, type PolicyDocument, type Strategy } from "jenkins-authz";
import type { Client } from "./client.js";
import { itemPath } from "./tree.js";

const [BATCH_FILES, BATCH_BYTES] = [200, 4 << 20];
/** The strategies under which items and agents have matrices. */
const CLASSES: Partial<Record<Strategy, string>> = {
  projectMatrix: "hudson.security.ProjectMatrixAuthorizationStrategy",
  azureAdMatrix: "com.microsoft.jenkins.azuread.AzureAdMatrixAuthorizationStrategy",
};

/** The names of those whose config.xml Jenkins refused, or that is not sure to have been understood. */
export interface Unread {
  items: string[];
  agents: string[];
}

/** Adds each matrix to its item or agent. Under a strategy that ignores them, nothing is requested. */
export async function addMatrices(
  client: Client,
  strategy: Strategy | undefined,
  items: Map<string, Item>,
  agents: Map<string, Agent>,
): Promise<Unread> {
  const unread: Unread = { items: [], agents: [] };
  const strategyClass = strategy && CLASSES[strategy];
  if (!strategyClass) return unread;

  const settle = (batch: [name: string, xml: Uint8Array][]): void => {
    const configs = batch.map(([, xml], index): [string, Uint8Array] => [`jobs/${index}/config.xml`, xml]);
    const document = read(strategyClass, configs);
    if (!document && batch.length > 1) {
      for (const one of batch) settle([one]);
      return;
    }
    for (const [index, [name]] of batch.entries()) {
      const [listed, stored] = [items.get(name), document?.items?.[index]];
      if (listed && stored && isSameSort(listed, stored))
        items.set(name, { ...listed, ...storedParts(listed, stored) });
      else unread.items.push(name);
    }
  };
  const waiting: [string, Uint8Array][] = [];
  let bytes = 0;
  await client.each("items", [...items.keys()], async (name) => {
    const { status, body } = await client.request(`${itemPath(name)}config.xml`);
    if (status === 200) waiting.push([name, body]);
    else unread.items.push(name);
    bytes += body.length;
    if (waiting.length < BATCH_FILES && bytes < BATCH_BYTES) return;
    settle(waiting.splice(0));
    bytes = 0;
  });
  settle(waiting);

  await client.each("agents", [...agents.keys()], async (name) => {
    const { status, body } = await client.request(`computer/${encodeURIComponent(name)}/config.xml`);
    const stored = (status === 200 && read(strategyClass, [["nodes/-/config.xml", body]])?.agents) || {};
    if (Object.hasOwn(stored, name)) agents.set(name, stored[name] ?? {});
    else unread.agents.push(name);
  });
  return unread;
}

/** Undefined if the engine rejects a file. A matrix that it has emptied, since Jenkins cannot load it, counts as that. */
function read(strategyClass: string, configs: [path: string, xml: Uint8Array][]): PolicyDocument | undefined {
  const root = `<hudson><authorizationStrategy class="${strategyClass}"/></hudson>`;
  try {
    using policy = loadPolicy({ files: { "config.xml": root, ...Object.fromEntries(configs) } });
    const document = policy.toJSON();
    const owners = Object.values({ ...document.items, ...document.agents });
    const isEmptied = owners.some(({ entries }) => entries?.length === 0);
    return isEmptied && policy.warnings.some(({ code }) => code === "jenkins-ignores") ? undefined : document;
  } catch {
    return undefined;
  }
}

/** Whether the XML is that item's at all. Where a route is missing, Jenkins answers with a view's. */
function isSameSort(listed: Item, stored: Item): boolean {
  const sort = ({ type }: Item) => (type === "deadBranch" ? "pipeline" : type);
  return listed.type === "other" || sort(listed) === sort(stored);
}

/** The matrix, and whether a branch is dead, which its config.xml tells for certain. */
function storedParts(listed: Item, { type, inheritance, entries }: Item): Item {
  const isBranch = listed.type === "deadBranch" || type === "deadBranch";
  return { ...(isBranch && { type }), ...(inheritance && { inheritance }), ...(entries && { entries }) };
}
