// What both modules export.

export { type ErrorCode, PolicyError } from "./binding/error.js";
export type { BuiltInPermission } from "./generated/permissions.js";
export type {
  About,
  Access,
  Affects,
  Agent,
  BuildUser,
  Controller,
  Diagnostic,
  DiagnosticCode,
  Explanation,
  Gap,
  Indirection,
  Inheritance,
  Item,
  ItemType,
  MatrixEntry,
  Occurrence,
  PermissionTemplate,
  PolicyDocument,
  Realm,
  RealmKind,
  RequestDecision,
  Resource,
  Role,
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
export type {
  CorePolicy,
  GroupMember,
  GroupQuery,
  PermissionName,
  PermissionQuery,
  TriggerQuery,
} from "./policy/core-policy.js";
export type { GuardedRoute, OpenRoute, RequestOptions, Route } from "./policy/routes.js";
