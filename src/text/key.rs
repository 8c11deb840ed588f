//! A [`NameTable`] for lists of numbers.

use super::NameTable;

/// Gives each distinct list of numbers a dense index.
#[derive(Debug, Default)]
pub struct KeyTable {
    table: NameTable,
    spelt: String,
}

impl KeyTable {
    /// The index of `key`, which is added if it is new.
    pub fn intern(&mut self, key: &[u32]) -> usize {
        self.spelt.clear();
        for &(mut number) in key {
            // Six bits to an ASCII character, and a seventh that says more follow.
            while number >= 0x40 {
                self.spelt.push(char::from(number as u8 & 0x3f | 0x40));
                number >>= 6;
            }
            self.spelt.push(char::from(number as u8));
        }
        self.table.intern(&self.spelt) as usize
    }

    /// Adds `key`, and says whether it is new.
    pub fn insert(&mut self, key: &[u32]) -> bool {
        self.table.len() == self.intern(key)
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
