//! The language of a role pattern. It is built from the end backwards, so a lookahead is just an intersection.

use super::{ANY_CHARACTER, Example, Language, Languages};
use crate::pattern::RolePattern;
use crate::pattern::set::CharSet;
use crate::pattern::tree::{Anchor, Group, Node, Repeat, UNBOUNDED};

/// A pattern with more alternatives than this is not split all the way.
const MOST_BRANCHES: usize = 16;

/// Which way to err for a construct that has no automaton here, such as a back-reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// Only names that match.
    Lower,
    /// All names that match.
    Upper,
}

impl Bound {
    fn negated(self, negated: bool) -> Self {
        if (self == Self::Upper) == negated { Self::Lower } else { Self::Upper }
    }
}

/// What may come from some point of a pattern on, in each of three situations.
#[derive(Clone, Copy)]
struct Rest {
    /// At the start of the name, where `^` holds.
    at_start: Language,
    /// Later, when the current round of a loop has matched nothing yet.
    round_empty: Language,
    /// Otherwise.
    moved: Language,
}

impl Rest {
    fn always(language: Language) -> Self {
        Self { at_start: language, round_empty: language, moved: language }
    }
}

impl Languages {
    /// A name in `among` for each alternative of `pattern` that has one.
    pub fn examples(&mut self, pattern: &RolePattern, bound: Bound, among: Language) -> Vec<Example> {
        let branches = self.branches(pattern, bound);
        let example = |branch| {
            let names = self.all(&[branch, among]);
            Some(self.example(names)).filter(|example| *example != Example::None)
        };
        branches.into_iter().filter_map(example).collect()
    }

    /// The names that `pattern` matches, split by its alternatives: `(a|b)-.*` gives `a-.*` and `b-.*`.
    pub fn branches(&mut self, pattern: &RolePattern, bound: Bound) -> Vec<Language> {
        let tree = pattern.tree();
        let mut branches = vec![Vec::new()];
        split(&tree, &mut branches, MOST_BRANCHES);
        branches.iter().map(|nodes| self.branch(nodes, bound)).collect()
    }

    fn branch(&mut self, mut nodes: &[&Node], bound: Bound) -> Language {
        // A lookbehind at the very end is a condition on how the whole name ends.
        let mut conditions = Vec::new();
        while let Some((last, others)) = nodes.split_last() {
            match last {
                Node::Anchor(Anchor::End | Anchor::LastLineEnd(_) | Anchor::LineEnd(_)) => {}
                Node::Group(Group::Behind { negated, reach }, body)
                    if (0..=reach.max).contains(&reach.min) && !body.any(&splits_surrogate_pairs) =>
                {
                    let ending = self.node(body, Rest::always(Language::END), bound.negated(*negated));
                    let later = self.run(ANY_CHARACTER, ending.moved);
                    let later = self.step(ANY_CHARACTER, later);
                    let ends_so = self.any(&[ending.at_start, later]);
                    conditions.push(if *negated { self.not(ends_so) } else { ends_so });
                }
                _ => break,
            }
            nodes = others;
        }
        let whole = nodes.iter().rev().fold(Rest::always(Language::END), |rest, node| self.node(node, rest, bound));
        conditions.push(whole.at_start);
        self.all(&conditions)
    }

    fn either(&mut self, a: Rest, b: Rest) -> Rest {
        self.pairwise(a, b, Self::any)
    }

    fn both(&mut self, a: Rest, b: Rest) -> Rest {
        self.pairwise(a, b, Self::all)
    }

    fn pairwise(&mut self, a: Rest, b: Rest, join: fn(&mut Self, &[Language]) -> Language) -> Rest {
        Rest {
            at_start: join(self, &[a.at_start, b.at_start]),
            round_empty: join(self, &[a.round_empty, b.round_empty]),
            moved: join(self, &[a.moved, b.moved]),
        }
    }

    /// `node`, then `rest`.
    fn node(&mut self, node: &Node, rest: Rest, bound: Bound) -> Rest {
        let nothing = Rest::always(Language::NOTHING);
        match node {
            _ if !self.spend(1) => nothing,
            Node::Char(c) => Rest::always(self.character(*c, rest.moved)),
            Node::Set(set) => {
                let set = self.set(set);
                Rest::always(self.step(set, rest.moved))
            }
            Node::LineBreak => self.node(&Node::Set(CharSet::of("\x0b\x0c")), rest, bound),
            Node::Anchor(Anchor::Start) => Rest { at_start: rest.at_start, ..nothing },
            Node::Anchor(Anchor::LineStart(_)) => {
                Rest { at_start: self.without(rest.at_start, Language::END), ..nothing }
            }
            Node::Anchor(Anchor::End | Anchor::LastLineEnd(_) | Anchor::LineEnd(_)) => {
                self.both(rest, Rest::always(Language::END))
            }
            Node::Alternatives(branches) => branches.iter().fold(nothing, |others, branch| {
                let branch = self.node(branch, rest, bound);
                self.either(others, branch)
            }),
            Node::Group(Group::Ahead { negated }, body) => {
                let mut ahead = self.node(body, Rest::always(Language::ANYTHING), bound.negated(*negated));
                if *negated {
                    ahead = Rest { at_start: self.not(ahead.at_start), ..Rest::always(self.not(ahead.moved)) };
                }
                self.both(ahead, rest)
            }
            Node::Anchor(Anchor::WordBoundary(_)) if bound == Bound::Lower => nothing,
            _ if bound == Bound::Lower && !node.is_regular() => nothing,
            // From here on, what is not regular is widened: conditions hold, and nothing is atomic.
            Node::Anchor(_) | Node::Group(Group::Behind { .. }, _) => rest,
            Node::BackReference(..) => self.star(&Node::Set(CharSet::all()), rest, bound),
            Node::Repeat(repeat, body) => self.repeat(repeat, body, rest, bound),
            Node::Sequence(_) | Node::Group(..) => {
                node.children().iter().rev().fold(rest, |rest, child| self.node(child, rest, bound))
            }
        }
    }

    fn repeat(&mut self, repeat: &Repeat, body: &Node, after: Rest, bound: Bound) -> Rest {
        let mut rest = after;
        if repeat.max == UNBOUNDED {
            rest = self.star(body, rest, bound);
        } else {
            for _ in repeat.min..repeat.max {
                let round = self.node(body, rest, bound);
                rest = self.either(round, after);
            }
        }
        (0..repeat.min).fold(rest, |rest, _| self.node(body, rest, bound))
    }

    /// Any number of rounds that each match something, then `rest`.
    fn star(&mut self, body: &Node, rest: Rest, bound: Bound) -> Rest {
        let mut round = Rest::always(Language::NOTHING);
        let moved = match body {
            Node::Set(set) => {
                let set = self.set(set);
                let moved = self.run(set, rest.moved);
                if rest.at_start == rest.moved && rest.round_empty == rest.moved {
                    return Rest::always(moved);
                }
                round = Rest::always(self.step(set, moved));
                moved
            }
            _ => self.fixed_point(self.holds_empty(rest.moved), &mut |languages, again| {
                round = languages.node(body, Rest { moved: again, ..Rest::always(Language::NOTHING) }, bound);
                languages.any(&[rest.moved, round.round_empty])
            }),
        };
        Rest { moved, ..self.either(rest, Rest { moved: Language::NOTHING, ..round }) }
    }
}

/// Whether Java's lookbehind, which counts UTF-16 units, could see this node differently.
fn splits_surrogate_pairs(node: &Node) -> bool {
    match node {
        Node::Char(c) => c.len_utf16() == 2,
        Node::Set(set) => set.edges().last().is_some_and(|&end| end > 0xd800),
        _ => false,
    }
}

/// Appends `node` to each branch, with a branch for each alternative while there is `room`.
fn split<'a>(node: &'a Node, branches: &mut Vec<Vec<&'a Node>>, room: usize) {
    match node {
        Node::Sequence(_) | Node::Group(Group::Plain | Group::Capture(_), _) => {
            node.children().iter().for_each(|child| split(child, branches, room));
        }
        Node::Alternatives(alternatives) if branches.len() * alternatives.len() <= room => {
            let before = std::mem::take(branches);
            for alternative in alternatives {
                let mut taken = before.clone();
                split(alternative, &mut taken, room / alternatives.len());
                branches.append(&mut taken);
            }
        }
        _ => branches.iter_mut().for_each(|branch| branch.push(node)),
    }
}
