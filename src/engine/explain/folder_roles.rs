//! What differs in the advice for roles that name their folders and agents.

use super::permission::{Explainer, Need};
use super::remedy::{Amendment, GrantList, RemedyStep};
use crate::document::{RealmKind, Role, RoleType, Sid, SidKind};
use crate::engine::holders::AUTHENTICATED;
use crate::engine::model::StrategyKind;
use crate::permission::Permission;
use crate::text::{Quoted, name, quoted_list};

/// Where a role with these names applies, as in "gives Job/Build …".
pub(super) fn places(kind: RoleType, names: &mut dyn Iterator<Item = &str>) -> String {
    format!("on {}{}", quoted_list(names), if kind == RoleType::Items { " and everything inside" } else { "" })
}

impl<'a> Explainer<'a> {
    fn has_folder_roles(&self) -> bool {
        self.policy.model().kind == StrategyKind::FolderRoles
    }

    /// The entry that reaches `sid`.
    pub fn as_entry(&self, sid: &Sid) -> Sid {
        Sid::new(if self.has_folder_roles() { SidKind::Either } else { sid.kind }, &sid.name)
    }

    /// Whom an untyped entry for the subject reaches as well.
    pub fn reaches_namesake(&self) -> Option<String> {
        let (policy, own) = (self.policy, &self.own_sid);
        let other = if own.kind == SidKind::Group { "user" } else { "group" };
        let has_groups = policy.document().realm.as_ref().is_none_or(|realm| realm.kind != RealmKind::Local);
        let may_exist = !self.is_visitor() && own.name != AUTHENTICATED && (own.kind == SidKind::Group || has_groups);
        (self.has_folder_roles() && may_exist).then(|| format!("reaches any {other} named {}", Quoted(&own.name)))
    }

    /// Whether no agent role can give `permission`; if so, with a step that says it.
    pub fn needs_global_role(&mut self, permission: Permission) -> bool {
        let is_global_only = self.has_folder_roles() && permission == Permission::AGENT_BUILD;
        if is_global_only {
            self.out.step("inheritance", "under `folderBased`, only a global role gives Agent/Build".into(), &None);
        }
        is_global_only
    }

    /// Whether the amendment is to a role that shares its name with another, and so does not say which.
    pub fn is_ambiguous(&self, amendment: &Amendment) -> bool {
        use Amendment::{AddPermission, AssignRole, ReplacePermission, ReplaceSid};
        let (AssignRole { kind, name, .. }
        | AddPermission { list: GrantList::Role(kind, name), .. }
        | ReplaceSid { list: GrantList::Role(kind, name), .. }
        | ReplacePermission { list: GrantList::Role(kind, name), .. }) = amendment
        else {
            return false;
        };
        self.policy.document().roles.of(*kind).iter().filter(|role| role.name.value == *name).count() > 1
    }

    /// Why a role does not apply where it is needed. Completes "…, but".
    pub fn names_other_places(&self, role: &Role, need: Need<'_>) -> String {
        let names = || role.applies_to.iter().flatten().map(|name| name.as_str());
        let is_meant = |named: &&str| name::upwards(need.name()).any(|level| level.eq_ignore_ascii_case(named));
        match (names().find(is_meant), names().next()) {
            (Some(named), _) => format!("it names {}, which differs in case", Quoted(named)),
            (None, Some(_)) => format!("it names only {}", quoted_list(&mut names())),
            (None, None) => "it names no place".into(),
        }
    }

    pub fn new_folder_role(
        &self,
        kind: RoleType,
        needs: &[Need<'a>],
        permissions: &[Permission],
        number: usize,
    ) -> RemedyStep {
        let (sid, labels) = (self.as_entry(&self.own_sid), self.labels(permissions));
        let applies_to: Vec<String> =
            needs.iter().filter(|_| kind != RoleType::Global).map(|need| need.name().into()).collect();
        let on = quoted_list(&mut applies_to.iter().map(String::as_str));
        let (role, wider) = match kind {
            RoleType::Global => ("global role".into(), self.everywhere(permissions)),
            RoleType::Agents => (format!("agent role on {on}"), None),
            RoleType::Items => {
                let is_job = |need: &Need<'_>| self.policy.items.get(need.name()).is_some_and(|node| !node.is_folder);
                let inside = (!needs.iter().all(is_job)).then(|| format!("gives {labels} on everything in {on}"));
                (format!("folder role on {on}"), inside)
            }
        };
        let message = format!("give {sid} a new {role} with only {labels}");
        let (name, permissions) = (self.free_role_name(kind, number), self.names(permissions));
        RemedyStep::edit(message, Amendment::AddFolderRole { kind, name, applies_to, permissions, sid })
            .also(wider)
            .also(self.reaches_namesake())
    }
}
