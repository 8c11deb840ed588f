//! The name being matched, as UTF-16. A lookbehind can start inside a surrogate pair, and then sees half of it.

use crate::pattern::set::is_line_terminator;
use crate::pattern::tree::{Anchor, Case, Lines, Reach};
use crate::pattern::unicode;

#[derive(Clone, Copy)]
pub struct Subject<'a>(pub &'a [u16]);

pub fn width(point: u32) -> u32 {
    1 + u32::from(point > 0xffff)
}

impl Subject<'_> {
    pub fn len(self) -> u32 {
        self.0.len() as u32
    }

    fn unit(self, at: u32) -> Option<u32> {
        self.0.get(at as usize).map(|&unit| unit.into())
    }

    /// The code point that starts at `at`.
    #[inline]
    pub fn point(self, at: u32) -> Option<u32> {
        let unit = self.unit(at)?;
        Some(match unit {
            0xd800..0xdc00 => 0x1_0000 + ((unit & 0x3ff) << 10 | self.unit(at + 1)? & 0x3ff),
            _ => unit,
        })
    }

    /// Where the code point that ends at `at` starts.
    pub fn back(self, at: u32) -> u32 {
        at.saturating_sub(if matches!(self.unit(at.wrapping_sub(1)), Some(0xdc00..0xe000)) { 2 } else { 1 })
    }

    /// Whether the anchor holds. `work` counts the characters looked at beyond the neighbours.
    pub fn is_at(self, anchor: Anchor, at: u32, work: &mut usize) -> bool {
        let (before, after) = (self.unit(at.wrapping_sub(1)), self.unit(at));
        let ends_line = |unit: Option<u32>, lines| match lines {
            Lines::Unix => unit == Some(0x0a),
            Lines::Any => unit.is_some_and(is_line_terminator) && (before, after) != (Some(0x0d), Some(0x0a)),
        };
        match anchor {
            Anchor::Start => at == 0,
            Anchor::End => after.is_none(),
            Anchor::LineStart(lines) => after.is_some() && (at == 0 || ends_line(before, lines)),
            Anchor::LineEnd(lines) => after.is_none() || ends_line(after, lines),
            Anchor::LastLineEnd(lines) => match self.0.get(at as usize..) {
                Some([]) => true,
                Some([_] | [0x0d, 0x0a]) => ends_line(after, lines),
                _ => false,
            },
            Anchor::WordBoundary(wanted) => {
                let left = at > 0 && self.is_word(self.back(at), at - 1, work);
                (left != self.is_word(at, at, work)) == wanted
            }
        }
    }

    /// Whether the code point at `at` is an ASCII word character, or a mark whose base, looked for by units from
    /// `base`, is any letter or digit.
    fn is_word(self, at: u32, base: u32, work: &mut usize) -> bool {
        let Some(point) = self.point(at) else { return false };
        if !unicode::is_mark(point) {
            return u8::try_from(point).is_ok_and(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        }
        let mut earlier = (0..=base).rev().filter_map(|at| self.point(at)).inspect(|_| *work += 1);
        earlier.find(|&point| !unicode::is_mark(point)).is_some_and(unicode::is_letter_or_digit)
    }

    /// Whether the text of `start..end` comes again at `at`.
    pub fn repeats(self, start: u32, end: u32, at: u32, case: Case) -> bool {
        let fold = |point: u32| match case {
            Case::Unicode => unicode::cases(point).folded,
            Case::Ascii if (0x41..=0x5a).contains(&point) => point | 0x20,
            _ => point,
        };
        let mut offset = 0;
        while start + offset < end {
            match (self.point(start + offset), self.point(at + offset)) {
                (Some(old), Some(new)) if fold(old) == fold(new) => offset += width(old),
                _ => return false,
            }
        }
        true
    }

    /// The nearest and the farthest start of a lookbehind that ends at `at`, if there is any.
    pub fn starts(self, at: u32, reach: Reach, work: &mut usize) -> Option<(u32, u32)> {
        let mut start = |distance: i32| {
            if !reach.in_code_points {
                return (at as i32).wrapping_sub(distance);
            }
            // Java measures a distance that has overflowed forwards, and then goes back by as much.
            let mut moved = at;
            for _ in 0..distance.checked_abs().unwrap_or(0).min(self.len() as i32) {
                moved = if distance > 0 { self.back(moved) } else { moved + self.point(moved).map_or(0, width) };
                *work += 1;
            }
            at as i32 - moved.abs_diff(at) as i32
        };
        let (nearest, farthest) = (start(reach.min), start(reach.max).max(0));
        (nearest >= farthest).then_some(((nearest as u32).min(at), farthest as u32))
    }
}
