// What the page and its workers say to each other.
import type {
  Change,
  Diagnostic,
  Edit,
  Item,
  KnownItem,
  KnownPermission,
  PolicyDocument,
  Resource,
  Sid,
  SourceLocation,
  Subject,
  TriggerQuery,
} from "jenkins-authz";

export type Files = ReadonlyMap<string, string | Uint8Array>;

/** Jobs, folders and agents that the files do not declare. */
export interface AddedNames {
  items: ReadonlyMap<string, Item>;
  agents: ReadonlySet<string>;
}

/** Everything that a policy is loaded from. */
export interface Inputs {
  files: Files;
  variables: Record<string, string>;
  added: AddedNames;
}

/** What the tables show of a loaded policy. */
export interface Snapshot {
  document: PolicyDocument;
  items: KnownItem[];
  sids: Sid[];
  permissions: KnownPermission[];
  warnings: Diagnostic[];
}

export type Outcome<T> = { value: T; error?: undefined } | { error: Diagnostic };

/** Where a matrix is: Jenkins itself, an item or an agent. */
export type Owner = null | string | { agent: string };

/** Each says what to change, never the whole new state, so that edits made in quick succession add up. */
export type TableEdit =
  | Edit
  | Edit[]
  | { op: "grant"; sid: Sid; folder: string; permissions: string[]; allowWider: boolean }
  | { op: "revoke"; sid: Sid };

/** What an edit would do. */
export interface Preview {
  patch: string;
  review: Review;
  notes: string[];
  changesText: boolean;
}

/** What one user or group may do in one place, for one reason. */
export interface Ability {
  sid: Sid;
  permissions: string[];
  why: string;
  location?: SourceLocation;
}

/** A subject, or someone who is all of these sids and nothing more. */
export type Who = { subject: Subject } | { sids: Sid[] };

export interface Check {
  permission: string;
  resource: Resource;
}

export type Question = (Check & { who: Who }) | TriggerQuery;

export interface Matches {
  total: number;
  known: number;
  /** The first few, each with whether the saved pattern misses it. */
  matched: { name: string; isNew: boolean }[];
  gained: number;
  lost: number;
  /** The first few that only the saved pattern matches. */
  dropped: string[];
}

/** Whether the jobs directly in one folder may trigger those directly in another, and a pair that shows it. */
export interface FolderTrigger {
  reach: "all" | "some" | "none";
  example: TriggerQuery;
}

/** The changes that differ only in their permission. */
export interface ChangeGroup extends Pick<Change, "effect" | "upstream" | "via" | "pattern" | "ifEnabled"> {
  sids: Sid[];
  permissions: string[];
  resource: Resource;
  alsoOn: string[];
}

export interface Review {
  groups: ChangeGroup[];
  gained: number;
  lost: number;
  complete: boolean;
}
