// The API of `jenkins-authz`. Each file in entries/ starts the engine in its runtime's way and exports this.
export * from "./common.js";
export type {
  Change,
  Diff,
  Doubt,
  Edit,
  Effect,
  FileChange,
  FileChoice,
  Fix,
  GrantList,
  GrantSource,
  HeldRoles,
  Holding,
  KnownItem,
  KnownPermission,
  MatrixOwner,
  Migration,
  OtherHolder,
  OtherHolders,
  Prerequisite,
  RoleEdit,
  TextEdit,
  WrittenGrant,
} from "./generated/types.js";
export { chooseFiles, type LoadOptions, loadPolicy, type PolicySource } from "./policy/load.js";
export { type FixOptions, type GrantOptions, type LintOptions, Policy } from "./policy/policy.js";
export type { Finding, Patch, Rewrite } from "./policy/rewrite.js";
