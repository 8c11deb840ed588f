//! Who holds a permission anywhere, or anywhere in a folder, and through what.

use serde::Serialize;

use super::written_grants::GrantSource;
use crate::diagnostic::{Result, Span};
use crate::document::{RoleType, Sid, SidKind};
use crate::engine::model::{Grant, Origin};
use crate::engine::prerequisites::Need;
use crate::engine::{Policy, Resource};
use crate::pattern::Budget;
use crate::pattern::language::{Bound, Languages};
use crate::permission::{Container, Permission};
use crate::text::{name, sort_by};

/// One grant through which someone holds a permission.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Holding {
    /// Who holds it.
    pub sid: Sid,
    /// The role or matrix, which also says where.
    pub source: GrantSource,
    /// The permission that is written there: the one asked about, or one that implies it.
    pub granted: String,
    /// Set for a user who holds it as a member of this one of the policy's `groups`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// Where the entry is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Span>,
}

impl Policy {
    /// Every grant of the permission, by holder; with `under`, those that may apply to that item or to something in
    /// it, declared or not. Prerequisites are not minded, since a group may supply them.
    pub fn holdings(&self, permission: &str, under: Option<&str>) -> Result<Vec<Holding>> {
        let permission = self.catalogue.resolve(permission)?;
        under.map(name::check_full_name).transpose()?;
        let (mut all, mut languages) = (Vec::new(), Languages::default());
        for grant in self.grants().iter().filter(|grant| grant.held.contains(permission)) {
            if self.has_effect(grant, permission)
                && under.is_none_or(|folder| self.may_reach(grant, permission, folder, &mut languages))
            {
                self.add_holders(grant, permission, &mut all);
            }
        }
        sort_by(&mut all, |a, b| (&a.sid.name, a.sid.kind).cmp(&(&b.sid.name, b.sid.kind)));
        Ok(all)
    }

    /// False for a grant that is written where Jenkins never looks for that permission.
    fn has_effect(&self, grant: &Grant<'_>, permission: Permission) -> bool {
        match grant.origin {
            Origin::Matrix(Resource::Item(item)) => self.item_level(self.item(item)).has_say_in(permission),
            Origin::Role(RoleType::Agents, ..) => self.catalogue.in_scope(permission, Container::Agent),
            _ => true,
        }
    }

    /// Whether the grant may apply to `folder` or to anything inside it, declared or not.
    pub(crate) fn may_reach(
        &self,
        grant: &Grant<'_>,
        permission: Permission,
        folder: &str,
        languages: &mut Languages,
    ) -> bool {
        let applies = |target| self.applies(grant, Need::new(permission, target), &Budget::default());
        // To a macro, a name that is not declared may be a job or a folder.
        if applies(self.item(folder).target()) || applies(self.folder(folder).target()) {
            return true;
        }
        if !self.may_apply_inside(grant, folder) {
            return false;
        }
        if self.items.names().names().any(|item| name::is_inside(item, folder) && applies(self.item(item).target())) {
            return true;
        }
        // A role may also match a name that is not declared.
        let Origin::Role(kind, first, _) = grant.origin else { return false };
        self.model().parts_of(kind, first).iter().any(|role| {
            let among = languages.start_inside(folder);
            !languages.examples(&role.pattern, Bound::Upper, among).is_empty()
        })
    }

    fn add_holders(&self, grant: &Grant<'_>, permission: Permission, all: &mut Vec<Holding>) {
        let catalogue = &self.catalogue;
        let written = catalogue.chain(permission).find(|&link| {
            self.counts(link)
                && match grant.origin {
                    Origin::Rule(rule, _) => rule.gives.is_none_or(|given| given == link),
                    _ => self.kept(grant).any(|(kept, _)| kept == link),
                }
        });
        // A row's audience only spells its entry in other ways.
        let audiences = grant.audience.iter().filter(|_| !matches!(grant.origin, Origin::Matrix(_)));
        let unnamed: Vec<Sid> = audiences.map(|audience| audience.as_sid()).collect();
        let entries = grant.sids.iter().map(|sid| (&sid.value, &sid.at));
        for (sid, at) in
            entries.chain(unnamed.iter().map(|sid| (sid, grant.at()))).filter(|(sid, _)| !sid.name.is_empty())
        {
            let holding = Holding {
                sid: sid.clone(),
                source: GrantSource::of(grant.origin),
                granted: catalogue.name(written.unwrap_or(permission)).into(),
                group: None,
                location: at.clone(),
            };
            let is_named = |group: &str| {
                sid.kind != SidKind::User && self.holders.group_key(group) == self.holders.group_key(&sid.name)
            };
            for (group, members) in self.document().groups.iter().filter(|(group, _)| is_named(group)) {
                let member = |user: &str| Holding {
                    sid: Sid::new(SidKind::User, user),
                    group: Some(group.into()),
                    ..holding.clone()
                };
                all.extend(members.iter().map(|user| member(user)));
            }
            all.push(holding);
        }
    }
}
