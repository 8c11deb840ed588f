//! The questions about one subject, by name.

use serde::Serialize;

use super::resource::Resource;
use super::{Access, Identity, Policy, Subject, Target};
use crate::diagnostic::Result;
use crate::document::RoleType;
use crate::pattern::Budget;
use crate::permission::Permission;

/// The names of the roles that a subject holds, in the policy's order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct HeldRoles {
    /// Global roles.
    pub global: Vec<String>,
    /// Item roles.
    pub items: Vec<String>,
    /// Agent roles.
    pub agents: Vec<String>,
}

impl Policy {
    /// Looks a subject up once, for many [`check`](Self::check)s on this policy.
    pub fn identify(&self, subject: Subject<'_>) -> Result<Identity> {
        self.holders.identify(subject)
    }

    /// [`has_permission`](Self::has_permission) with everything already looked up in this policy.
    pub fn check(&self, identity: &Identity, permission: Permission, target: Target<'_>) -> bool {
        self.holds(&identity.0, permission, target)
    }

    /// What Jenkins' access control list for `resource` answers. Prerequisites are [`access`](Self::access)'s business.
    pub fn has_permission(&self, subject: Subject<'_>, permission: &str, resource: Resource<&str>) -> Result<bool> {
        Ok(self.check(&self.identify(subject)?, self.catalogue.resolve(permission)?, self.locate(resource)?))
    }

    /// What a request would meet: the list, Overall/Read, and Job/Read on the item and each folder above it.
    pub fn access(&self, subject: Subject<'_>, permission: &str, resource: Resource<&str>) -> Result<Access> {
        Ok(self.access_for(&self.identify(subject)?.0, self.catalogue.resolve(permission)?, self.locate(resource)?))
    }

    /// The display names for which [`has_permission`](Self::has_permission) holds, in catalogue order.
    pub fn permissions_of(&self, subject: Subject<'_>, resource: Resource<&str>) -> Result<Vec<String>> {
        let (identity, target) = (self.identify(subject)?, self.locate(resource)?);
        let held = self
            .catalogue
            .iter()
            .filter(|(permission, info)| !info.name.is_empty() && self.check(&identity, *permission, target));
        Ok(held.map(|(_, info)| info.name.to_string()).collect())
    }

    /// The roles that the subject holds: for Jenkins itself all of them, elsewhere those that apply there.
    pub fn roles_of(&self, subject: Subject<'_>, resource: Resource<&str>) -> Result<HeldRoles> {
        let (identity, target) = (self.identify(subject)?, self.locate(resource)?);
        let budget = Budget::default();
        let names = |kind: RoleType| {
            let mut positions: Vec<u32> =
                identity.0.iter().flat_map(|&id| self.holders.roles(id, kind)).copied().collect();
            crate::text::sort_by(&mut positions, u32::cmp);
            positions.dedup();
            let mut held: Vec<_> = positions.iter().filter_map(|&at| self.roles(kind).get(at as usize)).collect();
            held.retain(|role| resource == Resource::Root || self.role_applies(kind, role, target, &budget));
            held.dedup_by_key(|role| role.grant);
            held.into_iter().map(|role| self.name_of(role).to_owned()).collect()
        };
        Ok(HeldRoles {
            global: names(RoleType::Global),
            items: names(RoleType::Items),
            agents: names(RoleType::Agents),
        })
    }
}
