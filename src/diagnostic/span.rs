//! Where something is written.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

/// A stretch of a source file. Lines and columns start at 1, and columns count UTF-16 code units, as editors do.
/// What came from an object or an edit has none.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(rename = "SourceLocation"))]
#[serde(rename_all = "camelCase")]
pub struct Span {
    /// The path as given in `files`. Absent for a single text.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "string"))]
    pub file: Option<Arc<str>>,
    /// The line of its first character.
    pub line: u32,
    /// The column of its first character.
    pub column: u32,
    /// The line on which it ends. Every location that the package gives has one.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "number"))]
    pub end_line: u32,
    /// The column just after its last character. A point, such as that of a syntax error, ends where it starts.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "number"))]
    pub end_column: u32,
    /// Set where the value is not simply the text at this place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub via: Option<Indirection>,
}

/// How a value got from where it is written to where it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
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

impl Span {
    /// The point at which a file starts.
    pub fn file_start(file: Option<Arc<str>>) -> Self {
        Self { file, line: 1, column: 1, end_line: 1, end_column: 1, via: None }
    }

    /// The same, from before policies could be shared between threads.
    #[deprecated = "use `file_start`"]
    pub fn start_of(file: Option<std::rc::Rc<str>>) -> Self {
        Self::file_start(file.as_deref().map(Arc::from))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{}:{}:{}", super::quote::Printable(file), self.line, self.column),
            None => write!(f, "line {}, column {}", self.line, self.column),
        }
    }
}

/// A value and where it was written. It compares and serialises as the value alone.
#[derive(Clone, Debug, Default)]
pub struct Spanned<T> {
    /// The value.
    pub value: T,
    /// Where it was written.
    pub at: Option<Span>,
}

/// A string and where it was written.
pub type SpannedString = Spanned<String>;

impl<T> Spanned<T> {
    /// `value`, written at `at`.
    pub fn new(value: T, at: &Option<Span>) -> Self {
        Self { value, at: at.clone() }
    }
}

impl From<&str> for SpannedString {
    fn from(value: &str) -> Self {
        Self { value: value.to_owned(), at: None }
    }
}

impl<T> std::ops::Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}
