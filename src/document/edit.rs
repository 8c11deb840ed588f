//! Changes to roles and templates.

use super::{PermissionTemplate, Role, RoleType, Sid};

#[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
const ROLE_EDIT_TYPE: &str = r#"
/** The operations of the Role Strategy plugin's REST API. */
export type RoleEdit =
    | { op: "addRole"; type: RoleType; role: Role; overwrite?: boolean }
    | { op: "removeRole"; type: RoleType; name: string }
    | { op: "assignRole" | "unassignRole"; type: RoleType; name: string; sid: Sid }
    | { op: "deleteSid"; type: RoleType; sid: Sid }
    | { op: "addTemplate"; name: string; permissions: string[]; overwrite?: boolean }
    | { op: "removeTemplate"; name: string };
"#;

/// One of the operations of the Role Strategy plugin's REST API.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
#[allow(clippy::large_enum_variant, reason = "edits are few, and are used up at once")]
pub enum RoleEdit {
    /// Adds `role`; with `overwrite`, in place of one of the same name.
    AddRole { kind: RoleType, role: Role, overwrite: bool },
    /// Removes the role `name`.
    RemoveRole { kind: RoleType, name: String },
    /// Gives the role `name` to `sid`.
    AssignRole { kind: RoleType, name: String, sid: Sid },
    /// Takes the role `name` from `sid`.
    UnassignRole { kind: RoleType, name: String, sid: Sid },
    /// Takes every role of one type from `sid`.
    DeleteSid { kind: RoleType, sid: Sid },
    /// Adds `template`; with `overwrite`, in place of one of the same name.
    AddTemplate { template: PermissionTemplate, overwrite: bool },
    /// Removes the template `name`.
    RemoveTemplate { name: String },
}
