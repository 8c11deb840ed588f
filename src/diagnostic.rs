//! Errors, warnings and the places they point at.

use std::fmt;
use std::rc::Rc;

use serde::Serialize;
use tsify::Tsify;

/// The codes of errors. Programs match on them, so none is ever renamed.
pub mod code {
    /// An argument has the wrong type or value.
    pub const INVALID_ARGUMENT: &str = "invalid-argument";
    /// The name of an item, view, user or group cannot exist.
    pub const INVALID_NAME: &str = "invalid-name";
    /// No permission has this name or id.
    pub const UNKNOWN_PERMISSION: &str = "unknown-permission";
    /// Java, or the trigger restrictions, would reject the pattern.
    pub const INVALID_PATTERN: &str = "invalid-pattern";
    /// The pattern is valid Java, and needs something that is not built in.
    pub const UNSUPPORTED_PATTERN: &str = "unsupported-pattern";
    /// The file is not well-formed YAML, JSON or XML.
    pub const SYNTAX_ERROR: &str = "syntax-error";
    /// The file's bytes are not text in a known encoding.
    pub const INVALID_ENCODING: &str = "invalid-encoding";
    /// A policy document breaks the format's rules.
    pub const INVALID_DOCUMENT: &str = "invalid-document";
    /// A Jenkins file has authorization settings whose meaning is unclear.
    pub const INVALID_CONFIGURATION: &str = "invalid-configuration";
    /// The input is something else: a template, a web page, a lone job.
    pub const UNSUPPORTED_FORMAT: &str = "unsupported-format";
    /// The authorization strategy is not one that is modelled.
    pub const UNSUPPORTED_STRATEGY: &str = "unsupported-strategy";
    /// Two files set the same thing.
    pub const MERGE_CONFLICT: &str = "merge-conflict";
    /// An edit names a role that does not exist.
    pub const UNKNOWN_ROLE: &str = "unknown-role";
    /// An edit names a template that does not exist.
    pub const UNKNOWN_TEMPLATE: &str = "unknown-template";
    /// An edit cannot apply: its name is taken, its template is in use, or the policy has no roles.
    pub const INVALID_EDIT: &str = "invalid-edit";
    /// The input is past one of the [limits](crate::limits).
    pub const LIMIT_EXCEEDED: &str = "limit-exceeded";
}

/// A position in a source file. Both numbers start at 1, and columns count UTF-16 code units, as editors do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
pub struct SourceLocation {
    /// The path as given in `files`. Absent for a single text.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional, type = "string")]
    pub file: Option<Rc<str>>,
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// Where something was written. `None` for what came from an object or an edit.
pub type Place = Option<SourceLocation>;

impl fmt::Display for SourceLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{}:{}:{}", crate::text::Printable(file), self.line, self.column),
            None => write!(f, "line {}, column {}", self.line, self.column),
        }
    }
}

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Severity {
    /// Jenkins would not start, or is wide open.
    Error,
    /// Probably not what the author meant.
    Warning,
    /// Worth knowing.
    Note,
}

/// Something to tell the policy's owner that does not stop the policy from loading.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
pub struct Diagnostic {
    /// A stable name for the kind of finding.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// One line: the cause, then the fix.
    pub message: String,
    /// Where the cause is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional, type = "SourceLocation")]
    pub location: Place,
}

impl Diagnostic {
    /// A diagnostic of any severity.
    pub fn new(severity: Severity, code: &'static str, message: String, at: &Place) -> Self {
        Self { code, severity, message, location: at.clone() }
    }

    /// A diagnostic of severity `warning`.
    pub fn warning(code: &'static str, message: String, at: &Place) -> Self {
        Self::new(Severity::Warning, code, message, at)
    }

    /// Jenkins would refuse to start on this, though its meaning is clear.
    pub fn jenkins_rejects(message: String, at: &Place) -> Self {
        Self::new(Severity::Error, "jenkins-rejects", message, at)
    }
}

/// A bad policy or a bad argument. Boxed, so that a `Result` stays small on hot paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Diagnostic>);

/// The result of anything that takes a caller's input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error with one of the [codes](code), and no place yet.
    #[cold]
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Error, code, message.into(), &None).into()
    }

    /// Gives the error a place, unless it has one.
    #[must_use]
    pub fn at(mut self, place: &Place) -> Self {
        if self.0.location.is_none() {
            self.0.location.clone_from(place);
        }
        self
    }

    /// Puts `context` in front of the message.
    #[must_use]
    pub fn within(mut self, context: fmt::Arguments<'_>) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new(diagnostic))
    }
}

impl std::ops::Deref for Error {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Some(location) => write!(f, "{location}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
