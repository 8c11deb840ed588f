//! What JCasC and config.xml share about security realms.

use crate::document::RealmKind;
use crate::read::loader::Loader;
use crate::read::parse::sniff::mentions;

/// The kind of realm of this JCasC symbol or simple class name.
pub fn kind_named(name: &str) -> RealmKind {
    match crate::read::loader::symbol(name, "securityrealm").as_str() {
        "local" | "hudsonprivate" => RealmKind::Local,
        "github" => RealmKind::Github,
        "azure" | "azuread" | "entraid" => RealmKind::Entra,
        "oic" => RealmKind::Oidc,
        "saml" => RealmKind::Saml,
        "ldap" => RealmKind::Ldap,
        "activedirectory" => RealmKind::ActiveDirectory,
        "openshiftoauth2" => RealmKind::OpenShift,
        _ => RealmKind::Other,
    }
}

/// Whether GitHub's realm at this address takes any account. With no address, the plugin uses github.com.
pub fn is_public_github(address: &str) -> bool {
    ["", "https://github.com", "https://www.github.com"].contains(&address.trim().trim_end_matches('/'))
}

/// Whether GitHub's realm asks for too little to learn a user's teams. With no scopes, the plugin uses ones that do.
pub fn lacks_github_scope(scopes: &str) -> bool {
    let gives_teams = |scope: &str| ["read:org", "admin:org", "user", "repo"].contains(&scope.trim());
    !scopes.trim().is_empty() && !scopes.split(',').any(gives_teams)
}

/// A start-up script may replace the realm, add users to it, or choose whom builds run as.
pub fn forget_what_scripts_may_set(loader: &mut Loader<'_>) {
    let is_mentioned =
        |word| loader.scripts.iter().any(|script| !script.is_job_dsl && mentions(&script.source.text, word));
    if is_mentioned("securityrealm") {
        loader.document.realm = None;
    }
    if is_mentioned("queueitemauthenticator") {
        loader.document.builds_run_as = None;
    }
}
