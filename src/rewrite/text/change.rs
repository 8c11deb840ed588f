//! What becomes of one file: its new content, the replacements that lead there, and those as a unified diff.

use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::splice::{Splice, ordered, spliced};
use crate::diagnostic::{Result, Span};
use crate::read::Content;
use crate::rewrite::step::cannot;
use crate::syntax::SourceText;

const CONTEXT_LINES: usize = 3;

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

/// Some whole lines that are replaced by others.
struct Block {
    old: Range<usize>,
    new: Vec<String>,
}

struct Patch<'t> {
    text: &'t str,
    /// Where each line starts, and where the last ends.
    starts: Vec<usize>,
    settings: &'t [Range<usize>],
}

impl<'t> Patch<'t> {
    fn new(text: &'t str, settings: &'t [Range<usize>]) -> Self {
        let mut starts = vec![0];
        starts.extend(text.match_indices('\n').map(|(end, _)| end + 1).filter(|&start| start < text.len()));
        starts.push(text.len());
        Self { text, starts, settings }
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn bytes(&self, lines: Range<usize>) -> Range<usize> {
        let start = |line: usize| self.starts.get(line).copied().unwrap_or(self.text.len());
        start(lines.start)..start(lines.end)
    }

    fn line(&self, line: usize) -> &'t str {
        self.text.get(self.bytes(line..line + 1)).unwrap_or_default()
    }

    fn line_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).min(self.count()).saturating_sub(1)
    }

    fn may_show(&self, line: usize) -> bool {
        let (text, start) = (self.line(line), self.bytes(line..line + 1).start);
        let words = start + text.len() - text.trim_start_matches([' ', '\t', '-']).len()..start + text.trim_end().len();
        line < self.count()
            && (words.is_empty() || self.settings.iter().any(|all| all.start <= words.start && words.end <= all.end))
    }

    fn blocks(&self, splices: &[Splice]) -> Vec<Block> {
        let touch = |a: &Splice, b: &Splice| self.line_at(a.bytes.end) == self.line_at(b.bytes.start);
        let block = |group: &[Splice]| {
            let mut old = self.line_at(group.first()?.bytes.start)..self.line_at(group.last()?.bytes.end) + 1;
            let text = spliced(self.text, self.bytes(old.clone()), group);
            let mut new: Vec<String> = text.split_inclusive('\n').map(str::to_owned).collect();
            let same = old.clone().zip(&new).take_while(|(line, new)| self.line(*line) == *new).count();
            old.start += new.drain(..same).count();
            while !old.is_empty() && new.pop_if(|last| last == self.line(old.end - 1)).is_some() {
                old.end -= 1;
            }
            Some(Block { old, new })
        };
        let mut blocks: Vec<Block> = splices.chunk_by(touch).filter_map(block).collect();
        blocks.dedup_by(|next, block| {
            let joins = block.old.end == next.old.start;
            if joins {
                block.old.end = next.old.end;
                block.new.append(&mut next.new);
            }
            joins
        });
        blocks
    }

    /// The hunks, and the numbers of the lines that are left out of them.
    fn hunks(&self, splices: &[Splice]) -> (String, Vec<u32>) {
        let (blocks, withheld): (Vec<Block>, Vec<Block>) =
            self.blocks(splices).into_iter().partition(|block| block.old.clone().all(|line| self.may_show(line)));
        let joins = |a: &Block, b: &Block| {
            b.old.start.saturating_sub(a.old.end) <= 2 * CONTEXT_LINES
                && (a.old.end..b.old.start).all(|line| self.may_show(line))
        };
        let (mut out, mut growth) = (String::new(), 0);
        for hunk in blocks.chunk_by(joins) {
            let Some((first, last)) = hunk.first().zip(hunk.last()) else { continue };
            let before = (0..first.old.start).rev().take(CONTEXT_LINES).take_while(|&line| self.may_show(line)).count();
            let after = (last.old.end..).take(CONTEXT_LINES).take_while(|&line| self.may_show(line)).count();
            // `patch` bears with two lines less of context on one side, and takes more for a sign of the file's end.
            let old = first.old.start - before.min(after + 2)..last.old.end + after.min(before + 2);
            let added: isize = hunk.iter().map(|block| block.new.len() as isize - block.old.len() as isize).sum();
            let new_start = old.start.saturating_add_signed(growth);
            let range = |start: usize, length: usize| format!("{},{length}", start + usize::from(length > 0));
            let (from, to) = (range(old.start, old.len()), range(new_start, old.len().saturating_add_signed(added)));
            _ = writeln!(out, "@@ -{from} +{to} @@");
            let mut done = old.start;
            for block in hunk {
                (done..block.old.start).for_each(|line| push_line(&mut out, ' ', self.line(line)));
                block.old.clone().for_each(|line| push_line(&mut out, '-', self.line(line)));
                block.new.iter().for_each(|line| push_line(&mut out, '+', line));
                done = block.old.end;
            }
            (done..old.end).for_each(|line| push_line(&mut out, ' ', self.line(line)));
            growth += added;
        }
        (out, withheld.iter().map(|block| block.old.start as u32 + 1).collect())
    }
}

fn push_line(out: &mut String, sign: char, line: &str) {
    out.push(sign);
    out.push_str(line);
    if !line.ends_with('\n') {
        out.push_str("\n\\ No newline at end of file\n");
    }
}
