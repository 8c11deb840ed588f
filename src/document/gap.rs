//! What may decide access and could not be settled.

use serde::Serialize;

use crate::diagnostic::{About, Code, Diagnostic, Span, Topic};
use crate::text::Printable;

/// One thing that may decide access and is not known.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Gap {
    /// The code of its load warning. `variable-default` and `optional-permission` get no warning.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "DiagnosticCode"))]
    pub kind: Code,
    /// Which answers it can change. `about` narrows that down.
    pub affects: Affects,
    /// What is not known, and what is assumed instead.
    pub message: String,
    /// What would close it.
    pub fix: String,
    /// Where it is in the files that were first read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Span>,
    /// The variable or file, and the role, item or name that it is in.
    #[serde(default, skip_serializing_if = "About::is_empty")]
    pub about: About,
    /// A hash of the text that was not understood, by which `diff` sees a change to it. The text may hold secrets.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub digest: String,
}

/// Which answers a gap can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Affects {
    /// Any answer.
    Anything,
    /// Those about `about.item` and what is inside it, or about any item.
    Items,
    /// Those about `about.agent`, or about any agent.
    Agents,
    /// Those that depend on what `about.view` lists, or any view.
    Views,
    /// Who `about.name` is, in one role or matrix.
    Name,
    /// Which permissions one role or row gives.
    Permissions,
    /// Where one role applies.
    Pattern,
    /// What visitors may do.
    Visitors,
    /// Whether names that differ in case are the same.
    Case,
    /// Which names may be created.
    Creation,
}

impl Affects {
    /// Each, with its name in a document.
    pub const ALL: [(Self, &'static str); 10] = [
        (Self::Anything, "anything"),
        (Self::Items, "items"),
        (Self::Agents, "agents"),
        (Self::Views, "views"),
        (Self::Name, "name"),
        (Self::Permissions, "permissions"),
        (Self::Pattern, "pattern"),
        (Self::Visitors, "visitors"),
        (Self::Case, "case"),
        (Self::Creation, "creation"),
    ];
}

impl Gap {
    /// A gap that is about nothing in particular, and has no digest.
    pub fn new(kind: Code, affects: Affects, message: impl Into<String>, fix: &str, at: &Option<Span>) -> Self {
        let (message, fix, about) = (message.into(), fix.to_owned(), About::default());
        Self { kind, affects, message, fix, location: at.clone(), about, digest: String::new() }
    }

    /// Names something that it is about.
    #[must_use]
    pub fn about(mut self, topic: Topic, name: &str) -> Self {
        self.about.add(topic, name);
        self
    }

    /// What makes two gaps the same one. Its words and its place are no part of that.
    pub fn key(&self) -> String {
        // A digest covers where the gap applies, so renaming its role or moving its file leaves it the same gap.
        const BESIDE_DIGEST: [Topic; 4] = [Topic::Variable, Topic::Permission, Topic::Name, Topic::View];
        let topics: &[Topic] = if self.digest.is_empty() { &Topic::ALL } else { &BESIDE_DIGEST };
        let mut key = format!("{} {} {}", self.kind, self.affects as u8, self.digest);
        for &topic in topics {
            key.extend(["\0", self.about.get(topic).unwrap_or_default()]);
        }
        key
    }

    /// Whether it is the same gap as `other`, and in the same role or row.
    pub fn repeats(&self, other: &Self) -> bool {
        self.about == other.about && self.key() == other.key()
    }

    /// The name that stands in for a user or group whose real name is not known.
    pub fn stand_in(&self) -> Option<&str> {
        self.about.get(Topic::Name).filter(|_| (self.kind, self.affects) == (Code::UnresolvedVariable, Affects::Name))
    }

    /// Whether loading warns of it. The first two are too common to fail `strict`; the compiler warns of the rest.
    pub fn has_warning(&self) -> bool {
        use Code::{OptionalPermission, UnknownMacro, UnknownPermission, UnknownView, VariableDefault};
        !matches!(self.kind, VariableDefault | OptionalPermission | UnknownPermission | UnknownMacro | UnknownView)
    }

    /// The same, as a warning. Its words may come from a saved document, so they are escaped.
    pub fn warning(&self) -> Diagnostic {
        let message = format!("{}; {}", Printable(&self.message), Printable(&self.fix));
        Diagnostic { about: self.about.clone(), gap: true, ..Diagnostic::warning(self.kind, message, &self.location) }
    }
}
