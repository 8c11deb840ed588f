//! What differs in the advice for roles that name their folders and agents.

use super::permission::Explainer;
use crate::document::{Edit, GrantList, RealmKind, Role, RoleEdit, SidKind};
use crate::engine::holders::AUTHENTICATED;
use crate::engine::model::StrategyKind;
use crate::engine::prerequisites::Need;
use crate::text::{Quoted, name, quoted_list};

impl<'a> Explainer<'a> {
    /// Whom an untyped entry for the subject reaches as well.
    pub fn reaches_namesake(&self) -> Option<String> {
        let (policy, own) = (self.policy, &self.own_sid);
        let other = if own.kind == SidKind::Group { "user" } else { "group" };
        let has_groups = policy.document().realm.as_ref().is_none_or(|realm| realm.kind != RealmKind::Local);
        let may_exist = !self.is_visitor() && own.name != AUTHENTICATED && (own.kind == SidKind::Group || has_groups);
        (policy.model().kind == StrategyKind::FolderRoles && may_exist)
            .then(|| format!("reaches any {other} named {}", Quoted(&own.name)))
    }

    /// Whether the edit is to a role that shares its name with another, and so does not say which.
    pub fn is_ambiguous(&self, edit: &Edit) -> bool {
        let (Edit::Role(RoleEdit::AssignRole { kind, name, .. })
        | Edit::AddPermissions { list: GrantList::Role(kind, name), .. }
        | Edit::ReplaceSid { list: GrantList::Role(kind, name), .. }) = edit
        else {
            return false;
        };
        self.policy.document().roles.of(*kind).iter().filter(|role| role.name.value == *name).count() > 1
    }

    /// Why a role does not apply where it is needed. Completes "…, but".
    pub fn names_other_places(&self, role: &Role, need: Need<'_>) -> String {
        let names = || role.applies_to.iter().flatten().map(|name| name.as_str());
        let is_meant = |named: &&str| name::upwards(need.on().name()).any(|level| level.eq_ignore_ascii_case(named));
        match (names().find(is_meant), names().next()) {
            (Some(named), _) => format!("it names {}, which differs in case", Quoted(named)),
            (None, Some(_)) => format!("it names only {}", quoted_list(&mut names())),
            (None, None) => "it names no place".into(),
        }
    }
}
