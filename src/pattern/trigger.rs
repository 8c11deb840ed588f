//! A trigger restriction's pattern.

use std::borrow::Cow;
use std::sync::OnceLock;

use globset::GlobBuilder;
use regex_lite::Regex;

use super::bytes;
use super::wildcard::{self, ANY_TEXT, Piece, Wildcards};
use crate::diagnostic::{Code, Error, Result};
use crate::text::Quoted;

/// An Ant pattern over the path of an upstream job.
#[derive(Clone, Debug)]
pub struct TriggerPattern {
    /// The segments, joined by single slashes.
    path: Box<str>,
    /// How many bytes of `path` every match starts with.
    literal: usize,
    tail: Tail,
}

/// What follows the literal start.
#[derive(Clone, Debug)]
enum Tail {
    /// The pattern is empty or starts with `/`.
    Impossible,
    Nothing,
    /// `/**`
    Descendants,
    /// `**` or `**/*`, at the start of a segment.
    AnyPath,
    /// `*`
    RestOfSegment,
    /// Anything with no `?` and at most one `**`: the segments of the whole pattern before it, and those after it.
    Segments(Wildcards, Option<Wildcards>),
    /// Compiled on first use.
    Other(OnceLock<Option<Regex>>),
}

impl TriggerPattern {
    /// Fails on a `.` or `..` segment, and on a pattern that is too long.
    pub fn new(source: &str) -> Result<Self> {
        super::check_length(source)?;
        let mut column = 1;
        for segment in source.split('/') {
            if matches!(segment, "." | "..") {
                let message = format!(
                    "the pattern {} is invalid at character {column}: `{segment}` is not allowed as a segment; \
                     write the full name from the top",
                    Quoted(source)
                );
                return Err(Error::new(Code::InvalidPattern, message));
            }
            column += segment.chars().count() + 1;
        }
        let path = single_slashes(source);
        let wildcard = path.bytes().position(|byte| matches!(byte, b'*' | b'?')).unwrap_or(path.len());
        let (start, rest) = path.split_at_checked(wildcard).unwrap_or_default();
        let folder = start.strip_suffix('/');
        let (literal, tail) = match (rest, folder) {
            _ if path.is_empty() || source.starts_with('/') => ("", Tail::Impossible),
            ("", _) => (start, Tail::Nothing),
            ("*", _) => (start, Tail::RestOfSegment),
            ("**", Some(folder)) => (folder, Tail::Descendants),
            ("**" | "**/*", _) if start.is_empty() || folder.is_some() => (start, Tail::AnyPath),
            _ => (folder.unwrap_or(start), segments(&path).unwrap_or(Tail::Other(OnceLock::new()))),
        };
        Ok(Self { literal: literal.len(), tail, path: path.into() })
    }

    /// The pattern without its empty segments; `None` for one that never matches.
    pub fn path(&self) -> Option<&str> {
        Some(&*self.path).filter(|_| !matches!(self.tail, Tail::Impossible))
    }

    /// What Ant's `SelectorUtils.matchPath` answers for a full name or a `jenkins://` address.
    pub fn matches(&self, upstream: &str) -> bool {
        let upstream = single_slashes(upstream);
        let literal = self.path.as_bytes().get(..self.literal).unwrap_or_default();
        if !bytes::starts_with(upstream.as_bytes(), literal) {
            return false;
        }
        let rest = upstream.as_bytes().get(self.literal..).unwrap_or_default();
        match &self.tail {
            Tail::Impossible => false,
            Tail::Nothing => rest.is_empty(),
            Tail::Descendants => matches!(rest, [] | [b'/', ..]),
            Tail::AnyPath => true,
            Tail::RestOfSegment => !rest.contains(&b'/'),
            Tail::Segments(before, after) => {
                let mut names = upstream.as_bytes().split(|&byte| byte == b'/');
                let fits =
                    |segment: &[Piece], name: Option<&[u8]>| name.is_some_and(|name| wildcard::matches(segment, name));
                before.iter().all(|segment| fits(segment, names.next()))
                    && match after {
                        Some(after) => after.iter().rev().all(|segment| fits(segment, names.next_back())),
                        None => names.next().is_none(),
                    }
            }
            Tail::Other(regex) => regex
                .get_or_init(|| compile(&self.path))
                .as_ref()
                .is_some_and(|regex| regex.is_match(&spell(&upstream))),
        }
    }
}

fn segments(path: &str) -> Option<Tail> {
    let (mut before, mut after) = (Vec::new(), None);
    for segment in path.as_bytes().split(|&byte| byte == b'/') {
        let pieces = segment.iter().map(|&byte| if byte == b'*' { ANY_TEXT } else { byte.into() });
        match segment {
            b"**" if after.is_none() => after = Some(Vec::new()),
            _ if segment == b"**" || segment.contains(&b'?') => return None,
            _ => after.as_mut().unwrap_or(&mut before).push(pieces.collect()),
        }
    }
    Some(Tail::Segments(before, after))
}

/// Ant ignores empty segments.
fn single_slashes(path: &str) -> Cow<'_, str> {
    let mut previous = b'/';
    let doubled = path.bytes().any(|byte| std::mem::replace(&mut previous, byte) == b'/' && byte == b'/');
    if !doubled && previous != b'/' {
        return path.into();
    }
    let mut joined = String::with_capacity(path.len());
    for c in path.chars() {
        if c != '/' || !(joined.is_empty() || joined.ends_with('/')) {
            joined.push(c);
        }
    }
    joined.truncate(joined.strip_suffix('/').unwrap_or(&joined).len());
    joined.into()
}

/// A character for each UTF-16 unit of `text`, since Ant's `?` matches half of a surrogate pair.
pub(super) fn units(text: &str) -> impl Iterator<Item = char> {
    const STAND_INS: u32 = 0xf_0000;
    text.encode_utf16().filter_map(|unit| char::from_u32(unit.into()).or(char::from_u32(STAND_INS + u32::from(unit))))
}

/// Spells a pattern or a name so that a glob means what it does to Ant: by units, and with one more segment on the
/// end, since `a/**` matches `a`.
fn spell(path: &str) -> String {
    let mut spelt = String::with_capacity(path.len() + 2);
    units(path).for_each(|unit| spelt.push(unit));
    spelt + "/."
}

fn compile(path: &str) -> Option<Regex> {
    let mut glob = String::new();
    for segment in spell(path).split_inclusive('/') {
        let mut previous = '/';
        for c in segment.chars() {
            match c {
                '*' if previous == '*' && segment != "**/" => {}
                '[' | ']' | '{' | '}' | ',' | '\\' => glob.extend(['\\', c]),
                _ => glob.push(c),
            }
            previous = c;
        }
    }
    let glob = GlobBuilder::new(&glob).literal_separator(true).backslash_escape(true).build().ok()?;
    Regex::new(&over_characters(glob.regex().strip_prefix("(?-u)")?)?).ok()
}

/// `globset` writes a regex over bytes, with `\xc3\xa9` for `é`; `regex-lite` reads characters.
fn over_characters(regex: &str) -> Option<String> {
    let mut decoded = b"(?s)".to_vec();
    let mut bytes = regex.bytes();
    while let Some(byte) = bytes.next() {
        if byte != b'\\' {
            decoded.push(byte);
            continue;
        }
        match bytes.next()? {
            b'x' => {
                let mut digit = || char::from(bytes.next()?).to_digit(16);
                decoded.push((digit()? * 16 + digit()?) as u8);
            }
            escaped => decoded.extend([b'\\', escaped]),
        }
    }
    String::from_utf8(decoded).ok()
}
