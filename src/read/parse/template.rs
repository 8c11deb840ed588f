//! The tags of templates: Helm's `{{ … }}`, and those of Jinja and ERB.

use std::ops::Range;

use crate::diagnostic::{Code, Error};
use crate::syntax::SourceText;

/// How a template's tags open and close, and what a message calls the template.
const TEMPLATE_TAGS: [(&str, &str, &str); 5] = [
    ("{%", "%}", "a Jinja"),
    ("<%", "%>", "an ERB"),
    ("{{-", "}}", "a Go (Helm)"),
    ("{{ .", "}}", "a Go (Helm)"),
    ("{{", "}}", "a Jinja or Go"),
];

/// The first template tag in `text`, with its offset and the kind of template.
pub fn template_tag(text: &str) -> Option<(usize, &'static str)> {
    if !text.bytes().any(|byte| byte == b'{' || byte == b'<') {
        return None;
    }
    TEMPLATE_TAGS.iter().find_map(|&(open, close, kind)| Some((tags(text, open, close).next()?.bytes.start, kind)))
}

pub fn template_error(kind: &str) -> Error {
    let message = format!("this is {kind} template, not a configuration; render it and load the result");
    Error::new(Code::UnsupportedFormat, message)
}

/// The error for a syntax error at `offset`, if a template tag on that line or on a line of its own explains it.
pub fn template_near(source: &SourceText, offset: usize) -> Option<Error> {
    let mut start = 0;
    source.text.split_inclusive('\n').find_map(|line| {
        let line_start = start;
        start += line.len();
        let (column, kind) = template_tag(line)?;
        let stands_alone = line.get(..column)?.trim_ascii().is_empty();
        (stands_alone || (line_start..=start).contains(&offset))
            .then(|| template_error(kind).at(&source.place(line_start + column)))
    })
}

/// One tag, from its opening mark to its closing one.
pub struct Tag<'t> {
    pub bytes: Range<usize>,
    /// What stands between the marks.
    pub inside: &'t str,
    /// For Go's ``{{ `text` }}``, the text, which may itself hold a closing mark.
    pub literal: Option<&'t str>,
}

/// The tags with these marks, in order. It stops at one that is never closed.
pub fn tags<'t>(text: &'t str, open: &'t str, close: &'t str) -> impl Iterator<Item = Tag<'t>> {
    let mut done = 0;
    std::iter::from_fn(move || {
        let start = done + text.get(done..)?.find(open)?;
        let after_open = text.get(start + open.len()..)?;
        let quoted = after_open.trim_ascii_start().strip_prefix('`').and_then(|literal| literal.split_once('`'));
        let (_, after_close) = quoted.map_or(after_open, |(_, after_quote)| after_quote).split_once(close)?;
        done = text.len() - after_close.len();
        let inside = text.get(start + open.len()..done - close.len())?;
        Some(Tag { bytes: start..done, inside, literal: quoted.map(|(literal, _)| literal) })
    })
}

/// `text` with each of Helm's tags blotted out, so that it parses as YAML with the same places.
pub fn without_actions(text: &str) -> String {
    let mut plain = text.to_owned();
    for Tag { bytes, .. } in tags(text, "{{", "}}") {
        let before = plain.get(..bytes.start).and_then(|before| before.rsplit('\n').next());
        let after = text.get(bytes.end..).and_then(|after| after.lines().next());
        let is_alone = [before, after].iter().flatten().all(|rest_of_line| rest_of_line.trim().is_empty());
        plain.replace_range(bytes.clone(), &if is_alone { " " } else { "x" }.repeat(bytes.len()));
    }
    plain
}
