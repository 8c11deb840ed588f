//! What a question is about, once it has been looked up in a policy.

use super::{ItemNode, Policy};
use crate::diagnostic::Result;
pub use crate::document::Resource;
use crate::pattern::fold_case;
use crate::permission::Permission;
use crate::text::{NameMap, name};

/// A resource whose name has been checked and looked up in one policy.
#[derive(Clone, Copy, Debug)]
pub struct Target<'a> {
    pub(crate) resource: Resource<&'a str>,
    /// The position of the agent or view; for an item, of the nearest known one at or above it.
    pub(crate) position: Option<u32>,
    /// For an item: the question is about something inside it, so it is a folder even where it is not declared.
    pub(crate) encloses: bool,
}

impl<'a> Target<'a> {
    /// Jenkins itself.
    pub const ROOT: Self = Self { resource: Resource::Root, position: None, encloses: false };

    /// The same target as an item, if it is one.
    #[inline(always)]
    pub(crate) fn item(self) -> Option<ItemRef<'a>> {
        let Resource::Item(name) = self.resource else { return None };
        Some(ItemRef { name, nearest: self.position, encloses: self.encloses })
    }

    /// Whose access control list Jenkins asks about `permission`. The queue asks a node for Agent/Build, and the
    /// built-in node is Jenkins itself.
    #[inline(always)]
    pub(crate) fn asked_for(self, permission: Permission) -> Self {
        if permission == Permission::AGENT_BUILD && matches!(self.resource, Resource::Agent("")) {
            Self::ROOT
        } else {
            self
        }
    }
}

/// An item on the way up from a target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ItemRef<'a> {
    pub name: &'a str,
    nearest: Option<u32>,
    /// Something is inside it, so it is a folder even where it is not declared.
    encloses: bool,
}

impl<'a> ItemRef<'a> {
    pub fn target(self) -> Target<'a> {
        Target { resource: Resource::Item(self.name), position: self.nearest, encloses: self.encloses }
    }

    /// Its node, if it is declared or holds something that is.
    #[inline(always)]
    pub fn node(self, policy: &Policy) -> Option<&ItemNode> {
        let nearest = self.nearest?;
        if policy.items.names().byte_length(nearest) != self.name.len() {
            return None;
        }
        policy.items.values().get(nearest as usize)
    }

    pub fn parent(self, policy: &Policy) -> Option<Self> {
        let name = name::parent(self.name)?;
        Some(Self { name, nearest: self.node(policy).map_or(self.nearest, |node| node.parent), encloses: true })
    }

    /// Itself, then each folder above it.
    pub fn upwards(self, policy: &Policy) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |item| item.parent(policy))
    }

    pub fn is_folder(self, policy: &Policy) -> bool {
        self.node(policy).map_or(self.encloses, |node| node.is_folder)
    }
}

impl Policy {
    /// Checks the resource's name and looks it up.
    pub fn locate<'a>(&self, resource: Resource<&'a str>) -> Result<Target<'a>> {
        let position = match resource {
            Resource::Root => None,
            Resource::Item(name) => {
                name::check_full_name(name)?;
                self.item(name).nearest
            }
            Resource::Agent(name) => {
                name::check_length("an agent", name)?;
                self.document().agents.names().find(name)
            }
            Resource::View(name) => {
                name::check_full_name(name)?;
                self.document().views.names().find(name)
            }
        };
        Ok(Target { resource, position, encloses: false })
    }

    /// The item of a name that is known to be valid.
    pub(crate) fn item<'a>(&self, name: &'a str) -> ItemRef<'a> {
        let known = self.items.names();
        let nearest = if known.is_empty() { None } else { name::upwards(name).find_map(|level| known.find(level)) };
        ItemRef { name, nearest, encloses: false }
    }

    /// The stored name of the known item that Jenkins would find by this spelling.
    pub(crate) fn item_ignoring_case(&self, spelling: &str) -> Option<&str> {
        let known = self.items.names();
        if known.is_empty() {
            return None;
        }
        let by_folded_name = || {
            let mut folded = NameMap::default();
            (0..).zip(known.names()).for_each(|(position, name)| _ = folded.insert(&fold_case(name), position));
            folded
        };
        let position = known
            .find(spelling)
            .or_else(|| self.folded_items.get_or_init(by_folded_name).get(&fold_case(spelling)).copied());
        position.map(|position| known.name(position))
    }

    /// The same, where something is inside it.
    pub(crate) fn folder<'a>(&self, name: &'a str) -> ItemRef<'a> {
        ItemRef { encloses: true, ..self.item(name) }
    }

    /// The folder that holds the item or view of this name.
    pub(crate) fn owner<'a>(&self, name: &'a str) -> Option<ItemRef<'a>> {
        name::parent(name).map(|folder| self.folder(folder))
    }

    /// The same as a target, or Jenkins itself for what is at the top.
    pub(crate) fn owner_target<'a>(&self, name: &'a str) -> Target<'a> {
        self.owner(name).map_or(Target::ROOT, ItemRef::target)
    }

    /// The innermost item that a request for `target` has to pass through.
    pub(crate) fn innermost_item<'a>(&self, target: Target<'a>) -> Option<ItemRef<'a>> {
        if let Resource::View(name) = target.resource { self.owner(name) } else { target.item() }
    }
}
