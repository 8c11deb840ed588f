//! Lists of words, as the table writes them, and the words that Stapler follows from one object to another.

/// Words that lead to an item or to Jenkins itself by a way that the table does not follow.
const DETOURS: &str = "parent,owner,itemGroup,primaryView,job,itemByFullName,jobCaseInsensitive,script,scriptText";
/// More words that may lead to another object, and so to other checks.
const WAYS_OUT: &str = "jenkins,hudson,instance,context,user,my-views,descriptor,descriptorByName,item,run,\
    failedSinceRun";

/// Whether the end of a path may leave the object that it starts at.
pub(super) fn leads_on(tail: &[&str]) -> bool {
    takes_detour(tail) || tail.iter().any(|token| is_listed(WAYS_OUT, token))
}

/// Whether the end of a path may be another spelling of any other path.
pub(super) fn takes_detour(tail: &[&str]) -> bool {
    matches!(tail, ["item", ..]) || tail.iter().any(|token| is_listed(DETOURS, token))
}

/// One of 64 bits, chosen by a hash of the word.
pub(super) fn mark(word: &str) -> u64 {
    let mut hash = 0_u32;
    for &byte in word.as_bytes() {
        hash = (hash ^ u32::from(byte)).wrapping_mul(0x9e37_79b1);
    }
    1 << (hash >> 26)
}

/// Whether `word` is one of the comma-separated `list`. A plain loop, since `split` is slow in a build for size.
pub(super) fn is_listed(list: &str, word: &str) -> bool {
    const DIFFERS: usize = usize::MAX;
    let mut matched = 0;
    for &byte in list.as_bytes() {
        matched = match word.as_bytes().get(matched) {
            None if byte == b',' && matched != DIFFERS => return true,
            _ if byte == b',' => 0,
            Some(&next) if next == byte => matched + 1,
            _ => DIFFERS,
        };
    }
    matched == word.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_word_is_listed() {
        for word in ["", "a", "ab", "abc", "abcd", "b", "bc", "c", "ab,c", "c,", ","] {
            for list in ["ab,c", "abc", "c,abc,a", ""] {
                assert_eq!(is_listed(list, word), list.split(',').any(|listed| listed == word), "{word} in {list}");
            }
        }
    }
}
