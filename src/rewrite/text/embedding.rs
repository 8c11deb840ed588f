//! Text inside a YAML string, as JCasC is in Helm values and Job DSL is in JCasC.

use std::ops::Range;

use super::splice::Splice;
use crate::diagnostic::Result;
use crate::rewrite::step::cannot;
use crate::syntax::json;

pub enum Embedding {
    /// After `|` or `>`, or unquoted. The inner text is the outer one from here on, indentation and all.
    Verbatim(usize),
    /// In these quotes. For each byte of the inner text, and for its end, where the outer one has it.
    Quoted(char, Vec<usize>),
}

impl Embedding {
    /// The text in the scalar at these bytes of `outer`.
    pub fn open(outer: &str, scalar: Range<usize>) -> (Self, String) {
        let written = outer.get(scalar.clone()).unwrap_or_default();
        let Some(quote) = written.chars().next().filter(|c| matches!(c, '"' | '\'')) else {
            let header = if written.starts_with(['|', '>']) { written.find(['\r', '\n']).unwrap_or(0) } else { 0 };
            return (Self::Verbatim(scalar.start + header), written.get(header..).unwrap_or_default().to_owned());
        };
        let (mut text, mut offsets, mut done) = (String::new(), Vec::new(), 1);
        while let Some(rest) = written.get(done..written.len() - 1).filter(|rest| !rest.is_empty()) {
            let (c, length) = next_character(rest, quote);
            text.extend(c);
            offsets.resize(text.len(), scalar.start + done);
            done += length;
        }
        offsets.push(scalar.end - 1);
        (Self::Quoted(quote, offsets), text)
    }

    pub fn inward(&self, bytes: &Range<usize>) -> Range<usize> {
        let inward = |offset: usize| match self {
            Self::Verbatim(start) => offset.saturating_sub(*start),
            Self::Quoted(_, offsets) => offsets.partition_point(|&outer| outer < offset),
        };
        inward(bytes.start)..inward(bytes.end)
    }

    pub fn outward(&self, bytes: &Range<usize>) -> Range<usize> {
        let outward = |offset: usize| match self {
            Self::Verbatim(start) => start + offset,
            Self::Quoted(_, offsets) => offsets.get(offset).or(offsets.last()).copied().unwrap_or_default(),
        };
        outward(bytes.start)..outward(bytes.end)
    }

    /// A splice of the inner text, as one of the outer.
    pub fn splice(&self, Splice { bytes, text }: Splice) -> Result<Splice> {
        let text = match self {
            Self::Verbatim(_) => text,
            Self::Quoted('"', _) => {
                let mut escaped = String::new();
                crate::write::yaml::write_escaped(&mut escaped, &text, '"');
                escaped
            }
            Self::Quoted(..) if text.contains('\n') => {
                return Err(cannot("it is inside a string in single quotes; write that string after `|`"));
            }
            Self::Quoted(..) => text.replace('\'', "''"),
        };
        Ok(Splice { bytes: self.outward(&bytes), text })
    }
}

/// The character that a quoted scalar's `rest` starts with, if it gives one, and the length of its spelling.
fn next_character(rest: &str, quote: char) -> (Option<char>, usize) {
    let blank = |text: &str| text.len() - text.trim_ascii_start().len();
    match (quote, rest.as_bytes()) {
        ('\'', [b'\'', ..]) => (Some('\''), 2),
        ('"', [b'\\', b'\n' | b'\r', ..]) => (None, 1 + blank(rest.get(1..).unwrap_or_default())),
        ('"', [b'\\', b' ', ..]) => (Some(' '), 2),
        // Only places matter here, so a rare escape may stand for any character.
        ('"', [b'\\', ..]) => json::unescape(rest).map_or((Some('_'), 2), |(c, length)| (Some(c), length)),
        (_, [b'\n' | b'\r', ..]) => {
            let breaks = rest.bytes().take(blank(rest)).filter(|&byte| byte == b'\n').count();
            (Some(if breaks > 1 { '\n' } else { ' ' }), blank(rest))
        }
        _ => rest.chars().next().map_or((None, 1), |c| (Some(c), c.len_utf8())),
    }
}
