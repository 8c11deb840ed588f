//! From a file as someone saved it to text.

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Code, Error, Result, Span};
use crate::limits;
use crate::syntax::SourceText;

/// What one file holds.
#[derive(Clone, Debug)]
pub enum Content {
    /// Text that is already decoded.
    Text(String),
    /// The file's bytes.
    Bytes(Vec<u8>),
}

/// The text as far as it can be decoded, and what stops it there.
pub type Decoded = (String, Option<String>);

/// Text in UTF-8 or UTF-16, unless `declared` knows the bytes to be in another encoding.
pub fn decode_with(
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

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut is_whole = odd_byte.is_empty();
    let chars = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    let text = chars.map_while(|c| c.inspect_err(|_| is_whole = false).ok()).collect();
    (text, (!is_whole).then(|| "this is not valid UTF-16".to_owned()))
}
