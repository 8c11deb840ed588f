//! Answers with their reasons. The verdict and the path to it come from the decision's own trace; near misses and
//! hints are looked up afterwards and decide nothing.

mod near_matrices;
mod near_names;
mod near_roles;
mod overrides;
mod permission;
mod steps;
mod trigger;

use serde::Serialize;
use tsify::Tsify;

use super::Access;
use crate::diagnostic::{Diagnostic, Place};
use crate::document::Gap;

/// An answer and its reasons.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Explanation {
    /// Always equal to `hasPermission` or `triggerAllowed` for the same query.
    pub allowed: bool,
    /// For a permission query, always equal to `access`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub access: Option<Access>,
    /// One sentence, fit to show a person.
    pub summary: String,
    /// How the answer came about, and for a refusal what nearly lifted it.
    pub steps: Vec<Step>,
    /// For a refusal: the smallest edits that would lift it.
    pub hints: Vec<String>,
    /// What makes this answer doubtful or surprising.
    pub warnings: Vec<Diagnostic>,
    /// The policy's gaps that could change this answer. The first few are among `warnings` too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gaps: Vec<Gap>,
}

/// One reason.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
pub struct Step {
    /// `grant`, `sid`, `template`, `implication`, `inheritance`, `override`, `prerequisite`, `missing`, `near-miss`, `cause`,
    /// `accepted` or `rejected`. More may be added.
    pub kind: &'static str,
    /// The reason, in one line.
    pub message: String,
    /// Where the setting behind it is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional, type = "SourceLocation")]
    pub location: Place,
}

impl Explanation {
    fn step(&mut self, kind: &'static str, message: String, at: &Place) {
        if !self.steps.iter().any(|step| step.message == message) {
            self.steps.push(Step { kind, message, location: at.clone() });
        }
    }

    fn hint(&mut self, hint: String) {
        if !self.hints.contains(&hint) {
            self.hints.push(hint);
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
