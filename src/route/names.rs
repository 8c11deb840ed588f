//! From an item's name as typed in a URL to its name as stored, which is what patterns and matrices see.

use crate::engine::Policy;

/// What a multibranch project escapes in the names of its children.
const ESCAPES: [(char, &str); 7] =
    [('%', "%25"), ('#', "%23"), ('/', "%2F"), ('?', "%3F"), ('[', "%5B"), (']', "%5D"), ('\\', "%5C")];

/// Turns `item`, a folder's full name or nothing, into the full name of what `token` reaches there. True if that is
/// only a guess.
pub(super) fn descend(policy: &Policy, item: &mut String, token: &str) -> bool {
    let at_root = item.is_empty();
    for &byte in token.as_bytes() {
        let is_escaped = || !byte.is_ascii_alphanumeric() && ESCAPES.iter().any(|(plain, _)| *plain as u8 == byte);
        if byte == b'/' || (!at_root && is_escaped()) {
            let is_guess;
            (*item, is_guess) = if at_root { (escape(token), true) } else { branch_name(policy, item, token) };
            return is_guess;
        }
    }
    if !at_root {
        item.push('/');
    }
    item.push_str(token);
    if let Some(known) = policy.item_ignoring_case(item) {
        item.clear();
        item.push_str(known);
    }
    false
}

/// For a token with one of `ESCAPES`: the full name, and whether it is a guess.
fn branch_name(policy: &Policy, folder: &str, token: &str) -> (String, bool) {
    let inside = |name: &str| folder.to_owned() + "/" + name;
    let (unescaped, escaped) = (unescape(token), escape(token));
    let mut spellings = [token, &unescaped, &escaped].into_iter().filter(|spelling| !spelling.contains('/'));
    if let Some(known) = spellings.find_map(|spelling| policy.item_ignoring_case(&inside(spelling))) {
        return (known.to_owned(), false);
    }
    // With no declared item to go by, a token that is a possible stored name is taken as one, though one with `%25`
    // may be another name escaped twice.
    match escape(&unescaped) == token {
        true => (inside(token), token.contains("%25")),
        false => (inside(&escaped), token.contains('%')),
    }
}

fn escape(name: &str) -> String {
    ESCAPES.iter().fold(name.to_owned(), |name, (plain, escaped)| name.replace(*plain, escaped))
}

fn unescape(name: &str) -> String {
    ESCAPES
        .iter()
        .rev()
        .fold(name.to_owned(), |name, (plain, escaped)| name.replace(escaped, plain.encode_utf8(&mut [0; 4])))
}
