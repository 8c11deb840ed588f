//! The security realm and the user of builds in a JENKINS_HOME. Only the elements named here are looked at, and none is
//! a secret.

use crate::diagnostic::Result;
use crate::document::{ANONYMOUS, BuildUser, Realm, RealmKind};
use crate::read::find::file::File;
use crate::read::home::{is_true, simple_class};
use crate::read::loader::realm::{is_public_github, kind_named, lacks_github_scope};
use crate::read::parse::xml::{self, Element};

pub fn read_realm(element: &Element<'_>) -> Result<Realm> {
    let setting = |name| element.child(name).map_or("", |child| child.text.trim());
    let mut realm = Realm { at: element.at(), kind: kind_named(&simple_class(element)?), ..Realm::default() };
    match realm.kind {
        // Anything else there is a template's tag, whose value is not known.
        RealmKind::Local => realm.open_to_anyone = matches!(setting("disableSignup"), "" | "false"),
        RealmKind::Github => {
            realm.open_to_anyone = is_public_github(setting("githubWebUri")) && is_public_github(setting("githubUri"));
            realm.lacks_group_setting = lacks_github_scope(setting("oauthScopes"));
        }
        RealmKind::Oidc => {
            realm.lacks_group_setting =
                setting("groupsFieldName").is_empty() && setting("simpleGroupsFieldName").is_empty();
        }
        RealmKind::Saml => realm.lacks_group_setting = setting("groupsAttributeName").is_empty(),
        RealmKind::Ldap => realm.disable_role_prefixing = is_true(element.child("disableRolePrefixing")),
        _ => {}
    }
    Ok(realm)
}

/// The file beside config.xml that says whom builds run as.
pub const BUILD_USER_FILE: &str = "jenkins.security.QueueItemAuthenticatorConfiguration.xml";

/// Reads [`BUILD_USER_FILE`]. It decides no answer, so a faulty one is passed over.
pub fn read_build_user(file: File) -> Option<BuildUser> {
    let source = file.decode().ok()?;
    let root = xml::parse(&source).ok()?;
    let authenticators = root.members("authenticators");
    let position = authenticators.iter().position(|each| each.name.ends_with(".GlobalQueueItemAuthenticator"))?;
    let strategy = authenticators.get(position)?.child("strategy")?;
    let (user, at) = match simple_class(strategy).ok()?.as_str() {
        "SpecificUsersAuthorizationStrategy" => {
            strategy.child("userid").map(|user| (Some(user.text.trim().to_owned()), user.text_at()))?
        }
        "AnonymousAuthorizationStrategy" => (Some(ANONYMOUS.into()), strategy.at()),
        "TriggeringUsersAuthorizationStrategy" => (None, strategy.at()),
        _ => return None,
    };
    Some(BuildUser { at, user, jobs_may_override: position > 0 })
}
