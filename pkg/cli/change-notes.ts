// What a reader of a diff needs to know about one change, beyond who gains or loses what.

import type { Change, Policy, Sid } from "jenkins-authz";
import { sidParts } from "../text/words.js";

export class ChangeNotes {
  readonly #untypedBefore: Set<string>;
  readonly #untypedAfter: Set<string>;

  constructor(
    before: Policy,
    private readonly after: Policy,
  ) {
    const untyped = (policy: Policy): Set<string> =>
      new Set(policy.knownSids().flatMap((sid) => ("either" in sid ? [sid.either.toLowerCase()] : [])));
    [this.#untypedBefore, this.#untypedAfter] = [untyped(before), untyped(after)];
  }

  /** Whether the side that allows it has an entry of this name that is both a user and a group. */
  isUntyped({ effect, sid }: Change): boolean {
    const names = effect === "gained" ? this.#untypedAfter : this.#untypedBefore;
    return sid !== undefined && names.has(sidParts(sid)[1].toLowerCase());
  }

  /** For a loss that comes of giving an untyped entry a type: the user or group that keeps the permission. */
  keptBy(change: Change): Sid | undefined {
    const { effect, sid, permission, resource, with: others } = change;
    if (effect !== "lost" || !sid || !permission || others?.length || !this.isUntyped(change)) return undefined;
    const [kind, name] = sidParts(sid);
    const twin = kind === "user" ? { group: name } : { user: name };
    return this.#knows(permission) && this.after.hasPermission(this.after.subjectFor(twin), permission, resource)
      ? twin
      : undefined;
  }

  #permissions: Set<string | undefined> | undefined;

  #knows(permission: string): boolean {
    this.#permissions ??= new Set(this.after.knownPermissions().flatMap(({ id, name }) => [id, name]));
    return this.#permissions.has(permission);
  }
}
