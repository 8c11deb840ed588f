/// <reference lib="esnext.disposable" preserve="true" />
import { fields, isRecord, list, taggedResource, taggedSubject, text, texts, triggerArguments } from "./arguments.js";
import { asPolicyError, invalidArgument, PolicyError } from "./error.js";
import { Engine } from "./generated/engine.js";
import type { BuiltInPermission } from "./generated/permissions.js";
import type {
  Access,
  Diagnostic,
  Diff,
  Explanation,
  HeldRoles,
  KnownItem,
  KnownPermission,
  OtherHolders,
  PolicyDocument,
  RequestDecision,
  Resource,
  RoleEdit,
  Sid,
  Subject,
  TriggerCause,
} from "./generated/types.js";
import { Handles } from "./handles.js";
import { ACCESS, Requests } from "./requests.js";
import { strictJson } from "./strict-json.js";

/** A display name or a Java id. Editors complete the built-in names; a policy may define more. */
export type PermissionName = BuiltInPermission | (string & {});

export interface PermissionQuery {
  subject: Subject;
  permission: PermissionName;
  resource?: Resource;
}

export interface TriggerQuery {
  upstream: string | string[];
  downstream: string;
  via?: TriggerCause;
}

export interface LintOptions {
  /** The codes of the findings to leave out. */
  disable?: readonly string[];
}

const DISPOSE = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** A loaded policy. It never changes, and every call on it is synchronous. */
export class Policy {
  #loaded: { engine: Engine; handles: Handles } | undefined;
  #requests: Requests | undefined;
  #warnings: Diagnostic[] | undefined;

  /** Use `loadPolicy`. */
  constructor(engine?: unknown) {
    if (!(engine instanceof Engine))
      throw new PolicyError("make a policy with `loadPolicy`", { code: "invalid-argument" });
    this.#loaded = { engine, handles: new Handles(engine) };
  }

  /** What Jenkins' ACL for `resource` answers. Prerequisites are `access`'s business. */
  hasPermission(subject: Subject, permission: PermissionName, resource?: Resource): boolean {
    try {
      const { handles } = this.#loaded ?? freed();
      return handles.holds(
        handles.subject(subject),
        handles.groupCount,
        handles.permission(permission),
        handles.resource(resource),
      );
    } catch (thrown) {
      throw asPolicyError(thrown);
    }
  }

  /** What a request would meet: the ACL, Overall/Read, and Job/Read on the item and each folder above it. */
  access(subject: Subject, permission: PermissionName, resource?: Resource): Access {
    try {
      const { engine, handles } = this.#loaded ?? freed();
      const met = engine.meets(
        handles.subject(subject),
        handles.groupCount,
        handles.permission(permission),
        handles.resource(resource),
      );
      return ACCESS[met] ?? "forbidden";
    } catch (thrown) {
      throw asPolicyError(thrown);
    }
  }

  /** `upstream` is a full job name or `jenkins://<instance id>/<full name>`. Of several, all must pass. */
  triggerAllowed(upstream: string | readonly string[], downstream: string, via?: TriggerCause): boolean {
    return this.#ask((engine, handles) =>
      typeof upstream === "string" && (via === undefined || via === "buildStep")
        ? engine.lets_through(handles.upstream(upstream), handles.item(downstream))
        : engine.trigger_allowed(...triggerArguments(upstream, downstream, via)),
    );
  }

  /** The same answer as `hasPermission` and `access`, or as `triggerAllowed`, with its reasons. */
  explain(query: PermissionQuery | TriggerQuery): Explanation {
    return this.#ask((engine) => {
      if (isRecord(query) && (query.upstream !== undefined || query.downstream !== undefined)) {
        const { upstream, downstream, via } = fields("a trigger query", query, ["upstream", "downstream", "via"]);
        return engine.explain_trigger(...triggerArguments(upstream, downstream, via));
      }
      const { subject, permission, resource } = fields("a permission query", query, [
        "subject",
        "permission",
        "resource",
      ]);
      return engine.explain(taggedSubject(subject), text("the permission", permission), taggedResource(resource));
    });
  }

  /** Whether the subject may create an item of this full name, role-based naming included. */
  canCreate(subject: Subject, fullName: string): boolean {
    return this.#ask((engine) => engine.can_create(taggedSubject(subject), text("the full name", fullName)));
  }

  /** The names for which `hasPermission` holds, in the order given. */
  filter(subject: Subject, permission: PermissionName, items: readonly string[]): string[] {
    return this.#ask((_, handles) => {
      const names = [...list("the items", items)] as string[];
      const [user, groups, wanted] = [handles.subject(subject), handles.groupCount, handles.permission(permission)];
      return names.filter((name) => handles.holds(user, groups, wanted, handles.item(name)));
    });
  }

  /** Display names (`Job/Build`) for which `hasPermission` holds. */
  permissionsOf(subject: Subject, resource?: Resource): string[] {
    return this.#ask((engine) => engine.permissions_of(taggedSubject(subject), taggedResource(resource)));
  }

  /** The users and groups that the policy names and that hold the permission there. */
  whoCan(permission: PermissionName, resource?: Resource): Sid[] {
    return this.#ask((engine) => engine.who_can(text("the permission", permission), taggedResource(resource)));
  }

  /**
   * Those of `whoCan` that are neither among `expected` nor members of it. With `{ under }`: on that folder or on
   * anything inside it, declared or not.
   */
  whoElseCan(expected: readonly Sid[], permission: PermissionName, where?: Resource | { under: string }): OtherHolders {
    return this.#ask((engine) => {
      const under =
        isRecord(where) && "under" in where ? text("`under`", fields("the place", where, ["under"]).under) : undefined;
      const sids = strictJson(list("the expected sids", expected), "sids", "invalid-argument");
      return engine.who_else_can(
        sids,
        text("the permission", permission),
        taggedResource(under ?? where),
        under !== undefined,
      );
    });
  }

  /** The roles that the subject holds: with no resource all of them, else those that apply there. */
  rolesOf(subject: Subject, resource?: Resource): HeldRoles {
    return this.#ask((engine) => engine.roles_of(taggedSubject(subject), taggedResource(resource)));
  }

  /** The load warnings and the likely mistakes in the policy, in the order of their places. */
  lint(options: LintOptions = {}): Diagnostic[] {
    return this.#ask((engine) =>
      engine.lint(texts("`disable`", fields("the options", options, ["disable"]).disable ?? [])),
    );
  }

  /** What `hasPermission` and `triggerAllowed` answer differently under `next`. No changes and `complete`: nothing. */
  diff(next: Policy): Diff {
    return this.#ask((engine) => engine.diff(Policy.#engineOf(next)));
  }

  /** Whether what loading could not read (scripts, variables with no value) is the same in `next`. `diff` cannot see it. */
  hasSameGaps(next: Policy): boolean {
    return this.#ask((engine) => engine.has_same_gaps(Policy.#engineOf(next)));
  }

  /** The decision for one HTTP request; `path` is relative to the Jenkins root URL, as sent. */
  authorizeRequest(subject: Subject, method: string, path: string): RequestDecision {
    return this.#ask((engine, handles) => {
      const name = typeof subject === "string" ? subject : (subject as { user?: unknown } | null)?.user;
      const user = handles.subject(subject);
      this.#requests ??= new Requests(engine);
      return this.#requests.judge(user, handles.groupCount, typeof name === "string" ? name : "", method, path);
    });
  }

  /** The declared items, and the folders above them, that a role pattern matches. */
  matchingItems(pattern: string): string[] {
    return this.#ask((engine) => engine.matching_items(text("the pattern", pattern)).split("//").filter(Boolean));
  }

  /** Every declared item and every folder above one, each folder just before its contents. */
  knownItems(): KnownItem[] {
    return this.#ask((engine) => engine.known_items());
  }

  /** The catalogue of permissions, with the policy's own changes. */
  knownPermissions(): KnownPermission[] {
    return this.#ask((engine) => engine.known_permissions());
  }

  /** Every user and group that the policy names, sorted by name. */
  knownSids(): Sid[] {
    return this.#ask((engine) => engine.sids());
  }

  /** Someone who is this sid and nothing more. An `either` is taken as the user. */
  subjectFor(sid: Sid): Subject {
    return this.#ask((engine) => {
      const [entry, extra] = isRecord(sid) ? Object.entries(fields("a sid", sid, ["user", "group", "either"])) : [];
      if (!entry || extra) throw invalidArgument("a sid", "{ user }, { group } or { either }", sid);
      const [user, ...groups] = engine.representative(entry[0] === "group", text("a sid's name", entry[1]));
      return user === undefined ? null : { user, groups };
    });
  }

  /** A new policy with all the edits applied, or an error and none. This one is unchanged. */
  edit(edits: readonly RoleEdit[]): Policy {
    return this.#ask(
      (engine) => new Policy(engine.edit(strictJson(list("the edits", edits), "edits", "invalid-argument"))),
    );
  }

  /** What loading skipped or assumed. */
  get warnings(): Diagnostic[] {
    return this.#ask((engine) => (this.#warnings ??= engine.warnings()));
  }

  /** The policy as a document, which loads with the same answers. */
  toJSON(): PolicyDocument {
    return this.#ask((engine) => {
      const members = Object.entries(engine.document());
      const plain = members.map(([key, value]) => [key, value instanceof Map ? Object.fromEntries(value) : value]);
      return Object.fromEntries(plain) as PolicyDocument;
    });
  }

  /** `jcasc`: the YAML that Jenkins loads. `document`: this package's format, as YAML. */
  export(format: "jcasc" | "document"): string {
    return this.#ask((engine) => engine.write(text("the format", format)));
  }

  /** Releases the policy's memory now, and not whenever it is collected. Any later call but this one throws. */
  free(): void {
    const engine = this.#loaded?.engine;
    this.#loaded?.handles.release();
    this.#loaded = undefined;
    try {
      engine?.free();
    } catch (thrown) {
      throw asPolicyError(thrown);
    }
  }

  /** The same as `free`, for `using`. */
  declare [Symbol.dispose]: () => void;

  static {
    Object.defineProperty(Policy.prototype, DISPOSE, {
      value: Policy.prototype.free,
      writable: true,
      configurable: true,
    });
  }

  static #engineOf(next: Policy): Engine {
    if (!isRecord(next) || !(#loaded in next)) throw invalidArgument("the next policy", "a loaded policy", next);
    return (next.#loaded ?? freed()).engine;
  }

  #ask<T>(question: (engine: Engine, handles: Handles) => T): T {
    try {
      const { engine, handles } = this.#loaded ?? freed();
      return question(engine, handles);
    } catch (thrown) {
      throw asPolicyError(thrown);
    }
  }
}

function freed(): never {
  throw new PolicyError("this policy has been freed; load it again", { code: "policy-freed" });
}
