//! A role pattern as its author typed it.

/// Each character that is outside escapes, classes, counts and quoted runs, with its byte offset. A character that
/// comes straight after one of those has `\0` as the one before it.
pub(super) fn bare_characters(source: &str) -> Vec<Bare> {
    let (mut bare, mut before, mut depth) = (Vec::new(), '\0', 0usize);
    let mut characters = source.char_indices().peekable();
    while let Some((offset, character)) = characters.next() {
        match character {
            '\\' if characters.next().is_some_and(|(_, escaped)| escaped == 'Q') => {
                while characters
                    .next()
                    .is_some_and(|(_, c)| c != '\\' || characters.next_if(|(_, c)| *c == 'E').is_none())
                {
                }
            }
            '\\' => {}
            '[' | '{' => depth += 1,
            ']' | '}' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            _ => {
                bare.push(Bare { offset, character, before, after: characters.peek().map(|(_, after)| *after) });
                before = character;
                continue;
            }
        }
        before = '\0';
    }
    bare
}

#[derive(Clone, Copy)]
pub(super) struct Bare {
    pub offset: usize,
    pub character: char,
    pub before: char,
    pub after: Option<char>,
}

/// `source` with each bare character that `replace` has a replacement for replaced.
pub(super) fn rewrite(source: &str, replace: &dyn Fn(Bare) -> Option<&'static str>) -> String {
    let mut rewritten = source.to_owned();
    for bare in bare_characters(source).into_iter().rev() {
        if let Some(replacement) = replace(bare) {
            rewritten.replace_range(bare.offset..bare.offset + bare.character.len_utf8(), replacement);
        }
    }
    rewritten
}
