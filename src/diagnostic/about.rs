//! What a diagnostic is about, as data, so that no program has to read its message.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

named_enum! {
    /// A sort of thing that has a name.
    #[derive(PartialOrd, Ord)]
    #[expect(missing_docs, reason = "each is the key of the same name")]
    pub enum Topic {
        Variable = "variable",
        File = "file",
        Permission = "permission",
        Role = "role",
        RoleType = "roleType",
        Template = "template",
        Name = "name",
        Item = "item",
        Agent = "agent",
        View = "view",
    }
    pub const ALL;
    pub fn key;
}

/// The things that a diagnostic is about, one name at most for each topic.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct About {
    /// In the order of their topics.
    names: Vec<(Topic, String)>,
    /// Which of a list of edits, counting from 1.
    pub edit: Option<u32>,
    /// For files of several controllers, how to choose each.
    pub controllers: Vec<Controller>,
}

/// One of several Jenkins controllers whose files are in one folder.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Controller {
    /// The file that tells it from the others.
    pub file: String,
    /// The folder or the file to load; empty for the whole folder.
    pub path: String,
    /// The files and folders under `path`, relative to it, that are another controller's.
    pub exclude: Vec<String>,
}

impl About {
    /// The name for `topic`, if there is one.
    pub fn get(&self, topic: Topic) -> Option<&str> {
        self.names.iter().find(|(known, _)| *known == topic).map(|(_, name)| name.as_str())
    }

    /// Adds a name, unless the topic has one.
    pub fn add(&mut self, topic: Topic, name: &str) -> &mut Self {
        if self.get(topic).is_none() {
            self.names.insert(self.names.partition_point(|(other, _)| *other < topic), (topic, name.to_owned()));
        }
        self
    }

    /// Whether it names nothing.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty() && self.edit.is_none() && self.controllers.is_empty()
    }

    /// What stands before an error's message.
    pub(super) fn write_lead(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.edit.map_or(Ok(()), |edit| write!(f, "edit {edit}: "))
    }
}

impl Serialize for About {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("About", self.names.len())?;
        self.names.iter().try_for_each(|(topic, name)| object.serialize_field(topic.key(), name))?;
        self.edit.iter().try_for_each(|edit| object.serialize_field("edit", edit))?;
        if !self.controllers.is_empty() {
            object.serialize_field("controllers", &self.controllers)?;
        }
        object.end()
    }
}
