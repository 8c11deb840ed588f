//! From an item's name as typed in a URL to its name as stored, which is what patterns and matrices see.

use crate::engine::Policy;

/// What a multibranch project escapes in the names of its children.
const ESCAPES: [(char, &str); 7] =
    [('%', "%25"), ('#', "%23"), ('/', "%2F"), ('?', "%3F"), ('[', "%5B"), (']', "%5D"), ('\\', "%5C")];

/// The full name of the item that `token` reaches in `folder`, and whether that is only a guess.
pub(super) fn stored_name(policy: &Policy, folder: &str, token: &str) -> (String, bool) {
    if folder.is_empty() {
        return match token.contains('/') {
            true => (escape(token), true),
            false => (policy.item_ignoring_case(token).unwrap_or(token).to_owned(), false),
        };
    }
    let inside = |name: &str| folder.to_owned() + "/" + name;
    if !token.bytes().any(|byte| ESCAPES.iter().any(|(plain, _)| *plain as u8 == byte)) {
        let typed = inside(token);
        return (policy.item_ignoring_case(&typed).map_or(typed, str::to_owned), false);
    }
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
