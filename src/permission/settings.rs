//! A policy's changes to the catalogue.

use serde::Serialize;

use super::Scope;
use crate::diagnostic::SpannedString;

/// Changes to the catalogue of permissions.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PermissionSettings {
    /// Optional permissions to switch on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub enable: Vec<SpannedString>,
    /// Permissions to switch off.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub disable: Vec<SpannedString>,
    /// Permissions of plugins that the catalogue lacks. A known id is redefined.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub define: Vec<PermissionDefinition>,
}

impl PermissionSettings {
    /// Whether the catalogue stays as it is.
    pub fn is_empty(&self) -> bool {
        self.enable.is_empty() && self.disable.is_empty() && self.define.is_empty()
    }
}

/// A permission that a policy adds or redefines.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct PermissionDefinition {
    /// The Java id, as in config.xml.
    pub id: SpannedString,
    /// The whole display name (`Release/Approve`).
    pub name: SpannedString,
    /// The permission whose holders also hold this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub implied_by: Option<SpannedString>,
    /// Which matrices can grant it.
    pub scope: Scope,
}

/// The system property that switches on each optional permission, by the permission's name.
pub const SWITCHES: [(&str, &str); 9] = [
    ("Overall/SystemRead", "jenkins.security.SystemReadPermission"),
    ("Job/ExtendedRead", "hudson.security.ExtendedReadPermission"),
    ("Agent/ExtendedRead", "hudson.security.ExtendedReadPermission"),
    ("Job/WipeOut", "hudson.security.WipeOutPermission"),
    ("Run/Artifacts", "hudson.security.ArtifactsPermission"),
    ("Credentials/UseOwn", "com.cloudbees.plugins.credentials.UseOwnPermission"),
    ("Credentials/UseItem", "com.cloudbees.plugins.credentials.UseItemPermission"),
    ("Role Based Strategy/ItemRoles", ROLE_ADMINISTRATORS),
    ("Role Based Strategy/AgentRoles", ROLE_ADMINISTRATORS),
];

const ROLE_ADMINISTRATORS: &str =
    "com.michelin.cio.hudson.plugins.rolestrategy.RoleBasedAuthorizationStrategy.useItemAndAgentRoles";
