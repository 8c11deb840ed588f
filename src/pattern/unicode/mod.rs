//! General categories and simple case mappings, as Java has them. `scripts/jdk/UnicodeTables.java` writes the tables.

use std::sync::OnceLock;

use super::set::CharSet;

/// Two letters for each category, in the order of Java's `Character.getType`, which skips one number.
const CATEGORY_NAMES: &[u8] = b"CnLuLlLtLmLoMnMeMcNdNlNoZsZlZpCcCf--CoCsPdPsPePcPoSmScSkSoPiPf";

/// The numbers of a LEB128 stream.
fn numbers(table: &'static [u8]) -> impl Iterator<Item = u32> {
    let encoded = table.split_inclusive(|byte| byte & 0x80 == 0);
    encoded.map(|bytes| bytes.iter().rev().fold(0, |number, byte| number << 7 | u32::from(byte & 0x7f)))
}

/// The code points in any of these categories (`Lu`) or families of categories (`L`).
pub fn categories(names: &[&str]) -> CharSet {
    let is_named = |category: &[u8]| names.iter().any(|name| category.starts_with(name.as_bytes()));
    let wanted = CATEGORY_NAMES.chunks(2).rev().fold(0, |bits, category| bits << 1 | u32::from(is_named(category)));
    let (mut set, mut start) = (CharSet::default(), 0);
    let mut table = numbers(include_bytes!("categories.bin"));
    while let (Some(length), Some(category)) = (table.next(), table.next()) {
        if wanted >> category & 1 == 1 {
            set.push(start, start + length);
        }
        start += length;
    }
    set
}

/// Whether `point` is a non-spacing mark, which `\b` counts as part of the letter or digit before it.
pub fn is_mark(point: u32) -> bool {
    static MARKS: OnceLock<CharSet> = OnceLock::new();
    point >= 0x300 && MARKS.get_or_init(|| categories(&["Mn"])).contains(point)
}

pub fn is_letter_or_digit(point: u32) -> bool {
    static LETTERS_AND_DIGITS: OnceLock<CharSet> = OnceLock::new();
    LETTERS_AND_DIGITS.get_or_init(|| categories(&["L", "Nd"])).contains(point)
}

/// A code point's simple case mappings.
#[derive(Clone, Copy)]
pub struct Cases {
    pub point: u32,
    pub upper: u32,
    /// The lower case of the upper case, by which `(?iu)` compares.
    pub folded: u32,
}

/// Every code point that a mapping changes, in order.
fn cased() -> &'static [Cases] {
    static CASED: OnceLock<Vec<Cases>> = OnceLock::new();
    CASED.get_or_init(|| {
        let (mut cased, mut point) = (Vec::new(), 0u32);
        let mut table = numbers(include_bytes!("cases.bin"));
        while let (Some(gap), Some(upper), Some(folded)) = (table.next(), table.next(), table.next()) {
            point += gap;
            let moved = |zigzag: u32| point.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
            cased.push(Cases { point, upper: moved(upper), folded: moved(folded) });
        }
        cased
    })
}

pub fn cases(point: u32) -> Cases {
    let cased = cased();
    let found = cased.get(cased.partition_point(|cases| cases.point < point)).filter(|cases| cases.point == point);
    found.copied().unwrap_or(Cases { point, upper: point, folded: point })
}

/// `name` as Java's `CASE_INSENSITIVE_ORDER` sees it.
pub fn fold_case(name: &str) -> String {
    let fold = |c: char| {
        if c.is_ascii() { c.to_ascii_lowercase() } else { char::from_u32(cases(c.into()).folded).unwrap_or(c) }
    };
    name.chars().map(fold).collect()
}

/// `name` in lower case, as a security realm compares names. Java's tables keep Rust's own out of the wasm.
pub fn lower_case(name: &str) -> String {
    let mut lower = String::with_capacity(name.len());
    for (offset, c) in name.char_indices() {
        match c {
            _ if c.is_ascii() => lower.push(c.to_ascii_lowercase()),
            'İ' => lower.push_str("i\u{307}"),
            'Σ' if ends_word(name, offset) => lower.push('ς'),
            _ => {
                let Cases { point, upper, folded } = cases(c.into());
                // `folded` would also change a letter that is in lower case already, as `ſ` is.
                let is_capital = point == upper || "ǅǈǋǲ".contains(c);
                lower.push(char::from_u32(folded).filter(|_| is_capital).unwrap_or(c));
            }
        }
    }
    lower
}

/// Whether the `Σ` at `offset` has a letter with case before it and none after it, marks and inner punctuation aside.
fn ends_word(name: &str, offset: usize) -> bool {
    let Some((before, rest)) = name.split_at_checked(offset) else { return false };
    let counts = |c: &char| !is_mark((*c).into()) && !".:'’".contains(*c);
    let has_case = |c: char| cases(c.into()).upper != cases(c.into()).folded;
    before.chars().rfind(counts).is_some_and(has_case) && !rest.chars().skip(1).find(counts).is_some_and(has_case)
}

/// The code points that a mapping changes and that pass `test`.
pub fn cased_where(test: impl Fn(&Cases) -> bool) -> CharSet {
    let mut set = CharSet::default();
    cased().iter().filter(|cases| test(cases)).for_each(|cases| set.push(cases.point, cases.point + 1));
    set
}

/// The other characters that are `c` in some case: for `k`, `K` and the Kelvin sign.
pub fn other_cases(c: char) -> impl Iterator<Item = char> {
    let folded = cases(c.into()).folded;
    let alike = cased().iter().filter(move |cases| cases.folded == folded);
    alike.filter_map(|cases| char::from_u32(cases.point)).filter(move |&other| other != c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_families_cover_every_code_point() {
        assert_eq!(categories(&["L", "M", "N", "Z", "C", "P", "S"]), CharSet::all());
        assert_eq!(categories(&["Cs"]), CharSet::range(0xd800, 0xdfff));
        assert!(categories(&["Pf"]).contains('»'.into()));
    }

    #[test]
    fn lower_case_is_the_standard_librarys_for_every_character_that_java_knows() {
        let unassigned = categories(&["Cn"]);
        for c in ('\0'..=char::MAX).filter(|&c| !unassigned.contains(c.into())) {
            assert_eq!(lower_case(&c.to_string()), c.to_lowercase().to_string(), "{c:?}");
        }
        for name in ["ΟΔΟΣ", "ΟΔΟΣ Α", "ΟΔΟΣ.Α", "ΟΔΟΣ-Α", "Σ", "ΑΣΑ", "Α\u{301}Σ", "1Σ", "ΝΙΚΟΣ@CORP"]
        {
            assert_eq!(lower_case(name), name.to_lowercase());
        }
    }

    #[test]
    fn case_mappings_are_the_simple_ones() {
        let mapped = |c: char| [cases(c.into()).upper, cases(c.into()).folded].map(|p| char::from_u32(p).unwrap());
        assert_eq!(['ß', 'ς', 'İ', '1'].map(mapped), [['ß', 'ß'], ['Σ', 'σ'], ['İ', 'i'], ['1', '1']]);
    }
}
