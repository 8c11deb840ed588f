//! A list that is usually short.

/// Up to `N` values in place, so that reading them follows no pointer. `smallvec` leaves calls on the warm path when
/// built for size.
#[derive(Clone, Debug)]
pub(super) enum Few<T, const N: usize> {
    Inline(u8, [T; N]),
    #[expect(clippy::box_collection, reason = "a thin pointer keeps the inline form small")]
    Spilled(Box<Vec<T>>),
}

impl<T: Copy + Default, const N: usize> Default for Few<T, N> {
    fn default() -> Self {
        Self::Inline(0, [T::default(); N])
    }
}

impl<T: Copy + PartialEq, const N: usize> Few<T, N> {
    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::Inline(length, values) => values.get(..*length as usize).unwrap_or(&[]),
            Self::Spilled(values) => values,
        }
    }

    /// Adds `value`, unless it is the last one already.
    pub fn push(&mut self, value: T) {
        match self {
            _ if self.as_slice().last() == Some(&value) => {}
            Self::Spilled(values) => values.push(value),
            Self::Inline(length, values) => match values.get_mut(*length as usize) {
                Some(slot) => (*slot, *length) = (value, *length + 1),
                None => *self = Self::Spilled(Box::new([values.as_slice(), &[value]].concat())),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_order_past_the_inline_room() {
        let mut few = Few::<u32, 2>::default();
        [5, 5, 0, 7, 7, 5].into_iter().for_each(|value| few.push(value));
        assert_eq!(few.as_slice(), [5, 0, 7, 5]);
    }
}
