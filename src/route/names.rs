//! From an item's name as typed in a URL to its name as stored, which is what patterns and matrices see.

use crate::engine::Policy;

/// What a multibranch project escapes in the names of its children.
const ESCAPES: [(char, &str); 7] =
    [('%', "%25"), ('#', "%23"), ('/', "%2F"), ('?', "%3F"), ('[', "%5B"), (']', "%5D"), ('\\', "%5C")];

/// The full name of the item that `token` reaches in `folder`; `None` where that cannot be told.
pub(super) fn stored_name(policy: &Policy, folder: &str, token: &str) -> Option<String> {
    if folder.is_empty() {
        return (!token.contains('/')).then(|| policy.item_ignoring_case(token).unwrap_or(token).to_owned());
    }
    let (unescaped, escaped) = (unescape(token), escape(token));
    let spellings = [token, &unescaped, &escaped].into_iter().filter(|spelling| !spelling.contains('/'));
    let full_names: Vec<String> = spellings.map(|spelling| format!("{folder}/{spelling}")).collect();
    if let Some(known) = full_names.iter().find_map(|full_name| policy.item_ignoring_case(full_name)) {
        return Some(known.to_owned());
    }
    // With no declared item to go by: a token that is a possible stored name is taken as one, unless it may be
    // another one escaped twice.
    match escape(&unescaped) == token {
        true if token.contains("%25") => None,
        true => Some(format!("{folder}/{token}")),
        false if token.contains('%') => None,
        false => Some(format!("{folder}/{escaped}")),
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
