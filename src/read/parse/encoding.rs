//! The encodings beyond Unicode that an XML file can declare.

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::Result;
use crate::syntax::SourceText;
use crate::syntax::encoding::{Content, Decoded, decode_with};
use crate::text::Quoted;

/// What windows-1252 has at 0x80 to 0x9f, where ISO-8859-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Text in UTF-8 or UTF-16, or XML in the encoding that it declares.
pub fn decode(name: Option<Arc<str>>, content: Content) -> Result<Rc<SourceText>> {
    decode_with(name, content, as_declared)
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
