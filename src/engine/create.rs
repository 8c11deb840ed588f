//! Whether someone may create an item of a given name.

use super::decide::Decision;
use super::holders::{ANONYMOUS, AUTHENTICATED, EVERYONE, HolderId};
use super::macros::Macro;
use super::model::Applies;
use super::trace::NoTrace;
use super::{Policy, Subject};
use crate::diagnostic::Result;
use crate::document::{RoleType, SidKind};
use crate::permission::Permission;
use crate::text::name;

impl Policy {
    /// Job/Create on the parent and, under role-based naming, a role that allows this name.
    pub fn can_create(&self, subject: Subject<'_>, full_name: &str) -> Result<bool> {
        name::check_full_name(full_name)?;
        let who = self.holders.identify(subject)?.0;
        if !Decision::new(self, &who, NoTrace).on_owner(self.owner(full_name), Permission::JOB_CREATE) {
            return Ok(false);
        }
        let is_checked = self.model().roles_limit_names;
        Ok(!is_checked
            || match (subject, who.first()) {
                (Subject::System, _) => true,
                (Subject::User { name, groups } | Subject::StandIn { name, groups }, Some(&user))
                    if user != HolderId::VISITOR =>
                {
                    let groups = [groups, &[AUTHENTICATED], &self.declared_groups_of(name)].concat();
                    self.naming_allows(&who, name, &groups, full_name)
                }
                _ => self.naming_allows(&who, ANONYMOUS, &[ANONYMOUS], full_name),
            })
    }

    /// The naming strategy looks at the user and their groups alone, so the sids that everyone stands for do not count.
    fn naming_allows(&self, who: &[HolderId], user: &str, groups: &[&str], full_name: &str) -> bool {
        let holders = &self.holders;
        let for_everyone = [holders.user(ANONYMOUS).filter(|_| user != ANONYMOUS), holders.group(EVERYONE)];
        who.iter().filter(|&&id| !for_everyone.contains(&Some(id))).any(|&id| {
            holders.get(id).is_some_and(|holder| holder.global.contains(Permission::JOB_CREATE))
                || holders
                    .roles(id, RoleType::Items)
                    .iter()
                    .any(|&role| self.role_allows(role, user, groups, full_name))
        })
    }

    fn role_allows(&self, position: u32, user: &str, groups: &[&str], full_name: &str) -> bool {
        let Some(grant) = self.role_grant(RoleType::Items, position) else { return false };
        let Some(role) = self.roles(RoleType::Items).get(position as usize) else { return false };
        role.condition == Macro::None
            && role.held.contains(Permission::JOB_CREATE)
            && grant.permissions.iter().any(|name| self.catalogue.find(name) == Some(Permission::JOB_CREATE))
            && grant.sids.iter().any(|sid| {
                (sid.kind != SidKind::Group && sid.name == user)
                    || (sid.kind != SidKind::User && groups.contains(&&*sid.name))
            })
            && role.on_item(self, self.item(full_name)) == Applies::Yes
    }

    /// The groups that the document puts `user` in, as it spells them.
    pub(crate) fn declared_groups_of(&self, user: &str) -> Vec<&str> {
        let key = self.holders.user_key(user);
        let groups = self.document().groups.iter();
        groups
            .filter(|(_, members)| members.iter().any(|member| self.holders.user_key(member) == key))
            .map(|(name, _)| name)
            .collect()
    }
}
