//! Block-style YAML in which every string stays the string it was, for YAML 1.1 parsers such as Jenkins' too.

use std::fmt::Write;

use serde::Serialize;
use serde_json::Value as Json;

/// Parsers look only this far for the colon after a key.
const LONGEST_PLAIN_KEY: usize = 1000;

#[derive(Clone, Debug)]
pub enum Yaml {
    Number(u32),
    Boolean(bool),
    Text(String),
    /// Lines of printable text, the first of which is not indented.
    Script(String),
    List(Vec<Yaml>),
    Map(Map),
}

#[derive(Clone, Debug, Default)]
pub struct Map(pub Vec<(String, Yaml)>);

impl Map {
    pub fn with(mut self, key: &str, value: Yaml) -> Self {
        self.0.push((key.to_owned(), value));
        self
    }

    pub fn with_some(self, key: &str, value: Option<Yaml>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    /// Leaves out a list or map with nothing in it.
    pub fn with_filled(self, key: &str, value: Yaml) -> Self {
        if value.is_empty() { self } else { self.with(key, value) }
    }

    pub fn done(self) -> Yaml {
        Yaml::Map(self)
    }
}

/// A map of one key.
pub fn one(key: &str, value: Yaml) -> Yaml {
    Map::default().with(key, value).done()
}

impl Yaml {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    /// A part of a document, with the keys that it has as JSON.
    pub fn of(part: &(impl Serialize + ?Sized)) -> Self {
        Self::from_json(serde_json::to_value(part).unwrap_or_default())
    }

    fn from_json(json: Json) -> Self {
        match json {
            Json::Null => Map::default().done(),
            Json::Bool(value) => Self::Boolean(value),
            Json::Number(number) => Self::Number(number.as_u64().unwrap_or_default() as u32),
            Json::String(text) => Self::Text(text),
            Json::Array(members) => Self::List(members.into_iter().map(Self::from_json).collect()),
            Json::Object(pairs) => {
                Map(pairs.into_iter().map(|(key, json)| (key, Self::from_json(json))).collect()).done()
            }
        }
    }

    pub fn list<T>(values: &[T], convert: impl Fn(&T) -> Self) -> Self {
        Self::List(values.iter().map(convert).collect())
    }

    /// Applies `change` to every string that is a value.
    pub fn change_texts(&mut self, change: &dyn Fn(&mut String)) {
        match self {
            Self::Number(_) | Self::Boolean(_) => {}
            Self::Text(text) | Self::Script(text) => change(text),
            Self::List(values) => values.iter_mut().for_each(|value| value.change_texts(change)),
            Self::Map(Map(entries)) => entries.iter_mut().for_each(|(_, value)| value.change_texts(change)),
        }
    }

    pub fn is_empty(&self) -> bool {
        match self {
            Self::List(values) => values.is_empty(),
            Self::Map(Map(entries)) => entries.is_empty(),
            _ => false,
        }
    }

    pub fn render(&self) -> String {
        let mut out = String::new();
        self.write(&mut out, 0);
        out + "\n"
    }

    /// Writes the value where the cursor is, which is column `indent`, with no final line break.
    fn write(&self, out: &mut String, indent: usize) {
        let next_line = |out: &mut String, indent: usize| {
            out.push('\n');
            out.extend(std::iter::repeat_n(' ', indent));
        };
        match self {
            Self::Number(number) => _ = write!(out, "{number}"),
            Self::Boolean(value) => _ = write!(out, "{value}"),
            Self::Text(text) => write_string(out, text),
            Self::Script(script) => {
                out.push('|');
                for line in script.lines() {
                    next_line(out, indent);
                    out.push_str(line);
                }
            }
            Self::List(values) if values.is_empty() => out.push_str("[]"),
            Self::Map(Map(entries)) if entries.is_empty() => out.push_str("{}"),
            Self::List(values) => {
                for (index, value) in values.iter().enumerate() {
                    if index > 0 {
                        next_line(out, indent);
                    }
                    out.push_str("- ");
                    value.write(out, indent + 2);
                }
            }
            Self::Map(Map(entries)) => {
                for (index, (key, value)) in entries.iter().enumerate() {
                    if index > 0 {
                        next_line(out, indent);
                    }
                    let start = out.len();
                    write_string(out, key);
                    if out.len() - start > LONGEST_PLAIN_KEY {
                        out.insert_str(start, "? ");
                        next_line(out, indent);
                    }
                    out.push(':');
                    match value {
                        Self::List(_) | Self::Map(_) if !value.is_empty() => next_line(out, indent + 2),
                        _ => out.push(' '),
                    }
                    value.write(out, indent + 2);
                }
            }
        }
    }
}

/// Whether a character has to be written as an escape, in YAML or in Groovy inside YAML.
pub fn needs_escape(c: char) -> bool {
    crate::text::is_unprintable(c) || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Whether `text` needs no quotes.
pub fn is_plain_word(text: &str) -> bool {
    const KEYWORDS: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    // YAML 1.1 parsers read `e5` as a number.
    let is_exponent = text
        .strip_prefix(['e', 'E'])
        .is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-'));
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && !text.ends_with(' ')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-./@ ".contains(&byte))
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text))
        && !is_exponent
}

fn write_string(out: &mut String, text: &str) {
    if is_plain_word(text) {
        out.push_str(text);
    } else if !text.contains(needs_escape) {
        _ = write!(out, "'{}'", text.replace('\'', "''"));
    } else {
        out.push('"');
        write_escaped(out, text, '"');
        out.push('"');
    }
}

/// Writes `text` with the backslash escapes that YAML and Groovy share.
pub fn write_escaped(out: &mut String, text: &str, quote: char) {
    for c in text.chars() {
        _ = match c {
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            _ if c == quote || c == '\\' => write!(out, "\\{c}"),
            _ if needs_escape(c) => write!(out, "\\u{:04x}", u32::from(c)),
            _ => out.write_char(c),
        };
    }
}
