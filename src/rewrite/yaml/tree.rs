//! Finding a place in YAML's tree.

use std::ops::Range;

use crate::document::EMBEDDED_DOCUMENT_KEY;
use crate::syntax::{Node, Value};

/// A value, and the key that it stands under if it is in a mapping.
#[derive(Clone, Copy)]
pub struct Link<'n> {
    pub key: Option<&'n Node>,
    pub node: &'n Node,
}

/// The way from a root to a value. The place of a key leads to its value.
#[derive(Clone)]
pub struct Path<'n>(pub Vec<Link<'n>>);

/// The policy document that a root is, or has under its own key.
pub fn document_in(root: &Node) -> Option<Link<'_>> {
    let own = Link { key: None, node: root };
    let is_document = root.exactly("version").is_some_and(|version| version.text().starts_with('1'))
        && root.pairs().iter().all(|[key, _]| crate::read::is_document_key(key.text()));
    if is_document { Some(own) } else { own.child(EMBEDDED_DOCUMENT_KEY) }
}

pub fn is_plain_jcasc(root: &Node) -> bool {
    root.get("jenkins").and_then(|jenkins| jenkins.get("authorizationStrategy")).is_some()
}

impl<'n> Link<'n> {
    /// The values in a list or a mapping, as written.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        let members = self.node.members().iter().map(|node| Self { key: None, node });
        members.chain(self.node.pairs().iter().map(|[key, node]| Self { key: Some(key), node }))
    }

    /// The value that counts for `key`: in this very case if there is one, and else in any.
    pub fn child(self, key: &str) -> Option<Self> {
        self.exactly(key).or_else(|| self.children().rfind(|child| child.name().eq_ignore_ascii_case(key)))
    }

    pub fn exactly(self, key: &str) -> Option<Self> {
        self.children().rfind(|child| child.key.is_some() && child.name() == key)
    }

    pub fn name(self) -> &'n str {
        self.key.map_or("", Node::text)
    }

    pub fn is_list(self) -> bool {
        matches!(self.node.value, Value::List(_))
    }

    /// From its key, if it has one, to its end.
    pub fn bytes(self) -> Range<usize> {
        let own = self.node.bytes();
        self.key.map_or(own.start, |key| key.bytes().start)..own.end
    }
}

impl<'n> Path<'n> {
    pub fn to(roots: &'n [Node], bytes: &Range<usize>) -> Option<Self> {
        let holds = |node: &Node| {
            let own = node.bytes();
            !node.is_aliased() && own.start <= bytes.start && bytes.end <= own.end
        };
        let root = roots.iter().find(|root| holds(root)).or(roots.first().filter(|_| bytes.is_empty()))?;
        let mut path = vec![Link { key: None, node: root }];
        while let Some(&last) = path.last().filter(|last| last.node.bytes() != *bytes && !bytes.is_empty()) {
            let Some(next) = last.children().find(|child| holds(child.node) || child.key.is_some_and(holds)) else {
                break;
            };
            path.push(next);
            if next.key.is_some_and(holds) {
                break;
            }
        }
        Some(Self(path))
    }

    /// The value that is so many levels above the last.
    pub fn up(&self, levels: usize) -> Option<Link<'n>> {
        self.0.iter().rev().nth(levels).copied()
    }

    /// The policy document that it goes through.
    pub fn document(&self) -> Option<Link<'n>> {
        let document = document_in(self.0.first()?.node)?;
        self.0.iter().find(|link| std::ptr::eq(link.node, document.node)).copied()
    }

    /// The string that `bytes` are only a part of, and whether it is a script.
    pub fn scalar_around(&self, bytes: &Range<usize>) -> Option<(Range<usize>, bool)> {
        let last = self.up(0).filter(|last| !last.node.text().is_empty())?;
        let own = last.node.bytes();
        let is_script = last.name() == "script" || last.name().ends_with(".groovy");
        (own != *bytes && own.start <= bytes.start && !bytes.is_empty()).then_some((own, is_script))
    }
}

/// Adds the stretches that an alias repeats somewhere.
pub fn add_shared(node: &Node, shared: &mut Vec<Range<usize>>) {
    match &node.value {
        _ if node.is_aliased() => shared.push(node.bytes()),
        Value::List(inside) | Value::Map(inside) => inside.iter().for_each(|node| add_shared(node, shared)),
        _ => {}
    }
}
