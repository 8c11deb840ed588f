//! Who a grant is for.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::text::Quoted;

/// The user whose grants everyone has, and the group of visitors.
pub const ANONYMOUS: &str = "anonymous";

named_enum! {
    /// What a sid's name is compared with.
    #[derive(PartialOrd, Ord)]
    pub enum SidKind {
        /// A user's name.
        User = "user",
        /// The name of one of a user's groups.
        Group = "group",
        /// Either of those.
        Either = "either",
    }
    pub const ALL;
    pub fn key;
}

/// A user, a group, or a name that stands for either.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sid {
    /// What the name is compared with.
    pub kind: SidKind,
    /// The name, as written.
    pub name: String,
}

impl Sid {
    /// A sid of any kind.
    pub fn new(kind: SidKind, name: &str) -> Self {
        Self { kind, name: name.to_owned() }
    }

    /// Itself, or for an `either` the user and then the group.
    pub fn readings(&self) -> impl Iterator<Item = Self> {
        let kinds = [SidKind::User, SidKind::Group].into_iter();
        kinds.filter(|&kind| self.kind == kind || self.kind == SidKind::Either).map(|kind| Self::new(kind, &self.name))
    }
}

impl Serialize for Sid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Sid", 1)?;
        object.serialize_field(self.kind.key(), &self.name)?;
        object.end()
    }
}

/// As in a message: "group `devs`".
impl fmt::Display for Sid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.kind == SidKind::Either { "user or group" } else { self.kind.key() };
        write!(f, "{kind} {}", Quoted(&self.name))
    }
}
