//! Sets of code points.

/// One past the last code point.
pub const END: u32 = 0x11_0000;

/// A set of code points, surrogates included, as the sorted points at which membership changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CharSet(Vec<u32>);

impl CharSet {
    pub fn range(first: u32, last: u32) -> Self {
        Self(vec![first, last + 1])
    }

    pub fn single(point: u32) -> Self {
        Self::range(point, point)
    }

    pub fn all() -> Self {
        Self(vec![0, END])
    }

    /// From the first and last character of each range, in order: `"09az"`.
    pub fn of(ranges: &str) -> Self {
        Self(ranges.chars().zip([0, 1].into_iter().cycle()).map(|(end, past)| u32::from(end) + past).collect())
    }

    /// What `.` matches by default: all but the line terminators.
    pub fn dot() -> Self {
        Self(Self::DOT.to_vec())
    }

    const DOT: [u32; 10] = [0, 0x0a, 0x0b, 0x0d, 0x0e, 0x85, 0x86, 0x2028, 0x202a, END];

    pub fn is_dot(&self) -> bool {
        self.0 == Self::DOT
    }

    /// Adds `start..end`, which must come after all that the set holds.
    pub fn push(&mut self, start: u32, end: u32) {
        match self.0.last_mut() {
            Some(last) if *last == start => *last = end,
            _ => self.0.extend([start, end]),
        }
    }

    #[inline]
    pub fn contains(&self, point: u32) -> bool {
        self.0.partition_point(|&edge| edge <= point) % 2 == 1
    }

    /// The points at which membership changes: each range's first, then one past its last.
    pub fn edges(&self) -> &[u32] {
        &self.0
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a || b)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a && b)
    }

    pub fn complement(&self) -> Self {
        Self::all().combine(self, |a, b| a && !b)
    }

    #[inline(never)]
    fn combine(&self, other: &Self, keep: fn(bool, bool) -> bool) -> Self {
        let (mut edges, mut ours, mut theirs) = (Vec::new(), 0, 0);
        while let Some(&edge) = self.0.get(ours).into_iter().chain(other.0.get(theirs)).min() {
            ours += usize::from(self.0.get(ours) == Some(&edge));
            theirs += usize::from(other.0.get(theirs) == Some(&edge));
            if keep(ours % 2 == 1, theirs % 2 == 1) != (edges.len() % 2 == 1) {
                edges.push(edge);
            }
        }
        Self(edges)
    }
}

pub fn is_line_terminator(point: u32) -> bool {
    matches!(point, 0x0a | 0x0d | 0x85 | 0x2028 | 0x2029)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_merge_adjacent_ranges() {
        assert_eq!(CharSet::of("ac").union(&CharSet::of("df")), CharSet::of("af"));
        assert_eq!(CharSet::of("az").intersection(&CharSet::of("mm").complement()), CharSet::of("alnz"));
        assert_eq!(CharSet::all().complement(), CharSet::default());
    }

    #[test]
    fn dot_is_all_but_the_line_terminators() {
        let dot = CharSet::dot();
        assert!((0..0x3000).all(|point| dot.contains(point) != is_line_terminator(point)));
    }
}
