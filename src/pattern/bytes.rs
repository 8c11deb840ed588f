//! Tests on names, a word at a time. In wasm, `memcmp` is a call to a loop over single bytes, and a build for size
//! does not inline iterator adapters, so these are plain loops.

use super::set::is_line_terminator;

#[inline(always)]
pub fn starts_with(text: &[u8], mut prefix: &[u8]) -> bool {
    let Some((mut text, _)) = text.split_at_checked(prefix.len()) else { return false };
    // The ends come first, since that is where the names of siblings differ.
    while let ([text_start @ .., a, b, c, d], [prefix_start @ .., e, f, g, h]) = (text, prefix) {
        if u32::from_le_bytes([*a, *b, *c, *d]) != u32::from_le_bytes([*e, *f, *g, *h]) {
            return false;
        }
        (text, prefix) = (text_start, prefix_start);
    }
    while let ([text_start @ .., a], [prefix_start @ .., b]) = (text, prefix) {
        if a != b {
            return false;
        }
        (text, prefix) = (text_start, prefix_start);
    }
    true
}

/// Whether all of `text` is ASCII from `0x0e` up, and so holds no line terminator and no mark.
#[inline(always)]
pub fn is_plain(mut text: &[u8]) -> bool {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let mut flags = 0;
    if let Some(end) = text.last_chunk() {
        let mut word = u64::from_le_bytes(*end);
        loop {
            flags |= word | word.wrapping_sub(0x0e * EACH_BYTE);
            let Some((start, rest)) = text.split_first_chunk() else { break };
            (word, text) = (u64::from_le_bytes(*start), rest);
        }
    } else {
        while let [byte, rest @ ..] = text {
            flags |= u64::from(byte | byte.wrapping_sub(0x0e));
            text = rest;
        }
    }
    flags & (0x80 * EACH_BYTE) == 0
}

/// Whether `.*` matches `name` from byte `start` on.
#[inline(always)]
pub fn is_one_line(name: &str, start: usize) -> bool {
    is_plain(name.as_bytes()) || has_no_terminator(name, start)
}

#[inline(never)]
fn has_no_terminator(name: &str, start: usize) -> bool {
    !name.get(start..).unwrap_or_default().chars().any(|c| is_line_terminator(c.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_counts_at_every_place() {
        for length in 1..26 {
            let plain = vec![b'a'; length];
            assert!(starts_with(&plain, &plain) && !starts_with(&plain[1..], &plain));
            for (place, byte) in (0..length).flat_map(|place| (0..=255).map(move |byte| (place, byte))) {
                let mut text = plain.clone();
                text[place] = byte;
                assert_eq!(is_plain(&text), (0x0e..0x80).contains(&byte));
                assert_eq!(starts_with(&text, &plain), byte == b'a');
            }
        }
    }
}
