//! Where something is written.

use std::fmt;
use std::rc::Rc;

use serde::{Serialize, Serializer};
use tsify::Tsify;

/// A stretch of a source file. Lines and columns start at 1, and columns count UTF-16 code units, as editors do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct SourceLocation {
    /// The path as given in `files`. Absent for a single text.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional, type = "string")]
    pub file: Option<Rc<str>>,
    /// The line of its first character.
    pub line: u32,
    /// The column of its first character.
    pub column: u32,
    /// The line on which it ends. Every location that the package gives has one.
    #[tsify(optional, type = "number")]
    pub end_line: u32,
    /// The column just after its last character. A point, such as that of a syntax error, ends where it starts.
    #[tsify(optional, type = "number")]
    pub end_column: u32,
    /// Set where the value is not simply the text at this place.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub via: Option<Indirection>,
}

/// How a value got from where it is written to where it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Indirection {
    /// A YAML alias brought it. The place is under the anchor, and other settings may share it.
    Alias,
    /// The text at the place holds a `${…}` reference.
    Variable,
    /// It is one of the permissions that the text at the place stands for, as with Job DSL's `permissionAll`.
    Shorthand,
    /// It is somewhere inside the base64 at the place.
    Encoding,
}

/// Where something was written. `None` for what came from an object or an edit.
pub type Place = Option<SourceLocation>;

impl SourceLocation {
    /// The point at which a file starts.
    pub fn start_of(file: Option<Rc<str>>) -> Self {
        Self { file, line: 1, column: 1, end_line: 1, end_column: 1, via: None }
    }
}

impl fmt::Display for SourceLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{}:{}:{}", crate::text::Printable(file), self.line, self.column),
            None => write!(f, "line {}, column {}", self.line, self.column),
        }
    }
}

/// A value and where it was written. It compares and serialises as the value alone.
#[derive(Clone, Debug, Default)]
pub struct Located<T> {
    /// The value.
    pub value: T,
    /// Where it was written.
    pub at: Place,
}

/// A string and where it was written.
pub type Text = Located<String>;

impl<T> Located<T> {
    /// `value`, written at `at`.
    pub fn new(value: T, at: &Place) -> Self {
        Self { value, at: at.clone() }
    }
}

impl From<&str> for Text {
    fn from(value: &str) -> Self {
        Self { value: value.to_owned(), at: None }
    }
}

impl<T> std::ops::Deref for Located<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: PartialEq> PartialEq for Located<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Serialize> Serialize for Located<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}
