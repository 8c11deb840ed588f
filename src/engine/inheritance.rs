//! Which matrices have a say on an item or an agent. Deciding, explaining and comparing all walk this one chain.

use super::resource::{ItemRef, Resource, Target};
use super::{Matrix, Policy};
use crate::document::Inheritance;
use crate::permission::Permission;
use crate::text::name;

/// An item or an agent, as one link of the chain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level<'a> {
    pub owner: Resource<&'a str>,
    /// The same as `owner`, for an item.
    pub item: Option<ItemRef<'a>>,
    pub matrix: Option<&'a Matrix>,
    pub inherits: Inherits<'a>,
}

/// Where a question goes that a level's own matrix does not settle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Inherits<'a> {
    /// To this folder, which then also decides alone who has Job/Read and Job/Discover.
    Folder(ItemRef<'a>),
    /// To the global grants, past any folders above.
    Global,
    /// Nowhere. Only global administrators keep their access.
    Nothing,
}

impl Policy {
    /// The level of an item or an agent.
    pub(crate) fn level<'a>(&'a self, target: Target<'a>) -> Option<Level<'a>> {
        match target.resource {
            Resource::Item(_) => target.item().map(|item| self.item_level(item)),
            owner @ Resource::Agent(_) => {
                let matrix = target.position.and_then(|position| self.agent_matrices.get(position as usize)?.as_ref());
                Some(Level { owner, item: None, matrix, inherits: inherits(matrix, None) })
            }
            Resource::Root | Resource::View(_) => None,
        }
    }

    /// The owners of the matrices whose rows decide `permission` on `target`, the nearest first. One that has no matrix
    /// yet is among them, since it could be given one.
    pub(crate) fn deciding_matrices<'a>(&'a self, permission: Permission, target: Target<'a>) -> Vec<Target<'a>> {
        let Some(mut level) = self.level(target).filter(|_| self.model().has_own_matrices) else {
            return vec![Target::ROOT];
        };
        let mut owners = Vec::new();
        loop {
            if level.has_say_in(permission) {
                owners.push(level.item.map_or(target, ItemRef::target));
            }
            match level.inherits {
                Inherits::Folder(folder) => level = self.item_level(folder),
                Inherits::Global => break owners.push(Target::ROOT),
                Inherits::Nothing => break,
            }
        }
        owners
    }

    /// Whether the matrix of `owner` is among those.
    pub(crate) fn matrix_decides(&self, owner: Resource<&str>, permission: Permission, target: Target<'_>) -> bool {
        let may_hold_target = owner == Resource::Root || name::is_within(target.resource.name(), owner.name());
        may_hold_target && self.deciding_matrices(permission, target).iter().any(|each| each.resource == owner)
    }

    pub(crate) fn item_level<'a>(&'a self, item: ItemRef<'a>) -> Level<'a> {
        let matrix = item.node(self).and_then(|node| node.matrix.as_ref());
        Level {
            owner: Resource::Item(item.name),
            item: Some(item),
            matrix,
            inherits: inherits(matrix, item.parent(self)),
        }
    }
}

fn inherits<'a>(matrix: Option<&Matrix>, folder: Option<ItemRef<'a>>) -> Inherits<'a> {
    match (matrix.map_or(Inheritance::Parent, |matrix| matrix.inheritance), folder) {
        (Inheritance::None, _) => Inherits::Nothing,
        (Inheritance::Parent, Some(folder)) => Inherits::Folder(folder),
        (Inheritance::Parent, None) | (Inheritance::Global, _) => Inherits::Global,
    }
}

impl<'a> Level<'a> {
    /// Whether its own rows count. An item that inherits from a folder has Job/Read and Job/Discover from there alone.
    pub fn has_say_in(&self, permission: Permission) -> bool {
        !(permission.depends_on_parent() && matches!(self.inherits, Inherits::Folder(_)))
    }

    /// The next level whose matrix counts.
    pub fn next(&self, policy: &'a Policy) -> Option<Self> {
        match self.inherits {
            Inherits::Folder(folder) => Some(policy.item_level(folder)),
            Inherits::Global | Inherits::Nothing => None,
        }
    }

    /// How it departs from plain inheritance, if it does: by taking nothing, or by skipping the folders above it.
    pub fn inheritance_break(&self, policy: &Policy) -> Option<Inheritance> {
        match self.inherits {
            Inherits::Nothing => Some(Inheritance::None),
            Inherits::Global => self.item?.parent(policy).map(|_| Inheritance::Global),
            Inherits::Folder(_) => None,
        }
    }
}
