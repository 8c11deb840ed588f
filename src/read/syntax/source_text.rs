//! Text that can say where in its file each byte was written.

use std::rc::Rc;

use crate::diagnostic::{Place, SourceLocation};

/// A file's text, or text taken from inside another.
#[derive(Debug)]
pub struct SourceText {
    pub text: String,
    origin: Origin,
}

#[derive(Debug)]
enum Origin {
    /// From one mark to the next, each byte is one column.
    File { name: Option<Rc<str>>, marks: Vec<Mark> },
    /// From one jump to the next, the two texts run side by side.
    Inside { outer: Rc<SourceText>, jumps: Vec<Jump> },
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    offset: u32,
    line: u32,
    column: u32,
}

#[derive(Clone, Copy, Debug)]
struct Jump {
    inner: u32,
    outer: u32,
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
        Rc::new(Self { text, origin: Origin::File { name, marks } })
    }

    /// Where the byte at `offset` is written in the outermost file.
    pub fn place(&self, offset: usize) -> Place {
        let offset = offset as u32;
        match &self.origin {
            Origin::File { name, marks } => {
                let mark = marks.get(marks.partition_point(|mark| mark.offset <= offset).checked_sub(1)?)?;
                Some(SourceLocation { file: name.clone(), line: mark.line, column: mark.column + offset - mark.offset })
            }
            Origin::Inside { outer, jumps } => {
                let next = jumps.partition_point(|jump| jump.inner <= offset);
                let jump = jumps.get(next.checked_sub(1)?)?;
                // What replaced a reference may be longer than the reference.
                let end = jumps.get(next).map_or(u32::MAX, |next| next.outer.saturating_sub(1).max(jump.outer));
                outer.place((jump.outer + offset - jump.inner).min(end) as usize)
            }
        }
    }

    /// The text from `offset` on.
    pub fn after(&self, offset: usize) -> &str {
        self.text.get(offset..).unwrap_or_default()
    }
}

/// Builds a text out of pieces of another.
pub struct Excerpt {
    pub text: String,
    jumps: Vec<Jump>,
}

impl Excerpt {
    /// An empty text that starts at `offset` of the outer one.
    pub fn new(offset: usize) -> Self {
        Self { text: String::new(), jumps: vec![Jump { inner: 0, outer: offset as u32 }] }
    }

    /// Says that what is added to `text` next was written at `offset` of the outer text.
    pub fn continue_from(&mut self, offset: usize) {
        let next = Jump { inner: self.text.len() as u32, outer: offset as u32 };
        if self.jumps.last().is_none_or(|last| last.outer + (next.inner - last.inner) != next.outer) {
            self.jumps.push(next);
        }
    }

    pub fn inside(self, outer: &Rc<SourceText>) -> Rc<SourceText> {
        Rc::new(SourceText { text: self.text, origin: Origin::Inside { outer: Rc::clone(outer), jumps: self.jumps } })
    }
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
