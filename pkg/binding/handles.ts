// The warm path. A string costs more to pass into wasm than a whole check does, so each name crosses once and is an
// integer from then on. Only names are remembered, never answers or a subject's groups.

import { Engine, FixedHandle, NameKind } from "#engine";
import { type PlainResource, type PlainSubject, SYSTEM } from "./arguments.js";
import { invalidArgument } from "./error.js";
import { engineExports } from "./module.js";
import { writeText } from "./write-text.js";

/** Past either bound a cache starts afresh. */
const NAMES = 1 << 16;
const CHARACTERS = 1 << 22;

/** So few that even the longest names, twice over, do not fill a cache. */
export const BATCH = 500;

const DESCRIPTIONS: Record<NameKind, string> = {
  [NameKind.User]: "the name of the user",
  [NameKind.Group]: "the name of the group",
  [NameKind.StandInUser]: "the name of the user",
  [NameKind.StandInGroup]: "the name of the group",
  [NameKind.Permission]: "the name of the permission",
  [NameKind.Item]: "the name of the item",
  [NameKind.Agent]: "the name of the agent",
  [NameKind.View]: "the name of the view",
  [NameKind.Upstream]: "the name of the upstream",
};

/** An object's keys compare by pointer, which is quicker to look up than a `Map` and much slower to add to. */
const FEW_NAMES = 1 << 10;

class Cache {
  readonly #all = new Map<unknown, number>();
  /** The same, for as long as there have been few. */
  #few: Record<string, number> | undefined = Object.create(null);
  #characters = 0;

  get isFull(): boolean {
    return this.#all.size >= NAMES || this.#characters >= CHARACTERS;
  }

  get(name: unknown): number | undefined {
    return this.#few !== undefined && typeof name === "string" ? this.#few[name] : this.#all.get(name);
  }

  add(name: string, handle: number): number {
    this.#all.set(name, handle);
    this.#characters += name.length;
    if (this.#all.size > FEW_NAMES) this.#few = undefined;
    if (this.#few) this.#few[name] = handle;
    return handle;
  }

  clear(): void {
    this.#all.clear();
    this.#few = undefined;
    this.#characters = 0;
  }
}

/** The handles of the names that one policy has been asked about. */
export class Handles {
  /** How many groups the last call of `subject` wrote for the engine. */
  groupCount = 0;

  readonly #engine: Engine;
  readonly #users = new Cache();
  readonly #groups = new Cache();
  readonly #permissions = new Cache();
  readonly #resources = { item: new Cache(), agent: new Cache(), view: new Cache(), upstream: new Cache() };
  readonly #items = this.#resources.item;
  /** The last list of items, by batch. Callers filter one list again and again, and comparing beats looking up. */
  readonly #batches = new Map<number, { names: readonly unknown[]; handles: Uint32Array }>();
  #timesForgotten = 0;
  // Views of the engine's memory, which become empty whenever it grows.
  #inbox = new Uint8Array();
  #groupSlots = new Uint32Array();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  subject(subject: PlainSubject): number {
    this.groupCount = 0;
    if (typeof subject === "string") return this.#user(subject);
    if (subject === null) return FixedHandle.Visitor;
    if (subject === SYSTEM) return FixedHandle.System;
    const { user, groups, standIn } = subject;
    if (standIn) {
      // These are not remembered, since the same names mean nobody without the flag.
      this.#writeGroups(groups, new Cache(), NameKind.StandInGroup);
      return this.#add(new Cache(), NameKind.StandInUser, user);
    }
    this.#writeGroups(groups, this.#groups, NameKind.Group);
    return this.#user(user);
  }

  permission(name: unknown): number {
    return this.#permissions.get(name) ?? this.#add(this.#permissions, NameKind.Permission, name);
  }

  item(name: unknown): number {
    return this.#items.get(name) ?? this.#addResource(this.#items, NameKind.Item, name);
  }

  resource(resource: PlainResource): number {
    if (typeof resource === "string") return this.item(resource);
    const [tag, name] = resource;
    if (tag === "root") return FixedHandle.None;
    const cache = this.#resources[tag];
    return cache.get(name) ?? this.#addResource(cache, tag === "agent" ? NameKind.Agent : NameKind.View, name);
  }

  /** The handles of at most `BATCH` items, all alive together. The names are those from `start` on in a longer list. */
  items(names: readonly unknown[], start: number): Uint32Array {
    const known = this.#batches.get(start);
    if (known?.names.length === names.length && known.names.every((name, index) => name === names[index]))
      return known.handles.slice();
    const before = this.#timesForgotten;
    const handles = new Uint32Array(names.map((name) => this.item(name)));
    // The cache filled up on the way, which ended the first handles. Now it has room for all.
    if (before !== this.#timesForgotten) return this.items(names, start);
    if (start < NAMES) this.#batches.set(start, { names, handles });
    return handles.slice();
  }

  /** Leaves room for one more item, so that looking up the downstream next does not end this handle's life. */
  upstream(name: string): number {
    const cache = this.#resources.upstream;
    if (this.#items.isFull) this.#forgetResources();
    return cache.get(name) ?? this.#addResource(cache, NameKind.Upstream, name);
  }

  #user(name: string): number {
    return this.#users.get(name) ?? this.#add(this.#users, NameKind.User, name);
  }

  #writeGroups(groups: readonly unknown[], cache: Cache, kind: NameKind): void {
    const total = groups.length;
    let count = 0;
    for (let index = 0; index < total; index++) {
      const name = groups[index];
      const handle = cache.get(name) ?? this.#add(cache, kind, name);
      if (handle === FixedHandle.None) continue;
      if (this.#groupSlots.length < total) {
        const address = this.#engine.reserve_groups(total);
        this.#groupSlots = new Uint32Array(engineExports().memory.buffer, address, total);
      }
      this.#groupSlots[count++] = handle;
    }
    this.groupCount = count;
  }

  #addResource(cache: Cache, kind: NameKind, name: unknown): number {
    if (cache.isFull) this.#forgetResources();
    return this.#add(cache, kind, name);
  }

  #forgetResources(): void {
    for (const each of Object.values(this.#resources)) each.clear();
    this.#engine.forget_resources();
    this.#batches.clear();
    this.#timesForgotten++;
  }

  #add(cache: Cache, kind: NameKind, name: unknown): number {
    if (typeof name !== "string") throw invalidArgument(DESCRIPTIONS[kind], "a string", name);
    if (cache.isFull) cache.clear();
    return cache.add(name, this.#engine.intern(kind, this.#send(kind, name)));
  }

  /** Writes as much of `name` as fits into the inbox, and returns its length in bytes. */
  #send(kind: NameKind, name: string): number {
    if (this.#inbox.length === 0) {
      const address = this.#engine.inbox();
      this.#inbox = new Uint8Array(engineExports().memory.buffer, address, Engine.inbox_bytes());
    }
    return writeText(DESCRIPTIONS[kind], name, this.#inbox, 0, this.#inbox.length);
  }
}
