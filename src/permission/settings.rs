//! A policy's changes to the catalogue.

use serde::Serialize;
use tsify::Tsify;

use super::Scope;
use crate::diagnostic::Text;

/// Changes to the catalogue of permissions.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct PermissionSettings {
    /// Optional permissions to switch on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[tsify(type = "string[]")]
    pub enable: Vec<Text>,
    /// Permissions to switch off.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[tsify(type = "string[]")]
    pub disable: Vec<Text>,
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
#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct PermissionDefinition {
    /// The Java id, as in config.xml.
    #[tsify(type = "string")]
    pub id: Text,
    /// The whole display name (`Release/Approve`).
    #[tsify(type = "string")]
    pub name: Text,
    /// The permission whose holders also hold this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional, type = "string")]
    pub implied_by: Option<Text>,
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
