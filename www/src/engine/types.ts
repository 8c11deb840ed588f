// What the page and its workers say to each other.
import type {
  Change,
  Diagnostic,
  Edit,
  Inheritance,
  Item,
  KnownItem,
  KnownPermission,
  PolicyDocument,
  Resource,
  Role,
  RoleEdit,
  RoleType,
  Sid,
  SourceLocation,
  Strategy,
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

export type RoleDetails = Omit<Role, "permissions">;

/** Each says what to change, never the whole new state, so that edits made in quick succession add up. */
export type TableEdit =
  | RoleEdit
  | { op: "changeRole"; type: RoleType; name: string; details: RoleDetails }
  | { op: "grantRole"; type: RoleType; name: string; permission: string; on: boolean }
  | { op: "grantTemplate"; name: string; permission: string; on: boolean }
  | { op: "renameTemplate"; name: string; to: string }
  | { op: "grantMatrix"; owner: Owner; sid: Sid; permission: string; on: boolean }
  | { op: "removeMatrixRow"; owner: Owner; sid: Sid }
  | { op: "setInheritance"; owner: NonNullable<Owner>; inheritance: Inheritance | undefined }
  | { op: "restrictTriggers"; folder: string | null; on: boolean }
  | { op: "allowUpstream"; folder: string | null; pattern: string; on: boolean }
  | { op: "configure"; settings: Settings }
  | { op: "apply"; edits: Edit[] }
  | { op: "giveFolder"; sid: Sid; folder: string; permissions: string[]; allowWider: boolean }
  | { op: "offboard"; sid: Sid };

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

export interface Settings {
  strategy?: Strategy;
  allowAnonymousRead?: boolean;
  roleBasedNaming?: boolean;
  instanceId?: string;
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
