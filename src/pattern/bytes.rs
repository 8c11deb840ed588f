//! Tests on names, eight bytes at a time: in wasm, `memcmp` is a call to a loop over single bytes.

use super::set::is_line_terminator;

#[inline]
pub fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    let Some(start) = text.get(..prefix.len()) else { return false };
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes);
    let (Some(our_end), Some(their_end)) = (start.last_chunk(), prefix.last_chunk()) else {
        // From the end, where the names of siblings differ.
        return start.iter().zip(prefix).rev().all(|(a, b)| a == b);
    };
    word(our_end) == word(their_end)
        && start.as_chunks().0.iter().zip(prefix.as_chunks().0).all(|(a, b)| word(a) == word(b))
}

/// Whether all of `text` is ASCII from `0x0e` up, and so holds no line terminator and no mark.
#[inline]
pub fn is_plain(text: &[u8]) -> bool {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let flags = |bytes: &[u8; 8]| {
        let word = u64::from_le_bytes(*bytes);
        word | word.wrapping_sub(0x0e * EACH_BYTE)
    };
    match text.last_chunk() {
        Some(end) => {
            text.as_chunks().0.iter().fold(flags(end), |all, bytes| all | flags(bytes)) & (0x80 * EACH_BYTE) == 0
        }
        None => text.iter().all(|byte| (0x0e..0x80).contains(byte)),
    }
}

/// Whether `.*` matches `name` from byte `start` on.
#[inline]
pub fn is_one_line(name: &str, start: usize) -> bool {
    is_plain(name.as_bytes()) || has_no_terminator(name.get(start..).unwrap_or_default())
}

#[inline(never)]
fn has_no_terminator(text: &str) -> bool {
    !text.chars().any(|c| is_line_terminator(c.into()))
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
