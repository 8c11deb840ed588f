//! Text that can say where in its file each byte was written.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::{Indirection, Place, SourceLocation};

/// A file's text, or text taken from inside another.
#[derive(Debug)]
pub struct SourceText {
    pub text: String,
    origin: Origin,
}

#[derive(Debug)]
enum Origin {
    /// From one mark to the next, each byte is one column. `recent` is the mark that was looked up last.
    File { name: Option<Rc<str>>, marks: Vec<Mark>, recent: Cell<usize> },
    #[cfg(feature = "whole")]
    Inside { outer: Rc<SourceText>, pieces: super::excerpt::Pieces, via: Option<Indirection> },
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    offset: u32,
    line: u32,
    column: u32,
}

impl SourceText {
    pub fn new(name: Option<Rc<str>>, text: String) -> Rc<Self> {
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

    #[cfg(feature = "whole")]
    pub(super) fn inside(
        text: String,
        outer: &Rc<Self>,
        pieces: super::excerpt::Pieces,
        via: Option<Indirection>,
    ) -> Rc<Self> {
        Rc::new(Self { text, origin: Origin::Inside { outer: Rc::clone(outer), pieces, via } })
    }

    /// The point at `offset`, in the outermost file.
    pub fn place(&self, offset: usize) -> Place {
        self.span(offset..offset)
    }

    /// Where these bytes are written in the outermost file.
    pub fn span(&self, bytes: Range<usize>) -> Place {
        self.span_via(bytes, None)
    }

    pub(super) fn span_via(&self, bytes: Range<usize>, via: Option<Indirection>) -> Place {
        match &self.origin {
            Origin::File { name, marks, recent } => {
                let (line, column) = line_and_column(marks, recent, bytes.start as u32)?;
                let (end_line, end_column) = line_and_column(marks, recent, bytes.end as u32)?;
                Some(SourceLocation { file: name.clone(), line, column, end_line, end_column, via })
            }
            #[cfg(feature = "whole")]
            Origin::Inside { outer, pieces, via: own } => {
                let (written, has_variable) = pieces.written(bytes)?;
                let encoding = own.filter(|&own| own == Indirection::Encoding);
                outer.span_via(written, encoding.or(has_variable.then_some(Indirection::Variable)).or(via).or(*own))
            }
        }
    }

    /// These bytes as the text around this one spells them, before its variables were replaced.
    #[cfg(feature = "whole")]
    pub fn as_written(&self, bytes: Range<usize>) -> &str {
        match &self.origin {
            Origin::File { .. } => self.text.get(bytes),
            Origin::Inside { outer, pieces, .. } => {
                pieces.written(bytes).and_then(|(written, _)| outer.text.get(written))
            }
        }
        .unwrap_or_default()
    }

    /// Where these bytes are in the outermost text.
    #[cfg(feature = "whole")]
    pub fn outermost(&self, bytes: Range<usize>) -> Range<usize> {
        match &self.origin {
            Origin::File { .. } => bytes,
            Origin::Inside { outer, pieces, .. } => outer.outermost(pieces.written(bytes).unwrap_or_default().0),
        }
    }

    /// The offset of a line and a column in a file.
    #[cfg(feature = "whole")]
    pub fn offset(&self, line: u32, column: u32) -> usize {
        let Origin::File { marks, .. } = &self.origin else { return 0 };
        let before = marks.partition_point(|mark| (mark.line, mark.column) <= (line, column)).checked_sub(1);
        let offset =
            before.and_then(|index| marks.get(index)).map(|mark| mark.offset + column.saturating_sub(mark.column));
        (offset.unwrap_or_default() as usize).min(self.text.len())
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
