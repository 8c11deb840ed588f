//! Errors, warnings and the places they point at.

mod about;
mod code;
pub(crate) mod quote;
mod span;

use std::fmt;

pub use about::{About, Controller, Topic};
pub use code::Code;
use serde::Serialize;
pub use span::{Indirection, Span, Spanned, SpannedString};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Diagnostic {
    /// A stable name for the kind of finding.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "DiagnosticCode"))]
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// One line: the cause, then the fix.
    pub message: String,
    /// Where the cause is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Span>,
    /// The variable, role, permission or other thing that it is about.
    #[serde(default, skip_serializing_if = "About::is_empty")]
    pub about: About,
    /// Whether the text at `location` is a key or an access setting, and so safe to show. Other text may be a secret.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub quotable: bool,
    /// Whether it tells of one or more of the policy's gaps.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub gap: bool,
    /// Where lint found one cause in several places: all of them, starting with `location`. The length is their count.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<Occurrence>,
}

/// One of the places of a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Occurrence {
    /// Where it is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Span>,
    /// What it is about there.
    #[serde(default, skip_serializing_if = "About::is_empty")]
    pub about: About,
}

impl Diagnostic {
    /// A diagnostic of any severity.
    pub fn new(severity: Severity, code: Code, message: String, at: &Option<Span>) -> Self {
        Self {
            code,
            severity,
            message,
            location: at.clone(),
            about: About::default(),
            quotable: false,
            gap: false,
            places: Vec::new(),
        }
    }

    /// A diagnostic of severity `warning`.
    pub fn warning(code: Code, message: String, at: &Option<Span>) -> Self {
        Self::new(Severity::Warning, code, message, at)
    }

    /// Jenkins would refuse to start on this, though its meaning is clear.
    pub fn rejection(cause_and_fix: &str, at: &Option<Span>) -> Self {
        Self::new(Severity::Error, Code::JenkinsRejects, format!("Jenkins refuses to start on {cause_and_fix}"), at)
    }

    /// Says that the text at its place is a key or an access setting.
    #[must_use]
    pub fn quotable(self) -> Self {
        Self { quotable: self.location.as_ref().is_some_and(|at| at.via != Some(Indirection::Encoding)), ..self }
    }

    /// Says that it stands for `more` others as well.
    #[must_use]
    pub fn and_more(mut self, more: usize) -> Self {
        if more > 0 {
            self.message = format!("{} (and {more} more like it)", self.message);
        }
        self
    }

    /// Names something that it is about.
    #[must_use]
    pub fn about(mut self, topic: Topic, name: &str) -> Self {
        self.about.add(topic, name);
        self
    }
}

/// A bad policy or a bad argument. Boxed, so that a `Result` stays small on hot paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Diagnostic>);

/// The result of anything that takes a caller's input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error with one of the [codes](Code), and no place yet.
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Error, code, message.into(), &None).into()
    }

    /// Gives the error a place, unless it has one.
    #[must_use]
    pub fn at(mut self, place: &Option<Span>) -> Self {
        if self.0.location.is_none() {
            self.0.location.clone_from(place);
        }
        self
    }

    /// Names something that it is about.
    #[must_use]
    pub fn about(mut self, topic: Topic, name: &str) -> Self {
        self.0.about.add(topic, name);
        self
    }

    /// Lists the controllers among which the caller has to choose.
    #[must_use]
    pub fn among(mut self, controllers: Vec<Controller>) -> Self {
        self.0.about.controllers = controllers;
        self
    }

    /// Says which of a list of edits it is about, counting from 1.
    #[must_use]
    pub fn in_edit(mut self, number: u32) -> Self {
        self.0.about.edit = Some(number);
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
        self.location.iter().try_for_each(|location| write!(f, "{location}: "))?;
        self.about.write_lead(f)?;
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A former name.
#[deprecated = "use `Span`"]
pub type SourceLocation = Span;
/// A former name.
#[deprecated = "use `Option<Span>`"]
pub type Place = Option<Span>;
/// A former name.
#[deprecated = "use `Spanned`"]
pub type Located<T> = Spanned<T>;
/// A former name.
#[deprecated = "use `SpannedString`"]
pub type Text = SpannedString;
