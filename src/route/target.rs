//! A request's path and query, cut up and decoded in the order that Stapler does it.

use std::cell::{Cell, RefCell};

use percent_encoding::percent_decode_str;

/// Jetty's default limit on a whole request head is smaller, so Jenkins never sees a longer one.
const LONGEST: usize = 32 << 10;
const DISGUISED: &str = "has an ambiguous dot segment or an escaped control character";

pub(super) struct RequestTarget<'a> {
    pub tokens: Vec<&'a str>,
    pub ends_in_slash: bool,
    query: &'a str,
    /// The names of the parameters whose values have been asked for.
    pub deciding: RefCell<Vec<String>>,
    /// One of those may be behind a broken escape, which Jenkins might read as anything.
    pub is_garbled: Cell<bool>,
}

impl<'a> RequestTarget<'a> {
    /// The error completes "the path …". `decoded` is room for the tokens of a path that has escapes.
    pub fn parse(sent: &'a str, decoded: &'a mut Vec<String>) -> Result<Self, &'static str> {
        if sent.len() > LONGEST {
            return Err("is too long");
        }
        let (mut path_end, mut is_escaped, mut is_refused, mut is_ascii) = (sent.len(), false, false, true);
        for (at, &byte) in (0..).zip(sent.as_bytes()) {
            match byte {
                b'?' if at < path_end => path_end = at,
                b'%' | b'\\' if at < path_end => is_escaped = true,
                b';' if at < path_end => is_refused = true,
                b'#' | ..b' ' | 0x7f => is_refused = true,
                0x80.. => is_ascii = false,
                _ => {}
            }
        }
        if is_refused || (!is_ascii && sent.contains(char::is_control)) {
            return Err("has a `;`, a `#` or a control character, which Jenkins refuses");
        }
        let (path, query) = (sent.get(..path_end).unwrap_or_default(), sent.get(path_end + 1..).unwrap_or_default());
        let ends_in_slash = matches!(path.as_bytes(), [.., b'/']);
        let mut tokens = segments_of(path, is_escaped)?;
        if matches!(tokens.as_slice(), ["static", hash, rest @ ..] if !hash.contains('\\') && (!rest.is_empty() || ends_in_slash))
        {
            tokens.drain(..2);
        }
        if is_escaped {
            for segment in &tokens {
                add_tokens(segment, decoded)?;
            }
            tokens = decoded.iter().map(String::as_str).collect();
        }
        Ok(Self { tokens, ends_in_slash, query, deciding: RefCell::default(), is_garbled: Cell::default() })
    }

    /// The first value of a query parameter, which is the one that Jenkins reads. The inner `None` is a broken escape.
    pub fn query_value(&self, name: &str) -> Option<Option<String>> {
        for pair in self.query.split('&') {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            match decode(&key.replace('+', " ")) {
                Some(key) if key != name => {}
                key => return Some(key.and(decode(&value.replace('+', " ")))),
            }
        }
        None
    }

    /// The same, for a parameter that chooses the check. The decision names it, since a form may hold it too.
    pub fn deciding_value(&self, name: &str) -> Option<String> {
        let mut deciding = self.deciding.borrow_mut();
        if !deciding.iter().any(|known| known == name) {
            deciding.push(name.to_owned());
        }
        let value = self.query_value(name)?;
        self.is_garbled.set(self.is_garbled.get() || value.is_none());
        value
    }
}

/// Stapler's segments. Those that `..` or `/static/` drop are checked like the rest, since a URL parser on the way to
/// Jenkins may drop different ones.
fn segments_of(path: &str, is_escaped: bool) -> Result<Vec<&str>, &'static str> {
    let mut segments = Vec::with_capacity(8);
    let mut start = 0;
    while start < path.len() {
        let mut end = start;
        while !matches!(path.as_bytes().get(end), Some(b'/') | None) {
            end += 1;
        }
        let segment = path.get(start..end).unwrap_or_default();
        match segment.as_bytes() {
            [] | [b'.'] => {}
            [b'.', b'.'] if path.contains('\\') || path.contains("//") => return Err(DISGUISED),
            [b'.', b'.'] => drop(segments.pop()),
            _ => {
                if is_escaped {
                    add_tokens(segment, &mut Vec::new())?;
                }
                segments.push(segment);
            }
        }
        start = end + 1;
    }
    Ok(segments)
}

fn add_tokens(segment: &str, tokens: &mut Vec<String>) -> Result<(), &'static str> {
    for encoded in segment.split('\\').filter(|token| !token.is_empty()) {
        let token = decode(encoded).ok_or("has a broken escape")?;
        if token == "." || token.split(['/', '\\']).any(|part| part == "..") || token.contains(char::is_control) {
            return Err(DISGUISED);
        }
        tokens.push(token);
    }
    Ok(())
}

/// Percent-decodes once, as UTF-8. The crate lets a broken escape through as text, so those are looked for first.
fn decode(encoded: &str) -> Option<String> {
    let is_escape =
        |after: &str| matches!(after.as_bytes(), [a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit());
    if !encoded.split('%').skip(1).all(is_escape) {
        return None;
    }
    String::from_utf8(percent_decode_str(encoded).collect()).ok()
}
