// The public API. Each file in entries/ starts the engine in its runtime's way and exports this.
export { PolicyError } from "./error.js";
export type { BuiltInPermission } from "./generated/permissions.js";
export type {
  Access,
  Agent,
  Change,
  Diagnostic,
  Diff,
  Effect,
  Explanation,
  HeldRoles,
  Inheritance,
  Item,
  KnownItem,
  KnownPermission,
  MatrixEntry,
  OtherHolder,
  OtherHolders,
  PermissionTemplate,
  PolicyDocument,
  RequestDecision,
  Resource,
  Role,
  RoleEdit,
  RoleType,
  Scope,
  Severity,
  Sid,
  SourceLocation,
  Step,
  Strategy,
  Subject,
  TriggerCause,
  View,
} from "./generated/types.js";
export { type LoadOptions, loadPolicy, type PolicySource } from "./load.js";
export { type LintOptions, type PermissionName, type PermissionQuery, Policy, type TriggerQuery } from "./policy.js";
