//! JSON. The YAML parser will not do: it refuses surrogate pairs, and holds all of a flow collection's tokens at once.

use std::rc::Rc;

use super::{Node, Scalar, SourceText, Value, too_deep, too_many_values};
use crate::diagnostic::{Code, Error, Result};
use crate::limits;

/// `values` counts the values read so far, from any text.
pub fn parse(source: &Rc<SourceText>, values: &mut usize) -> Result<Node> {
    let mut parser = Parser { source, offset: 0, values: *values };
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

struct Parser<'a> {
    source: &'a Rc<SourceText>,
    offset: usize,
    values: usize,
}

fn expected(what: &str) -> Error {
    Error::new(Code::SyntaxError, format!("not valid JSON: expected {what}"))
}

impl<'a> Parser<'a> {
    fn take_while(&mut self, wanted: fn(u8) -> bool) -> &'a str {
        let rest = self.source.after(self.offset);
        let length = rest.bytes().take_while(|&byte| wanted(byte)).count();
        self.offset += length;
        rest.get(..length).unwrap_or_default()
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'));
        self.source.text.as_bytes().get(self.offset).copied()
    }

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
            _ => match self.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)) {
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

    fn collection(&mut self, end: u8, depth: usize) -> Result<Rc<[Node]>> {
        self.offset += 1;
        let mut nodes = Vec::new();
        while !self.eat(end) {
            if !nodes.is_empty() && !self.eat(b',') {
                return Err(expected(if end == b'}' { "`,` or `}`" } else { "`,` or `]`" }));
            }
            if end == b'}' {
                if self.peek() != Some(b'"') {
                    return Err(expected("a key in double quotes"));
                }
                nodes.push(self.value(depth)?);
                if !self.eat(b':') {
                    return Err(expected("`:`"));
                }
            }
            nodes.push(self.value(depth)?);
        }
        Ok(nodes.into())
    }

    fn string(&mut self) -> Result<Rc<str>> {
        self.offset += 1;
        let mut text = String::new();
        loop {
            let run = self.take_while(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
            let rest = self.source.after(self.offset);
            if rest.starts_with('"') {
                self.offset += 1;
                return Ok(if text.is_empty() { run.into() } else { (text + run).into() });
            }
            if !rest.starts_with('\\') {
                return Err(expected("a closing `\"`"));
            }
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
