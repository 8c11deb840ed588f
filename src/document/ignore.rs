//! Comments that switch a lint rule off for part of a file.

use crate::diagnostic::{Span, SpannedString};

/// One code of a `jenkins-authz: ignore` comment, and the lines that it covers.
#[derive(Clone, Debug)]
pub struct IgnoreComment {
    /// The code as written. Its place gives the file and the first line.
    pub code: SpannedString,
    /// The last line that it covers.
    pub last_line: u32,
}

impl IgnoreComment {
    /// Whether it silences a finding of `code` at this place.
    pub fn covers(&self, code: &str, at: &Span) -> bool {
        let is_within = |own: &Span| own.file == at.file && (own.line..=self.last_line).contains(&at.line);
        self.code.value == code && self.code.at.as_ref().is_some_and(is_within)
    }
}
