// What there is to ask about in a policy: each role, each row of a matrix, and the rules that every policy has.
import type { Policy, PolicyDocument, Resource, Role, Sid } from "jenkins-authz";
import { isFullName, parentOf } from "../text/names.js";
import type { Random } from "./random.js";

/** How many of a role's items stand for all of them. */
const SAMPLES = 16;

/** Some people, permissions and places that belong together. */
export interface Topic {
  sids: Sid[];
  permissions: string[];
  places: Resource[];
}

export interface Topics {
  grants: Topic[];
  rules: Topic[];
  /** The names of the roles that apply to no known item or agent. */
  untried: string[];
}

export function topicsOf(policy: Policy, document: PolicyDocument, random: Random): Topics {
  const { entries = [], roles = {}, permissionTemplates = [], items = {}, agents = {}, views = {} } = document;
  const [grants, untried]: [Topic[], string[]] = [[], []];
  const addRows = (rows: typeof entries | undefined, place: Resource) => {
    for (const { permissions, ...sid } of rows ?? []) grants.push({ sids: [sid], permissions, places: [place] });
  };
  addRows(entries, null);
  for (const [name, item] of Object.entries(items)) addRows(item.entries, name);
  for (const [agent, { entries: rows }] of Object.entries(agents)) addRows(rows, { agent });

  const addRole = (role: Role, places: Resource[], permissions = role.permissions ?? []) => {
    const sids = [...(role.entries ?? []), ...(document.authoritiesAsRoles ? [{ group: role.name }] : [])];
    if (places.length === 0 && sids.length > 0) untried.push(role.name);
    const some = places.length > SAMPLES ? Array.from({ length: SAMPLES }, () => random.pick(places) ?? null) : places;
    grants.push({ sids, permissions, places: some });
  };
  const templates = new Map(
    permissionTemplates.map(({ name, permissions }) => [name as string | undefined, permissions]),
  );
  for (const role of roles.global ?? []) addRole(role, [null]);
  for (const role of roles.items ?? []) {
    const names = role.appliesTo?.filter(isFullName) ?? policy.matchingItems(role.pattern ?? ".*");
    addRole(role, names.length > 0 ? names : spelledOut(role.pattern), templates.get(role.templateName));
  }
  for (const role of roles.agents ?? []) {
    const names = role.appliesTo ?? policy.matchingAgents(role.pattern ?? ".*");
    const places = names.map((agent) => ({ agent }));
    addRole(role, places);
  }

  const everyone: Sid[] = [{ user: "anonymous" }, { group: "authenticated" }, ...policy.knownSids()];
  const administrators = policy.whoCan("Overall/Administer");
  const named = (test: (item: (typeof items)[string]) => unknown) =>
    Object.keys(items).filter((name) => test(items[name] ?? {}));
  const computed = new Set(named(({ type }) => type === "multibranch" || type === "organizationFolder"));
  const cutOff = named(({ inheritance = "parent" }) => inheritance !== "parent");
  const rules: Topic[] = [
    { sids: everyone.slice(0, 1), permissions: ["Overall/Read", "Overall/Administer", "Job/Read"], places: [null] },
    { sids: everyone.slice(1, 2), permissions: ["Overall/Read", "Overall/Administer", "Job/Create"], places: [null] },
    {
      sids: everyone,
      permissions: ["Job/Read", "Job/Discover"],
      places: Object.keys(items).filter((name) => name.includes("/")),
    },
    { sids: everyone, permissions: ["Job/Read", "Job/Build"], places: cutOff },
    { sids: everyone, permissions: ["View/Read"], places: Object.keys(views).map((view) => ({ view })) },
    { sids: administrators, permissions: ["Job/Read", "Job/Configure"], places: cutOff },
    {
      sids: administrators,
      permissions: ["Job/Configure", "Job/Delete"],
      places: Object.keys(items).filter((name) => computed.has(parentOf(name))),
    },
    { sids: administrators, permissions: ["Agent/Configure", "Agent/Delete"], places: [{ agent: "" }] },
    { sids: administrators, permissions: ["Job/WipeOut", "Run/Artifacts", "Overall/SystemRead"], places: [null] },
  ];
  const isAskable = ({ sids, permissions, places }: Topic) =>
    sids.length > 0 && permissions.length > 0 && places.length > 0;
  return { grants: grants.filter(isAskable), rules: rules.filter(isAskable), untried };
}

/** The item that a pattern such as `team(/.*)?` names. The script passes over it if Jenkins has none. */
function spelledOut(pattern = ""): string[] {
  const name = /^\^?([\w /-]+)(\$?$|\(\/\.\*\)\?|\(\$\|\/\.\*\))/.exec(pattern)?.[1];
  return name !== undefined && isFullName(name) ? [name] : [];
}
