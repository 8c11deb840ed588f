//! Dense indices for lists of numbers.

use rustc_hash::FxHashMap;

/// Gives each distinct list of numbers a dense index.
#[derive(Debug, Default)]
pub struct KeyTable(FxHashMap<Box<[u32]>, usize>);

impl KeyTable {
    /// The index of `key`, which is added if it is new.
    pub fn intern(&mut self, key: &[u32]) -> usize {
        self.0.get(key).copied().unwrap_or_else(|| {
            let index = self.0.len();
            self.0.insert(key.into(), index);
            index
        })
    }

    /// Adds `key`, and says whether it is new.
    pub fn insert(&mut self, key: &[u32]) -> bool {
        self.0.len() == self.intern(key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_that_differ_get_different_indices() {
        let keys: [&[u32]; 6] = [&[], &[0], &[0, 1], &[64], &[0, 0], &[u32::MAX]];
        let mut table = KeyTable::default();
        for _ in 0..2 {
            assert_eq!(keys.map(|key| table.intern(key)), [0, 1, 2, 3, 4, 5]);
        }
    }
}
