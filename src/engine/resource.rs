//! What a question is about, by name and once looked up.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{ItemNode, Policy};
use crate::diagnostic::Result;
use crate::pattern::fold_case;
use crate::text::{NameMap, Quoted, name};

/// Something that has an access control list. `N` is how its name is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Resource<N> {
    /// Jenkins itself.
    Root,
    /// A job or folder by its full name, declared or not.
    Item(N),
    /// An agent; the built-in node's name is empty.
    Agent(N),
    /// A view, `folder/name` for a folder's.
    View(N),
}

impl<N> Resource<N> {
    /// The same resource, with its name held another way.
    #[inline(always)]
    pub fn map<'a, M>(&'a self, convert: impl FnOnce(&'a N) -> M) -> Resource<M> {
        match self {
            Self::Root => Resource::Root,
            Self::Item(name) => Resource::Item(convert(name)),
            Self::Agent(name) => Resource::Agent(convert(name)),
            Self::View(name) => Resource::View(convert(name)),
        }
    }
}

impl Resource<String> {
    /// The same resource, borrowed.
    pub fn borrowed(&self) -> Resource<&str> {
        self.map(String::as_str)
    }
}

impl Resource<&str> {
    /// The same resource, owned.
    pub fn owned(self) -> Resource<String> {
        self.map(|&name| name.to_owned())
    }
}

/// As in a message: "`team/job`", "the agent `gpu`".
impl fmt::Display for Resource<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Root => f.write_str("Jenkins"),
            Self::Item(name) => Quoted(name).fmt(f),
            Self::Agent("") => f.write_str("the built-in node"),
            Self::Agent(name) => write!(f, "the agent {}", Quoted(name)),
            Self::View(name) => write!(f, "the view {}", Quoted(name)),
        }
    }
}

impl Serialize for Resource<String> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (key, name) = match self {
            Self::Root => return serializer.serialize_none(),
            Self::Item(name) => return serializer.serialize_str(name),
            Self::Agent(name) => ("agent", name),
            Self::View(name) => ("view", name),
        };
        let mut object = serializer.serialize_struct("Resource", 1)?;
        object.serialize_field(key, name)?;
        object.end()
    }
}

/// A resource whose name has been checked and looked up in one policy.
#[derive(Clone, Copy, Debug)]
pub struct Target<'a> {
    pub(crate) resource: Resource<&'a str>,
    /// The position of the agent or view; for an item, of the nearest known one at or above it.
    pub(crate) position: Option<u32>,
}

impl Target<'_> {
    /// Jenkins itself.
    pub const ROOT: Self = Self { resource: Resource::Root, position: None };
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
    #[inline(always)]
    pub fn new(name: &'a str, nearest: Option<u32>) -> Self {
        Self { name, nearest, encloses: false }
    }

    pub fn target(self) -> Target<'a> {
        Target { resource: Resource::Item(self.name), position: self.nearest }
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
        Ok(Target { resource, position })
    }

    /// The item of a name that is known to be valid.
    pub(crate) fn item<'a>(&self, name: &'a str) -> ItemRef<'a> {
        let known = self.items.names();
        ItemRef::new(
            name,
            if known.is_empty() { None } else { name::upwards(name).find_map(|level| known.find(level)) },
        )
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

    /// The innermost item that a request for `target` has to pass through.
    pub(crate) fn innermost_item<'a>(&self, target: Target<'a>) -> Option<ItemRef<'a>> {
        match target.resource {
            Resource::Item(name) => Some(ItemRef::new(name, target.position)),
            Resource::View(name) => self.owner(name),
            Resource::Root | Resource::Agent(_) => None,
        }
    }
}
