// The whole module's policy: the core's questions, and analysis, edits and export.
import { fields, flag, isRecord, list, taggedResource, taggedSubject, text, texts } from "../binding/arguments.js";
import { invalidArgument } from "../binding/error.js";
import { strictJson } from "../binding/strict-json.js";
import type {
  Diagnostic,
  Diff,
  Edit,
  Explanation,
  Gap,
  HeldRoles,
  Holding,
  KnownItem,
  KnownPermission,
  Migration,
  OtherHolders,
  PolicyDocument,
  Resource,
  Sid,
  Subject,
  WrittenGrant,
} from "../generated/types.js";
import { newFindings } from "./baseline.js";
import { ask, CorePolicy, engineOf, type GroupMember, groupOf, type PermissionName, STAND_INS } from "./core-policy.js";
import { type Finding, type Patch, patchBetween, type Rewrite, rewritten } from "./rewrite.js";

export interface LintOptions {
  /** The codes of the findings to leave out. */
  disable?: readonly string[];
  /** The findings of an earlier run. Only what is new since then is returned. */
  baseline?: readonly Diagnostic[];
}

export interface GrantOptions {
  /** Where the files lack the matrix that fits, grant in one further up, which opens more than was asked. */
  allowWider?: boolean;
}

export interface FixOptions {
  /** Also apply the fixes that change answers. */
  unsafe?: boolean;
  /** The codes of the findings to leave as they are. */
  disable?: readonly string[];
}

/** A loaded policy. It never changes, and every call on it is synchronous. */
export class Policy extends CorePolicy {
  /** Display names (`Job/Build`) for which `hasPermission` holds. */
  permissionsOf(subject: Subject, resource?: Resource): string[] {
    return ask(this, (engine) => engine.permissions_of(taggedSubject(subject), taggedResource(resource)));
  }

  /** The users and groups that the policy names and that hold the permission there. */
  whoCan(permission: PermissionName, resource?: Resource): Sid[] {
    return ask(this, (engine) => engine.who_can(text("the permission", permission), taggedResource(resource)));
  }

  /**
   * Those of `whoCan` that are neither among `expected` nor members of it. With `{ under }`: on that folder or on
   * anything inside it, declared or not.
   */
  whoElseCan(expected: readonly Sid[], permission: PermissionName, where?: Resource | { under: string }): OtherHolders {
    return ask(this, (engine) => {
      const sids = strictJson(list("the expected sids", expected), "sids", "invalid-argument");
      return engine.who_else_can(sids, text("the permission", permission), ...placeArguments(where));
    });
  }

  /** The gaps that could change who holds the permission there. `explain` has those that bear on one subject. */
  gapsOn(permission: PermissionName, where?: Resource | { under: string }): Gap[] {
    return ask(this, (engine) => engine.gaps_on(text("the permission", permission), ...placeArguments(where)));
  }

  /** The paths of the files that had a say in the policy. */
  get files(): string[] {
    return ask(this, (engine) => engine.files());
  }

  /** Every grant of the permission, by holder, with where it applies. With `under`: on that item or anything in it. */
  whoCanAnywhere(permission: PermissionName, options: { under?: string } = {}): Holding[] {
    return ask(this, (engine) => {
      const { under } = fields("the options", options, ["under"]);
      return engine.holdings(text("the permission", permission), under === undefined ? under : text("`under`", under));
    });
  }

  /** Every entry as it is written, in the order of their places; with `naming`, those for that user or group. */
  grants(naming?: Sid): WrittenGrant[] {
    return ask(this, (engine) =>
      engine.written_grants(strictJson(naming === undefined ? [] : [naming], "sids", "invalid-argument")),
    );
  }

  /** The same answer as `canCreate`, with its reasons. `access` also minds whether they can reach the folder. */
  explainCreate(subject: Subject | GroupMember, fullName: string): Explanation {
    return ask(this, (engine) => {
      const [group, name] = [groupOf(subject), text("the full name", fullName)];
      return group === undefined
        ? engine.explain_create(taggedSubject(subject), name)
        : engine.explain_create_for_group(group, name);
    });
  }

  /** The roles that the subject holds: with no resource all of them, else those that apply there. */
  rolesOf(subject: Subject, resource?: Resource): HeldRoles {
    return ask(this, (engine) => engine.roles_of(taggedSubject(subject), taggedResource(resource)));
  }

  /** The load warnings and the likely mistakes in the policy, in the order of their places. */
  lint(options: LintOptions = {}): Finding[] {
    return ask(this, (engine) => {
      const { disable, baseline } = fields("the options", options, ["disable", "baseline"]);
      const findings = engine.lint(texts("`disable`", disable ?? []));
      return baseline === undefined ? findings : newFindings(findings, baseline);
    });
  }

  /** What `hasPermission` and `triggerAllowed` answer differently under `next`. No changes and `complete`: nothing. */
  diff(next: Policy): Diff {
    return ask(this, (engine) => engine.diff(engineOf("the next policy", next)));
  }

  /** Whether `next` has the same gaps. If not, `diff` is not complete. */
  hasSameGaps(next: Policy): boolean {
    return ask(this, (engine) => engine.has_same_gaps(engineOf("the next policy", next)));
  }

  /** The gaps of this policy that `other` does not have, however they are worded and wherever they are written. */
  gapsNotIn(other: Policy): Gap[] {
    return ask(this, (engine) => engine.gaps_not_in(engineOf("the other policy", other)));
  }

  /** The declared items, and the folders above them, that a role pattern matches. */
  matchingItems(pattern: string): string[] {
    return ask(this, (engine) => engine.matching_items(text("the pattern", pattern)).split("//").filter(Boolean));
  }

  /** The declared agents that a role pattern matches. The built-in node is among them, as the empty name. */
  matchingAgents(pattern: string): string[] {
    return ask(this, (engine) => engine.matching_agents(text("the pattern", pattern)));
  }

  /** Every declared item and every folder above one, each folder just before its contents. */
  knownItems(): KnownItem[] {
    return ask(this, (engine) => engine.known_items());
  }

  /** The catalogue of permissions, with the policy's own changes. */
  knownPermissions(): KnownPermission[] {
    return ask(this, (engine) => engine.known_permissions());
  }

  /** Every user and group that the policy names, sorted by name. */
  knownSids(): Sid[] {
    return ask(this, (engine) => engine.sids());
  }

  /** Someone who is this sid and nothing more. An `either` is taken as the user. For a group, `explain` advises on the group. */
  subjectFor(sid: Sid): Subject {
    return ask(this, (engine) => {
      const [entry, extra] = isRecord(sid) ? Object.entries(fields("a sid", sid, ["user", "group", "either"])) : [];
      if (!entry || extra) throw invalidArgument("a sid", "{ user }, { group } or { either }", sid);
      const [user, ...groups] = engine.representative(entry[0] === "group", text("a sid's name", entry[1]));
      const standIn = this.gaps.some(({ affects, about }) => affects === "name" && about?.name === entry[1]);
      if (user === undefined) return null;
      const subject = { user, groups, ...(standIn && { standIn }) };
      if (groups.length > 0) STAND_INS.set(subject, JSON.stringify(subject));
      return subject;
    });
  }

  /** A new policy with all the edits applied, or an error and none. This one is unchanged. */
  edit(edits: readonly Edit[]): Policy {
    return ask(
      this,
      (engine) => new Policy(engine.edit(strictJson(list("the edits", edits), "edits", "invalid-argument"))),
    );
  }

  /** The edits as the smallest changes to the text that this policy was loaded from. */
  rewrite(edits: readonly Edit[]): Rewrite {
    return ask(this, (engine) => {
      const json = strictJson(list("the edits", edits), "edits", "invalid-argument");
      return rewritten(this, (sources) => engine.rewrite(sources, json));
    });
  }

  /** The patch from the text that this policy was loaded from to that of `next`. */
  patchTo(next: Policy): Patch {
    return ask(this, (engine) => patchBetween([this, engine], [next, engineOf("the next policy", next)]));
  }

  /** The least that lets a user or a group use the permissions, and nothing for anyone else. */
  grant(
    sid: Sid,
    permissions: PermissionName | readonly PermissionName[],
    where?: Resource | { under: string },
    options: GrantOptions = {},
  ): Rewrite {
    return ask(this, (engine) => {
      const who = strictJson([sid], "sids", "invalid-argument");
      const names = texts("the permissions", typeof permissions === "string" ? [permissions] : permissions);
      const place = placeArguments(where);
      const allowWider = flag("`allowWider`", fields("the options", options, ["allowWider"]).allowWider);
      return rewritten(this, (sources) => engine.grant(sources, who, names, ...place, allowWider));
    });
  }

  /** Takes a permission from a user or a group, or with none removes them everywhere. `notes` says what they keep. */
  revoke(sid: Sid, permission?: PermissionName, resource?: Resource): Rewrite {
    return ask(this, (engine) => {
      const [who, place] = [strictJson([sid], "sids", "invalid-argument"), taggedResource(resource)];
      const name = permission === undefined ? permission : text("the permission", permission);
      return rewritten(this, (sources) => engine.revoke(sources, who, name, place));
    });
  }

  /** Applies the fixes of `lint` that change no answer, or with `unsafe` all of them. */
  fix(options: FixOptions = {}): Rewrite {
    return ask(this, (engine) => {
      const { unsafe, disable = [] } = fields("the options", options, ["unsafe", "disable"]);
      const [codes, withUnsafe] = [texts("`disable`", disable), flag("`unsafe`", unsafe)];
      return rewritten(this, (sources) => engine.fix(sources, codes, withUnsafe));
    });
  }

  /** A matrix as JCasC for the Role Strategy plugin, and what differs between the two. */
  migrate(to: "roles"): Migration {
    return ask(this, (engine) => {
      if (to !== "roles") throw invalidArgument("the target", '"roles"', to);
      return engine.migrate_to_roles();
    });
  }

  /** The policy as a document, which loads with the same answers. */
  toJSON(): PolicyDocument {
    return ask(this, (engine) => {
      const members = Object.entries(engine.document());
      const plain = members.map(([key, value]) => [key, value instanceof Map ? Object.fromEntries(value) : value]);
      return Object.fromEntries(plain) as PolicyDocument;
    });
  }

  /** `jcasc`: the YAML that Jenkins loads. `document`: this package's format, as YAML. */
  export(format: "jcasc" | "document"): string {
    return ask(this, (engine) => engine.write(text("the format", format)));
  }
}

/** A resource as the engine takes it, and whether all that is inside it counts too. */
function placeArguments(where: unknown): [string[], boolean] {
  if (!isRecord(where) || !("under" in where)) return [taggedResource(where), false];
  return [taggedResource(text("`under`", fields("the place", where, ["under"]).under)), true];
}
