//! Translates a tree for `regex-lite`, whose time is linear in the name.

use std::fmt::Write;

use regex_lite::{Regex, RegexBuilder};

use super::bytes;
use super::set::CharSet;
use super::tree::{Anchor, Node, UNBOUNDED};
use crate::pattern::Budget;

/// Larger patterns are left to the backtracker, which does not write repeats out.
const LARGEST: usize = 20_000;

#[derive(Debug)]
pub struct Linear {
    regex: Regex,
    size: usize,
    /// How many bytes of the literal prefix `regex` leaves out.
    skipped: usize,
    /// `$` and `\b` mean the same as in Java only away from line terminators and marks.
    needs_plain_name: bool,
}

impl Linear {
    /// `None` if `regex-lite` cannot run the pattern exactly.
    pub fn new(tree: &Node) -> Option<Self> {
        let size = tree.size(|set| 1 + set.edges().len() / 16);
        if size > LARGEST || tree.any(&|node| !node.is_regular() || matches!(node, Node::Anchor(Anchor::LineStart(_))))
        {
            return None;
        }
        let (skipped, rest) = split_prefix(tree);
        let mut source = String::from("^(?:");
        rest.iter().for_each(|node| write(node, &mut source));
        source.push_str(")$");
        let needs_plain_name = tree.any(&|node| matches!(node, Node::Anchor(anchor) if *anchor != Anchor::Start));
        Some(Self { regex: RegexBuilder::new(&source).build().ok()?, size, skipped, needs_plain_name })
    }

    /// `name` must start with the pattern's literal prefix. `None` if this name is for the backtracker.
    pub fn matches(&self, name: &str, budget: &Budget) -> Option<bool> {
        let rest = name.get(self.skipped..).filter(|_| !self.needs_plain_name || bytes::is_plain(name.as_bytes()))?;
        // Each part of the pattern, at each byte, takes about as long as two steps of the backtracker.
        budget.try_prepay((2 * self.size).saturating_mul(rest.len())).then(|| self.regex.is_match(rest))
    }
}

/// The length of the leading literal text and the nodes after it, unless they look back at it.
fn split_prefix(tree: &Node) -> (usize, &[Node]) {
    let whole = (0, std::slice::from_ref(tree));
    let Node::Sequence(nodes) = tree else { return whole };
    let (mut length, mut rest) = (0, nodes.as_slice());
    loop {
        match rest {
            [Node::Anchor(Anchor::Start), others @ ..] if length == 0 => rest = others,
            [Node::Char(c), others @ ..] => (length, rest) = (length + c.len_utf8(), others),
            _ => break,
        }
    }
    let looks_back = |node: &Node| matches!(node, Node::Anchor(Anchor::Start | Anchor::WordBoundary(_)));
    if rest.iter().any(|node| node.any(&looks_back)) { whole } else { (length, rest) }
}

fn write(node: &Node, out: &mut String) {
    match node {
        Node::Char(c) => write_point((*c).into(), out),
        Node::Set(set) => write_set(set, out),
        Node::Anchor(Anchor::Start) => out.push('^'),
        Node::Anchor(Anchor::WordBoundary(true)) => out.push_str("\\b"),
        Node::Anchor(Anchor::WordBoundary(false)) => out.push_str("\\B"),
        Node::Anchor(_) => out.push('$'),
        Node::Alternatives(branches) => {
            for (index, branch) in branches.iter().enumerate() {
                out.push_str(if index == 0 { "(?:" } else { "|" });
                write(branch, out);
            }
            out.push(')');
        }
        Node::Repeat(repeat, body) => {
            out.push_str("(?:");
            write(body, out);
            let _ = write!(out, "){{{},", repeat.min);
            if repeat.max != UNBOUNDED {
                let _ = write!(out, "{}", repeat.max);
            }
            out.push('}');
        }
        _ => node.children().iter().for_each(|child| write(child, out)),
    }
}

fn write_point(point: u32, out: &mut String) {
    let _ = write!(out, "\\x{{{point:x}}}");
}

fn write_set(set: &CharSet, out: &mut String) {
    let characters = set.intersection(&CharSet::range(0xd800, 0xdfff).complement());
    if characters.edges().is_empty() {
        return out.push_str("[^\\s\\S]");
    }
    out.push('[');
    for &[first, end] in characters.edges().as_chunks().0 {
        write_point(first, out);
        out.push('-');
        write_point(end - 1, out);
    }
    out.push(']');
}
