//! The syntax tree of a pattern. Flags are already applied: `(?i)a` is the set of `a` and `A`.

use super::set::CharSet;

/// The `max` of `*`, `+` and `{n,}`.
pub const UNBOUNDED: u32 = i32::MAX as u32;

#[derive(Clone, Debug)]
pub enum Node {
    Char(char),
    Set(CharSet),
    Anchor(Anchor),
    /// `\R`.
    LineBreak,
    BackReference(u32, Case),
    Sequence(Vec<Node>),
    Alternatives(Vec<Node>),
    Group(Group, Box<Node>),
    Repeat(Repeat, Box<Node>),
}

/// Which characters end a line: `\n` alone under `(?d)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    Any,
    Unix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// `^`, `\A` and `\G`.
    Start,
    /// `\z`.
    End,
    /// `$` and `\Z`: the end, or just before a final line terminator.
    LastLineEnd(Lines),
    /// `^` under `(?m)`.
    LineStart(Lines),
    /// `$` under `(?m)`.
    LineEnd(Lines),
    /// `\b` if true, `\B` if false.
    WordBoundary(bool),
}

/// Which differences of case are ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Exact,
    Ascii,
    Unicode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Plain,
    Capture(u32),
    Atomic,
    Ahead { negated: bool },
    Behind { negated: bool, reach: Reach },
}

/// How far back a lookbehind's match may start. Java's sums overflow, so either number can be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    pub min: i32,
    pub max: i32,
    /// Otherwise the distances count UTF-16 units.
    pub in_code_points: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

#[derive(Clone, Copy, Debug)]
pub struct Repeat {
    pub min: u32,
    pub max: u32,
    pub greed: Greed,
    /// Written as `*`, `+` or `{n,}`.
    pub open_ended: bool,
    /// Java keeps the first way in which each round matches. It does for all but a group that holds a choice.
    pub rigid: bool,
}

impl Repeat {
    pub fn is_optional(&self) -> bool {
        (self.min, self.max) == (0, 1)
    }
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Sequence(nodes) | Self::Alternatives(nodes) => nodes,
            Self::Group(_, body) | Self::Repeat(_, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// Whether this node or one inside it passes `test`.
    pub fn any(&self, test: &dyn Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// How many parts it has with its counted repeats written out; a set counts as `set_size` says.
    pub fn size(&self, set_size: fn(&CharSet) -> usize) -> usize {
        let inside = self.children().iter().fold(0usize, |sum, child| sum.saturating_add(child.size(set_size)));
        match self {
            Self::Set(set) => set_size(set),
            Self::Repeat(repeat, _) => {
                let copies = if repeat.max == UNBOUNDED { repeat.min } else { repeat.max };
                inside.saturating_mul(copies.max(1) as usize).saturating_add(1)
            }
            _ => inside.saturating_add(1),
        }
    }

    /// Whether its own construct means just what it does in a textbook, whatever the order of trying.
    pub fn is_regular(&self) -> bool {
        match self {
            Self::LineBreak | Self::BackReference(..) => false,
            Self::Group(group, _) => matches!(group, Group::Plain | Group::Capture(_)),
            Self::Repeat(repeat, _) if repeat.greed == Greed::Possessive => false,
            // Java leaves a loop after an empty round, even below its minimum. That shows where emptiness has a condition.
            Self::Repeat(repeat, body) if repeat.min > 1 && !repeat.rigid => {
                !(body.may_be_empty() && body.any(&Self::is_condition))
            }
            _ => true,
        }
    }

    fn is_condition(&self) -> bool {
        matches!(self, Self::Anchor(_) | Self::Group(Group::Ahead { .. } | Group::Behind { .. }, _))
    }

    fn may_be_empty(&self) -> bool {
        match self {
            Self::Char(_) | Self::Set(_) | Self::LineBreak => false,
            Self::Alternatives(nodes) => nodes.iter().any(Self::may_be_empty),
            Self::Repeat(repeat, _) if repeat.min == 0 => true,
            _ => self.is_condition() || self.children().iter().all(Self::may_be_empty),
        }
    }

    /// Appends the text that every match starts with, and says whether that is all that it matches.
    pub fn write_prefix(&self, prefix: &mut String) -> bool {
        match self {
            Self::Char(c) => {
                prefix.push(*c);
                true
            }
            _ if self.is_condition() => true,
            Self::Sequence(_) | Self::Group(..) => self.children().iter().all(|child| child.write_prefix(prefix)),
            Self::Repeat(repeat, body) if repeat.min > 0 => body.write_prefix(prefix) && repeat.max == 1,
            Self::Alternatives(nodes) => {
                let prefixes = nodes.iter().map(|node| {
                    let mut own = String::new();
                    node.write_prefix(&mut own);
                    own
                });
                let shared =
                    |a: String, b: String| a.chars().zip(b.chars()).map_while(|(a, b)| (a == b).then_some(a)).collect();
                prefix.push_str(&prefixes.reduce(shared).unwrap_or_default());
                false
            }
            _ => false,
        }
    }
}
