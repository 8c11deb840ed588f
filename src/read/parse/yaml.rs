//! YAML, with bounds on what aliases can expand to.

use std::ops::Range;
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle, Tag};

use crate::diagnostic::{Code, Error, Result};
use crate::limits;
use crate::read::parse::respell::{quoted_length, respell};
use crate::read::parse::{sniff, template};
use crate::syntax::{Node, Scalar, SourceText, Value, json, too_deep, too_many_values};

const MOST_RESPELLINGS: usize = 200;

/// How much a value comes to with its aliases written out.
#[derive(Clone, Copy, Default)]
pub struct Size {
    values: usize,
    bytes: usize,
    depth: usize,
}

impl Size {
    fn add(&mut self, other: Self) {
        self.values += other.values;
        self.bytes += other.bytes;
        self.depth = self.depth.max(other.depth);
    }
}

/// The documents of a YAML or JSON text, less the empty ones. `used` adds up over all the texts of a source.
pub fn parse(source: &Rc<SourceText>, used: &mut Size) -> Result<Vec<Node>> {
    let start = source.text.trim_ascii_start();
    let mut json_error = None;
    if let Some(inside) = start.strip_prefix(['{', '[']) {
        match json::parse(source, &mut used.values) {
            Ok(root) => return Ok(vec![root]),
            Err(error) if error.code == Code::LimitExceeded => return Err(error),
            Err(error) => json_error = inside.trim_ascii_start().starts_with(['"', '/']).then_some(error),
        }
    }
    let (mut text, mut first_failure) = (Rc::clone(source), None);
    for _ in 0..MOST_RESPELLINGS {
        let mut builder = Builder {
            source: &text,
            used: *used,
            nodes: Vec::new(),
            open: Vec::new(),
            anchors: Vec::new(),
            last_end: 0,
        };
        let Err((error, offset)) = builder.run() else {
            *used = builder.used;
            return Ok(builder.nodes.into_iter().filter(|root| !root.is_null()).collect());
        };
        if error.code != Code::SyntaxError {
            return Err(error.at(&text.place(offset)));
        }
        // Each attempt parses the whole text again, so it counts as a repeat of it.
        used.bytes = used.bytes.saturating_add(text.text.len());
        let respelt = (used.bytes <= limits::EXPANSION_BYTES).then(|| respell(&text, offset, &error.message)).flatten();
        first_failure.get_or_insert((error, offset));
        let Some(respelt) = respelt else { break };
        text = respelt;
    }
    let (error, offset) = first_failure.unwrap_or_else(|| (invalid("it cannot be parsed"), 0));
    let cause = template::template_near(source, offset).or_else(|| sniff::paste_damage(source, offset));
    Err(cause.or(json_error).unwrap_or(error).at(&source.place(offset)))
}

struct Builder<'a> {
    source: &'a Rc<SourceText>,
    /// Every value, and the bytes that aliases repeat.
    used: Size,
    /// The finished documents, then the members so far of each open collection.
    nodes: Vec<Node>,
    open: Vec<Collection>,
    anchors: Vec<Option<(Node, Size)>>,
    /// Where the last value or alias ends, which is where a block collection that ends with it does.
    last_end: usize,
}

struct Collection {
    is_map: bool,
    first_member: usize,
    offset: usize,
    anchor: usize,
    size: Size,
}

fn invalid(problem: &str) -> Error {
    Error::new(Code::SyntaxError, format!("not valid YAML: {problem}"))
}

fn from_parser(problem: &str) -> Error {
    match problem {
        "recursion limit exceeded" => too_deep(),
        // The parser's own message quotes the character, which may start a password.
        _ if problem.starts_with("unexpected character") => {
            invalid("a value cannot start with this character; quote it")
        }
        // What a line at the wrong depth leads to. The parser's errors have no kinds to go by.
        _ if ["expected key", "'-' indicator", "not allowed in this context"]
            .iter()
            .any(|part| problem.contains(part)) =>
        {
            invalid(&format!("{problem}; check the indentation of this line and the one above"))
        }
        _ => invalid(problem),
    }
}

impl Builder<'_> {
    fn run(&mut self) -> std::result::Result<(), (Error, usize)> {
        let text = &self.source.text;
        // The parser may queue every token of a flow collection before it gives the first event.
        let is_indicator =
            |byte: &u8| matches!(byte, b',' | b'[' | b'{' | b':' | b'?' | b'&' | b'*' | b'!' | b'"' | b'\'');
        if text.len() > limits::VALUES && text.bytes().filter(is_indicator).count() > limits::VALUES {
            return Err((too_many_values(), 0));
        }
        // It would take a NUL for the end of the text.
        if let Some(offset) = text.find('\0') {
            return Err((invalid("it holds a NUL character"), offset));
        }
        let mut cursor = Cursor { text, is_ascii: text.is_ascii(), index: 0, offset: 0 };
        let mut parser = Parser::new_from_str(text);
        while let Some(next) = parser.next_event() {
            let (event, span) =
                next.map_err(|error| (from_parser(error.info()), cursor.seek(error.marker().index())))?;
            let offset = cursor.seek(span.start.index());
            let end = cursor.seek(span.end.index()).max(offset);
            self.take(event, offset, end).map_err(|error| (error, offset))?;
        }
        Ok(())
    }

    fn take(&mut self, event: Event<'_>, offset: usize, end: usize) -> Result<()> {
        let (value, offset, anchor, size) = match event {
            Event::Scalar(text, style, anchor, tag) => {
                let kind = scalar_kind(style, tag.as_deref());
                let is_null = matches!(&*text, "" | "~" | "null" | "Null" | "NULL");
                let value = match kind {
                    Scalar::Plain if is_null && !self.wants_key() => Value::Null,
                    _ => Value::Scalar(kind, (*text).into()),
                };
                // The parser puts a value that is left out at whatever comes next.
                let is_left_out = text.is_empty() && style == ScalarStyle::Plain;
                let start = if is_left_out { self.last_end } else { after_properties(&self.source.text, offset) };
                self.last_end = if is_left_out { start } else { scalar_end(&self.source.text, start..end, style) };
                (value, start, anchor, Size { values: 1, bytes: text.len(), depth: 0 })
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if self.open.len() >= limits::NESTING {
                    return Err(too_deep());
                }
                let is_map = matches!(event, Event::MappingStart(..));
                let size = Size { values: 1, ..Size::default() };
                self.open.push(Collection { is_map, first_member: self.nodes.len(), offset, anchor, size });
                return Ok(());
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let closing = offset;
                let Some(Collection { is_map, first_member, offset, anchor, size }) = self.open.pop() else {
                    return Ok(());
                };
                let opening = self.source.after(after_properties(&self.source.text, offset));
                if opening.starts_with(['[', '{']) && self.source.after(closing).starts_with([']', '}']) {
                    self.last_end = closing + 1;
                }
                let members = self.nodes.split_off(first_member).into();
                let value = if is_map { Value::Map(members) } else { Value::List(members) };
                (value, offset, anchor, Size { depth: size.depth + 1, ..size })
            }
            Event::Alias(anchor) => {
                self.last_end = end;
                return self.alias(anchor);
            }
            _ => return Ok(()),
        };
        self.used.values += 1;
        if self.used.values > limits::VALUES {
            return Err(too_many_values());
        }
        let node = Node::new(value, self.source, offset..self.last_end.max(offset));
        if anchor != 0 {
            self.anchors.resize(self.anchors.len().max(anchor + 1), None);
            if let Some(slot) = self.anchors.get_mut(anchor) {
                *slot = Some((node.clone(), size));
            }
        }
        self.push(node, size)
    }

    fn alias(&mut self, anchor: usize) -> Result<()> {
        let Some(Some((node, size))) = self.anchors.get(anchor).cloned() else {
            return Err(Error::new(Code::LimitExceeded, "an alias refers to a value that holds it, and never ends"));
        };
        self.used.add(size);
        if self.used.values > limits::VALUES || self.used.bytes > limits::EXPANSION_BYTES {
            let (values, mebibytes) = (limits::VALUES, limits::EXPANSION_BYTES >> 20);
            let message = format!("aliases expand to more than {values} values or {mebibytes} MiB");
            return Err(Error::new(Code::LimitExceeded, message));
        }
        if self.open.len() + size.depth > limits::NESTING {
            return Err(too_deep());
        }
        self.push(node.aliased(), size)
    }

    fn wants_key(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_map && (self.nodes.len() - open.first_member).is_multiple_of(2))
    }

    fn push(&mut self, node: Node, size: Size) -> Result<()> {
        if self.wants_key() && !matches!(node.value, Value::Scalar(..)) {
            return Err(invalid("a key must be a string"));
        }
        if let Some(open) = self.open.last_mut() {
            open.size.add(size);
        }
        self.nodes.push(node);
        Ok(())
    }
}

/// Where the scalar itself starts, if an anchor or a tag stands at `offset`.
fn after_properties(text: &str, offset: usize) -> usize {
    let mut rest = text.get(offset..).unwrap_or_default();
    for _ in 0..2 {
        if rest.starts_with(['&', '!']) {
            rest = rest.trim_start_matches(|c: char| !c.is_ascii_whitespace() && !",]}".contains(c)).trim_ascii_start();
        }
    }
    text.len() - rest.len()
}

/// The parser's span of a scalar takes in the blank lines or the comment after it.
fn scalar_end(text: &str, span: Range<usize>, style: ScalarStyle) -> usize {
    let written = text.get(span.clone()).unwrap_or_default();
    let is_quoted = matches!(style, ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted);
    span.start + is_quoted.then(|| quoted_length(written)).flatten().unwrap_or_else(|| written.trim_ascii_end().len())
}

fn scalar_kind(style: ScalarStyle, tag: Option<&Tag>) -> Scalar {
    match tag {
        None if style == ScalarStyle::Plain => Scalar::Plain,
        None => Scalar::String,
        Some(tag) => match tag.suffix.as_str() {
            _ if !tag.is_yaml_core_schema() => Scalar::Tagged,
            "str" => Scalar::String,
            "bool" | "int" | "float" | "null" => Scalar::Plain,
            _ => Scalar::Tagged,
        },
    }
}

/// Turns the parser's character indices, which come nearly in order, into byte offsets.
struct Cursor<'a> {
    text: &'a str,
    is_ascii: bool,
    index: usize,
    offset: usize,
}

impl Cursor<'_> {
    fn seek(&mut self, index: usize) -> usize {
        if self.is_ascii {
            return index.min(self.text.len());
        }
        while self.index < index && self.offset < self.text.len() {
            self.offset += 1;
            self.index += usize::from(self.text.is_char_boundary(self.offset));
        }
        while self.index > index && self.offset > 0 {
            self.offset -= 1;
            self.index -= usize::from(self.text.is_char_boundary(self.offset));
        }
        self.offset
    }
}
