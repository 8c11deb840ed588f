// The worker that holds the policy on show. It answers in the order asked.

import {
  type Access,
  chooseFiles,
  loadPolicy,
  type Policy,
  type PolicyDocument,
  type Resource,
  type RoleType,
  type Sid,
  type Subject,
} from "jenkins-authz";
import { parentOf } from "jenkins-authz/text";
import { sidKind, sidName } from "../model";
import { abilitiesOn } from "./abilities";
import { applyEdit } from "./edits";
import { attempt, load } from "./load";
import { reviewOf } from "./review";
import type {
  Check,
  Files,
  FolderTrigger,
  Inputs,
  Matches,
  Preview,
  Question,
  Snapshot,
  TableEdit,
  Who,
} from "./types";

const PREVIEWED_NAMES = 100;
const PREVIEWED_UPSTREAMS = 8;
/** Stands for a job of a folder where no particular one matters, or none is declared. */
const ANY_JOB = "any-job";

class Loaded {
  readonly snapshot: Snapshot;
  readonly jobsByFolder = new Map<string, string[]>();
  savedMatches?: { key: string; names: Set<string> };

  constructor(
    readonly policy: Policy,
    readonly inputs: Inputs,
  ) {
    const permissions = policy.knownPermissions();
    const document = withDisplayNames(policy, new Set(permissions.map(({ name, id }) => name ?? id)));
    const items = policy.knownItems();
    this.snapshot = { document, items, permissions, sids: policy.knownSids(), warnings: policy.warnings };
    for (const { name } of items.filter(({ kind }) => kind === "job")) {
      const jobs = this.jobsByFolder.get(parentOf(name)) ?? [];
      jobs.push(name);
      this.jobsByFolder.set(parentOf(name), jobs);
    }
  }
}

let loaded: Loaded | undefined;

function current(): Loaded {
  if (!loaded) throw new Error("no policy is loaded");
  return loaded;
}

function show(inputs: Inputs): Snapshot {
  const previous = loaded;
  loaded = new Loaded(load(inputs), inputs);
  previous?.policy.free();
  return loaded.snapshot;
}

/** Files may spell a permission as an id or by a former name. The export spells each one way. */
function withDisplayNames(policy: Policy, known: Set<string>): PolicyDocument {
  const document = policy.toJSON();
  const holders = [document, ...Object.values(document.items ?? {}), ...Object.values(document.agents ?? {})];
  const grants: { permissions?: string[] }[] = [
    ...Object.values(document.roles ?? {}).flat(),
    ...(document.permissionTemplates ?? []),
    ...holders.flatMap(({ entries }) => entries ?? []),
  ];
  if (grants.every(({ permissions = [] }) => permissions.every((name) => known.has(name)))) return document;
  using respelled = loadPolicy(policy.export("document"));
  return respelled.toJSON();
}

function subjectOf(who: Who): Subject {
  if ("subject" in who) return who.subject;
  const user = ["user", "either", "group"].flatMap((kind) => who.sids.filter((sid) => sidKind(sid) === kind))[0];
  const alone = user ? current().policy.subjectFor(user) : null;
  // With one sid, the subject stays as it is, so that an explanation knows when it stands for a group.
  if (who.sids.length === 1 || alone === null || typeof alone === "string" || !("user" in alone)) return alone;
  const groups = who.sids.filter((sid) => sid !== user).map(sidName);
  return { user: alone.user, groups: [...(alone.groups ?? []), ...groups] };
}

function matching(type: RoleType, pattern: string): string[] {
  const { policy, snapshot } = current();
  if (type !== "agents") return policy.matchingItems(pattern);
  return policy.matchingAgents(pattern).filter((name) => Object.hasOwn(snapshot.document.agents ?? {}, name));
}

function folderTrigger(from: string, to: string): FolderTrigger {
  const { policy, jobsByFolder } = current();
  const jobsOf = (folder: string) => jobsByFolder.get(folder) ?? [folder ? `${folder}/${ANY_JOB}` : ANY_JOB];
  const [upstreams, downstream] = [jobsOf(from), jobsOf(to).at(-1) ?? ANY_JOB];
  const refused = upstreams.find((upstream) => !policy.triggerAllowed(upstream, downstream));
  const passes = () => upstreams.some((upstream) => policy.triggerAllowed(upstream, downstream));
  return {
    reach: refused === undefined ? "all" : passes() ? "some" : "none",
    example: { upstream: refused ?? upstreams[0] ?? ANY_JOB, downstream },
  };
}

export const questions = {
  chooseFiles: (paths: string[]) => chooseFiles(paths),

  /** If the inputs do not load, the last good policy stays. */
  load: (inputs: Inputs) => attempt(() => show(inputs)),

  /** The files with the edit made, which are then the ones on show. */
  edit: (edit: TableEdit) =>
    attempt(() => {
      const { policy, snapshot, inputs } = current();
      const { files } = applyEdit(policy, inputs, edit);
      const changed = [...files].filter(([path, content]) => inputs.files.get(path) !== content);
      return { changed, snapshot: changed.length > 0 ? show({ ...inputs, files }) : snapshot };
    }),

  previewEdit: (edit: TableEdit) =>
    attempt((): Preview => {
      const { policy, inputs } = current();
      const { patch, diff, notes, files } = applyEdit(policy, inputs, edit).rewrite;
      return { patch, review: reviewOf(diff), notes, changesText: files.length > 0 };
    }),

  /** Where the first grant is written. */
  start: () => current().policy.grants()[0]?.location,

  abilitiesOn(resource: Resource, permissions: string[]) {
    const { policy, snapshot } = current();
    return {
      abilities: abilitiesOn(policy, snapshot.sids, permissions, resource),
      isInDoubt: permissions.some((name) => policy.gapsOn(name, resource).length > 0),
    };
  },

  /** By check, then by sid. */
  accessTable(checks: readonly Check[], sids: readonly Sid[]): Access[][] {
    const { policy } = current();
    const subjects = sids.map((sid) => policy.subjectFor(sid));
    return checks.map(({ permission, resource }) =>
      subjects.map((subject) => policy.access(subject, permission, resource)),
    );
  },

  /** Which rows and columns of that table have the answer `wanted` somewhere. */
  having(checks: readonly Check[], sids: readonly Sid[], wanted: Access) {
    const table = questions.accessTable(checks, sids);
    return {
      rows: table.map((row) => row.includes(wanted)),
      columns: sids.map((_, column) => table.some((row) => row[column] === wanted)),
    };
  },

  /** By item, then by permission. */
  abilities(subject: Subject, items: string[], permissions: string[]): Access[][] {
    const { policy } = current();
    return items.map((item) => permissions.map((permission) => policy.access(subject, permission, item)));
  },

  /** What a subject meets on opening Jenkins. */
  visit(subject: Subject) {
    const { policy, snapshot } = current();
    const readable = snapshot.items.filter(({ name }) => policy.access(subject, "Job/Read", name) === "allowed");
    return {
      readable: new Set(readable.map(({ name }) => name)),
      entry: policy.explain({ subject, permission: "Overall/Read" }),
      roles: policy.rolesOf(subject),
    };
  },

  held(sids: Sid[], resource: Resource): string[][] {
    const { policy } = current();
    return sids.map((sid) => policy.permissionsOf(policy.subjectFor(sid), resource));
  },

  /** By upstream folder, then by downstream folder. The top level is the empty name. */
  triggerTable: (upstreams: string[], downstreams: string[]) =>
    upstreams.map((from) => downstreams.map((to) => folderTrigger(from, to))),

  explain: (question: Question) =>
    attempt(() => {
      if (!("who" in question)) return current().policy.explain(question);
      const { who, permission, resource } = question;
      return current().policy.explain({ subject: subjectOf(who), permission, resource });
    }),

  /** What `pattern` matches, beside what the role's `saved` pattern does. */
  preview: (type: RoleType, pattern: string, saved: string | undefined) =>
    attempt((): Matches => {
      const state = current();
      const names = matching(type, pattern);
      const key = `${type}:${saved}`;
      if (saved !== undefined && state.savedMatches?.key !== key) {
        state.savedMatches = { key, names: new Set(matching(type, saved)) };
      }
      const before = saved === undefined ? undefined : state.savedMatches?.names;
      const gained = before ? names.filter((name) => !before.has(name)) : [];
      const kept = before ? names.filter((name) => before.has(name)) : names;
      const still = new Set(before && kept);
      const dropped = [...(before ?? [])].filter((name) => !still.has(name));
      const first = (list: string[], isNew: boolean) => list.slice(0, PREVIEWED_NAMES).map((name) => ({ name, isNew }));
      const { document, items } = state.snapshot;
      return {
        total: names.length,
        known: type === "agents" ? Object.keys(document.agents ?? {}).length : items.length,
        matched: [...first(gained, true), ...first(kept, false)].slice(0, PREVIEWED_NAMES),
        gained: gained.length,
        lost: dropped.length,
        dropped: dropped.slice(0, PREVIEWED_NAMES),
      };
    }),

  /** The declared jobs that a trigger pattern lets through. */
  previewUpstreams: (pattern: string) =>
    attempt(() => {
      const jobs = [...current().jobsByFolder.values()].flat();
      using trial = loadPolicy({ version: 1, triggerRestrictions: [pattern] });
      const passing = jobs.filter((job) => trial.triggerAllowed(job, ANY_JOB));
      return { total: passing.length, first: passing.slice(0, PREVIEWED_UPSTREAMS) };
    }),

  /** From the files as they were opened to `files`. */
  patch: (opened: Inputs, files: Files) =>
    attempt(() => {
      using policy = load(opened);
      using next = load({ ...opened, files });
      return policy.patchTo(next);
    }),

  export: (format: "jcasc" | "document") => current().policy.export(format),
};
