//! What some items, and the built-in node, refuse to everyone whatever the strategy says.

use super::Policy;
use super::resource::{ItemRef, Resource, Target};
use crate::document::ItemType;
use crate::permission::Permission;

/// Something that has the last word on a few permissions.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Override<'a> {
    /// A branch of this multibranch project, or of a project of this organisation folder.
    Branch(ItemRef<'a>),
    /// A project of this organisation folder.
    Project(ItemRef<'a>),
    /// It cannot be deleted, and configuring it takes Overall/Administer.
    BuiltInNode,
}

impl Permission {
    /// Those that an item may refuse.
    pub(crate) const REFUSABLE: [Self; 5] =
        [Self::JOB_CONFIGURE, Self::JOB_DELETE, Self::VIEW_CREATE, Self::VIEW_CONFIGURE, Self::VIEW_DELETE];
}

impl Policy {
    /// What overrides the strategy's answer on `permission` at `target`.
    pub(crate) fn overriding<'a>(&self, permission: Permission, target: Target<'a>) -> Option<Override<'a>> {
        match target.resource {
            Resource::Agent("") => [Permission::AGENT_CONFIGURE, Permission::AGENT_DELETE]
                .contains(&permission)
                .then_some(Override::BuiltInNode),
            _ => self.refusing(permission, self.innermost_item(target)?),
        }
    }

    /// Why `item` refuses `permission`, if it does: the folder above it makes it, and would undo any change.
    pub(crate) fn refusing<'a>(&self, permission: Permission, item: ItemRef<'a>) -> Option<Override<'a>> {
        if !self.has_computed_folders || !Permission::REFUSABLE.contains(&permission) {
            return None;
        }
        let type_of = |level: ItemRef<'_>| level.node(self).and_then(|node| node.item_type);
        let mut above = item.upwards(self).skip(1).enumerate();
        let (depth, folder) = above.find(|(_, folder)| type_of(*folder).is_some_and(ItemType::is_computed))?;
        if depth == 0 && type_of(folder) == Some(ItemType::OrganizationFolder) {
            return Some(Override::Project(folder));
        }
        let is_refused = permission == Permission::JOB_CONFIGURE
            || (permission == Permission::JOB_DELETE && type_of(item) != Some(ItemType::DeadBranch));
        is_refused.then_some(Override::Branch(folder))
    }
}
