//! A request's path and query, cut up and decoded in the order that Stapler does it.

/// Jetty's default limit on a whole request head is smaller, so Jenkins never sees a longer one.
const LONGEST: usize = 32 << 10;
const DISGUISED: &str = "has an ambiguous dot segment or an escaped control character";

pub(super) struct RequestTarget<'a> {
    pub tokens: Vec<String>,
    pub ends_in_slash: bool,
    query: &'a str,
}

impl<'a> RequestTarget<'a> {
    /// The error completes "the path …".
    pub fn parse(sent: &'a str) -> Result<Self, &'static str> {
        let (path, query) = sent.split_once('?').unwrap_or((sent, ""));
        if sent.len() > LONGEST {
            return Err("is too long");
        }
        let is_plain = sent.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'#');
        if path.contains(';') || (!is_plain && sent.contains(|c: char| c == '#' || c.is_control())) {
            return Err("has a `;`, a `#` or a control character, which Jenkins refuses");
        }
        // Each of Stapler's segments, as its tokens. Those that `..` or `/static/` drop are checked like the rest,
        // since a URL parser on the way to Jenkins may drop different ones.
        let mut segments = Vec::new();
        for segment in path.split('/') {
            match segment {
                "" | "." => {}
                ".." if path.contains('\\') || path.contains("//") => return Err(DISGUISED),
                ".." => drop(segments.pop()),
                _ => segments.push((segment, tokens_of(segment)?)),
            }
        }
        let is_static = matches!(segments.as_slice(), [("static", _), (hash, _), rest @ ..]
            if !hash.contains('\\') && (!rest.is_empty() || path.ends_with('/')));
        let mut tokens = Vec::new();
        for (_, of_segment) in segments.iter_mut().skip(if is_static { 2 } else { 0 }) {
            tokens.append(of_segment);
        }
        Ok(Self { tokens, ends_in_slash: path.ends_with('/'), query })
    }

    /// The first value of a query parameter, which is the one that Jenkins reads.
    pub fn parameter(&self, name: &str) -> Option<String> {
        let mut pairs = self.query.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        let (_, value) = pairs.find(|(key, _)| decode(key, b' ').as_deref() == Some(name))?;
        Some(decode(value, b' ').unwrap_or_default())
    }
}

fn tokens_of(segment: &str) -> Result<Vec<String>, &'static str> {
    if segment.bytes().all(|byte| byte != b'%' && byte != b'\\') {
        return Ok(vec![segment.to_owned()]);
    }
    let mut tokens = Vec::new();
    for encoded in segment.split('\\').filter(|token| !token.is_empty()) {
        let token = decode(encoded, b'+').ok_or("has a broken escape")?;
        if token == "." || token.split(['/', '\\']).any(|part| part == "..") || token.contains(char::is_control) {
            return Err(DISGUISED);
        }
        tokens.push(token);
    }
    Ok(tokens)
}

/// Percent-decodes once, as UTF-8, reading `+` as `plus`.
fn decode(encoded: &str, plus: u8) -> Option<String> {
    let mut bytes = encoded.bytes();
    let mut decoded = Vec::with_capacity(encoded.len());
    while let Some(byte) = bytes.next() {
        let mut digit = || char::from(bytes.next()?).to_digit(16);
        decoded.push(match byte {
            b'%' => (digit()? * 16 + digit()?) as u8,
            b'+' => plus,
            _ => byte,
        });
    }
    String::from_utf8(decoded).ok()
}
