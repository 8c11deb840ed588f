//! The security realm and the identity of builds, as far as they bear on advice. Nothing here is a secret.

use serde::Serialize;

use super::{SpannedString, is_default};
use crate::diagnostic::Span;

/// Where users and groups come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum RealmKind {
    /// Jenkins' own user database.
    Local,
    /// The GitHub Authentication plugin.
    Github,
    /// Microsoft Entra ID, formerly Azure AD.
    Entra,
    /// OpenID Connect.
    Oidc,
    /// SAML.
    Saml,
    /// LDAP.
    Ldap,
    /// Active Directory.
    ActiveDirectory,
    /// OpenShift Login.
    OpenShift,
    /// Any other.
    #[default]
    Other,
}

impl RealmKind {
    /// Every kind.
    pub const ALL: [Self; 9] = [
        Self::Local,
        Self::Github,
        Self::Entra,
        Self::Oidc,
        Self::Saml,
        Self::Ldap,
        Self::ActiveDirectory,
        Self::OpenShift,
        Self::Other,
    ];

    /// Its name in a document.
    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Github => "github",
            Self::Entra => "entra",
            Self::Oidc => "oidc",
            Self::Saml => "saml",
            Self::Ldap => "ldap",
            Self::ActiveDirectory => "activeDirectory",
            Self::OpenShift => "openShift",
            Self::Other => "other",
        }
    }
}

/// A security realm.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Realm {
    /// Where it is chosen.
    #[serde(skip)]
    pub at: Option<Span>,
    /// Where users and groups come from.
    pub kind: RealmKind,
    /// Anyone can get an account: sign-up is open, or the realm is github.com.
    #[serde(default, skip_serializing_if = "is_default")]
    pub open_to_anyone: bool,
    /// The setting through which groups arrive is missing: OpenID Connect's field, SAML's attribute or GitHub's scope.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lacks_group_setting: bool,
    /// LDAP does not report each group a second time as `ROLE_NAME`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub disable_role_prefixing: bool,
    /// The ids of the users that JCasC creates, if it lists some and all are known. Never saved: a variable may give one.
    #[serde(skip)]
    pub users: Option<Vec<SpannedString>>,
}

/// Whom builds run as, by the Authorize Project plugin's default for all jobs.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct BuildUser {
    /// Where it is chosen.
    #[serde(skip)]
    pub at: Option<Span>,
    /// The user; `anonymous` is a visitor. Left out: whoever started the build.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user: Option<String>,
    /// A job's own setting comes first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub jobs_may_override: bool,
}
