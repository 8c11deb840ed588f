//! The security realm and the identity of builds, as far as they bear on advice. Nothing here is a secret.

use serde::Serialize;

use super::{SpannedString, is_default};
use crate::diagnostic::Span;

named_enum! {
    /// Where users and groups come from.
    #[derive(Default)]
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
    pub enum RealmKind {
        /// Jenkins' own user database.
        Local = "local",
        /// The GitHub Authentication plugin.
        Github = "github",
        /// Microsoft Entra ID, formerly Azure AD.
        Entra = "entra",
        /// OpenID Connect.
        Oidc = "oidc",
        /// SAML.
        Saml = "saml",
        /// LDAP.
        Ldap = "ldap",
        /// Active Directory.
        ActiveDirectory = "activeDirectory",
        /// OpenShift Login.
        OpenShift = "openShift",
        /// Any other.
        #[default]
        Other = "other",
    }
    pub const ALL;
    pub fn name;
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
