//! Looking grants up, for explanations and analysis.

use super::Policy;
use super::holders::{HolderId, split_full_sid};
use super::model::{CompiledRole, Grant, Origin};
use super::resource::Resource;
use crate::document::{RoleType, Sid, SidKind, SpannedString};
use crate::permission::{Container, Permission};

impl Policy {
    /// Every grant that counts, global ones first.
    pub(crate) fn grants(&self) -> &[Grant<'_>] {
        &self.model().grants
    }

    /// Whether, inside a folder, `permission` counts only with the same on the folder.
    #[inline(always)]
    pub(crate) fn needs_parent(&self, permission: Permission) -> bool {
        permission.depends_on_parent() && !self.model().read_ignores_parent
    }

    /// Whether a grant of `permission` counts, which one of a disabled permission seldom does.
    pub(crate) fn counts(&self, permission: Permission) -> bool {
        self.model().counts_disabled || self.catalogue.is_enabled(permission)
    }

    /// The grants that hold on Jenkins itself.
    pub(crate) fn global_grants(&self) -> impl Iterator<Item = &Grant<'_>> {
        self.grants().iter().take_while(|grant| grant.origin.is_global())
    }

    /// The rows that count in one matrix.
    pub(crate) fn rows_of(&self, owner: Resource<&str>) -> &[Grant<'_>] {
        let rows = match owner {
            Resource::Root => Some(0..self.global_grants().count()),
            _ => self.locate(owner).ok().and_then(|target| Some(self.level(target)?.matrix?.grants.clone())),
        };
        rows.and_then(|rows| self.grants().get(rows)).unwrap_or_default()
    }

    /// The grant of each compiled role of one type.
    pub(crate) fn role_grants(&self, kind: RoleType) -> impl Iterator<Item = &Grant<'_>> {
        self.roles(kind).iter().filter_map(|role| self.grants().get(role.grant as usize))
    }

    pub(crate) fn name_of(&self, role: &CompiledRole) -> &str {
        match self.grants().get(role.grant as usize).map(|grant| grant.origin) {
            Some(Origin::Role(.., written)) => &written.name,
            _ => "",
        }
    }

    pub(crate) fn role_grant(&self, kind: RoleType, position: u32) -> Option<&Grant<'_>> {
        self.grants().get(self.roles(kind).get(position as usize)?.grant as usize)
    }

    /// The grant's written permissions that Jenkins knows and keeps.
    pub(crate) fn kept<'a>(
        &'a self,
        grant: &Grant<'a>,
    ) -> impl Iterator<Item = (Permission, &'a SpannedString)> + use<'a> {
        let filter = grant.filter;
        let known = grant.permissions.iter().filter_map(|name| Some((self.catalogue.find(name)?, name)));
        known.filter(move |&(permission, _)| filter.keeps(permission, &self.catalogue))
    }

    /// Whether the grant is for someone with these holders.
    pub(crate) fn is_for(&self, grant: &Grant<'_>, who: &[HolderId]) -> bool {
        match grant.origin {
            // A role may have thousands of entries, and a holder has few roles.
            Origin::Role(kind, position, _) => {
                who.iter().any(|&id| self.holders.roles(id, kind).binary_search(&position).is_ok())
            }
            Origin::Matrix(_) | Origin::Rule(..) => {
                let mut audience = grant.audience.iter().flat_map(|&audience| self.holders.of_audience(audience));
                audience.any(|id| id.is_some_and(|id| who.contains(&id)))
                    || grant.sids.iter().any(|sid| self.holders.reaches(sid, who))
            }
        }
    }

    /// Whether two sids are the same to the security realm.
    pub(crate) fn is_same_sid(&self, a: &Sid, b: &Sid) -> bool {
        let holders = &self.holders;
        a.kind == b.kind
            && (a.kind == SidKind::Group || holders.user_key(&a.name) == holders.user_key(&b.name))
            && (a.kind == SidKind::User || holders.group_key(&a.name) == holders.group_key(&b.name))
    }

    /// Whether `entry` names `sid`: as it is, with no type, or in Entra ID's `Name (object id)`.
    pub(crate) fn is_entry_for(&self, entry: &Sid, sid: &Sid) -> bool {
        let parts = |name| split_full_sid(name).filter(|_| self.model().has_full_sids);
        let is_part = |whole, part: &str| parts(whole).is_some_and(|(name, id)| name == part || id == part);
        // A group's row for `Name (id)` is also the row of the user `id`.
        is_part(&sid.name, &entry.name)
            || (entry.readings().any(|own| own.kind == sid.kind) && is_part(&entry.name, &sid.name))
            || entry.readings().any(|own| self.is_same_sid(&own, sid))
    }

    pub(crate) fn container(&self, owner: Resource<&str>) -> Container {
        Container::of(owner, &self.items)
    }
}

impl Container {
    /// What a matrix on `owner` is attached to.
    pub(super) fn of(owner: Resource<&str>, items: &crate::text::NameMap<super::ItemNode>) -> Self {
        match owner {
            Resource::Item(name) if items.get(name).is_some_and(|node| node.is_folder) => Self::Folder,
            Resource::Item(_) => Self::Job,
            Resource::Agent(_) => Self::Agent,
            Resource::Root | Resource::View(_) => Self::Global,
        }
    }
}
