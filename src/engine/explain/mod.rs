//! Answers with their reasons. The verdict and the path to it come from the decision's own trace; near misses and
//! hints are looked up afterwards and decide nothing.

mod amendment;
mod build_user;
#[cfg(feature = "whole")]
mod create;
mod folder_roles;
mod hints;
mod near_matrices;
mod near_names;
mod near_roles;
mod new_grants;
mod overrides;
mod permission;
#[cfg(feature = "whole")]
mod realm;
mod remedy;
mod similar_names;
mod steps;
mod trigger;

#[allow(deprecated)]
pub use amendment::Amendment;
pub use remedy::{Remedy, RemedyStep};
use serde::Serialize;

use super::Access;
use crate::diagnostic::{Diagnostic, Span, Spanned};
use crate::document::{Gap, Sid};
use crate::text::{NameTable, quoted_list};

/// An answer and its reasons.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Explanation {
    /// Always equal to `hasPermission` or `triggerAllowed` for the same query.
    pub allowed: bool,
    /// For a permission query, always equal to `access`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub access: Option<Access>,
    /// One sentence, fit to show a person.
    pub summary: String,
    /// How the answer came about, and for a refusal what nearly lifted it.
    pub steps: Vec<Step>,
    /// For a refusal: the ways to lift it, narrowest first. Each is enough by itself, and says what else it changes.
    pub hints: Vec<String>,
    /// For each hint, the edits that carry it out; none where it has to be done elsewhere. The core leaves this out.
    #[cfg_attr(not(feature = "whole"), serde(skip))]
    #[cfg_attr(feature = "whole", serde(rename = "hintEdits", serialize_with = "remedy::serialize_edits"))]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Edit[][]"))]
    pub remedies: Vec<Remedy>,
    /// What makes this answer doubtful or surprising.
    pub warnings: Vec<Diagnostic>,
    /// The policy's gaps that could change this answer. The first few are among `warnings` too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gaps: Vec<Gap>,
}

/// One reason.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Step {
    /// `grant`, `sid`, `template`, `implication`, `inheritance`, `override`, `prerequisite`, `missing`, `near-miss`, `cause`,
    /// `accepted` or `rejected`. More may be added.
    pub kind: &'static str,
    /// The reason, in one line.
    pub message: String,
    /// Where the setting behind it is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Span>,
}

impl Explanation {
    fn step(&mut self, kind: &'static str, message: String, at: &Option<Span>) {
        if !self.steps.iter().any(|step| step.message == message) {
            self.steps.push(Step { kind, message, location: at.clone() });
        }
    }

    fn hint(&mut self, remedy: Remedy) {
        if !self.remedies.iter().any(|known| known.does_the_same_as(&remedy)) {
            self.hints.push(format!("{}{}", if self.hints.is_empty() { "" } else { "or " }, remedy.sentence()));
            self.remedies.push(remedy);
        }
    }

    /// Adds a hint that is no edit of the policy.
    fn advise(&mut self, advice: &str) {
        self.hint(Remedy { steps: vec![RemedyStep::advice(advice.into())] });
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// The names of some entries, quoted, once each.
fn names_of(sids: &mut dyn Iterator<Item = &Spanned<Sid>>) -> String {
    quoted_list(&mut NameTable::from_iter(sids.map(|sid| &sid.name)).names())
}
