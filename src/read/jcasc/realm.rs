//! The security realm and the user of builds in JCasC. Only the keys named here are looked at, and none is a secret.
//!
//! They shape advice and decide no answer, so a value that is faulty or unknown is passed over.

use crate::document::{ANONYMOUS, BuildUser, Realm, RealmKind, SpannedString};
use crate::read::loader::realm::{is_public_github, kind_named, lacks_github_scope};
use crate::read::loader::{Loader, symbol};
use crate::syntax::Node;

/// A scalar's value, if all of its variables have one.
fn value(loader: &mut Loader<'_>, node: &Node) -> Option<SpannedString> {
    let expansion = loader.variables.expand(node.text()).ok().filter(|expansion| expansion.missing.is_empty())?;
    let text = expansion.excerpt.text;
    (!node.is_map() && node.members().is_empty() && !text.contains("{{")).then(|| SpannedString::new(text, &node.at()))
}

/// The same for a key of `settings`, and empty where the key is absent.
fn setting(loader: &mut Loader<'_>, settings: &Node, key: &str) -> Option<String> {
    settings.get(key).map_or(Some(String::new()), |node| value(loader, node).map(|text| text.value))
}

fn is_on(loader: &mut Loader<'_>, settings: &Node, key: &str) -> bool {
    setting(loader, settings, key)
        .is_some_and(|text| matches!(&*text.to_lowercase(), "true" | "yes" | "y" | "on" | "1"))
}

/// The symbol that is chosen, and its settings.
fn chosen(node: &Node) -> (&Node, &Node) {
    node.entries().pairs.first().map_or((node, node), |[name, settings]| (name, settings))
}

pub fn read_realm(loader: &mut Loader<'_>, node: &Node) -> Option<Realm> {
    let (name, settings) = chosen(node);
    let mut realm = Realm { at: name.at(), kind: kind_named(&value(loader, name)?), ..Realm::default() };
    let mut is = |key, test: fn(&str) -> bool| setting(loader, settings, key).is_some_and(|text| test(text.trim()));
    match realm.kind {
        RealmKind::Github => {
            realm.open_to_anyone = is("githubWebUri", is_public_github);
            realm.lacks_group_setting = is("oauthScopes", lacks_github_scope);
        }
        RealmKind::Oidc => realm.lacks_group_setting = is("groupsFieldName", str::is_empty),
        RealmKind::Saml => realm.lacks_group_setting = is("groupsAttributeName", str::is_empty),
        RealmKind::Ldap => realm.disable_role_prefixing = is_on(loader, settings, "disableRolePrefixing"),
        RealmKind::Local => {
            realm.open_to_anyone = is_on(loader, settings, "allowsSignup");
            let users = settings.get("users").map(Node::members).filter(|users| !users.is_empty());
            realm.users = users.and_then(|users| users.iter().map(|user| value(loader, user.get("id")?)).collect());
        }
        _ => {}
    }
    Some(realm)
}

fn authenticators(root: &Node) -> Option<&Node> {
    root.get("security")?.get("queueItemAuthenticator")?.get("authenticators")
}

/// Whether this JCasC replaces what JENKINS_HOME says about whom builds run as.
pub fn sets_build_user(root: &Node) -> bool {
    authenticators(root).is_some()
}

/// Jenkins asks the authenticators in turn, and the global one always answers.
pub fn read_build_user(loader: &mut Loader<'_>, root: &Node) -> Option<BuildUser> {
    let authenticators = authenticators(root)?.members();
    let is = |node: &Node, wanted| symbol(chosen(node).0.text(), "queueitemauthenticator") == wanted;
    let position = authenticators.iter().position(|node| is(node, "global"))?;
    let (name, settings) = chosen(chosen(authenticators.get(position)?).1.get("strategy")?);
    let (user, at) = match symbol(name.text(), "authorizationstrategy").as_str() {
        "specificusers" => value(loader, settings.get("userid")?).map(|user| (Some(user.value), user.at))?,
        "anonymous" => (Some(ANONYMOUS.into()), name.at()),
        "triggeringusers" => (None, name.at()),
        _ => return None,
    };
    Some(BuildUser { at, user, jobs_may_override: position > 0 })
}
