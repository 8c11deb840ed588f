//! Names that a security realm never reports, by the rules of each realm's plugin.

use super::Policy;
use super::holders::{ANONYMOUS, AUTHENTICATED, EVERYONE, is_object_id, split_full_sid};
use crate::document::{Realm, RealmKind, Sid, SidKind};

/// Why no user of the realm matches an entry.
pub(crate) struct Mismatch {
    /// The realm's rule, as a clause. Entries that break the same rule have one cause.
    pub rule: &'static str,
    /// The entry that was probably meant.
    pub meant: Option<Sid>,
    /// Whether the rule holds whatever the identity provider sends.
    pub is_certain: bool,
}

const NO_LOCAL_GROUPS: &str = "Jenkins' own user database has no groups; name the users";
const NO_GROUPS_FIELD: &str = "OpenID Connect reports no groups until `groupsFieldName` is set";
const NO_GROUPS_ATTRIBUTE: &str = "without `groupsAttributeName`, SAML takes groups only from the attribute \
                                   `http://schemas.xmlsoap.org/claims/Group`; set it to the one that your provider sends";
const NO_GITHUB_SCOPE: &str = "GitHub reports no organisations or teams until `oauthScopes` has `read:org`";
const GITHUB_TEAM: &str = "GitHub's realm reports a team as the group `organisation*team-slug`";
const GITHUB_LOGIN: &str = "GitHub's realm reports a user by their login";
const ENTRA_USER: &str = "Entra's realm reports a user by their object id, and their principal name only as a group";
const ENTRA_FULL_NAME: &str = "only the strategy `azureAdMatrix` takes `Name (object id)` apart";
const COMMON_NAME: &str = "the directory reports a group by its common name alone";
const NO_ROLE_PREFIX: &str = "this realm does not put `ROLE_` before a group's name";
const UPPER_CASE_ROLE: &str = "LDAP puts the name after `ROLE_` in upper case, and groups are case-sensitive here";

impl Policy {
    /// Whether this is one of the names that Jenkins itself gives, in any realm.
    pub(crate) fn is_built_in(&self, sid: &Sid) -> bool {
        [ANONYMOUS, AUTHENTICATED, EVERYONE].iter().any(|name| name.eq_ignore_ascii_case(&sid.name))
    }

    /// Whether users may be in groups that the policy does not list.
    pub(crate) fn realm_may_give_groups(&self) -> bool {
        self.document().realm.as_ref().is_none_or(|realm| no_groups(realm).is_none_or(|rule| !rule.is_certain))
    }

    /// Why the realm would match nobody with this entry, if so.
    pub(crate) fn realm_mismatch(&self, sid: &Sid) -> Option<Mismatch> {
        let (document, name) = (self.document(), sid.name.as_str());
        let is_declared = sid.kind != SidKind::User && document.groups.get(name).is_some();
        let is_unknown = name.is_empty() || name.contains(['$', '{', '%']);
        let realm = document.realm.as_ref().filter(|_| !self.is_built_in(sid) && !is_declared && !is_unknown)?;
        let group =
            |rule, name: &str| Some(Mismatch { rule, meant: Some(Sid::new(SidKind::Group, name)), is_certain: true });
        let unmatched = |rule| Some(Mismatch { rule, meant: None, is_certain: true });
        let may_be_group = sid.kind != SidKind::User;
        let prefixed = name.strip_prefix("ROLE_").filter(|_| may_be_group);
        let by_spelling = match realm.kind {
            RealmKind::Github => match github_team(name) {
                Some(team) if sid.kind == SidKind::User || !team.eq_ignore_ascii_case(name) => {
                    group(GITHUB_TEAM, &team)
                }
                None if name.contains([' ', '@']) => unmatched(if may_be_group { GITHUB_TEAM } else { GITHUB_LOGIN }),
                _ => None,
            },
            RealmKind::Entra => match split_full_sid(name).filter(|(_, id)| is_object_id(id)) {
                Some((_, id)) if !self.model().has_full_sids => {
                    Some(Mismatch { rule: ENTRA_FULL_NAME, meant: Some(Sid::new(sid.kind, id)), is_certain: false })
                }
                None if !may_be_group && name.contains('@') && !name.contains(' ') => group(ENTRA_USER, name),
                None if !may_be_group && !is_object_id(name) => unmatched(ENTRA_USER),
                _ => None,
            },
            RealmKind::Ldap | RealmKind::ActiveDirectory if may_be_group => match (common_name(name), prefixed) {
                (Some(common), _) if sid.kind == SidKind::Group || name.contains('=') => group(COMMON_NAME, common),
                // A directory may have a group whose own name starts that way.
                (_, Some(plain)) if realm.kind == RealmKind::ActiveDirectory || realm.disable_role_prefixing => {
                    group(NO_ROLE_PREFIX, plain).map(|mismatch| Mismatch { is_certain: false, ..mismatch })
                }
                (_, Some(plain)) if document.case_sensitive.groups && plain != plain.to_uppercase() => {
                    group(UPPER_CASE_ROLE, &name.to_uppercase())
                }
                _ => None,
            },
            _ => None,
        };
        by_spelling.or_else(|| no_groups(realm).filter(|_| sid.kind == SidKind::Group))
    }
}

/// Why the realm puts nobody in any group, if so.
fn no_groups(realm: &Realm) -> Option<Mismatch> {
    let (rule, is_certain) = match realm.kind {
        RealmKind::Local => (NO_LOCAL_GROUPS, true),
        RealmKind::Oidc if realm.lacks_group_setting => (NO_GROUPS_FIELD, true),
        RealmKind::Github if realm.lacks_group_setting => (NO_GITHUB_SCOPE, true),
        RealmKind::Saml if realm.lacks_group_setting => (NO_GROUPS_ATTRIBUTE, false),
        _ => return None,
    };
    Some(Mismatch { rule, meant: None, is_certain })
}

/// `acme*release-crew` for `@acme/Release Crew` and the like.
fn github_team(name: &str) -> Option<String> {
    let (organisation, team) = name.trim_start_matches('@').split_once(['*', '/', ':', '\\'])?;
    let words: Vec<&str> =
        team.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-').filter(|word| !word.is_empty()).collect();
    Some(format!("{organisation}*{}", words.join("-").to_lowercase())).filter(|_| !words.is_empty())
}

/// `devs` for `CN=devs,OU=groups` and `CORP\devs`.
fn common_name(name: &str) -> Option<&str> {
    match name.split_once('=') {
        Some((key, rest)) if key.eq_ignore_ascii_case("cn") => rest.split(',').next(),
        Some(_) => None,
        None => name.split_once('\\').map(|(_, group)| group),
    }
}
