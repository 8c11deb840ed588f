//! From a file as someone saved it to text.

use std::rc::Rc;

use super::SourceText;
use crate::diagnostic::{Error, Result, SourceLocation, code};
use crate::limits;
use crate::read::Content;
use crate::text::Quoted;

/// What windows-1252 has at 0x80 to 0x9f, where ISO-8859-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub fn decode(name: Option<Rc<str>>, content: Content) -> Result<Rc<SourceText>> {
    let length = match &content {
        Content::Text(text) => text.len(),
        Content::Bytes(bytes) => bytes.len(),
    };
    if length > limits::FILE_BYTES {
        let message = format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20);
        let start = name.map(|name| SourceLocation { file: Some(name), line: 1, column: 1 });
        return Err(Error::new(code::LIMIT_EXCEEDED, message).at(&start));
    }
    let (mut text, problem) = match content {
        Content::Text(text) => (text, None),
        Content::Bytes(bytes) => from_bytes(bytes),
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    let source = SourceText::new(name, text);
    match problem {
        None => Ok(source),
        Some(problem) => {
            let message = format!("{problem}; save the file as UTF-8");
            Err(Error::new(code::INVALID_ENCODING, message).at(&source.place(source.text.len())))
        }
    }
}

/// The text as far as it can be decoded, and what stops it there.
fn from_bytes(bytes: Vec<u8>) -> (String, Option<String>) {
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
    if let Some(declared) = declared_encoding(&bytes).filter(|_| !bytes.is_ascii()) {
        let ascii_start = || bytes.iter().take_while(|byte| byte.is_ascii()).map(|&byte| char::from(byte)).collect();
        let windows = |byte: u8| WINDOWS_1252.chars().nth(usize::from(byte.checked_sub(0x80)?));
        let key: String = declared.chars().filter(char::is_ascii_alphanumeric).collect();
        match key.to_ascii_lowercase().as_str() {
            // A file converted from UTF-16 keeps its declaration.
            "utf8" | "utf16" => {}
            "iso88591" | "latin1" => return (bytes.iter().map(|&byte| char::from(byte)).collect(), None),
            "windows1252" | "cp1252" => {
                return (bytes.iter().map(|&byte| windows(byte).unwrap_or(byte.into())).collect(), None);
            }
            "usascii" | "ascii" => return (ascii_start(), Some("this byte is not ASCII, as declared".to_owned())),
            _ => return (ascii_start(), Some(format!("the encoding {} is not supported", Quoted(declared)))),
        }
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let valid = error.as_bytes().utf8_chunks().next().map_or("", |chunk| chunk.valid());
            (valid.to_owned(), Some("this byte is not UTF-8".to_owned()))
        }
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<String>) {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut is_whole = odd_byte.is_empty();
    let chars = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    let text = chars.map_while(|c| c.inspect_err(|_| is_whole = false).ok()).collect();
    (text, (!is_whole).then(|| "this is not valid UTF-16".to_owned()))
}

/// The `encoding` of an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}
