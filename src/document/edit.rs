//! Changes to a policy, as data. Hints, fixes, `grant` and callers all speak in these.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::{Inheritance, Resource, Role, RoleType, Sid, Strategy};
use crate::diagnostic::{Span, SpannedString};

/// One change to a policy. A `folder` of `None` is Jenkins itself.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "op", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
pub enum Edit {
    /// Puts `role` in place of the role `name`, which renames it if the names differ.
    ChangeRole {
        #[serde(rename = "type")]
        kind: RoleType,
        name: String,
        role: Role,
    },
    /// Replaces the pattern of a role.
    SetPattern {
        #[serde(rename = "type")]
        kind: RoleType,
        name: String,
        pattern: String,
    },
    /// Renames a template, also in the roles that use it.
    RenameTemplate { name: String, to: String },
    /// Adds to a role, a template, or the row of `sid`. An owner with no matrix gets one that inherits.
    AddPermissions {
        #[serde(rename = "in")]
        list: GrantList,
        sid: Option<Sid>,
        permissions: Vec<String>,
    },
    /// The opposite. A row that is left empty goes.
    RemovePermissions {
        #[serde(rename = "in")]
        list: GrantList,
        sid: Option<Sid>,
        permissions: Vec<String>,
    },
    /// Takes `sid` out of a role or a matrix.
    RemoveSid {
        #[serde(rename = "in")]
        list: GrantList,
        sid: Sid,
    },
    /// Gives the entries for `sid` another type or name.
    ReplaceSid {
        #[serde(rename = "in")]
        list: GrantList,
        sid: Sid,
        to: Sid,
    },
    /// Sets what an item's or an agent's matrix inherits.
    SetInheritance {
        #[serde(rename = "in")]
        list: GrantList,
        inheritance: Inheritance,
    },
    /// Takes an item's or an agent's matrix away.
    RemoveMatrix {
        #[serde(rename = "in")]
        list: GrantList,
    },
    /// Switches a level's trigger restrictions on or off.
    RestrictTriggers { folder: Option<String>, on: bool },
    /// Adds a pattern to a level's trigger restrictions.
    AddTrigger { folder: Option<String>, pattern: String },
    /// Removes one.
    RemoveTrigger { folder: Option<String>, pattern: String },
    /// Changes the settings that are given. An empty `instance_id` removes it.
    Configure {
        strategy: Option<Strategy>,
        allow_anonymous_read: Option<bool>,
        role_based_naming: Option<bool>,
        instance_id: Option<String>,
    },
    /// Replaces the outdated spelling at this place with the current one. It changes the text and not the policy.
    Respell { location: Span },
    /// An operation of the Role Strategy plugin's REST API.
    #[serde(untagged)]
    Role(RoleEdit),
}

/// The edits that are named and spelt as in the Role Strategy plugin's REST API.
#[derive(Clone, Debug, PartialEq, Serialize)]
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

/// A role, a matrix or a template.
#[derive(Clone, Debug, PartialEq)]
pub enum GrantList {
    /// The role of this type and name.
    Role(RoleType, String),
    /// The matrix of Jenkins, an item or an agent.
    Matrix(Resource<String>),
    /// The permission template of this name.
    Template(String),
}

impl Serialize for GrantList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("List", 2)?;
        let (key, name) = match self {
            Self::Role(kind, name) => object.serialize_field("type", kind).map(|()| ("role", name.as_str()))?,
            Self::Template(name) => ("template", name.as_str()),
            Self::Matrix(Resource::Item(name)) => ("item", name.as_str()),
            Self::Matrix(Resource::Agent(name)) => ("agent", name.as_str()),
            Self::Matrix(Resource::Root | Resource::View(_)) => ("matrix", "global"),
        };
        object.serialize_field(key, name)?;
        object.end()
    }
}

/// Something that Jenkins refuses or has deprecated, and that means the same in today's spelling.
#[derive(Clone, Debug)]
pub struct OldSpelling {
    /// Where it is written.
    pub at: Option<Span>,
    /// Today's word for it. `None` is a role's `assignments`, which become `entries`.
    pub now: Option<String>,
}
