//! What becomes of one file: its new content, and the replacements that lead there.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::patch::Patch;
use super::splice::{Splice, ordered, spliced};
use crate::diagnostic::{Result, Span};
use crate::read::Content;
use crate::rewrite::step::cannot;
use crate::syntax::SourceText;

/// The change to one file.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct FileChange {
    /// The path as given in `files`. Absent for a single text.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "string"))]
    pub file: Option<Rc<str>>,
    /// All of the new file: text if it was given as text, and otherwise bytes in the encoding that it had.
    #[serde(serialize_with = "text_or_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string | Uint8Array"))]
    pub content: Content,
    /// The replacements that give it, in order. Their places are in the old text.
    pub replacements: Vec<TextEdit>,
    /// The hunks of a unified diff. They show no line that holds anything but access settings.
    pub hunks: String,
    /// The changed lines that `hunks` leaves out, because they hold other settings too.
    pub withheld: Vec<u32>,
}

/// A change to one file, as a patch.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct FilePatch {
    /// The hunks of a unified diff. They show no line that holds anything but access settings.
    pub hunks: String,
    /// The changed lines that `hunks` leaves out, because they hold other settings too.
    pub withheld: Vec<u32>,
}

/// New text for a stretch of a file.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TextEdit {
    /// What is replaced. It is a point where text is only added.
    pub location: Span,
    /// What takes its place.
    pub text: String,
}

fn text_or_bytes<S: Serializer>(content: &Content, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    match content {
        Content::Text(text) => serializer.serialize_str(text),
        Content::Bytes(bytes) => serializer.serialize_bytes(bytes),
    }
}

impl FileChange {
    /// `settings` are the stretches of `old` that may be shown.
    pub(super) fn new(
        file: Option<Arc<str>>,
        given: &Content,
        old: &SourceText,
        splices: Vec<Splice>,
        settings: &[Range<usize>],
    ) -> Result<Self> {
        let mut splices = ordered(splices)?;
        for splice in &mut splices {
            splice.text = splice.text.replace('\n', line_end_near(&old.text, splice.bytes.start));
        }
        let content = encoded_like(given, &old.text, &spliced(&old.text, 0..old.text.len(), &splices))
            .ok_or_else(|| cannot("its encoding cannot hold the new text; save it as UTF-8").at(&old.place(0)))?;
        let (hunks, withheld) = Patch::new(&old.text, settings).hunks(&splices);
        let replacement = |Splice { bytes, text }| Some(TextEdit { location: old.span(bytes)?, text });
        let file = file.as_deref().map(Rc::from);
        Ok(Self { file, content, replacements: splices.into_iter().filter_map(replacement).collect(), hunks, withheld })
    }
}

fn line_end_near(text: &str, offset: usize) -> &'static str {
    let next = text.get(offset..).and_then(|rest| rest.find('\n')).map(|length| offset + length);
    match next.or_else(|| text.rfind('\n')).and_then(|end| text.get(..end)) {
        Some(before) if before.ends_with('\r') => "\r\n",
        None if text.contains('\r') => "\r",
        _ => "\n",
    }
}

/// `new` in the form that `given`, whose text is `old`, has: with its byte-order mark and in its encoding.
fn encoded_like(given: &Content, old: &str, new: &str) -> Option<Content> {
    let bytes = match given {
        Content::Text(text) => return Some(Content::Text([text.strip_suffix(old)?, new].concat())),
        Content::Bytes(bytes) => bytes,
    };
    let unicode: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.as_bytes().to_vec(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let in_unicode = |encode: fn(&str) -> Vec<u8>| Some([bytes.strip_suffix(&*encode(old))?, &encode(new)].concat());
    // Any other encoding has one byte for each character, and new text for such a file is ASCII.
    let in_single_bytes = || {
        let known: Vec<(char, u8)> = old.chars().zip(bytes.iter().copied()).filter(|(c, _)| !c.is_ascii()).collect();
        let byte = |c: char| if c.is_ascii() { Some(c as u8) } else { Some(known.iter().find(|own| own.0 == c)?.1) };
        new.chars().map(byte).collect::<Option<Vec<u8>>>().filter(|_| old.chars().count() == bytes.len())
    };
    unicode.into_iter().find_map(in_unicode).or_else(in_single_bytes).map(Content::Bytes)
}
