//! What only the readers of Jenkins' own files ask of a [`Node`].

use std::rc::Rc;

use crate::syntax::tree::{Pair, merged_mappings};
use crate::syntax::{Node, Value};

impl Node {
    /// The copy that an alias stands for.
    pub(crate) fn aliased(&self) -> Self {
        let copies = |nodes: &[Self]| nodes.iter().map(Self::aliased).collect();
        let value = match &self.value {
            Value::List(nodes) if !self.is_aliased => Value::List(copies(nodes)),
            Value::Map(nodes) if !self.is_aliased => Value::Map(copies(nodes)),
            value => value.clone(),
        };
        Self { is_aliased: true, ..self.with(value) }
    }

    /// Whether an alias brought it, so that its place is under the anchor.
    pub(crate) fn is_aliased(&self) -> bool {
        self.is_aliased
    }

    /// Another value in this one's place.
    pub(crate) fn with(&self, value: Value) -> Self {
        Self { value, source: self.source.clone(), ..*self }
    }

    pub(crate) fn is_in_same_text(&self, other: &Self) -> bool {
        self.source.as_ref().map(Rc::as_ptr) == other.source.as_ref().map(Rc::as_ptr)
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    /// The value of `key` in exactly this case.
    pub(crate) fn exactly(&self, key: &str) -> Option<&Self> {
        self.pair(key).map(|[_, value]| value)
    }

    /// The key of this name itself.
    pub(crate) fn key(&self, key: &str) -> Option<&Self> {
        self.pair(key).map(|[key, _]| key)
    }

    fn pair(&self, key: &str) -> Option<&Pair> {
        let own = self.pairs().iter().rev().find(|[name, _]| name.text() == key);
        own.or_else(|| self.pairs().iter().flat_map(merged_mappings).find_map(|mapping| mapping.pair(key)))
    }

    /// Whether a key or a value in it, at any depth, passes `test`.
    pub(crate) fn has_text(&self, test: &dyn Fn(&str) -> bool) -> bool {
        match &self.value {
            Value::List(inside) | Value::Map(inside) => inside.iter().any(|node| node.has_text(test)),
            Value::Null | Value::Scalar(..) => test(self.text()),
        }
    }
}
