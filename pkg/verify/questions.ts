// A seeded sample of questions: for each topic, one that it answers directly and then near misses of that one.

import type { KnownPermission, Policy, PolicyDocument, Resource, Sid } from "jenkins-authz";
import { parentOf } from "../text/names.js";
import { resourceParts, sidParts } from "../text/words.js";
import { Random } from "./random.js";
import { type Topic, topicsOf } from "./topics.js";

const [FEWEST, PER_TOPIC, MOST] = [1_000, 4, 50_000];
/** A small policy has few distinct questions, so the search for more has to end. */
const IDLE_ROUNDS = 20;

export interface Question {
  /** Undefined for a visitor. */
  user: string | undefined;
  groups: string[];
  permissionId: string;
  resource: Resource;
  /** This package's answer. */
  allowed: boolean;
  /** Whether a gap in the policy could change it. */
  isInDoubt: boolean;
}

interface Draft {
  sid: Sid;
  permission: string;
  resource: Resource;
}

export interface Sample {
  questions: Question[];
  /** The roles that apply to no known item or agent. */
  untried: string[];
  /** How many topics there was no room for. */
  leftOut: number;
}

export function chooseQuestions(policy: Policy, seed: number, most?: number): Sample {
  const [random, document] = [new Random(seed), policy.toJSON()];
  const { grants, rules, untried } = topicsOf(policy, document, random);
  const topics = [...rules, ...random.shuffled(grants)];
  const limit = most ?? Math.min(MOST, Math.max(FEWEST, PER_TOPIC * topics.length));
  const [asker, questions] = [new Asker(policy, document, random), new Map<string, Question>()];
  let leftOut = 0;
  for (let [round, idle] = [0, 0]; idle < IDLE_ROUNDS && questions.size < limit; round++) {
    const before = questions.size;
    for (const topic of topics) {
      if (questions.size < limit) {
        const question = asker.about(topic, round);
        if (question) questions.set(JSON.stringify(question), question);
      } else if (round === 0) leftOut++;
    }
    idle = questions.size > before ? 0 : idle + 1;
  }
  return { questions: [...questions.values()], untried, leftOut };
}

class Asker {
  readonly #known = new Map<string | undefined, KnownPermission>();
  /** Every Jenkins has these. */
  readonly #core: KnownPermission[];
  readonly #sids: Sid[];
  readonly #items: string[];
  readonly #contents = new Map<string, string[]>();
  readonly #agents: string[];
  readonly #groupsOf = new Map<string, string[]>();

  constructor(
    private readonly policy: Policy,
    private readonly document: PolicyDocument,
    private readonly random: Random,
  ) {
    const all = policy.knownPermissions();
    for (const permission of all) this.#known.set(permission.id, permission).set(permission.name, permission);
    this.#core = all.filter(({ provider, name, obsolete }) => provider === "core" && name && !obsolete);
    this.#sids = [{ user: "anonymous" }, { group: "authenticated" }, ...policy.knownSids()];
    this.#items = policy.knownItems().map(({ name }) => name);
    for (const name of this.#items) append(this.#contents, parentOf(name), name);
    this.#agents = ["", ...Object.keys(document.agents ?? {})];
    for (const [group, members] of Object.entries(document.groups ?? {})) {
      for (const member of members) append(this.#groupsOf, this.#userKey(member), group);
    }
  }

  /** Round 0 asks what the topic grants. Later rounds change the permission, the place or the person. */
  about({ sids, permissions, places }: Topic, round: number): Question | undefined {
    const { random } = this;
    const known = permissions.filter((name) => this.#known.has(name));
    const [sid, permission] = [random.pick(sids), random.pick(known)];
    if (!sid || !permission) return undefined;
    const draft: Draft = { sid, permission, resource: random.pick(places) ?? null };
    const variations = [
      () => draft,
      () => ({ ...draft, permission: this.#otherPermission(draft.resource) }),
      () => ({ ...draft, resource: this.#placeNear(draft) }),
      () => ({ ...draft, sid: random.pick(this.#sids) ?? sid }),
      () => ({ ...draft, sid: this.#lookAlike(sid) }),
      () => ({ ...draft, permission: this.#impliedBy(permission) }),
    ];
    return this.#answered(variations[round % variations.length]?.() ?? draft);
  }

  #otherPermission(resource: Resource): string {
    const group = { jenkins: "", item: "Job/", agent: "Agent/", view: "View/" }[resourceParts(resource)[0]];
    return this.random.pick(this.#core.filter(({ name }) => name?.startsWith(group)))?.id ?? "Overall/Read";
  }

  #impliedBy(permission: string): string {
    const name = this.#known.get(permission)?.name ?? permission;
    return this.random.pick(this.#core.filter(({ impliedBy }) => impliedBy.includes(name)))?.id ?? permission;
  }

  /** The folder above, an item inside or beside, another agent, or for a global grant any place where it counts. */
  #placeNear({ resource, permission }: Draft): Resource {
    const { random } = this;
    if (typeof resource === "string") {
      const folder = parentOf(resource);
      const near = [folder, ...[resource, folder].map((within) => random.pick(this.#contents.get(within) ?? []))];
      return random.pick(near.filter((name) => name && name !== resource)) ?? null;
    }
    const isForAgents = this.#known.get(permission)?.name?.startsWith("Agent/");
    return isForAgents ? { agent: random.pick(this.#agents) ?? "" } : (random.pick(this.#items) ?? null);
  }

  /** The same name in another case, or as a user where it is a group and the reverse. */
  #lookAlike(sid: Sid): Sid {
    const [, name] = sidParts(sid);
    if (this.random.below(2) === 0) return "group" in sid ? { user: name } : { group: name };
    const respelt = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
    // A user named `Anonymous` cannot log in, so Jenkins has no answer for one.
    if (name.toLowerCase() === "anonymous") return sid;
    return "group" in sid ? { group: respelt } : { user: respelt };
  }

  #answered({ sid, permission, resource }: Draft): Question | undefined {
    const [policy, name, known] = [this.policy, sidParts(sid)[1], this.#known.get(permission)];
    // Nobody in Jenkins has the name that stands in for a variable's value.
    const isUnknown =
      name === "" ||
      policy.gaps.some(({ affects, about }) => affects === "name" && about?.name?.toLowerCase() === name.toLowerCase());
    if (!known || isUnknown) return undefined;
    const isGroup = "group" in sid || ("either" in sid && this.random.below(2) === 0);
    const subject = policy.subjectFor(isGroup ? { group: name } : { user: name }) as {
      user: string;
      groups: string[];
    } | null;
    // The script gives Jenkins the groups, so those that the policy declares must be among them.
    const groups = subject ? [...subject.groups, ...(this.#groupsOf.get(this.#userKey(subject.user)) ?? [])] : [];
    const asking = subject && { user: subject.user, groups };
    const isInDoubt =
      policy.gaps.length > 0 && policy.explain({ subject: asking, permission, resource }).gaps !== undefined;
    const allowed = policy.hasPermission(asking, permission, resource);
    return { user: subject?.user, groups, permissionId: known.id, resource, allowed, isInDoubt };
  }

  #userKey(name: string): string {
    const { caseSensitive, strategy } = this.document;
    return caseSensitive?.users || strategy === "folderBased" ? name : name.toLowerCase();
  }
}

function append(lists: Map<string, string[]>, key: string, value: string): void {
  if (!lists.has(key)) lists.set(key, []);
  lists.get(key)?.push(value);
}
