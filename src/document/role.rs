//! Roles and templates.

use serde::Serialize;

use super::{Sid, Spanned, SpannedString};
use crate::diagnostic::Span;

named_enum! {
    /// Where a role applies.
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
    pub enum RoleType {
        /// Everywhere.
        Global = "global",
        /// On the jobs and folders that its pattern matches.
        Items = "items",
        /// On the agents that its pattern matches.
        Agents = "agents",
    }
    pub const ALL;
    pub fn key;
}

impl RoleType {
    /// The `type` of its `roleMap` in config.xml.
    #[cfg(feature = "whole")]
    pub(crate) fn xml_name(self) -> &'static str {
        match self {
            Self::Global => "globalRoles",
            Self::Items => "projectRoles",
            Self::Agents => "slaveRoles",
        }
    }

    /// In folder-auth's settings, the key of the list of such roles, and that of the places in each.
    pub fn folder_auth_keys(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Global => ("globalRoles", None),
            Self::Items => ("folderRoles", Some("folders")),
            Self::Agents => ("agentRoles", Some("agents")),
        }
    }

    /// What a message calls a role of this type.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Global => "global role",
            Self::Items => "item role",
            Self::Agents => "agent role",
        }
    }
}

/// The roles of each type.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Roles {
    /// Roles that apply everywhere.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub global: Vec<Role>,
    /// Roles on jobs and folders.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub items: Vec<Role>,
    /// Roles on agents.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub agents: Vec<Role>,
}

impl Roles {
    /// The roles of one type.
    pub fn of(&self, kind: RoleType) -> &[Role] {
        match kind {
            RoleType::Global => &self.global,
            RoleType::Items => &self.items,
            RoleType::Agents => &self.agents,
        }
    }

    /// The roles of one type, to change.
    pub fn of_mut(&mut self, kind: RoleType) -> &mut Vec<Role> {
        match kind {
            RoleType::Global => &mut self.global,
            RoleType::Items => &mut self.items,
            RoleType::Agents => &mut self.agents,
        }
    }

    /// Whether there is no role of any type.
    pub fn is_empty(&self) -> bool {
        self.global.is_empty() && self.items.is_empty() && self.agents.is_empty()
    }
}

/// A named set of permissions and the sids that hold it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Role {
    /// Under `roleBased` it is unique among the roles of its type, and a leading `@` makes it a macro.
    pub name: SpannedString,
    /// For people; it decides nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// A Java regular expression over the whole full name. Defaults to `.*`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<SpannedString>,
    /// Under `folderBased`, in place of a pattern: the full names of its folders, or the names of its agents.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub applies_to: Option<Vec<SpannedString>>,
    /// The template whose permissions replace an item role's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub template_name: Option<SpannedString>,
    /// Display names or ids.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub permissions: Vec<SpannedString>,
    /// Who holds the role.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub entries: Vec<Spanned<Sid>>,
}

impl Role {
    /// A role that is written nowhere yet.
    pub fn new(name: &str, pattern: Option<&str>, permissions: &[String], holders: &[Sid]) -> Self {
        Self {
            name: name.into(),
            pattern: pattern.map(SpannedString::from),
            permissions: permissions.iter().map(|name| name.as_str().into()).collect(),
            entries: holders.iter().map(|sid| Spanned::new(sid.clone(), &None)).collect(),
            ..Self::default()
        }
    }

    /// Where its pattern is written, or with none its name.
    pub fn pattern_at(&self) -> &Option<Span> {
        &self.pattern.as_ref().unwrap_or(&self.name).at
    }

    /// A text that is the same for two roles of one type only if they apply in the same places.
    pub fn reach_key(&self) -> String {
        let Some(names) = &self.applies_to else { return self.pattern_text().into() };
        let mut names: Vec<String> = names.iter().map(|name| name.value.clone()).collect();
        crate::text::sort_by(&mut names, String::cmp);
        format!("{names:?}")
    }

    /// The pattern, or the default one.
    pub fn pattern_text(&self) -> &str {
        self.pattern.as_ref().map_or(".*", |pattern| pattern)
    }
}

/// A set of permissions that item roles can name.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PermissionTemplate {
    /// What a role's `templateName` says.
    pub name: SpannedString,
    /// Display names or ids.
    pub permissions: Vec<SpannedString>,
}
