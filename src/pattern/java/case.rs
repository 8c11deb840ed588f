//! What a character or a range matches when case is ignored.

use crate::pattern::set::CharSet;
use crate::pattern::tree::Case;
use crate::pattern::unicode;

/// For a character on its own, or in a class.
pub fn single(point: u32, case: Case) -> CharSet {
    let has_no_case = || unicode::cases(point).upper == unicode::cases(point).folded;
    if case == Case::Unicode && has_no_case() { CharSet::single(point) } else { in_text(point, case) }
}

/// For one of several literal characters in a row. Here alone, `ß` also matches `ẞ`.
pub fn in_text(point: u32, case: Case) -> CharSet {
    // Of ASCII, only these have a third form, such as the Kelvin sign.
    let folds_beyond_ascii = point >= 0x80 || b"iks".contains(&(point as u8).to_ascii_lowercase());
    match case {
        Case::Unicode if folds_beyond_ascii => {
            let folded = unicode::cases(point).folded;
            unicode::cased_where(|cases| cases.folded == folded).union(&CharSet::single(folded))
        }
        Case::Unicode => range(point, point, Case::Ascii),
        _ => range(point, point, case),
    }
}

pub fn range(first: u32, last: u32, case: Case) -> CharSet {
    let mut set = CharSet::range(first, last);
    match case {
        Case::Exact => {}
        Case::Ascii => {
            for (a, z) in [(b'A', b'Z'), (b'a', b'z')] {
                let (first, last) = (first.max(a.into()), last.min(z.into()));
                if first <= last {
                    set = set.union(&CharSet::range(first ^ 0x20, last ^ 0x20));
                }
            }
        }
        Case::Unicode => {
            let within = |point| (first..=last).contains(&point);
            set = set.union(&unicode::cased_where(|cases| within(cases.upper) || within(cases.folded)));
        }
    }
    set
}
