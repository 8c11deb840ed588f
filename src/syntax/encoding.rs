//! From a file as someone saved it to text.

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Code, Error, Result, Span};
use crate::limits;
use crate::syntax::SourceText;
use crate::text::Quoted;

/// What one file holds.
#[derive(Clone, Debug)]
pub enum Content {
    /// Text that is already decoded.
    Text(String),
    /// The file's bytes.
    Bytes(Vec<u8>),
}

/// What windows-1252 has at 0x80 to 0x9f, where ISO-8859-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text as far as it can be decoded, and what stops it there.
type Decoded = (String, Option<String>);

/// Text in UTF-8 or UTF-16, or XML in the encoding that it declares.
pub fn decode(name: Option<Arc<str>>, content: Content) -> Result<Rc<SourceText>> {
    decode_with(name, content, as_declared)
}

/// Text in UTF-8 or UTF-16.
pub fn decode_unicode(name: Option<Arc<str>>, content: Content) -> Result<Rc<SourceText>> {
    decode_with(name, content, |_| None)
}

fn decode_with(
    name: Option<Arc<str>>,
    content: Content,
    declared: fn(&[u8]) -> Option<Decoded>,
) -> Result<Rc<SourceText>> {
    let length = match &content {
        Content::Text(text) => text.len(),
        Content::Bytes(bytes) => bytes.len(),
    };
    if length > limits::FILE_BYTES {
        let message = format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20);
        let start = name.map(|name| Span::file_start(Some(name)));
        return Err(Error::new(Code::LimitExceeded, message).at(&start));
    }
    let (mut text, problem) = match content {
        Content::Text(text) => (text, None),
        Content::Bytes(bytes) => from_bytes(bytes, declared),
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    let source = SourceText::new(name, text);
    match problem {
        None => Ok(source),
        Some(problem) => {
            let message = format!("{problem}; save the file as UTF-8");
            Err(Error::new(Code::InvalidEncoding, message).at(&source.place(source.text.len())))
        }
    }
}

fn from_bytes(bytes: Vec<u8>, declared: fn(&[u8]) -> Option<Decoded>) -> Decoded {
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return (String::new(), Some("this is UTF-32 or not text at all".to_owned()));
        }
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            return (String::new(), Some("this is a compressed archive: unpack it".to_owned()));
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => return from_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => return from_utf16(&bytes, u16::from_be_bytes),
        _ => {}
    }
    if let Some(decoded) = declared(&bytes) {
        return decoded;
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let valid = error.as_bytes().utf8_chunks().next().map_or("", |chunk| chunk.valid());
            (valid.to_owned(), Some("this byte is not UTF-8".to_owned()))
        }
    }
}

/// `None` unless this is XML that declares another encoding than Unicode's, and needs it.
fn as_declared(bytes: &[u8]) -> Option<Decoded> {
    let declared = declared_encoding(bytes).filter(|_| !bytes.is_ascii())?;
    let ascii_start = || bytes.iter().take_while(|byte| byte.is_ascii()).map(|&byte| char::from(byte)).collect();
    let windows = |byte: u8| WINDOWS_1252.chars().nth(usize::from(byte.checked_sub(0x80)?));
    let key: String = declared.chars().filter(char::is_ascii_alphanumeric).collect();
    Some(match key.to_ascii_lowercase().as_str() {
        // A file converted from UTF-16 keeps its declaration.
        "utf8" | "utf16" => return None,
        "iso88591" | "latin1" => (bytes.iter().map(|&byte| char::from(byte)).collect(), None),
        "windows1252" | "cp1252" => (bytes.iter().map(|&byte| windows(byte).unwrap_or(byte.into())).collect(), None),
        "usascii" | "ascii" => (ascii_start(), Some("this byte is not ASCII, as declared".to_owned())),
        _ => (ascii_start(), Some(format!("the encoding {} is not supported", Quoted(declared)))),
    })
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut is_whole = odd_byte.is_empty();
    let chars = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    let text = chars.map_while(|c| c.inspect_err(|_| is_whole = false).ok()).collect();
    (text, (!is_whole).then(|| "this is not valid UTF-16".to_owned()))
}

/// The encoding that XML declares, if it needs one that is not built in. The host may know it.
pub fn foreign_encoding(bytes: &[u8]) -> Option<&str> {
    let declared = declared_encoding(bytes)?;
    let is_built_in = |known: &&str| declared.replace(['-', '_'], "").eq_ignore_ascii_case(known);
    // ISO-2022 is all ASCII bytes, and still not ASCII.
    (!["utf8", "utf16", "iso88591", "latin1", "windows1252", "cp1252", "usascii", "ascii"].iter().any(is_built_in))
        .then_some(declared)
}

/// The `encoding` of an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}
