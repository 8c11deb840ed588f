//! Which grants bear on one user or group in one place.

use super::apply::check_name;
use crate::diagnostic::{Code, Error, Result};
use crate::document::{Sid, SidKind};
use crate::engine::holders::{HolderId, split_full_sid};
use crate::engine::inheritance::Inherits;
use crate::engine::model::{Grant, Origin, StrategyKind};
use crate::engine::{Policy, Resource};
use crate::permission::Permission;

impl Policy {
    /// The matrices whose rows decide `permission` on `resource`, the nearest first.
    pub(super) fn deciding_matrices<'a>(
        &'a self,
        permission: Permission,
        resource: Resource<&'a str>,
    ) -> Vec<Resource<&'a str>> {
        let level = self.locate(resource).ok().and_then(|target| self.level(target));
        let Some(level) = level.filter(|_| self.model().kind == StrategyKind::NestedMatrices) else {
            return vec![Resource::Root];
        };
        let mut owners = Vec::new();
        for level in level.chain(self) {
            if !(permission.depends_on_parent() && matches!(level.inherits, Inherits::Folder(_))) {
                owners.push(level.owner);
            }
            owners.extend(matches!(level.inherits, Inherits::Global).then_some(Resource::Root));
        }
        owners
    }

    /// Whether this grant has a say on `resource`, prerequisites aside.
    pub(super) fn reaches(&self, grant: &Grant<'_>, permission: Permission, resource: Resource<&str>) -> bool {
        match grant.origin {
            Origin::Matrix(owner) => {
                let administers = owner == Resource::Root && grant.held.contains(Permission::ADMINISTER);
                administers || self.deciding_matrices(permission, resource).contains(&owner)
            }
            Origin::Role(kind, position, _) => {
                let role = self.roles(kind).get(position as usize).zip(self.locate(resource).ok());
                role.is_some_and(|(role, target)| self.applies(kind, role, target))
            }
            Origin::Rule(..) => true,
        }
    }

    /// The holders of a user or of any member of a group.
    pub(super) fn holders_of(&self, sid: &Sid) -> Result<Vec<HolderId>> {
        check_name(sid)?;
        let holders = self.identities_of(sid).pop().filter(|_| sid.kind != SidKind::Either);
        holders.ok_or_else(|| Error::new(Code::InvalidArgument, "say whether the name is a `user` or a `group`"))
    }

    /// Whether `entry` names `sid`: as it is, with no type, or in Entra ID's `Name (object id)`.
    pub(super) fn is_entry_for(&self, entry: &Sid, sid: &Sid) -> bool {
        let parts = |name| split_full_sid(name).filter(|_| self.model().has_full_sids);
        let is_part = |whole, part: &str| parts(whole).is_some_and(|(name, id)| name == part || id == part);
        // A group's row for `Name (id)` is also the row of the user `id`.
        is_part(&sid.name, &entry.name)
            || (entry.readings().any(|own| own.kind == sid.kind) && is_part(&entry.name, &sid.name))
            || entry.readings().any(|own| self.is_same_sid(&own, sid))
    }
}
