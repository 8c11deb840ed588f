//! Whether the edited text, loaded again, says what the edit meant.
//!
//! It compares settings and not answers. Equal settings give equal answers whatever a variable's value turns out to
//! be, so this holds beside a gap too, where a diff of answers cannot be complete.

use crate::diagnostic::{Code, Error, Result, Severity};
use crate::document::Document;
use crate::engine::Policy;
use crate::write::canonical;

pub fn unproved(what: &str) -> Error {
    Error::new(Code::UnprovedEdit, format!("the edit is not offered, since {what}; make it by hand"))
}

pub fn check(old: &Policy, wanted: Document, loaded: &Policy) -> Result<()> {
    if let Some(part) = canonical::first_difference(wanted, loaded.document().clone(), &old.catalogue) {
        return Err(unproved(&format!("the edited text does not say what was meant about {part}")));
    }
    let rejected = |policy: &Policy| policy.warnings().iter().filter(|each| each.severity == Severity::Error).count();
    let unread =
        |policy: &Policy| policy.gaps().iter().filter(|gap| gap.has_warning() && gap.stand_in().is_none()).count();
    if rejected(loaded) > rejected(old) {
        return Err(unproved("Jenkins would refuse the edited text"));
    }
    if unread(loaded) > unread(old) {
        return Err(unproved("less of the edited text can be read than before"));
    }
    Ok(())
}
