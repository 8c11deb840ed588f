//! What a question or a grant is about.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::text::Quoted;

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

impl<'a> Resource<&'a str> {
    /// Its name; empty for Jenkins itself.
    pub fn name(self) -> &'a str {
        match self {
            Self::Root => "",
            Self::Item(name) | Self::Agent(name) | Self::View(name) => name,
        }
    }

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
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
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
