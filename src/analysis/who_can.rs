//! The users and groups that a policy names, and which of them hold a permission.

use crate::diagnostic::Result;
use crate::document::{Sid, SidKind};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED, HolderId};
use crate::engine::model::{Audience, Origin};
use crate::engine::{Policy, Resource};
use crate::text::{NameTable, sort_by};

impl Policy {
    /// The named sids for which `has_permission` holds, for someone who is that sid and nothing more. An `either`
    /// must hold it both as a user and as a group.
    pub fn who_can(&self, permission: &str, resource: Resource<&str>) -> Result<Vec<Sid>> {
        let (permission, target) = (self.catalogue.resolve(permission)?, self.locate(resource)?);
        let mut sids = self.sids();
        sids.retain(|sid| self.identities_of(sid).iter().all(|who| self.holds(who, permission, target)));
        Ok(sids)
    }

    /// Every user and group that the policy names, once each in its first spelling, sorted by name.
    pub fn sids(&self) -> Vec<Sid> {
        let (mut sids, mut seen) = (Vec::new(), SidSet::default());
        let mut add = |kind: SidKind, name: &str| {
            if !name.is_empty() && seen.insert(self, kind, name) {
                sids.push(Sid::new(kind, name));
            }
        };
        for grant in self.grants() {
            if matches!(grant.origin, Origin::Rule(..)) {
                add(SidKind::User, ANONYMOUS);
                add(SidKind::Group, AUTHENTICATED);
            }
            // A row's audience is only another spelling of its sid.
            if let ([Audience::ExactGroup(name)], Origin::Rule(..) | Origin::Role(..)) =
                (&grant.audience[..], grant.origin)
            {
                add(SidKind::Group, name);
            }
        }
        self.grants().iter().flat_map(|grant| grant.sids).for_each(|sid| add(sid.kind, &sid.name));
        for (group, members) in self.document().groups.iter() {
            add(SidKind::Group, group);
            members.iter().for_each(|member| add(SidKind::User, member));
        }
        sort_by(&mut sids, |a, b| a.name.cmp(&b.name).then(a.kind.cmp(&b.kind)));
        sids
    }

    /// Someone who is `sid` and nothing more: a user's name and then their groups, or nothing for a visitor.
    pub fn representative(&self, sid: &Sid) -> Vec<String> {
        match sid.kind {
            SidKind::Group if self.is_visitors_group(&sid.name) => Vec::new(),
            SidKind::Group => {
                let mut stranger = String::from("someone");
                while self.holders.user(&stranger).is_some() {
                    stranger.push_str(" else");
                }
                vec![stranger, sid.name.clone()]
            }
            _ if self.holders.user_key(&sid.name) == ANONYMOUS => Vec::new(),
            _ => vec![sid.name.clone()],
        }
    }

    /// The holders of someone who is `sid` and nothing more: one list, or for an `either` two.
    pub(crate) fn identities_of(&self, sid: &Sid) -> Vec<Vec<HolderId>> {
        let holders = &self.holders;
        let mut identities = Vec::new();
        if sid.kind != SidKind::Group {
            identities.push(holders.identity(holders.named_user(&sid.name).unwrap_or(HolderId::NOBODY)).to_vec());
        }
        if sid.kind != SidKind::User {
            let member = if self.is_visitors_group(&sid.name) { HolderId::VISITOR } else { HolderId::STRANGER };
            let mut who = Vec::new();
            holders.combine(member, holders.named_group(&sid.name).into_iter(), &mut who);
            identities.push(who);
        }
        identities
    }
}

/// Sids, compared as one policy's security realm does.
#[derive(Default)]
pub(super) struct SidSet([NameTable; 3]);

impl SidSet {
    /// Adds a sid, and says whether it is new.
    pub fn insert(&mut self, policy: &Policy, kind: SidKind, name: &str) -> bool {
        let (holders, [users, groups, either]) = (&policy.holders, &mut self.0);
        match kind {
            _ if holders.is_stand_in(name) => either.insert(&format!("{} {name}", kind.key())),
            SidKind::User => users.insert(&holders.user_key(name)),
            SidKind::Group if holders.exact_group(name).is_some() => groups.insert(name),
            SidKind::Group => groups.insert(&holders.group_key(name)),
            SidKind::Either if holders.case_sensitive.users => either.insert(name),
            SidKind::Either => either.insert(&holders.group_key(name)),
        }
    }
}
