//! XML as XStream writes it. A DTD is skipped, so no entity but the five predefined ones is ever resolved.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::errors::IllFormedError;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use crate::diagnostic::{Code, Error, Result, Span};
use crate::document::SpannedString;
use crate::limits;
use crate::read::parse::{sniff, template};
use crate::syntax::{SourceText, json, too_deep, too_many_values};

pub struct Element<'a> {
    source: &'a SourceText,
    pub name: &'a str,
    /// What stands between `<` and `>`: the name and the attributes.
    tag: &'a str,
    /// Its own text, without that of its children. XStream does not trim it.
    pub text: Cow<'a, str>,
    pub children: Vec<Element<'a>>,
    /// Where its end tag starts, and where that ends.
    closing: [u32; 2],
}

impl<'a> Element<'a> {
    /// From its start tag to its end tag.
    pub fn at(&self) -> Option<Span> {
        self.source.span(self.bytes())
    }

    pub fn bytes(&self) -> Range<usize> {
        self.offset_of(self.tag) - 1..self.closing[1] as usize
    }

    /// What stands between its tags.
    pub fn text_at(&self) -> Option<Span> {
        self.source.span(self.content())
    }

    pub fn content(&self) -> Range<usize> {
        let end = self.closing[0] as usize;
        let start = self.offset_of(self.tag) + self.tag.len() + 1;
        if end == self.closing[1] as usize { end..end } else { start..end }
    }

    /// Where one more attribute would go.
    pub fn start_tag_end(&self) -> usize {
        self.offset_of(self.tag) + self.tag.trim_ascii_end().len()
    }

    /// What stands between the quotes of an attribute.
    pub fn attribute_bytes(&self, name: &str) -> Option<Range<usize>> {
        let found = self.attributes().flatten().find(|attribute| attribute.key.0 == name)?;
        Some(self.offset_of(&found.value)..self.offset_of(&found.value) + found.value.len())
    }

    /// The last child of this name, which is the one that XStream keeps.
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().rev().find(|child| child.name == name)
    }

    /// The children of the child `name`.
    pub fn members(&self, name: &str) -> &[Self] {
        self.child(name).map_or(&[], |child| &child.children)
    }

    pub fn attribute(&self, name: &str) -> Result<Option<SpannedString>> {
        let mut found = None;
        for attribute in self.attributes().flatten().filter(|attribute| attribute.key.0 == name) {
            let start = self.offset_of(&attribute.value);
            let at = self.source.span(start..start + attribute.value.len());
            let spaced = attribute.value.replace("\r\n", " ").replace(['\t', '\r', '\n'], " ");
            let value = unescape(&spaced).ok_or_else(|| unknown_reference().at(&at))?.into_owned();
            if found.replace(SpannedString { value, at }).is_some() {
                return Err(invalid("an attribute is given twice").at(&self.at()));
            }
        }
        Ok(found)
    }

    fn attributes(&self) -> Attributes<'a> {
        let mut attributes = Attributes::new(self.tag, self.name.len());
        attributes.with_checks(false);
        attributes
    }

    fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr().wrapping_sub(self.source.text.as_ptr().addr())
    }

    fn check_tag(&self) -> Result<()> {
        let is_name = |name: &str| {
            !name.is_empty()
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte >= 0x80 || b"_-.:$".contains(&byte))
        };
        if is_name(self.name) && self.attributes().all(|attribute| attribute.is_ok_and(|found| is_name(found.key.0))) {
            return Ok(());
        }
        Err(invalid("a tag is malformed"))
    }

    fn add_text(&mut self, text: Cow<'a, str>) {
        if self.text.is_empty() {
            self.text = text;
        } else if self.children.is_empty() || !text.trim_ascii().is_empty() {
            self.text.to_mut().push_str(&text);
        }
    }
}

fn invalid(problem: &str) -> Error {
    Error::new(Code::SyntaxError, format!("not valid XML: {problem}"))
}

fn unknown_reference() -> Error {
    invalid("`&` must start a character reference or a predefined entity; those of a DTD are never resolved")
}

/// The root element.
pub fn parse(source: &SourceText) -> Result<Element<'_>> {
    if let Some(error) = sniff::web_page(&source.text) {
        return Err(error.at(&source.place(0)));
    }
    let mut offset = 0;
    build(source, &mut offset).map_err(|error| {
        let template = template::template_near(source, offset).filter(|_| error.code == Code::SyntaxError);
        template.unwrap_or(error).at(&source.place(offset))
    })
}

/// Keeps `offset` at what is being read.
fn build<'a>(source: &'a SourceText, offset: &mut usize) -> Result<Element<'a>> {
    let mut reader = Reader::from_str(&source.text);
    let part = |start: usize, length: usize| source.text.get(start..start + length).unwrap_or_default();
    let (mut open, mut root, mut elements) = (Vec::<Element<'a>>::new(), None, 0);
    // The parser gives references apart from the text around them; this is where such a run of text starts.
    let mut text_start = 0;
    loop {
        *offset = reader.buffer_position() as usize;
        // The parser's own messages quote the file.
        let event = reader.read_event().map_err(|error| match error {
            quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) => unknown_reference(),
            quick_xml::Error::IllFormed(_) => invalid("this end tag or declaration is not the one expected"),
            _ => invalid("this markup is malformed or never closed"),
        })?;
        if matches!(event, Event::Text(_) | Event::GeneralRef(_)) {
            continue;
        }
        let start = std::mem::replace(offset, text_start);
        let text = part(text_start, start - text_start);
        match open.last_mut() {
            Some(element) => element.add_text(unescape(text).ok_or_else(unknown_reference)?),
            None if text.trim_ascii().is_empty() => {}
            None => return Err(invalid("there is text outside the root element")),
        }
        (*offset, text_start) = (start, reader.buffer_position() as usize);
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                elements += 1;
                let (name, tag) = (part(start + 1, tag.name().0.len()), part(start + 1, tag.len()));
                let (text, closing) = (Cow::Borrowed(""), [text_start as u32; 2]);
                let element = Element { source, name, tag, text, children: Vec::new(), closing };
                element.check_tag()?;
                if root.is_some() {
                    return Err(invalid("there is a second root element"));
                }
                if open.len() >= limits::NESTING || elements > limits::VALUES {
                    return Err(if elements > limits::VALUES { too_many_values() } else { too_deep() });
                }
                open.push(element);
            }
            Event::CData(data) => {
                let element = open.last_mut().ok_or_else(|| invalid("there is text outside the root element"))?;
                element.add_text(Cow::Borrowed(part(start + "<![CDATA[".len(), data.len())));
            }
            Event::Eof => return root.ok_or_else(|| invalid("the file ends before its root element does")),
            _ => {}
        }
        if let Some(mut element) = open.pop_if(|_| matches!(event, Event::End(_) | Event::Empty(_))) {
            if matches!(event, Event::End(_)) {
                element.closing = [start as u32, text_start as u32];
            }
            // A loop or a condition between elements leaves a template well-formed.
            if let Some((_, kind)) = template::template_tag(&element.text).filter(|_| !element.children.is_empty()) {
                return Err(template::template_near(source, start).unwrap_or_else(|| template::template_error(kind)));
            }
            match open.last_mut() {
                Some(parent) => parent.children.push(element),
                None => root = Some(element),
            }
        }
    }
}

/// Resolves references. XStream writes control characters, NUL and each half of a surrogate pair as references too.
fn unescape(text: &str) -> Option<Cow<'_, str>> {
    let mut parts = text.split('&');
    let first = parts.next()?;
    if first.len() == text.len() {
        return Some(Cow::Borrowed(text));
    }
    let (mut resolved, mut high_half) = (first.to_owned(), None);
    for part in parts {
        let (reference, rest) = part.split_once(';')?;
        let unit = match reference {
            "lt" => '<'.into(),
            "gt" => '>'.into(),
            "amp" => '&'.into(),
            "quot" => '"'.into(),
            "apos" => '\''.into(),
            _ => match reference.strip_prefix("#x") {
                Some(digits) => u32::from_str_radix(digits, 16).ok()?,
                None => reference.strip_prefix('#')?.parse().ok()?,
            },
        };
        let pair = high_half.and_then(|high| json::from_surrogates(high, unit));
        if pair.is_some() {
            resolved.pop();
        }
        resolved.push(pair.or(char::from_u32(unit)).unwrap_or(char::REPLACEMENT_CHARACTER));
        resolved.push_str(rest);
        high_half = ((0xd800..0xdc00).contains(&unit) && rest.is_empty()).then_some(unit);
    }
    Some(Cow::Owned(resolved))
}
