//! JSON. The YAML parser will not do: it refuses surrogate pairs, and holds all of a flow collection's tokens at once.

use std::rc::Rc;

use crate::diagnostic::{Code, Error, Result};
use crate::limits;
use crate::syntax::{Node, Scalar, SourceText, Value, too_deep, too_many_values};

/// `values` counts the values read so far, from any text.
pub fn parse(source: &Rc<SourceText>, values: &mut usize) -> Result<Node> {
    let mut parser = Parser {
        source,
        bytes: source.text.as_bytes(),
        offset: 0,
        values: *values,
        open: Vec::new(),
        recent: [const { None }; RECENT],
    };
    let root = parser.value(0).and_then(|root| match parser.peek() {
        None => Ok(root),
        Some(_) => Err(expected("the end of the text")),
    });
    if root.is_ok() {
        *values = parser.values;
    }
    let is_comment = source.after(parser.offset).starts_with('/');
    root.map_err(|error| if is_comment { expected("no comments") } else { error }.at(&source.place(parser.offset)))
}

impl Node {
    /// The value of a program's object, given as JSON. It has no places, since nobody wrote that text.
    pub fn from_json(text: String) -> Result<Self> {
        let mut root =
            parse(&SourceText::new(None, text), &mut 0).map_err(|error| Error::new(error.code, &error.message))?;
        root.forget_places();
        Ok(root)
    }
}

/// How many strings are remembered.
const RECENT: usize = 64;

struct Parser<'a> {
    source: &'a Rc<SourceText>,
    bytes: &'a [u8],
    offset: usize,
    values: usize,
    /// The members so far of each collection that is open.
    open: Vec<Node>,
    /// Keys and permissions come again and again, and share their text.
    recent: [Option<Rc<str>>; RECENT],
}

fn expected(what: &str) -> Error {
    Error::new(Code::SyntaxError, format!("not valid JSON: expected {what}"))
}

impl<'a> Parser<'a> {
    // These run for every byte, and a build for size would leave them as calls.
    #[inline(always)]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let (bytes, mut offset) = (self.bytes, self.offset);
        while let Some(&byte) = bytes.get(offset) {
            if !wanted(byte) {
                self.offset = offset;
                return Some(byte);
            }
            offset += 1;
        }
        self.offset = offset;
        None
    }

    /// The text from `start` to here.
    fn since(&self, start: usize) -> &'a str {
        self.source.text.get(start..self.offset).unwrap_or_default()
    }

    /// The next byte that is not white space.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.offset += usize::from(found);
        found
    }

    fn value(&mut self, depth: usize) -> Result<Node> {
        self.values += 1;
        let (first, start) = (self.peek(), self.offset);
        let value = match first {
            _ if self.values > limits::VALUES => return Err(too_many_values()),
            Some(b'{' | b'[') if depth >= limits::NESTING => return Err(too_deep()),
            Some(b'{') => Value::Map(self.collection(b'}', depth + 1)?),
            Some(b'[') => Value::List(self.collection(b']', depth + 1)?),
            Some(b'"') => Value::Scalar(Scalar::String, self.string()?),
            _ => match self.word() {
                "null" => Value::Null,
                word @ ("true" | "false") => Value::Scalar(Scalar::Boolean, word.into()),
                word if is_number(word) => Value::Scalar(Scalar::Number, word.into()),
                _ => {
                    self.offset = start;
                    return Err(expected("a value"));
                }
            },
        };
        Ok(Node::new(value, self.source, start..self.offset))
    }

    fn word(&mut self) -> &'a str {
        let start = self.offset;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
        self.since(start)
    }

    fn collection(&mut self, end: u8, depth: usize) -> Result<Rc<[Node]>> {
        self.offset += 1;
        let first = self.open.len();
        while !self.eat(end) {
            if self.open.len() > first && !self.eat(b',') {
                return Err(expected(if end == b'}' { "`,` or `}`" } else { "`,` or `]`" }));
            }
            if end == b'}' {
                if self.peek() != Some(b'"') {
                    return Err(expected("a key in double quotes"));
                }
                let node = self.value(depth)?;
                self.open.push(node);
                if !self.eat(b':') {
                    return Err(expected("`:`"));
                }
            }
            let node = self.value(depth)?;
            self.open.push(node);
        }
        Ok(self.open.drain(first..).collect())
    }

    fn shared(&mut self, text: &str) -> Rc<str> {
        let slot = text.as_bytes().first().map_or(0, |&first| usize::from(first) * 5 + text.len()) % RECENT;
        match self.recent.get_mut(slot) {
            Some(Some(known)) if **known == *text => Rc::clone(known),
            Some(slot) => Rc::clone(slot.insert(text.into())),
            None => text.into(),
        }
    }

    fn string(&mut self) -> Result<Rc<str>> {
        self.offset += 1;
        let mut text = String::new();
        loop {
            let start = self.offset;
            let next = self.skip_while(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
            let run = self.since(start);
            if next == Some(b'"') {
                self.offset += 1;
                return Ok(if text.is_empty() { self.shared(run) } else { (text + run).into() });
            }
            if next != Some(b'\\') {
                return Err(expected("a closing `\"`"));
            }
            let rest = self.source.after(self.offset);
            let (c, length) = unescape(rest).ok_or_else(|| expected("an escape that spells a character"))?;
            text.push_str(run);
            text.push(c);
            self.offset += length;
        }
    }
}

/// The character that the backslash escape at the start of `text` spells, and the escape's length.
pub fn unescape(text: &str) -> Option<(char, usize)> {
    let unit = |start: usize| {
        let digits = text.get(start..start + 6)?.strip_prefix("\\u")?;
        digits.chars().try_fold(0, |unit, digit| Some(unit * 16 + digit.to_digit(16)?))
    };
    let c = match text.as_bytes().get(1)? {
        b'u' => {
            return match unit(0)? {
                high @ 0xd800..0xdc00 => Some((from_surrogates(high, unit(6)?)?, 12)),
                unit => Some((char::from_u32(unit)?, 6)),
            };
        }
        b'b' => '\x08',
        b'f' => '\x0c',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        byte @ (b'"' | b'\\' | b'/') => char::from(*byte),
        _ => return None,
    };
    Some((c, 2))
}

pub fn from_surrogates(high: u32, low: u32) -> Option<char> {
    char::decode_utf16([high.try_into().ok()?, low.try_into().ok()?]).next()?.ok()
}

fn is_number(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    digits.starts_with(|c: char| c.is_ascii_digit()) && digits.bytes().all(|byte| b"0123456789+-.eE".contains(&byte))
}
