//! A role's pattern, and the choice of the cheapest exact way to match it.

use std::sync::{Arc, OnceLock};

use super::backtrack::Program;
use super::linear::Linear;
use super::tree::Node;
use super::wildcard::{self, ANY_CHARACTER, ANY_TEXT, Piece, Wildcards};
use super::{Match, bytes, java};
use crate::diagnostic::Result;
use crate::pattern::Budget;

/// With the other fields, 32 bytes.
const INLINE_BYTES: usize = 30 - size_of::<usize>();

/// A `java.util.regex` pattern that must match a whole name.
#[derive(Clone, Debug)]
pub struct RolePattern {
    /// The start of the literal prefix, kept here so that most matches follow no pointer.
    head: [u8; INLINE_BYTES],
    head_length: u8,
    /// What follows `head`; `Other` if the prefix is longer.
    tail: Tail,
    whole: Arc<Whole>,
}

/// What follows the literal prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tail {
    Nothing,
    /// `.*`
    AnyText,
    /// `.+`
    SomeText,
    /// `(/.*)?`
    Descendants,
    Other,
}

#[derive(Debug)]
struct Whole {
    source: Box<str>,
    prefix: Box<str>,
    tail: Tail,
    /// What follows the prefix, if the tail is `Other` and wildcards can say it; else empty.
    wildcards: Wildcards,
    // Compiled on first use: in a large policy, most patterns never see a name with their prefix.
    linear: OnceLock<Option<Box<Linear>>>,
    program: OnceLock<Box<Program>>,
}

impl RolePattern {
    /// Fails if Java would reject the pattern, if it needs a table that is not built in, or if it is too large.
    pub fn new(source: &str) -> Result<Self> {
        let tree = java::parse(source)?;
        let mut prefix = String::with_capacity(source.len());
        tree.write_prefix(&mut prefix);
        let wildcards = wildcard::expand(&tree, 4 * source.len() + 64, prefix.len()).unwrap_or_default();
        let tail = Tail::of(&wildcards);
        let mut head = [0; INLINE_BYTES];
        head.iter_mut().zip(prefix.bytes()).for_each(|(slot, byte)| *slot = byte);
        Ok(Self {
            head,
            head_length: prefix.len().min(INLINE_BYTES) as u8,
            tail: if prefix.len() <= INLINE_BYTES { tail } else { Tail::Other },
            whole: Arc::new(Whole {
                source: source.into(),
                prefix: prefix.into(),
                tail,
                wildcards: if tail == Tail::Other { wildcards } else { Vec::new() },
                linear: OnceLock::new(),
                program: OnceLock::new(),
            }),
        })
    }

    /// What Java's `Matcher.matches` answers.
    pub fn matches(&self, name: &str) -> Match {
        self.matches_within(name, &Budget::default())
    }

    /// The same, as one of the matches that share `budget`.
    #[inline(always)]
    pub(crate) fn matches_within(&self, name: &str, budget: &Budget) -> Match {
        let Some((head, _)) = self.head.split_at_checked(self.head_length as usize) else { return Match::No };
        if !bytes::starts_with(name.as_bytes(), head) {
            return Match::No;
        }
        match self.tail.matches(name, head.len()) {
            Some(matched) => matched.into(),
            None => self.whole.matches(name, budget),
        }
    }

    /// A text that every match starts with. It may be empty.
    pub fn literal_prefix(&self) -> &str {
        &self.whole.prefix
    }

    /// Whether it matches one name and no other, as `docs` and `^docs$` do.
    pub fn is_literal(&self) -> bool {
        self.whole.tail == Tail::Nothing
    }

    /// The pattern as it was written.
    pub fn source(&self) -> &str {
        &self.whole.source
    }

    pub(super) fn tree(&self) -> Node {
        self.whole.tree()
    }

    /// The answer of the backtracker alone, which tests hold the faster ways to.
    #[doc(hidden)]
    pub fn matches_by_backtracking(&self, name: &str) -> Match {
        self.whole.backtrack(name, &Budget::default())
    }
}

impl Tail {
    fn of(wildcards: &Wildcards) -> Self {
        const INSIDE: &[Piece] = &[b'/' as Piece, ANY_TEXT];
        match wildcards.as_slice() {
            [only] => match only.as_slice() {
                [] => Self::Nothing,
                [ANY_TEXT] => Self::AnyText,
                [ANY_CHARACTER, ANY_TEXT] => Self::SomeText,
                _ => Self::Other,
            },
            [a, b] if (a.is_empty() && b == INSIDE) || (a == INSIDE && b.is_empty()) => Self::Descendants,
            _ => Self::Other,
        }
    }

    /// Whether it matches `name` from byte `start` on. `None` for `Other`.
    #[inline(always)]
    fn matches(self, name: &str, start: usize) -> Option<bool> {
        Some(match (self, name.as_bytes().get(start)) {
            (Self::Other, _) => return None,
            (_, None) => self != Self::SomeText,
            (Self::AnyText | Self::SomeText, _) | (Self::Descendants, Some(b'/')) => bytes::is_one_line(name, start),
            _ => false,
        })
    }
}

impl Whole {
    #[inline(never)]
    fn matches(&self, name: &str, budget: &Budget) -> Match {
        if !bytes::starts_with(name.as_bytes(), self.prefix.as_bytes()) {
            return Match::No;
        }
        if let Some(matched) = self.tail.matches(name, self.prefix.len()) {
            return matched.into();
        }
        budget.start_match(name);
        let answer = self.match_wildcards(name, budget).or_else(|| {
            let linear = self.linear.get_or_init(|| Linear::new(&self.tree()).map(Box::new));
            linear.as_ref()?.matches(name, budget)
        });
        answer.map_or_else(|| self.backtrack(name, budget), Match::from)
    }

    fn match_wildcards(&self, name: &str, budget: &Budget) -> Option<bool> {
        const COMPARISONS_IN_A_STEP: usize = 4;
        let rest = name.as_bytes().get(self.prefix.len()..)?;
        let suits = !self.wildcards.is_empty()
            && bytes::is_one_line(name, self.prefix.len())
            && budget.try_prepay(wildcard::size(&self.wildcards).saturating_mul(rest.len()) / COMPARISONS_IN_A_STEP);
        suits.then(|| self.wildcards.iter().any(|wildcard| wildcard::matches(wildcard, rest)))
    }

    fn backtrack(&self, name: &str, budget: &Budget) -> Match {
        self.program.get_or_init(|| Box::new(Program::new(&self.tree()))).matches(name, budget)
    }

    fn tree(&self) -> Node {
        // The source has been parsed before, so the empty set, which matches nothing, is never used.
        java::parse(&self.source).unwrap_or(Node::Set(Default::default()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_shapes_need_no_regex() {
        for (source, prefix, tail) in [
            ("team/app", "team/app", Tail::Nothing),
            ("^\\Qa.b\\E$", "a.b", Tail::Nothing),
            (".*", "", Tail::AnyText),
            ("^(team\\-.*)$", "team-", Tail::AnyText),
            ("team/.+", "team/", Tail::SomeText),
            ("team(/.*)?", "team", Tail::Descendants),
            ("^team($|/.*)", "team", Tail::Descendants),
            ("team/.*|team", "team", Tail::Descendants),
        ] {
            let pattern = RolePattern::new(source).unwrap();
            assert_eq!((pattern.literal_prefix(), pattern.tail), (prefix, tail), "{source}");
        }
        assert_eq!(size_of::<RolePattern>(), 32);
    }

    #[test]
    fn each_pattern_compiles_only_what_it_needs() {
        for (source, linear, program) in
            [("(?i)(web|api)-.*1", false, false), ("[a-z]+-\\d{1,3}$", true, false), ("(?!x).*", false, true)]
        {
            let pattern = RolePattern::new(source).unwrap();
            assert_eq!(pattern.matches("web-1"), Match::Yes);
            let compiled = (matches!(pattern.whole.linear.get(), Some(Some(_))), pattern.whole.program.get().is_some());
            assert_eq!(compiled, (linear, program), "{source}");
        }
    }
}
