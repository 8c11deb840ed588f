//! Recognising what people load by mistake.

use crate::diagnostic::{Code, Error};
use crate::syntax::SourceText;

/// The error for a syntax error at `offset`, if it comes of copying the text from a web page or a chat.
pub fn paste_damage(source: &SourceText, offset: usize) -> Option<Error> {
    let (start, problem) = if source.after(offset).starts_with("```") {
        (offset, "this is a Markdown code fence; remove it")
    } else {
        // The parser stumbles on the line with the character, or on the next.
        let from = source.text.get(..offset)?.rmatch_indices('\n').nth(1).map_or(0, |(start, _)| start);
        let to = offset + source.after(offset).lines().next().map_or(0, str::len);
        let near = source.text.get(from..to)?;
        let found = near.find(":\u{a0}").or_else(|| near.find("\n\u{a0}"))?;
        (from + found + 1, "this is a no-break space; replace it with a plain one")
    };
    Some(Error::new(Code::SyntaxError, problem).at(&source.place(start)))
}

pub fn is_markup(text: &str) -> bool {
    text.trim_ascii_start().starts_with('<')
}

/// The error for a text that is a web page.
pub fn web_page(text: &str) -> Option<Error> {
    let start = text.trim_ascii_start().as_bytes();
    let starts_with =
        |tag: &&str| start.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag.as_bytes()));
    ["<!doctype html", "<html", "<head", "<body"].iter().any(starts_with).then(web_page_error)
}

pub fn web_page_error() -> Error {
    let message = "this is an HTML page, probably a login or error page; download the file again with an API token";
    Error::new(Code::UnsupportedFormat, message)
}

/// Whether `text` holds the lower-case `word`, in any case.
pub fn mentions(text: &str, word: &str) -> bool {
    text.as_bytes().windows(word.len()).any(|window| window.eq_ignore_ascii_case(word.as_bytes()))
}
