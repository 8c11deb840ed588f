//! A tree from anything that serde can describe, such as a JavaScript object.

use std::cell::Cell;
use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{Node, Scalar, Value};
use crate::limits;

/// A value that is cyclic or past the limits deserialises too, and reading it is a `limit-exceeded` error.
impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let room = Room { values: Cell::new(limits::VALUES), bytes: Cell::new(limits::EXPANSION_BYTES) };
        match (Level { depth: 0, room: &room }).deserialize(deserializer) {
            Err(_) if room.values.get() == 0 => Ok(Self::unplaced(Value::TooLarge)),
            result => result,
        }
    }
}

/// What is left of the limits. An object can hold another many times over, so its depth alone bounds nothing.
struct Room {
    values: Cell<usize>,
    bytes: Cell<usize>,
}

#[derive(Clone, Copy)]
struct Level<'a> {
    depth: usize,
    room: &'a Room,
}

impl Level<'_> {
    fn refuse<E: Error>(self) -> E {
        self.room.values.set(0);
        E::custom("too large")
    }

    fn inner<E: Error>(self) -> Result<Self, E> {
        if self.depth < limits::NESTING { Ok(Self { depth: self.depth + 1, ..self }) } else { Err(self.refuse()) }
    }

    fn scalar<E: Error>(self, kind: Scalar, text: &str) -> Result<Value, E> {
        self.room.bytes.set(self.room.bytes.get().checked_sub(text.len()).ok_or_else(|| self.refuse())?);
        Ok(Value::Scalar(kind, text.into()))
    }

    /// The version is the only number in a document, so no other needs its digits.
    fn number<E: Error>(self, is_one: bool) -> Result<Value, E> {
        self.scalar(Scalar::Number, if is_one { "1" } else { "" })
    }
}

impl<'de> DeserializeSeed<'de> for Level<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        self.room.values.set(self.room.values.get().checked_sub(1).ok_or_else(|| self.refuse())?);
        deserializer.deserialize_any(self).map(Node::unplaced)
    }
}

impl<'de> Visitor<'de> for Level<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("plain data")
    }

    fn visit_unit<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Value, E> {
        self.scalar(Scalar::Boolean, if value { "true" } else { "false" })
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Value, E> {
        self.number(value == 1)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Value, E> {
        self.number(value == 1)
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<Value, E> {
        self.number(value == 1.0)
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<Value, E> {
        self.scalar(Scalar::String, value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let (inner, mut nodes) = (self.inner()?, Vec::new());
        while let Some(member) = access.next_element_seed(inner)? {
            nodes.push(member);
        }
        Ok(Value::List(nodes.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let (inner, mut nodes) = (self.inner()?, Vec::new());
        while let Some(key) = access.next_key_seed(inner)? {
            nodes.push(key);
            nodes.push(access.next_value_seed(inner)?);
        }
        Ok(Value::Map(nodes.into()))
    }
}
