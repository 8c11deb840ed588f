//! Text that can say where in its file each byte was written.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Indirection, Span};

/// A file's text, or text taken from inside another.
#[derive(Debug)]
pub struct SourceText {
    pub text: String,
    pub(crate) origin: Origin,
}

#[derive(Debug)]
pub(crate) enum Origin {
    /// From one mark to the next, each byte is one column. `recent` is the mark that was looked up last.
    File { name: Option<Arc<str>>, marks: Vec<Mark>, recent: Cell<usize> },
    #[cfg_attr(not(feature = "whole"), expect(dead_code, reason = "JSON has no text inside it"))]
    Inside(Box<dyn Embedded>),
}

/// How a text was taken from inside another.
pub trait Embedded: std::fmt::Debug {
    /// The outer text, where these bytes are written in it, and how they got from there to here.
    fn written(
        &self,
        bytes: Range<usize>,
        via: Option<Indirection>,
    ) -> Option<(&SourceText, Range<usize>, Option<Indirection>)>;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub offset: u32,
    pub line: u32,
    pub column: u32,
}

impl SourceText {
    pub fn new(name: Option<Arc<str>>, text: String) -> Rc<Self> {
        let mut last = Mark { offset: 0, line: 1, column: 1 };
        let mut marks = vec![last];
        let bytes = text.as_bytes();
        for (offset, &byte) in bytes.iter().enumerate() {
            if (b' '..0xc0).contains(&byte) {
                continue;
            }
            if byte == b'\n' || (byte == b'\r' && bytes.get(offset + 1) != Some(&b'\n')) {
                last = Mark { offset: offset as u32 + 1, line: last.line + 1, column: 1 };
            } else if byte >= 0xc0 {
                let length = byte.leading_ones();
                let utf16_units = if length == 4 { 2 } else { 1 };
                last.column += offset as u32 - last.offset + utf16_units;
                last.offset = offset as u32 + length;
            } else {
                continue;
            }
            marks.push(last);
        }
        Rc::new(Self { text, origin: Origin::File { name, marks, recent: Cell::new(0) } })
    }

    /// The point at `offset`, in the outermost file.
    pub fn place(&self, offset: usize) -> Option<Span> {
        self.span(offset..offset)
    }

    /// Where these bytes are written in the outermost file.
    pub fn span(&self, bytes: Range<usize>) -> Option<Span> {
        self.span_via(bytes, None)
    }

    pub(crate) fn span_via(&self, bytes: Range<usize>, via: Option<Indirection>) -> Option<Span> {
        match &self.origin {
            Origin::File { name, marks, recent } => {
                let (line, column) = line_and_column(marks, recent, bytes.start as u32)?;
                let (end_line, end_column) = line_and_column(marks, recent, bytes.end as u32)?;
                Some(Span { file: name.clone(), line, column, end_line, end_column, via })
            }
            Origin::Inside(embedded) => {
                let (outer, written, via) = embedded.written(bytes, via)?;
                outer.span_via(written, via)
            }
        }
    }

    /// The text from `offset` on.
    pub fn after(&self, offset: usize) -> &str {
        self.text.get(offset..).unwrap_or_default()
    }
}

/// Readers go through a file nearly in order, so the mark is usually the last one used.
fn line_and_column(marks: &[Mark], recent: &Cell<usize>, offset: u32) -> Option<(u32, u32)> {
    let starts_after = |index: usize| marks.get(index).is_none_or(|mark| mark.offset > offset);
    if starts_after(recent.get()) || !starts_after(recent.get() + 1) {
        recent.set(marks.partition_point(|mark| mark.offset <= offset).checked_sub(1)?);
    }
    let mark = marks.get(recent.get())?;
    Some((mark.line, mark.column + offset - mark.offset))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units_and_every_line_ending_counts_once() {
        let source = SourceText::new(None, "é😀a\r\nb\rc\n\td".to_owned());
        let found = ['a', 'b', 'c', 'd'].map(|c| source.place(source.text.find(c).unwrap()).unwrap());
        assert_eq!(found.map(|at| (at.line, at.column)), [(1, 4), (2, 1), (3, 1), (4, 2)]);
    }
}
