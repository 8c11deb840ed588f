//! Character classes: `[a-z&&[^aeiou]]`.

use super::escape::Escape;
use super::{Parser, case};
use crate::diagnostic::Result;
use crate::pattern::set::CharSet;

impl Parser<'_> {
    /// Reads the class whose `[`, at `start`, has been taken.
    pub(super) fn class(&mut self, start: usize) -> Result<CharSet> {
        let negated = self.input.raw(0) == Some('^') && self.input.eat('^');
        let set = self.members(start)?;
        self.input.at += 1;
        Ok(if negated { set.complement() } else { set })
    }

    /// Reads up to the class's `]`. One that comes first is a member.
    fn members(&mut self, start: usize) -> Result<CharSet> {
        self.descend()?;
        let mut members: Option<CharSet> = None;
        let mut intersected = false;
        loop {
            let next = self.input.peek();
            let at = self.input.at;
            let member = match next {
                None => {
                    return Err(self.input.invalid(start, "`[` is never closed; write `\\[` for the character itself"));
                }
                Some(']') if members.is_some() => break,
                Some('[') => {
                    self.input.at += 1;
                    self.class(at)?
                }
                Some('&') => {
                    self.input.at += 1;
                    if self.input.eat('&') {
                        members = Some(self.intersect(members, start, at)?);
                        intersected = true;
                        continue;
                    }
                    // What Java makes of these depends on its version, and is never what was meant.
                    if intersected || self.input.at != at + 1 {
                        return Err(self.input.unsupported(at, "a stray `&` in a class; write `\\&`"));
                    }
                    self.input.at = at;
                    self.range()?
                }
                Some(_) => self.range()?,
            };
            members = Some(member.union(&members.unwrap_or_default()));
        }
        self.depth -= 1;
        Ok(members.unwrap_or_default())
    }

    /// Reads what follows the `&&` at `at`.
    fn intersect(&mut self, left: Option<CharSet>, start: usize, at: usize) -> Result<CharSet> {
        let mut right: Option<CharSet> = None;
        while !matches!(self.input.peek(), Some(']' | '&')) {
            let operand = if self.input.eat('[') { self.class(self.input.at - 1)? } else { self.members(start)? };
            right = Some(operand.union(&right.unwrap_or_default()));
        }
        match (left, right) {
            (Some(left), Some(right)) => Ok(left.intersection(&right)),
            (None, Some(right)) => Ok(right),
            (Some(_), None) => Err(self.input.unsupported(at, "`&&` with nothing after it; write `\\&`")),
            (None, None) => Err(self.input.invalid(at, "`&&` has nothing on either side")),
        }
    }

    /// Reads one character, one range, or a class such as `\d`.
    fn range(&mut self) -> Result<CharSet> {
        let start = self.input.at;
        let first = match self.member(false)? {
            Escape::Literal(point) => point,
            Escape::Set(set) => return Ok(set),
            Escape::Node(_) => return Err(self.input.invalid(start, "this escape cannot be used in a class")),
        };
        let case = self.case();
        if self.input.peek() != Some('-') || matches!(self.input.raw(1), None | Some('[' | ']')) {
            return Ok(case::single(first, case));
        }
        self.input.at += 1;
        match self.member(true)? {
            Escape::Literal(last) if first <= last => Ok(case::range(first, last, case)),
            _ => Err(self.input.invalid(start, "a range must run from one character up to another")),
        }
    }

    fn member(&mut self, ends_range: bool) -> Result<Escape> {
        match self.input.take() {
            // In a range, `\v` keeps its old meaning, the vertical tab.
            Some('\\') if self.input.raw(0) == Some('v') && (ends_range || self.input.raw(1) == Some('-')) => {
                self.input.at += 1;
                Ok(Escape::Literal(0x0b))
            }
            Some('\\') => self.escape(self.input.at - 1),
            other => Ok(Escape::Literal(other.map_or(0, u32::from))),
        }
    }
}
