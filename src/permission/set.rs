//! A bit set of permissions.

use super::Permission;

const INLINE_WORDS: usize = 4;

/// A set of permissions. The built-in ones fit inline, so only a policy that defines dozens more allocates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PermissionSet {
    inline: [u32; INLINE_WORDS],
    /// Never ends in a zero word, so that equal sets compare equal.
    overflow: Vec<u32>,
}

impl PermissionSet {
    /// Whether `permission` is in the set.
    #[inline(always)]
    pub fn contains(&self, permission: Permission) -> bool {
        let index = permission.0 as usize / 32;
        let word = if index < INLINE_WORDS { self.inline.get(index) } else { self.overflow.get(index - INLINE_WORDS) };
        matches!(word, Some(word) if word >> (permission.0 % 32) & 1 == 1)
    }

    /// Adds `permission`.
    pub fn insert(&mut self, permission: Permission) {
        self.set_bits(permission.0 as usize / 32, 1 << (permission.0 % 32));
    }

    /// Takes `permission` out.
    pub fn remove(&mut self, permission: Permission) {
        let mut single = Self::default();
        single.insert(permission);
        self.remove_all(&single);
    }

    /// Adds all of `other`.
    pub fn add_all(&mut self, other: &Self) {
        other.words().enumerate().for_each(|(index, word)| self.set_bits(index, word));
    }

    /// Takes out all of `other`.
    pub fn remove_all(&mut self, other: &Self) {
        self.inline.iter_mut().zip(other.inline).for_each(|(ours, theirs)| *ours &= !theirs);
        self.overflow.iter_mut().zip(&other.overflow).for_each(|(ours, theirs)| *ours &= !theirs);
        while self.overflow.pop_if(|word| *word == 0).is_some() {}
    }

    /// Whether all of `other` is in the set.
    pub fn contains_all(&self, other: &Self) -> bool {
        other.words().zip(self.words().chain(std::iter::repeat(0))).all(|(theirs, ours)| theirs & !ours == 0)
    }

    /// Whether the set has no permission.
    pub fn is_empty(&self) -> bool {
        self.words().all(|word| word == 0)
    }

    /// The permissions, in catalogue order.
    pub fn iter(&self) -> impl Iterator<Item = Permission> {
        let bits = (INLINE_WORDS + self.overflow.len()) as u32 * 32;
        (0..bits).map(Permission).filter(|&permission| self.contains(permission))
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = u32> {
        self.inline.iter().chain(&self.overflow).copied()
    }

    fn set_bits(&mut self, index: usize, bits: u32) {
        if index >= INLINE_WORDS + self.overflow.len() {
            self.overflow.resize(index + 1 - INLINE_WORDS, 0);
        }
        if let Some(word) = self.inline.get_mut(index).or_else(|| self.overflow.get_mut(index - INLINE_WORDS)) {
            *word |= bits;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_permissions_past_the_inline_words() {
        let (mut small, mut large) = (PermissionSet::default(), PermissionSet::default());
        small.insert(Permission(127));
        large.insert(Permission(128));
        large.insert(Permission(700));
        assert!(!small.contains_all(&large));
        small.add_all(&large);
        assert_eq!(small.iter().collect::<Vec<_>>(), [Permission(127), Permission(128), Permission(700)]);
        assert!(small.contains_all(&large) && !large.contains_all(&small) && !small.contains(Permission(9_999)));
    }
}
