//! Whether one grant applies in one place.
//!
//! `decide` starts from a subject and finds a grant. Gaps, hints, `revoke`, `who-can` and `diff` start from a grant, and
//! ask here. A property test holds the two equal.

use super::macros::Macro;
use super::model::{Applies, CompiledRole, Grant, Origin};
use super::prerequisites::Need;
use super::{Policy, Resource, Target};
use crate::document::RoleType;
use crate::pattern::Budget;
use crate::permission::Permission;
use crate::text::name;

impl Policy {
    /// Whether `grant` meets `need` for those whom it is for. Job/Read inside a folder also takes the same on the
    /// folder, which is a need of its own.
    pub(crate) fn gives(&self, grant: &Grant<'_>, need: Need<'_>, budget: &Budget) -> bool {
        grant.held.contains(need.permission) && self.applies(grant, need, budget)
    }

    /// Whether `grant` would meet `need`, if it had that permission.
    pub(crate) fn applies(&self, grant: &Grant<'_>, need: Need<'_>, budget: &Budget) -> bool {
        let Need { permission, target, .. } = need;
        let target = match target.resource {
            Resource::View(view) => self.owner_target(view),
            _ => target.asked_for(permission),
        };
        let administers = grant.origin.is_global() && grant.held.contains(Permission::ADMINISTER);
        if self.overriding(permission, target).is_some() {
            return permission == Permission::AGENT_CONFIGURE && administers;
        }
        match grant.origin {
            Origin::Rule(..) => true,
            // No matrix shuts out a global administrator.
            Origin::Matrix(_) if administers && self.catalogue.satisfies(Permission::ADMINISTER, permission) => true,
            Origin::Matrix(owner) => self.matrix_decides(owner, permission, target),
            Origin::Role(kind, first, _) => self.model().parts_of(kind, first).iter().any(|role| {
                (permission == Permission::JOB_CREATE && self.model().creates_everywhere(kind, role))
                    || self.role_applies(kind, role, target, budget)
            }),
        }
    }

    /// Whether a role's pattern and macro take in `target`.
    pub(crate) fn role_applies(
        &self,
        kind: RoleType,
        role: &CompiledRole,
        target: Target<'_>,
        budget: &Budget,
    ) -> bool {
        let (name, item) = match (kind, target.resource, self.innermost_item(target)) {
            (RoleType::Global, ..) => return role.condition != Macro::Never,
            (RoleType::Agents, Resource::Agent(name), _) => (name, None),
            (RoleType::Items, _, Some(item)) => (item.name, Some(item)),
            _ => return false,
        };
        role.on(self, name, item, budget) == Applies::Yes
    }

    /// Whether `grant` may apply to something inside `folder` though it does not to the folder itself. For a role this
    /// is a quick guess from how its pattern starts, which errs towards yes.
    pub(crate) fn may_apply_inside(&self, grant: &Grant<'_>, folder: &str) -> bool {
        match grant.origin {
            Origin::Matrix(Resource::Item(owner)) => name::is_inside(owner, folder),
            Origin::Role(RoleType::Items, first, _) => {
                self.model().parts_of(RoleType::Items, first).iter().any(|role| {
                    let (prefix, inside) = (role.pattern.literal_prefix(), format!("{folder}/"));
                    prefix.starts_with(&inside) || (inside.starts_with(prefix) && !role.pattern.is_literal())
                })
            }
            origin => origin.is_global(),
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
#[allow(clippy::indexing_slicing, reason = "a test may panic")]
#[path = "../../tests/internal/applies.rs"]
mod tests;
