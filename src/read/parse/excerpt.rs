//! Text that is taken from inside another, as JCasC is from a Helm value, and keeps its places there.

use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::Indirection;
use crate::syntax::Node;
use crate::syntax::source_text::{Embedded, Origin, SourceText};

/// Builds a text out of pieces of another.
pub struct Excerpt {
    pub text: String,
    pieces: Pieces,
}

/// Where each stretch of an excerpt comes from, in order.
#[derive(Debug)]
struct Pieces(Vec<Piece>);

#[derive(Clone, Copy, Debug)]
struct Piece {
    inner: u32,
    outer: u32,
    /// For a piece that stands in for other text, where that text ends. Any other piece is a copy.
    replaces_until: Option<u32>,
    is_variable: bool,
}

impl Excerpt {
    /// An empty text that starts at `offset` of the outer one.
    pub fn new(offset: usize) -> Self {
        let first = Piece { inner: 0, outer: offset as u32, replaces_until: None, is_variable: false };
        Self { text: String::new(), pieces: Pieces(vec![first]) }
    }

    /// Says that what is added to `text` next was written at `offset` of the outer text.
    pub fn continue_from(&mut self, offset: usize) {
        let (inner, outer) = (self.text.len() as u32, offset as u32);
        let goes_on = |last: &Piece| last.replaces_until.is_none() && last.outer + (inner - last.inner) == outer;
        if !self.pieces.0.last().is_some_and(goes_on) {
            self.pieces.0.push(Piece { inner, outer, replaces_until: None, is_variable: false });
        }
    }

    /// Adds `text`, which is spelt another way in the outer one: as an escape, say.
    pub fn push_respelt(&mut self, text: &str, written: Range<usize>) {
        self.replace(text, written, false);
    }

    /// Adds the value of the reference at `written`.
    pub fn push_variable(&mut self, value: &str, written: Range<usize>) {
        self.replace(value, written, true);
    }

    fn replace(&mut self, text: &str, written: Range<usize>, is_variable: bool) {
        let (inner, outer) = (self.text.len() as u32, written.start as u32);
        self.pieces.0.push(Piece { inner, outer, replaces_until: Some(written.end as u32), is_variable });
        self.text.push_str(text);
        self.continue_from(written.end);
    }

    pub fn has_variables(&self) -> bool {
        self.pieces.0.iter().any(|piece| piece.is_variable)
    }

    pub fn inside(self, outer: &Rc<SourceText>) -> Rc<SourceText> {
        self.inside_via(outer, None)
    }

    fn inside_via(self, outer: &Rc<SourceText>, via: Option<Indirection>) -> Rc<SourceText> {
        let origin = Origin::Inside(Box::new(Inside { outer: Rc::clone(outer), pieces: self.pieces, via }));
        Rc::new(SourceText { text: self.text, origin })
    }
}

impl Pieces {
    /// Where these bytes of the excerpt are in the outer text, and whether a variable's value is among them.
    fn written(&self, bytes: Range<usize>) -> Option<(Range<usize>, bool)> {
        let holding = |offset: usize| self.0.partition_point(|piece| piece.inner as usize <= offset).checked_sub(1);
        // White space that the excerpt adds is not in the outer text, so a copy ends where the next piece starts.
        let copied = |index: usize, offset: usize| {
            let piece = self.0.get(index)?;
            let limit = self.0.get(index + 1).map_or(u32::MAX, |next| next.outer.max(piece.outer));
            Some((piece.outer + (offset as u32 - piece.inner)).min(limit))
        };
        let first = holding(bytes.start)?;
        let piece = self.0.get(first)?;
        let start = if piece.replaces_until.is_some() { piece.outer } else { copied(first, bytes.start)? };
        if bytes.is_empty() {
            return Some((start as usize..start as usize, false));
        }
        let last = holding(bytes.end - 1)?;
        let end = self.0.get(last)?.replaces_until.or_else(|| copied(last, bytes.end))?;
        let has_variable = self.0.get(first..=last)?.iter().any(|piece| piece.is_variable);
        Some((start as usize..end.max(start) as usize, has_variable))
    }
}

#[derive(Debug)]
struct Inside {
    outer: Rc<SourceText>,
    pieces: Pieces,
    via: Option<Indirection>,
}

impl Embedded for Inside {
    fn written(
        &self,
        bytes: Range<usize>,
        via: Option<Indirection>,
    ) -> Option<(&SourceText, Range<usize>, Option<Indirection>)> {
        let (written, has_variable) = self.pieces.written(bytes)?;
        let via = match self.via {
            Some(Indirection::Encoding) => self.via,
            _ if has_variable => Some(Indirection::Variable),
            _ => via.or(self.via),
        };
        Some((&self.outer, written, via))
    }
}

impl SourceText {
    /// These bytes as the text around this one spells them, before its variables were replaced.
    pub fn as_written(&self, bytes: Range<usize>) -> &str {
        let (text, bytes) = self.one_level_out(bytes.clone()).unwrap_or((self, bytes));
        text.text.get(bytes).unwrap_or_default()
    }

    /// Where these bytes are in the outermost text.
    pub fn outermost(&self, bytes: Range<usize>) -> Range<usize> {
        self.one_level_out(bytes.clone()).map_or(bytes, |(outer, written)| outer.outermost(written))
    }

    fn one_level_out(&self, bytes: Range<usize>) -> Option<(&Self, Range<usize>)> {
        let Origin::Inside(embedded) = &self.origin else { return None };
        embedded.written(bytes, None).map(|(outer, written, _)| (outer, written))
    }

    /// The offset of a line and a column in a file.
    pub fn offset(&self, line: u32, column: u32) -> usize {
        let Origin::File { marks, .. } = &self.origin else { return 0 };
        let before = marks.partition_point(|mark| (mark.line, mark.column) <= (line, column)).checked_sub(1);
        let offset =
            before.and_then(|index| marks.get(index)).map(|mark| mark.offset + column.saturating_sub(mark.column));
        (offset.unwrap_or_default() as usize).min(self.text.len())
    }
}

impl Node {
    /// Where it is in the text that was parsed.
    pub(crate) fn bytes(&self) -> Range<usize> {
        let own = self.start as usize..self.end as usize;
        self.source.as_ref().map_or(own.clone(), |source| source.outermost(own))
    }

    /// The `text` that this scalar encodes. Every place in it is the whole scalar's.
    pub(crate) fn decoded_text(&self, text: &str) -> Rc<SourceText> {
        let Some(outer) = &self.source else { return SourceText::new(None, text.to_owned()) };
        let mut excerpt = Excerpt::new(self.start as usize);
        excerpt.push_respelt(text, self.start as usize..self.end as usize);
        excerpt.inside_via(outer, Some(Indirection::Encoding))
    }

    /// A scalar's text as a text of its own, whose places point into the file around it.
    pub(crate) fn inner_text(&self) -> Rc<SourceText> {
        let Some(outer) = &self.source else { return SourceText::new(None, self.text().to_owned()) };
        let mut offset = self.start as usize;
        let style = outer.after(offset).bytes().next();
        offset += match style {
            Some(b'"' | b'\'') => 1,
            Some(b'|' | b'>') => outer.after(offset).bytes().take_while(|byte| !b"\r\n".contains(byte)).count(),
            _ => 0,
        };
        // Folding and indentation change only white space, so everything else lines up one to one.
        let mut excerpt = Excerpt::new(offset);
        let mut rest = self.text();
        while let Some(c) = rest.chars().next() {
            let mut taken = c.len_utf8();
            if is_space(c.into()) {
                excerpt.text.push(c);
            } else {
                let (skipped, length) = next_written(outer.after(offset), style, c);
                offset += skipped;
                if length == taken {
                    taken += same_start(rest.get(taken..).unwrap_or_default(), outer.after(offset + length));
                    excerpt.continue_from(offset);
                    excerpt.text.push_str(rest.get(..taken).unwrap_or_default());
                    offset += taken;
                } else {
                    excerpt.push_respelt(c.encode_utf8(&mut [0; 4]), offset..offset + length);
                    offset += length;
                }
            }
            rest = rest.get(taken..).unwrap_or_default();
        }
        excerpt.inside_via(outer, self.via())
    }
}

/// How many bytes both texts start with, up to anything that a scalar may spell in another way.
fn same_start(text: &str, written: &str) -> usize {
    let is_plain = |byte: u8| byte.is_ascii() && byte != b'\\' && byte != b'\'';
    text.bytes().zip(written.bytes()).take_while(|&(byte, other)| byte == other && is_plain(byte)).count()
}

fn is_space(c: u32) -> bool {
    matches!(c, 0x20 | 0x09 | 0x0a | 0x0d)
}

/// How much white space `written` starts with, and how long the spelling of `c` after it is.
fn next_written(written: &str, style: Option<u8>, c: char) -> (usize, usize) {
    let mut skipped = 0;
    loop {
        let (is_blank, length) = match (written.as_bytes().get(skipped..).unwrap_or_default(), style) {
            ([b'\\', letter @ (b'x' | b'u' | b'U'), ..], Some(b'"')) => {
                let length = if *letter == b'x' { 4 } else { 6 + 4 * usize::from(*letter == b'U') };
                let digits = written.get(skipped + 2..skipped + length).unwrap_or_default();
                let unit = u32::from_str_radix(digits, 16).unwrap_or_default();
                (is_space(unit), if (0xd800..0xdc00).contains(&unit) { 2 * length } else { length })
            }
            ([b'\\', letter, ..], Some(b'"')) => (b"ntr \t\r\n".contains(letter), 2),
            ([b'\'', ..], Some(b'\'')) => (false, 2),
            ([byte, ..], _) if is_space((*byte).into()) => (true, 1),
            _ => (false, c.len_utf8()),
        };
        if !is_blank {
            return (skipped, length);
        }
        skipped += length;
    }
}
