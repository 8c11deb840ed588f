//! Tables of names. Their order is always that of insertion, so hashing never reaches a result.

use std::hash::Hasher;

use hashbrown::HashTable;
use serde::{Serialize, Serializer};

/// Gives each distinct string a dense index.
#[derive(Clone, Debug, Default)]
pub struct NameTable {
    text: String,
    ends: Vec<u32>,
    index: HashTable<u32>,
}

fn hash(name: &[u8]) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(name);
    hasher.finish()
}

#[inline(always)]
fn span(ends: &[u32], index: u32) -> std::ops::Range<usize> {
    let Some(&end) = ends.get(index as usize) else { return 0..0 };
    let Some(&start) = ends.get(index.wrapping_sub(1) as usize) else { return 0..end as usize };
    start as usize..end as usize
}

impl NameTable {
    /// The index of `name`, if it was added.
    pub fn find(&self, name: &str) -> Option<u32> {
        if self.is_empty() { None } else { self.find_hashed(name, hash(name.as_bytes())) }
    }

    fn find_hashed(&self, name: &str, hashed: u64) -> Option<u32> {
        let is_name = |&index: &u32| self.text.as_bytes().get(span(&self.ends, index)) == Some(name.as_bytes());
        self.index.find(hashed, is_name).copied()
    }

    /// The index of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> u32 {
        let hashed = hash(name.as_bytes());
        self.find_hashed(name, hashed).unwrap_or_else(|| {
            let Self { text, ends, index } = self;
            let added = ends.len() as u32;
            text.push_str(name);
            ends.push(text.len() as u32);
            let rehash = |&index: &u32| hash(text.as_bytes().get(span(ends, index)).unwrap_or_default());
            index.insert_unique(hashed, added, rehash);
            added
        })
    }

    /// Adds `name`, and says whether it is new.
    pub fn insert(&mut self, name: &str) -> bool {
        self.len() == self.intern(name) as usize
    }

    /// The string at `index`; empty if there is none.
    pub fn name(&self, index: u32) -> &str {
        self.text.get(span(&self.ends, index)).unwrap_or_default()
    }

    /// The length of the string at `index`, without touching its text.
    #[inline(always)]
    pub fn byte_length(&self, index: u32) -> usize {
        span(&self.ends, index).len()
    }

    /// Every string, in the order added.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|index| self.name(index))
    }

    /// How many strings there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }
}

impl<S: AsRef<str>> FromIterator<S> for NameTable {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut table = Self::default();
        for name in names {
            table.intern(name.as_ref());
        }
        table
    }
}

/// The same strings, in any order.
impl PartialEq for NameTable {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.names().all(|name| other.find(name).is_some())
    }
}

/// A map from names to values, in insertion order.
#[derive(Clone, Debug)]
pub struct NameMap<T> {
    names: NameTable,
    values: Vec<T>,
}

impl<T> Default for NameMap<T> {
    fn default() -> Self {
        Self { names: NameTable::default(), values: Vec::new() }
    }
}

impl<T> NameMap<T> {
    /// The value of `name`.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.values.get(self.names.find(name)? as usize)
    }

    /// The value of `name`, to change.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.values.get_mut(self.names.find(name)? as usize)
    }

    /// The value of `name`, which is added with the default value if it is new.
    pub fn entry(&mut self, name: &str) -> &mut T
    where
        T: Default,
    {
        self.get_or_insert_with(name, T::default)
    }

    /// The value of `name`, which is added with the value that `make` gives if it is new.
    #[expect(clippy::indexing_slicing, reason = "there is a value for every index that `intern` returns")]
    pub fn get_or_insert_with(&mut self, name: &str, make: impl FnOnce() -> T) -> &mut T {
        let index = self.names.intern(name) as usize;
        if index == self.values.len() {
            self.values.push(make());
        }
        &mut self.values[index]
    }

    /// Sets the value of `name`, and returns the one it replaces.
    pub fn insert(&mut self, name: &str, value: T) -> Option<T> {
        let index = self.names.intern(name) as usize;
        if let Some(slot) = self.values.get_mut(index) {
            return Some(std::mem::replace(slot, value));
        }
        self.values.push(value);
        None
    }

    /// Puts the names in order.
    pub fn sort(&mut self) {
        let Self { names, values } = std::mem::take(self);
        let mut pairs: Vec<(&str, T)> = names.names().zip(values).collect();
        super::sort_by(&mut pairs, |a, b| a.0.cmp(b.0));
        for (name, value) in pairs {
            self.insert(name, value);
        }
    }

    /// The names, whose indices are those of [`values`](Self::values).
    pub fn names(&self) -> &NameTable {
        &self.names
    }

    /// The values, in the order added.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The values, to change.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// Each name with its value, in the order added.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.names.names().zip(&self.values)
    }

    /// The same, with the values to change.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&str, &mut T)> {
        self.names.names().zip(&mut self.values)
    }

    /// How many names there are.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

impl<T: PartialEq> PartialEq for NameMap<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(name, value)| other.get(name) == Some(value))
    }
}

impl<T: Serialize> Serialize for NameMap<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_are_dense_and_survive_growth() {
        let mut table = NameTable::default();
        assert_eq!(table.intern(""), 0);
        assert!((1..500).all(|n| table.intern(&format!("n{n}")) == n));
        assert_eq!((table.find(""), table.find("n7"), table.find("n500")), (Some(0), Some(7), None));
        assert_eq!((table.name(7), table.name(500)), ("n7", ""));
        assert!(!table.insert("n499") && table.insert("n500"));
    }
}
