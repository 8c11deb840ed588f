//! A way to lift a refusal, as data: what to add or change, where, and for whom.

use crate::diagnostic::Span;
use crate::document::Edit;

/// One of an explanation's hints. It is enough by itself, and needs all of its steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remedy {
    /// In the order in which the hint gives them.
    pub steps: Vec<RemedyStep>,
}

/// One thing to do.
#[derive(Clone, Debug, PartialEq)]
pub struct RemedyStep {
    /// An instruction, in one line.
    pub message: String,
    /// The instruction as edits. Empty for a step outside the policy, such as logging in.
    pub edits: Vec<Edit>,
    /// The edits in the shape that earlier releases had.
    #[deprecated = "use `edits`"]
    #[allow(deprecated)]
    pub amendment: Option<super::Amendment>,
    /// What it changes beyond the request and its prerequisites. Each completes "this also …".
    pub side_effects: Vec<String>,
}

impl RemedyStep {
    pub(super) fn edit(message: String, edit: Edit) -> Self {
        Self::correction(message, vec![edit], &None)
    }

    /// A step that changes the text at `at`.
    #[allow(deprecated)]
    pub(super) fn correction(message: String, edits: Vec<Edit>, at: &Option<Span>) -> Self {
        Self { message, amendment: super::Amendment::of(&edits, at), edits, side_effects: Vec::new() }
    }

    pub(super) fn advice(message: String) -> Self {
        Self::correction(message, Vec::new(), &None)
    }

    pub(super) fn also(mut self, side_effect: Option<String>) -> Self {
        self.side_effects.extend(side_effect);
        self
    }
}

/// One list of edits for each hint.
#[cfg(feature = "whole")]
pub(super) fn serialize_edits<S: serde::Serializer>(remedies: &[Remedy], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(remedies.iter().map(Remedy::edits))
}

impl Remedy {
    /// The edits that carry the hint out. There are none if some of it has to be done elsewhere.
    pub fn edits(&self) -> Vec<Edit> {
        if self.steps.iter().any(|step| step.edits.is_empty()) {
            return Vec::new();
        }
        self.steps.iter().flat_map(|step| step.edits.clone()).collect()
    }

    /// Whether both have the same steps, in any order.
    pub(super) fn does_the_same_as(&self, other: &Self) -> bool {
        let is_in_other = |step: &RemedyStep| {
            other
                .steps
                .iter()
                .any(|own| own.edits == step.edits && (!step.edits.is_empty() || own.message == step.message))
        };
        self.steps.len() == other.steps.len() && self.steps.iter().all(is_in_other)
    }

    /// As a hint: "do both: (1) …; (2) …".
    pub(super) fn sentence(&self) -> String {
        let mut text = match self.steps.len() {
            0 | 1 => String::new(),
            2 => "do both: ".into(),
            count => format!("do all {count}: "),
        };
        for (number, step) in (1..).zip(&self.steps) {
            if self.steps.len() > 1 {
                text += &format!("{}({number}) ", if number == 1 { "" } else { "; " });
            }
            text += &step.message;
            if !step.side_effects.is_empty() {
                text += &format!(" (this also {})", step.side_effects.join(", and "));
            }
        }
        text
    }
}
