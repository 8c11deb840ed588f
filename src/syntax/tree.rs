//! The tree that YAML, JSON and JavaScript objects are read into.

use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::{Indirection, Span};
use crate::syntax::source_text::SourceText;
use crate::text::NameTable;

/// A YAML or JSON value and where it was written. Clones share their content.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) value: Value,
    pub(crate) source: Option<Rc<SourceText>>,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// An alias brought it here, and its place is under the anchor.
    pub(crate) is_aliased: bool,
}

/// A key and its value.
pub type Pair = [Node; 2];

/// Most mappings are small, and there may be millions.
pub type Pairs<'a> = smallvec::SmallVec<[&'a Pair; 8]>;

#[derive(Clone, Debug)]
pub enum Value {
    Null,
    Scalar(Scalar, Rc<str>),
    List(Rc<[Node]>),
    /// Keys and values in turn, as written: with duplicates and `<<`.
    Map(Rc<[Node]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "whole"), expect(dead_code, reason = "only YAML has the first and the last"))]
pub enum Scalar {
    /// Unquoted YAML, whose type depends on what is wanted.
    Plain,
    String,
    Boolean,
    Number,
    /// YAML with a tag such as `!vault`, which another tool replaces.
    Tagged,
}

/// What a mapping comes to.
#[derive(Default)]
pub struct Entries<'a> {
    /// One for each key. The last of a repeated key wins, and a key of the mapping's own wins over a merged one.
    pub pairs: Pairs<'a>,
    /// The keys that lost to a later one in the same mapping.
    pub repeated: Vec<&'a Node>,
}

impl Node {
    pub(crate) fn new(value: Value, source: &Rc<SourceText>, bytes: Range<usize>) -> Self {
        Self {
            value,
            source: Some(Rc::clone(source)),
            start: bytes.start as u32,
            end: bytes.end as u32,
            is_aliased: false,
        }
    }

    pub(crate) fn via(&self) -> Option<Indirection> {
        self.is_aliased.then_some(Indirection::Alias)
    }

    pub(crate) fn forget_places(&mut self) {
        self.source = None;
        if let Value::List(nodes) | Value::Map(nodes) = &mut self.value {
            Rc::get_mut(nodes).into_iter().flatten().for_each(Self::forget_places);
        }
    }

    pub(crate) fn at(&self) -> Option<Span> {
        self.source.as_ref()?.span_via(self.start as usize..self.end as usize, self.via())
    }

    pub(crate) fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    /// A scalar's text; empty for anything else.
    #[inline(always)]
    pub(crate) fn text(&self) -> &str {
        match &self.value {
            Value::Scalar(_, text) => text,
            _ => "",
        }
    }

    /// A list's members; none for anything else.
    pub(crate) fn members(&self) -> &[Self] {
        match &self.value {
            Value::List(members) => members,
            _ => &[],
        }
    }

    /// A mapping's pairs as written; none for anything else.
    pub(crate) fn pairs(&self) -> &[Pair] {
        match &self.value {
            Value::Map(nodes) => nodes.as_chunks().0,
            _ => &[],
        }
    }

    /// What a message calls this kind of value.
    pub(crate) fn kind(&self) -> &'static str {
        match self.value {
            Value::Null => "an empty value",
            Value::Scalar(Scalar::Plain | Scalar::String, _) => "a string",
            Value::Scalar(Scalar::Boolean, _) => "a boolean",
            Value::Scalar(Scalar::Number, _) => "a number",
            Value::Scalar(Scalar::Tagged, _) => "a value with a YAML tag",
            Value::List(_) => "a list",
            Value::Map(_) => "a mapping",
        }
    }

    /// The value of `key`, in any case. It scans the mapping, so it is for a few fixed keys.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        let pairs = self.pairs();
        let own = pairs.iter().rev().find(|[name, _]| name.text().eq_ignore_ascii_case(key));
        let merged = || pairs.iter().flat_map(merged_mappings).find_map(|mapping| mapping.get(key));
        own.map(|[_, value]| value).or_else(merged)
    }

    pub(crate) fn entries(&self) -> Entries<'_> {
        const WORTH_A_TABLE: usize = 8;
        let pairs = self.pairs();
        let mut rest = pairs.iter();
        let mut is_simple = pairs.len() <= WORTH_A_TABLE;
        while let Some([key, _]) = rest.next().filter(|_| is_simple) {
            is_simple = key.text() != "<<" && rest.clone().all(|[other, _]| other.text() != key.text());
        }
        let mut entries = Entries::default();
        if is_simple {
            pairs.iter().for_each(|pair| entries.pairs.push(pair));
        } else {
            self.add_entries(&mut entries, &mut NameTable::default());
        }
        entries
    }

    fn add_entries<'a>(&'a self, entries: &mut Entries<'a>, seen: &mut NameTable) {
        let start = entries.pairs.len();
        for pair @ [key, _] in self.pairs().iter().rev().filter(|pair| merged_mappings(pair).is_empty()) {
            let index = seen.intern(key.text()) as usize;
            if index == entries.pairs.len() {
                entries.pairs.push(pair);
            } else if index >= start {
                entries.repeated.push(key);
            }
        }
        entries.pairs.get_mut(start..).unwrap_or_default().reverse();
        for mapping in self.pairs().iter().flat_map(merged_mappings) {
            mapping.add_entries(entries, seen);
        }
    }
}

/// The mappings that a `<<` pair brings in; none for any other pair.
pub fn merged_mappings([key, value]: &Pair) -> &[Node] {
    match &key.value {
        Value::Scalar(Scalar::Plain, text) if &**text == "<<" => match value.members() {
            _ if value.is_map() => std::slice::from_ref(value),
            members if members.iter().all(Node::is_map) => members,
            _ => &[],
        },
        _ => &[],
    }
}
