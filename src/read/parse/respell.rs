//! YAML that Jenkins' parser takes and ours, which keeps to YAML 1.2, does not. It is respelt with the same meaning.

use std::rc::Rc;

use crate::limits;
use crate::read::parse::Excerpt;
use crate::syntax::{SourceText, json};

/// `source` without what the parser reported as `problem` at `offset`; `None` if Jenkins would not take it either.
pub fn respell(source: &Rc<SourceText>, offset: usize, problem: &str) -> Option<Rc<SourceText>> {
    let (before, rest) = source.text.split_at_checked(offset)?;
    let deepest = before.lines().map(|line| line.len() - line.trim_start_matches([' ', '-']).len()).max();
    let indentation = " ".repeat(deepest.unwrap_or_default() + 2);
    let mut excerpt = Excerpt::new(0);
    excerpt.text.push_str(before);
    let is_quoted =
        problem.ends_with("indentation in quoted scalar") || problem.ends_with("Unicode character escape code");
    let length = if is_quoted {
        quoted_length(rest)?
    } else if problem.ends_with("invalid indentation") || problem.ends_with("indentation in flow construct") {
        // No flow collection ends before a closing bracket, and inside one indentation means nothing.
        excerpt.text.push_str(&indentation);
        rest.find([']', '}'])?
    } else if problem.ends_with("other tokens by whitespace") && rest.starts_with('#') {
        excerpt.text.push(' ');
        0
    } else {
        return None;
    };
    let mut done = 0;
    while let Some(next) = rest.get(done..length).filter(|next| !next.is_empty()) {
        excerpt.continue_from(offset + done);
        let escape = json::unescape(next).filter(|_| is_quoted && rest.starts_with('"') && next.starts_with('\\'));
        let c = next.chars().next()?;
        let length = escape.map_or(c.len_utf8(), |(_, length)| length);
        match escape {
            Some((pair, _)) if pair.len_utf16() == 2 => {
                excerpt.push_respelt(pair.encode_utf8(&mut [0; 4]), offset + done..offset + done + length)
            }
            _ => excerpt.text.push_str(next.get(..length)?),
        }
        if c == '\n' {
            excerpt.text.push_str(&indentation);
        }
        if excerpt.text.len() > limits::EXPANSION_BYTES {
            return None;
        }
        done += length;
    }
    excerpt.continue_from(offset + length);
    excerpt.text.push_str(rest.get(length..)?);
    (excerpt.text != source.text).then(|| excerpt.inside(source))
}

/// The length of the quoted scalar that `text` starts with.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    let quote = text.bytes().next().filter(|quote| b"\"'".contains(quote))?;
    let mut length = 1;
    loop {
        length += match (quote, text.as_bytes().get(length..)?) {
            (b'"', [b'\\', _, ..]) | (b'\'', [b'\'', b'\'', ..]) => 2,
            (_, [byte, ..]) if *byte == quote => return Some(length + 1),
            _ => 1,
        };
    }
}
