//! Changes to roles and templates, and to how they are spelt.

use super::{Role, RoleType, Sid, SpannedString};
use crate::diagnostic::Span;

/// One of the operations of the Role Strategy plugin's REST API.
#[derive(Clone, Debug, serde::Serialize)]
#[serde(tag = "op", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
#[allow(clippy::large_enum_variant, reason = "edits are few, and are used up at once")]
pub enum RoleEdit {
    /// Adds `role`; with `overwrite`, in place of one of the same name.
    AddRole {
        #[serde(rename = "type")]
        kind: RoleType,
        role: Role,
        overwrite: bool,
    },
    /// Removes the role `name`.
    RemoveRole {
        #[serde(rename = "type")]
        kind: RoleType,
        name: String,
    },
    /// Gives the role `name` to `sid`.
    AssignRole {
        #[serde(rename = "type")]
        kind: RoleType,
        name: String,
        sid: Sid,
    },
    /// Takes the role `name` from `sid`.
    UnassignRole {
        #[serde(rename = "type")]
        kind: RoleType,
        name: String,
        sid: Sid,
    },
    /// Takes every role of one type from `sid`.
    DeleteSid {
        #[serde(rename = "type")]
        kind: RoleType,
        sid: Sid,
    },
    /// Adds a template; with `overwrite`, in place of one of the same name.
    AddTemplate { name: String, permissions: Vec<SpannedString>, overwrite: bool },
    /// Removes the template `name`.
    RemoveTemplate { name: String },
}

/// Something that Jenkins refuses or has deprecated, and that means the same in today's spelling.
#[derive(Clone, Debug)]
pub struct OldSpelling {
    /// Where it is written.
    pub at: Option<Span>,
    /// Today's word for it. `None` is a role's `assignments`, which become `entries`.
    pub now: Option<String>,
}
