// What both modules export.
export type { CorePolicy, PermissionName, PermissionQuery, TriggerQuery } from "./core-policy.js";
export { type ErrorCode, PolicyError } from "./error.js";
export type { BuiltInPermission } from "./generated/permissions.js";
export type {
  About,
  Access,
  Affects,
  Agent,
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
  PermissionTemplate,
  PolicyDocument,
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
export type { GuardedRoute, OpenRoute, RequestOptions, Route } from "./routes.js";
