//! Whether someone may create an item of a given name.

use super::holders::{ANONYMOUS, AUTHENTICATED, EVERYONE, HolderId};
use super::macros::Macro;
use super::{Policy, Subject};
use crate::diagnostic::Result;
use crate::document::{RoleType, Sid, SidKind};
use crate::engine::CompiledRole;
use crate::pattern::Budget;
use crate::permission::Permission;
use crate::text::name;

impl Policy {
    /// Job/Create on the parent and, under role-based naming, a role that allows this name.
    pub fn can_create(&self, subject: Subject<'_>, full_name: &str) -> Result<bool> {
        name::check_full_name(full_name)?;
        let who = self.holders.identify(subject)?.0;
        let budget = Budget::default();
        if !self.holds_within(&who, Permission::JOB_CREATE, self.owner_target(full_name), &budget) {
            return Ok(false);
        }
        let (user, groups) = match subject {
            _ if !self.model().roles_limit_names => return Ok(true),
            Subject::System => return Ok(true),
            Subject::User { name, groups } | Subject::StandIn { name, groups }
                if who.first() != Some(&HolderId::VISITOR) =>
            {
                (name, [groups, &[AUTHENTICATED], &self.declared_groups_of(name)].concat())
            }
            _ => (ANONYMOUS, vec![ANONYMOUS]),
        };
        let target = self.item(full_name).target();
        let allows_name = |position: &u32| {
            self.names_exactly(*position, user, &groups)
                .is_some_and(|role| self.role_applies(RoleType::Items, role, target, &budget))
        };
        // The naming strategy looks at the user and their groups alone, so the sids that stand for everyone do not count.
        let holders = &self.holders;
        let for_everyone = [holders.user(ANONYMOUS).filter(|_| user != ANONYMOUS), holders.group(EVERYONE)];
        Ok(who.iter().filter(|&&id| !for_everyone.contains(&Some(id))).any(|&id| {
            holders.get(id).is_some_and(|holder| holder.global.contains(Permission::JOB_CREATE))
                || holders.roles(id, RoleType::Items).iter().any(allows_name)
        }))
    }

    /// The item role at `position`, if the naming strategy counts it: it is no macro, lists Job/Create itself, and
    /// names the user or one of the groups in exactly their case.
    fn names_exactly(&self, position: u32, user: &str, groups: &[&str]) -> Option<&CompiledRole> {
        let (grant, role) =
            (self.role_grant(RoleType::Items, position)?, self.roles(RoleType::Items).get(position as usize)?);
        let is_theirs = |sid: &Sid| {
            (sid.kind != SidKind::Group && sid.name == user)
                || (sid.kind != SidKind::User && groups.contains(&&*sid.name))
        };
        let counts = role.condition == Macro::None
            && role.held.contains(Permission::JOB_CREATE)
            && grant.permissions.iter().any(|name| self.catalogue.find(name) == Some(Permission::JOB_CREATE))
            && grant.sids.iter().any(|sid| is_theirs(sid));
        counts.then_some(role)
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
