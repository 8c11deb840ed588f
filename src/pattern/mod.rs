//! Role patterns, in Java's dialect of regular expressions, and trigger patterns, in Ant's dialect of globs.
//!
//! ```
//! use jenkins_authz::pattern::{Match, RolePattern, TriggerPattern};
//!
//! assert_eq!(RolePattern::new("(?!Admin)[A-Z].*")?.matches("Billing/deploy"), Match::Yes);
//! assert!(TriggerPattern::new("team/**")?.matches("team/app/build"));
//! # Ok::<(), jenkins_authz::diagnostic::Error>(())
//! ```

mod backtrack;
mod budget;
mod bytes;
mod java;
pub mod language;
mod linear;
mod role;
mod set;
mod tree;
mod trigger;
mod unicode;
mod wildcard;

pub(crate) use budget::Budget;
pub use language::trigger_example;
pub use role::RolePattern;
pub use trigger::TriggerPattern;
pub use unicode::other_cases;
pub(crate) use unicode::{fold_case, lower_case};

use crate::diagnostic::{Code, Error, Result};
use crate::limits;
use crate::text::Quoted;

/// Whether a role pattern matches a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// It matches the whole name.
    Yes,
    /// It does not.
    No,
    /// The answer was not found within [`limits::MATCH_STEPS`], or what was left of [`limits::CALL_STEPS`].
    OutOfSteps,
}

impl From<bool> for Match {
    #[inline(always)]
    fn from(matched: bool) -> Self {
        if matched { Self::Yes } else { Self::No }
    }
}

/// A role pattern that matches no name.
pub(crate) const MATCHES_NOTHING: &str = "(?!)";

/// The pattern that matches `name` alone.
pub(crate) fn literal_pattern(name: &str) -> String {
    name.chars().flat_map(|c| "\\.[]{}()*+?^$|".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

/// The pattern that matches `folder` and everything inside it.
pub(crate) fn subtree_pattern(folder: &str) -> String {
    literal_pattern(folder) + "(/.*)?"
}

fn check_length(source: &str) -> Result<()> {
    if source.len() > limits::PATTERN_BYTES {
        let message = format!("the pattern {} is longer than {} bytes", Quoted(source), limits::PATTERN_BYTES);
        return Err(Error::new(Code::LimitExceeded, message));
    }
    Ok(())
}
