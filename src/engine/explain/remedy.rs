//! A way to lift a refusal, as data: what to add or change, where, and for whom.

use crate::diagnostic::Span;
use crate::document::{RoleType, Sid};
use crate::engine::Resource;
use crate::engine::model::Origin;

/// One of an explanation's hints. It is enough by itself, and needs all of its steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remedy {
    /// In the order in which the hint gives them.
    pub steps: Vec<RemedyStep>,
}

/// One thing to do.
#[derive(Clone, Debug, PartialEq)]
pub struct RemedyStep {
    /// An instruction, in one line.
    pub message: String,
    /// The same as data. `None` where it is no edit of the policy, as with logging in.
    pub amendment: Option<Amendment>,
    /// What it changes beyond the request and its prerequisites. Each completes "this also …".
    pub side_effects: Vec<String>,
}

/// A role or a matrix.
#[derive(Clone, Debug, PartialEq)]
pub enum GrantList {
    /// The role of this type and name.
    Role(RoleType, String),
    /// The matrix of Jenkins, an item or an agent.
    Matrix(Resource<String>),
    /// The permission template of this name.
    Template(String),
}

/// One edit of a policy. Permissions go by their display names, and `at` is the text to replace.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
pub enum Amendment {
    /// Adds a row to the matrix of `owner`. An owner with no matrix gets one that inherits.
    Grant { owner: Resource<String>, sid: Sid, permissions: Vec<String> },
    /// Adds a role that `sid` alone holds. No role has this name yet, and a global one has no pattern.
    AddRole { kind: RoleType, name: String, pattern: Option<String>, permissions: Vec<String>, sid: Sid },
    /// The same under `folderBased`, on these folders or agents. A global role has none.
    AddFolderRole { kind: RoleType, name: String, applies_to: Vec<String>, permissions: Vec<String>, sid: Sid },
    /// Adds `sid` to the entries of a role.
    AssignRole { kind: RoleType, name: String, sid: Sid },
    /// Adds a permission to a role, a template, or the row of `sid`.
    AddPermission { list: GrantList, sid: Option<Sid>, permission: String },
    /// Replaces the pattern of a role.
    SetPattern { kind: RoleType, name: String, pattern: String, at: Option<Span> },
    /// Corrects every entry for `from` in a role or a matrix. `at` is the first.
    ReplaceSid { list: GrantList, from: Sid, to: Sid, at: Option<Span> },
    /// Corrects a misspelt permission.
    ReplacePermission { list: GrantList, sid: Option<Sid>, from: String, to: String, at: Option<Span> },
    /// Switches an optional permission on.
    EnablePermission { permission: String },
    /// Sets `allowAnonymousRead`.
    AllowAnonymousRead,
    /// Adds a pattern to the trigger restrictions of Jenkins or a folder, which are written at `list_at`.
    AddTriggerPattern { owner: Resource<String>, pattern: String, list_at: Option<Span> },
}

impl GrantList {
    pub(super) fn of(origin: Origin<'_>) -> Self {
        match origin {
            Origin::Role(kind, _, role) => Self::Role(kind, role.name.value.clone()),
            Origin::Matrix(owner) => Self::Matrix(owner.owned()),
            Origin::Rule(..) => Self::Matrix(Resource::Root),
        }
    }
}

impl RemedyStep {
    pub(super) fn edit(message: String, amendment: Amendment) -> Self {
        Self { message, amendment: Some(amendment), side_effects: Vec::new() }
    }

    pub(super) fn advice(message: String) -> Self {
        Self { message, amendment: None, side_effects: Vec::new() }
    }

    pub(super) fn also(mut self, side_effect: Option<String>) -> Self {
        self.side_effects.extend(side_effect);
        self
    }
}

impl Remedy {
    /// As a hint: "do both: (1) …; (2) …".
    pub(super) fn sentence(&self) -> String {
        let mut text = match self.steps.len() {
            0 | 1 => String::new(),
            2 => "do both: ".into(),
            count => format!("do all {count}: "),
        };
        for (number, step) in (1..).zip(&self.steps) {
            if self.steps.len() > 1 {
                text += &format!("{}({number}) ", if number == 1 { "" } else { "; " });
            }
            text += &step.message;
            if !step.side_effects.is_empty() {
                text += &format!(" (this also {})", step.side_effects.join(", and "));
            }
        }
        text
    }
}
