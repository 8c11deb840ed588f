//! Who holds a permission anywhere, or anywhere in a folder, and through what.

use serde::Serialize;

use super::written_grants::GrantSource;
use crate::diagnostic::{Result, Span};
use crate::document::{Role, RoleType, Sid, SidKind};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};
use crate::engine::inheritance::Inherits;
use crate::engine::macros::Macro;
use crate::engine::model::{Applies, Audience, Grant, Origin};
use crate::engine::{Policy, Resource};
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
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub group: Option<String>,
    /// Where the entry is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "SourceLocation"))]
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
            Origin::Matrix(Resource::Item(item)) if permission.depends_on_parent() => {
                !matches!(self.item_level(self.item(item)).inherits, Inherits::Folder(_))
            }
            Origin::Role(RoleType::Agents, ..) => self.catalogue.in_scope(permission, Container::Agent),
            _ => true,
        }
    }

    fn may_reach(&self, grant: &Grant<'_>, permission: Permission, folder: &str, languages: &mut Languages) -> bool {
        let is_within = |item: &&str| name::upwards(item).any(|level| level == folder);
        let mut known = self.items.names().names().filter(is_within).chain([folder]);
        let chain = |item| self.item_level(self.item(item)).chain(self);
        match grant.origin {
            Origin::Matrix(Resource::Item(owner)) => {
                is_within(&owner) || chain(folder).any(|level| level.owner == Resource::Item(owner))
            }
            Origin::Role(RoleType::Items, _, Role { applies_to: Some(names), .. }) => names
                .iter()
                .any(|named| is_within(&named.as_str()) || name::upwards(folder).any(|level| level == named.value)),
            Origin::Role(RoleType::Items, position, _) => {
                let Some(role) = self.roles(RoleType::Items).get(position as usize) else { return false };
                let creates_everywhere = permission == Permission::JOB_CREATE && self.model().roles_limit_names;
                if creates_everywhere && role.condition == Macro::None
                    || known.any(|item| role.on_item(self, self.item(item)) == Applies::Yes)
                {
                    return true;
                }
                if languages.should_reset() {
                    *languages = Languages::default();
                }
                let (itself, full_names) = (languages.only(folder), languages.full_names());
                let inside = languages.inside(itself);
                let among = languages.all(&[itself, full_names]);
                let valid = languages.all(&[inside, full_names]);
                let among = languages.any(&[among, valid]);
                !languages.examples(&role.pattern, Bound::Upper, among).is_empty()
            }
            origin if origin.is_global() => {
                let inherits =
                    |item| chain(item).last().is_none_or(|level| !matches!(level.inherits, Inherits::Nothing));
                let is_kept = grant.held.contains(Permission::ADMINISTER)
                    && self.catalogue.satisfies(Permission::ADMINISTER, permission);
                is_kept || known.any(inherits)
            }
            _ => false,
        }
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
        let as_sid = |audience: &Audience<'_>| match audience {
            Audience::Everyone | Audience::Visitors => Sid::new(SidKind::User, ANONYMOUS),
            Audience::LoggedIn => Sid::new(SidKind::Group, AUTHENTICATED),
            Audience::ExactGroup(name) => Sid::new(SidKind::Group, name),
            Audience::ExactUser(name) => Sid::new(SidKind::User, name),
        };
        let unnamed: Vec<Sid> = audiences.map(as_sid).collect();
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
