//! The characters of a pattern, past `\Q…\E` and the white space of `(?x)`, and errors that point at them.

use super::{COMMENTS, UNIX_LINES};
use crate::diagnostic::{Code, Error};
use crate::pattern::set::is_line_terminator;
use crate::text::Quoted;

pub struct Cursor<'a> {
    source: &'a str,
    /// Each character with its index in `source`. Quoted ones are spelt as escapes.
    chars: Vec<(char, u32)>,
    pub at: usize,
    pub flags: u8,
}

/// Java rewrites `\Q…\E` before it parses, so quoting works everywhere, even inside a class or another escape.
fn unquote(source: &str) -> Vec<(char, u32)> {
    let mut chars = Vec::with_capacity(source.len());
    let mut rest = source.chars().zip(0..).peekable();
    let mut quote_start = None;
    while let Some((c, index)) = rest.next() {
        let switch = if quote_start.is_some() { 'E' } else { 'Q' };
        if c == '\\' && rest.next_if(|next| next.0 == switch).is_some() {
            quote_start = quote_start.xor(Some(index + 2));
            continue;
        }
        let escape = match quote_start {
            // So that a first digit does not join an escape before the quote.
            Some(start) if c.is_ascii_digit() && index == start => "\\x3",
            Some(_) if c.is_ascii() && !c.is_ascii_alphanumeric() => "\\",
            _ => "",
        };
        chars.extend(escape.chars().map(|c| (c, index)));
        chars.push((c, index));
        if c == '\\' && quote_start.is_none() {
            chars.extend(rest.next());
        }
    }
    chars
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, chars: unquote(source), at: 0, flags: 0 }
    }

    /// The character `ahead` places on, even if `(?x)` would skip it.
    pub fn raw(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).map(|(c, _)| *c)
    }

    /// Moves on by one even at the end, so that a step back undoes it.
    pub fn take_raw(&mut self) -> Option<char> {
        let c = self.raw(0);
        self.at += 1;
        c
    }

    /// The next character that counts.
    pub fn peek(&mut self) -> Option<char> {
        let mut in_comment = false;
        while self.flags & COMMENTS != 0 {
            let c = self.raw(0)?;
            let ends_line = if self.flags & UNIX_LINES != 0 { c == '\n' } else { is_line_terminator(c.into()) };
            in_comment = c == '#' || (in_comment && !ends_line && c != '\0');
            if !in_comment && !matches!(c, ' ' | '\t'..='\r') {
                break;
            }
            self.at += 1;
        }
        self.raw(0)
    }

    #[inline(never)]
    pub fn take_if(&mut self, test: fn(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| test(c)).inspect(|_| self.at += 1)
    }

    pub fn take(&mut self) -> Option<char> {
        self.take_if(|_| true)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.take().is_some()
    }

    pub fn digit(&mut self, radix: u32) -> Option<u32> {
        self.peek()?.to_digit(radix).inspect(|_| self.at += 1)
    }

    /// A number of one to `most` digits, which stops growing at `u32::MAX`.
    pub fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.digit(radix)).take(most);
        digits.reduce(|number, digit| number.saturating_mul(radix).saturating_add(digit))
    }

    /// The characters from `start` up to the cursor.
    pub fn text_from(&self, start: usize) -> String {
        self.chars.iter().take(self.at).skip(start).map(|(c, _)| c).collect()
    }

    pub fn has_astral_from(&self, start: usize) -> bool {
        self.chars.iter().skip(start).any(|(c, _)| c.len_utf16() == 2)
    }

    /// The place of `at` as people count: in the source, from 1.
    fn column(&self, at: usize) -> u32 {
        self.chars.get(at).or(self.chars.last()).map_or(0, |(_, index)| *index) + 1
    }

    #[cold]
    pub fn invalid(&self, at: usize, problem: &str) -> Error {
        let (pattern, column) = (Quoted(self.source), self.column(at));
        Error::new(Code::InvalidPattern, format!("the pattern {pattern} is invalid at character {column}: {problem}"))
    }

    #[cold]
    pub fn unsupported(&self, at: usize, what: &str) -> Error {
        let (pattern, column) = (Quoted(self.source), self.column(at));
        let message = format!("the pattern {pattern} is not supported at character {column}: it uses {what}");
        Error::new(Code::UnsupportedPattern, message)
    }

    #[cold]
    pub fn too_large(&self, what: &str, limit: usize, unit: &str) -> Error {
        let message = format!("the pattern {} is too large: {what} more than {limit} {unit}", Quoted(self.source));
        Error::new(Code::LimitExceeded, message)
    }

    /// The error that a glob gets.
    #[cold]
    pub fn nothing_to_repeat(&self, at: usize, quantifier: char) -> Error {
        let fix = match (quantifier, glob_as_regex(self.source)) {
            ('+', _) => "write `\\+` for the character itself".into(),
            (_, Some(regex)) => format!("it is a regular expression, not a glob, so write {}", Quoted(&regex)),
            (_, None) => "write `.*` for any text and `.` for any one character".into(),
        };
        self.invalid(at, &format!("`{quantifier}` has nothing to repeat; {fix}"))
    }
}

/// What the author of a glob meant. `None` if the text has other regular-expression syntax.
fn glob_as_regex(glob: &str) -> Option<String> {
    let mut regex = String::new();
    let mut chars = glob.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' | '(' | ')' | '[' | '{' | '+' | '^' | '$' => return None,
            '.' if chars.peek() == Some(&'*') => {}
            '*' if chars.peek() == Some(&'*') => {}
            '.' => regex.push_str("\\."),
            '*' => regex.push_str(".*"),
            '?' => regex.push('.'),
            _ => regex.push(c),
        }
    }
    Some(regex)
}
