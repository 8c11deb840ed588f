// The jobs, folders, views and agents that Jenkins lists. Paths are built from names, never from a reply's `url`.

import { type Item, type ItemType, PolicyError } from "jenkins-authz";
import { LIMITS } from "../generated/constants.js";
import { Changed, type Client } from "./client.js";

const PAGE = 500;
/** The engine's limits. */
const [DEEPEST, MOST_ITEMS] = [LIMITS.NAME_SEGMENTS, 2_000_000];
const TYPES = new Map<unknown, ItemType | undefined>([
  ["com.cloudbees.hudson.plugins.folder.Folder", undefined],
  ["hudson.model.FreeStyleProject", "freestyle"],
  ["org.jenkinsci.plugins.workflow.job.WorkflowJob", "pipeline"],
  ["hudson.maven.MavenModuleSet", "maven"],
  ["hudson.matrix.MatrixProject", "matrix"],
  ["org.jenkinsci.plugins.workflow.multibranch.WorkflowMultiBranchProject", "multibranch"],
  ["jenkins.branch.OrganizationFolder", "organizationFolder"],
]);
/** Views that nobody fills: they list everything, or depend on who looks. Jenkins' files give them no members either. */
const AUTOMATIC_VIEW = /^(hudson\.model\.(All|My)View$|jenkins\.branch\.)/;

export interface Tree {
  items: Map<string, Item>;
  views: Map<string, string[]>;
}

export function itemPath(fullName: string): string {
  // A branch's name has `%2F` in it already, and is encoded again like any other.
  return fullName === "" ? "" : `job/${fullName.split("/").map(encodeURIComponent).join("/job/")}/`;
}

const join = (folder: string, name: string): string => (folder === "" ? name : `${folder}/${name}`);
const query = (folder: string, tree: string): string => `${itemPath(folder)}api/json?tree=${encodeURIComponent(tree)}`;

/** `isNamed` says whether a role's macro may name a view, which is then kept even if it is automatic. */
export async function readTree(client: Client, isNamed: (view: string) => boolean): Promise<Tree> {
  const tree: Tree = { items: new Map(), views: new Map() };
  const folders = [""];
  await client.each("folders", folders, async (folder) => {
    const isKept = (view: Record<string, unknown>) =>
      !AUTOMATIC_VIEW.test(String(view._class)) || isNamed(join(folder, String(view.name)));
    const isProject = tree.items.get(folder)?.type === "multibranch";
    const views = await listFolder(client, folder, (name, job) => {
      const [fullName, item] = [join(folder, name), itemOf(job, isProject)];
      if (tree.items.has(fullName)) throw new Changed();
      if (tree.items.size >= MOST_ITEMS || fullName.split("/").length > DEEPEST) {
        const problem = `Jenkins lists more than ${MOST_ITEMS} items, or folders more than ${DEEPEST} deep`;
        throw new PolicyError(problem, { code: "limit-exceeded" });
      }
      tree.items.set(fullName, item);
      if (item.kind === "folder") folders.push(fullName);
    });
    if (!views.some(isKept)) return;
    const path = query(folder, "views[name,jobs[fullName]]");
    for (const view of client.objects(path, (await existing(client, path)).views).filter(isKept)) {
      const members = client.objects(path, view.jobs ?? []).map(({ fullName }) => client.text(path, fullName));
      tree.views.set(join(folder, client.segment(path, view.name)), members);
    }
  });
  return tree;
}

/** Visits each item in one folder, and returns the folder's views. */
async function listFolder(
  client: Client,
  folder: string,
  visit: (name: string, job: Record<string, unknown>) => void,
): Promise<Record<string, unknown>[]> {
  let views: Record<string, unknown>[] | undefined;
  let last: unknown;
  for (let start = 0; ; start += PAGE - 1) {
    const wanted = `jobs[name,disabled,buildable,jobs[name]{0,1}]{${start},${start + PAGE}}`;
    const path = query(folder, views ? wanted : `${wanted},views[name]`);
    const reply = await existing(client, path);
    // Some kinds of folder have no views.
    views ??= client.objects(path, reply.views ?? []);
    const jobs = client.objects(path, reply.jobs);
    // Each page is cut from a new list. They overlap by one, which shows whether that list has shifted.
    if (start > 0 && jobs[0]?.name !== last) throw new Changed();
    for (const job of jobs.slice(start > 0 ? 1 : 0)) visit(client.segment(path, job.name), job);
    if (jobs.length !== PAGE) return views;
    last = jobs.at(-1)?.name;
  }
}

/** What was listed a moment ago and is not found now has been deleted or renamed. */
async function existing(client: Client, path: string): Promise<Record<string, unknown>> {
  const reply = await client.json(path, 404);
  if (reply === 404) throw new Changed();
  return reply;
}

function itemOf(job: Record<string, unknown>, isBranch: boolean): Item {
  const isDead = isBranch && job.buildable === false && job.disabled === false;
  const type = isDead ? "deadBranch" : TYPES.has(job._class) ? TYPES.get(job._class) : "other";
  // Any plugin may add a kind of folder, and all of them have `jobs`.
  const kind = "jobs" in job ? "folder" : "job";
  return { kind, ...(type && { type }), ...(kind === "job" && job.disabled === true && { disabled: true }) };
}

/** Their names, without the built-in node, which is listed under a translated label. */
export async function listAgents(client: Client): Promise<string[]> {
  const path = `computer/${query("", "computer[displayName]")}`;
  const computers = client.objects(path, (await client.json(path)).computer);
  const agents = computers.filter(({ _class }) => !String(_class).endsWith("$MasterComputer"));
  return agents.map(({ displayName }) => client.segment(path, displayName));
}
