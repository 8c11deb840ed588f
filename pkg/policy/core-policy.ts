/// <reference lib="esnext.disposable" preserve="true" />
// The questions that both modules answer.

import { Engine } from "#engine";
import {
  copyOf,
  fields,
  isRecord,
  list,
  plainResource,
  plainSubject,
  taggedResource,
  taggedSubject,
  text,
  triggerArguments,
} from "../binding/arguments.js";
import { asPolicyError, invalid, invalidArgument, PolicyError } from "../binding/error.js";
import { BATCH, Handles } from "../binding/handles.js";
import { ACCESS, Requests } from "../binding/requests.js";
import type { BuiltInPermission } from "../generated/permissions.js";
import type {
  Access,
  Diagnostic,
  Explanation,
  Gap,
  RequestDecision,
  Resource,
  Subject,
  TriggerCause,
} from "../generated/types.js";
import type { RequestOptions } from "./routes.js";

/** A display name or a Java id. Editors complete the built-in names; a policy may define more. */
export type PermissionName = BuiltInPermission | (string & {});

/** Someone who is in this group and nothing more. An explanation for them gives advice about the group. */
export interface GroupMember {
  group: string;
}

/** @internal The subjects that `subjectFor` made up for groups, as they were then: a caller may change one. */
export const STAND_INS = new WeakMap<object, string>();

/** @internal The group that a question is about, if it is about one. */
export function groupOf(subject: unknown): string | undefined {
  if (!isRecord(subject)) return undefined;
  const madeUp = STAND_INS.get(subject);
  if (madeUp !== undefined && madeUp === JSON.stringify(subject)) return (subject.groups as string[])[0];
  return "user" in subject || !("group" in subject)
    ? undefined
    : text("`group`", fields("the subject", subject, ["group"]).group);
}

export interface PermissionQuery {
  subject: Subject;
  permission: PermissionName;
  resource?: Resource;
}

export interface GroupQuery extends Omit<PermissionQuery, "subject"> {
  subject: GroupMember;
}

export interface TriggerQuery {
  upstream: string | string[];
  downstream: string;
  via?: TriggerCause;
}

const DISPOSE = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** @internal Asks a policy's engine, and turns whatever is thrown into a `PolicyError`. */
export let ask: <T>(policy: CorePolicy, question: (engine: Engine, handles: Handles) => T) => T;
/** @internal The engine of an argument that has to be a policy. */
export let engineOf: (what: string, policy: unknown) => Engine;

/** A loaded policy that can be asked. It never changes, and every call on it is synchronous. */
export class CorePolicy {
  #loaded: { engine: Engine; handles: Handles } | undefined;
  #requests: Requests | undefined;
  #warnings: Diagnostic[] | undefined;
  #gaps: Gap[] | undefined;

  /** Use `loadPolicy`. */
  constructor(engine?: unknown) {
    if (!(engine instanceof Engine)) throw invalid("make a policy with `loadPolicy`");
    this.#loaded = { engine, handles: new Handles(engine) };
  }

  /** What Jenkins' ACL for `resource` answers. Prerequisites are `access`'s business. */
  hasPermission(subject: Subject, permission: PermissionName, resource?: Resource): boolean {
    try {
      const who = plainSubject(subject);
      const where = plainResource(resource);
      const { engine, handles } = this.#loaded ?? freed();
      return engine.holds(
        handles.subject(who),
        handles.groupCount,
        handles.permission(permission),
        handles.resource(where),
      );
    } catch (thrown) {
      throw asPolicyError(thrown);
    }
  }

  /** What a request would meet: the ACL, Overall/Read, and Job/Read on the item and each folder above it. */
  access(subject: Subject, permission: PermissionName, resource?: Resource): Access {
    return this.#ask((engine, handles) => {
      const who = plainSubject(subject);
      const where = plainResource(resource);
      const met = engine.access_for(
        handles.subject(who),
        handles.groupCount,
        handles.permission(permission),
        handles.resource(where),
      );
      return ACCESS[met] ?? "forbidden";
    });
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
  explain(query: PermissionQuery | GroupQuery | TriggerQuery): Explanation {
    return this.#ask((engine) => {
      if (isRecord(query) && (query.upstream !== undefined || query.downstream !== undefined)) {
        const { upstream, downstream, via } = fields("a trigger query", query, ["upstream", "downstream", "via"]);
        return engine.explain_trigger(...triggerArguments(upstream, downstream, via));
      }
      const keys = ["subject", "permission", "resource"];
      const { subject, permission, resource } = fields("a permission query", query, keys);
      const group = groupOf(subject);
      return group === undefined
        ? engine.explain(taggedSubject(subject), text("the permission", permission), taggedResource(resource))
        : engine.explain_for_group(group, text("the permission", permission), taggedResource(resource));
    });
  }

  /** Whether the subject may create an item of this full name, role-based naming included. */
  canCreate(subject: Subject, fullName: string): boolean {
    return this.#ask((engine) => engine.can_create(taggedSubject(subject), text("the full name", fullName)));
  }

  /** The names for which `hasPermission` holds, in the order given. */
  filter(subject: Subject, permission: PermissionName, items: readonly string[]): string[] {
    return this.#ask((engine, handles) => {
      const who = plainSubject(subject);
      const [given, wanted] = [list("the items", items), handles.permission(permission)];
      const allowed: string[] = [];
      let start = 0;
      do {
        // Reading the list may run a getter, so the subject is written afresh after each batch is read.
        const names = copyOf(given, start, Math.min(start + BATCH, given.length));
        const answers = handles.items(names, start);
        engine.holds_on_each(handles.subject(who), handles.groupCount, wanted, answers);
        for (let index = 0; index < names.length; index++)
          if (answers[index] === 1) allowed.push(names[index] as string);
        start += BATCH;
      } while (start < given.length);
      return allowed;
    });
  }

  /** The decision for one HTTP request; `path` is relative to the Jenkins root URL, as sent. */
  authorizeRequest(subject: Subject, method: string, path: string, options?: RequestOptions): RequestDecision {
    return this.#ask((engine, handles) => {
      const who = plainSubject(subject);
      this.#requests ??= new Requests(engine, handles);
      this.#requests.configure(options);
      const name = typeof who === "string" ? who : typeof who === "object" ? who?.user : undefined;
      return this.#requests.judge(handles.subject(who), handles.groupCount, name ?? "", method, path);
    });
  }

  /** What loading skipped or assumed. */
  get warnings(): Diagnostic[] {
    return this.#ask((engine) => (this.#warnings ??= engine.warnings()));
  }

  /** What may decide access and could not be settled. `explain` says which of them bear on one answer. */
  get gaps(): Gap[] {
    return this.#ask((engine) => (this.#gaps ??= engine.gaps()));
  }

  /** Releases the policy's memory now, and not whenever it is collected. Any later call but this one throws. */
  free(): void {
    const engine = this.#loaded?.engine;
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
    Object.defineProperty(CorePolicy.prototype, DISPOSE, {
      value: CorePolicy.prototype.free,
      writable: true,
      configurable: true,
    });
    ask = (policy, question) => policy.#ask(question);
    engineOf = (what, policy) => {
      if (!isRecord(policy) || !(#loaded in policy)) throw invalidArgument(what, "a loaded policy", policy);
      return ((policy as CorePolicy).#loaded ?? freed()).engine;
    };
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
