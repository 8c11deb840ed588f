//! What follows a backslash.

use super::Parser;
use crate::diagnostic::Result;
use crate::pattern::set::{self, CharSet};
use crate::pattern::tree::{Anchor, Case, Node};
use crate::pattern::unicode;
use crate::text::Quoted;

pub enum Escape {
    /// A code point, which may be a lone surrogate.
    Literal(u32),
    Set(CharSet),
    /// What a class cannot hold.
    Node(Node),
}

const SPACE: &str = "\t\r  ";
const HORIZONTAL_SPACE: &str = "\t\t  \u{a0}\u{a0}\u{1680}\u{1680}\u{180e}\u{180e}\u{2000}\u{200a}\u{202f}\u{202f}\u{205f}\u{205f}\u{3000}\u{3000}";

impl Parser<'_> {
    /// Reads the escape whose backslash, at `start`, has been taken.
    pub(super) fn escape(&mut self, start: usize) -> Result<Escape> {
        let Some(c) = self.input.take_raw() else {
            return Err(self.input.invalid(start, "nothing follows `\\`; write `\\\\` for the character itself"));
        };
        let class = |set: CharSet| Escape::Set(if c.is_ascii_uppercase() { set.complement() } else { set });
        let anchor = |anchor| Escape::Node(Node::Anchor(anchor));
        Ok(match c {
            'd' | 'D' => class(CharSet::of("09")),
            'w' | 'W' => class(CharSet::of("09AZ__az")),
            's' | 'S' => class(CharSet::of(SPACE)),
            'h' | 'H' => class(CharSet::of(HORIZONTAL_SPACE)),
            'v' | 'V' => class(CharSet::of("\n\r\u{85}\u{85}\u{2028}\u{2029}")),
            'p' | 'P' => class(self.property(start)?),
            'A' | 'G' => anchor(Anchor::Start),
            'z' => anchor(Anchor::End),
            'Z' => anchor(Anchor::LastLineEnd(self.lines())),
            'b' if self.input.peek() == Some('{') && self.input.raw(1) == Some('g') => {
                return Err(self.input.unsupported(start, "Unicode's grapheme rules"));
            }
            'b' | 'B' => anchor(Anchor::WordBoundary(c == 'b')),
            'X' => return Err(self.input.unsupported(start, "Unicode's grapheme rules")),
            'N' if self.input.peek() == Some('{') => {
                return Err(self.input.unsupported(start, "a Unicode character name; write the character itself"));
            }
            'R' => Escape::Node(Node::LineBreak),
            '1'..='9' | 'k' => {
                let group = match c.to_digit(10) {
                    Some(first) => self.group_number(first),
                    None => self.named_group(start)?,
                };
                self.referenced.push(group);
                Escape::Node(Node::BackReference(group, self.case()))
            }
            _ => match self.escaped_character(c) {
                Some(point) => Escape::Literal(point),
                None => {
                    let problem = format!("{} is not an escape that Java knows", Quoted(&self.input.text_from(start)));
                    return Err(self.input.invalid(start, &problem));
                }
            },
        })
    }

    /// Further digits belong to a back-reference only while they name a group that has been opened.
    fn group_number(&mut self, mut number: u32) -> u32 {
        while let Some(digit) = self.input.peek().and_then(|c| c.to_digit(10)) {
            if number * 10 + digit > self.groups {
                break;
            }
            number = number * 10 + digit;
            self.input.at += 1;
        }
        number
    }

    fn named_group(&mut self, start: usize) -> Result<u32> {
        let name = if self.input.eat('<') { self.group_name(start)? } else { String::new() };
        let group = self.names.find(&name).and_then(|index| self.named_groups.get(index as usize));
        group.copied().ok_or_else(|| self.input.invalid(start, "`\\k<name>` must name an earlier group"))
    }

    fn escaped_character(&mut self, c: char) -> Option<u32> {
        match c {
            'a' => Some(0x07),
            't' => Some(0x09),
            'n' => Some(0x0a),
            'f' => Some(0x0c),
            'r' => Some(0x0d),
            'e' => Some(0x1b),
            'c' => self.input.take().map(|c| u32::from(c) ^ 0x40),
            '0' => {
                let digits = if matches!(self.input.peek(), Some('0'..='3')) { 3 } else { 2 };
                self.input.number(8, digits)
            }
            'x' if self.input.eat('{') => {
                self.input.number(16, usize::MAX).filter(|&point| point < set::END && self.input.eat('}'))
            }
            'x' => self.hexadecimal(2),
            'u' => {
                let unit = self.hexadecimal(4)?;
                let after = self.input.at;
                if (0xd800..0xdc00).contains(&unit)
                    && self.input.eat('\\')
                    && self.input.eat('u')
                    && let low @ 0xdc00..0xe000 = self.hexadecimal(4)?
                {
                    return Some(0x1_0000 + ((unit & 0x3ff) << 10 | low & 0x3ff));
                }
                self.input.at = after;
                Some(unit)
            }
            _ => (!c.is_ascii_alphabetic()).then_some(c.into()),
        }
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |number, _| Some(number * 16 + self.input.digit(16)?))
    }

    /// Reads `L` or `{Lu}`.
    fn property(&mut self, start: usize) -> Result<CharSet> {
        let mut name = String::new();
        if self.input.eat('{') {
            self.input.peek();
            let name_start = self.input.at;
            while self.input.take_if(|c| c != '}').is_some() {}
            name = self.input.text_from(name_start);
            if !self.input.eat('}') {
                return Err(self.input.invalid(start, "the property's name is not closed by `}`"));
            }
        } else {
            name.extend(self.input.take());
        }
        let ignore_case = self.case() != Case::Exact;
        let (key, value) = name.split_once('=').unwrap_or(("", &name));
        let needs_tables = |name: &str| ["Is", "In", "java"].iter().any(|prefix| name.starts_with(prefix));
        let (found, may_exist) = match key.to_ascii_lowercase().as_str() {
            "" if value.len() < name.len() => (None, false),
            "" if value.starts_with("Is") => (value.get(2..).and_then(|name| category(name, ignore_case)), true),
            "" | "gc" | "general_category" => {
                (category(value, ignore_case).or_else(|| posix_class(value, ignore_case)), needs_tables(value))
            }
            key => (None, matches!(key, "sc" | "script" | "blk" | "block")),
        };
        found.ok_or_else(|| match Quoted(&name) {
            name if may_exist => {
                let what = format!("the Unicode property {name}; write a category such as `\\p{{L}}`, or a range");
                self.input.unsupported(start, &what)
            }
            name => self.input.invalid(start, &format!("Java knows no property {name}")),
        })
    }
}

fn category(name: &str, ignore_case: bool) -> Option<CharSet> {
    const CASED: &[&str] = &["Lu", "Ll", "Lt"];
    let set = match name {
        "all" => CharSet::all(),
        "ASCII" => CharSet::range(0, 0x7f),
        "L1" => CharSet::range(0, 0xff),
        "LD" => unicode::categories(&["L", "Nd"]),
        _ if name == "LC" || (ignore_case && CASED.contains(&name)) => unicode::categories(CASED),
        "" => return None,
        _ => unicode::categories(&[name]),
    };
    Some(set).filter(|set| !set.edges().is_empty())
}

fn posix_class(name: &str, ignore_case: bool) -> Option<CharSet> {
    Some(CharSet::of(match name {
        "Lower" | "Upper" if ignore_case => "AZaz",
        "Lower" => "az",
        "Upper" => "AZ",
        "Alpha" => "AZaz",
        "Digit" => "09",
        "Alnum" => "09AZaz",
        "XDigit" => "09AFaf",
        "Punct" => "!/:@[`{~",
        "Graph" => "!~",
        "Print" => " ~",
        "Blank" => "\t\t  ",
        "Space" => SPACE,
        "Cntrl" => "\0\x1f\x7f\x7f",
        _ => return None,
    }))
}
