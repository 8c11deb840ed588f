//! New YAML that looks like what is around it.

use super::tree::Link;
use crate::rewrite::text::splice::Splicer;
use crate::syntax::Value;
use crate::write::yaml::{Yaml, is_plain_word, needs_escape, write_escaped};

/// How a text is written. A new value follows the neighbour that it is `like`, and this where it has none.
#[derive(Clone, Copy)]
pub struct Style {
    /// How far a mapping is indented under its key.
    pub step: usize,
    /// The same for a list's dashes.
    pub dash: usize,
    quote: Option<char>,
    pub is_json: bool,
}

pub fn is_flow(out: &Splicer<'_>, link: Link<'_>) -> bool {
    let bytes = link.node.bytes();
    matches!(link.node.value, Value::List(_) | Value::Map(_))
        && out.slice(bytes.clone()).ends_with([']', '}'])
        && opening(out, link).is_some_and(|start| {
            link.children().next().is_none_or(|first| first.node.is_aliased() || start < first.bytes().start)
        })
        && !out.after(bytes.start).starts_with('-')
}

/// Where a flow collection's bracket is, past any anchor.
pub fn opening(out: &Splicer<'_>, link: Link<'_>) -> Option<usize> {
    let written = out.slice(link.node.bytes());
    let rest =
        if written.starts_with(['&', '!']) { written.split_once(char::is_whitespace)?.1.trim_start() } else { written };
    rest.starts_with(if link.is_list() { '[' } else { '{' }).then(|| link.node.bytes().end - rest.len())
}

/// The column of a block list's dashes, or of a block mapping's keys.
pub fn inner_column(out: &Splicer<'_>, link: Link<'_>) -> Option<usize> {
    if !link.is_list() {
        return link
            .children()
            .find_map(|child| child.key.filter(|key| !key.is_aliased()))
            .map(|key| out.column(key.bytes().start));
    }
    let from = link.key.map_or_else(|| out.line_start(link.node.bytes().start), |key| out.line_end(key.bytes().end));
    let first = out.slice(from..link.node.bytes().end).lines().find(|line| line.trim_start().starts_with('-'))?;
    first.find('-')
}

fn quote_of(out: &Splicer<'_>, link: Link<'_>) -> Option<char> {
    out.after(link.node.bytes().start).chars().next().filter(|c| matches!(c, '"' | '\''))
}

impl Style {
    /// The style of the first things in `sample`.
    pub fn of(out: &Splicer<'_>, sample: Link<'_>, root: Link<'_>) -> Self {
        let (mut step, mut dash, mut quote) = (None, None, None);
        let mut open = vec![root, sample];
        for _ in 0..200 {
            let Some(link) = open.pop() else { break };
            let offset = || inner_column(out, link)?.checked_sub(out.column(link.key?.bytes().start));
            match link.node.value {
                _ if link.node.is_aliased() => continue,
                Value::Scalar(..) if link.key.is_none() || link.name() == "name" => {
                    _ = quote.get_or_insert(quote_of(out, link))
                }
                _ if is_flow(out, link) => {}
                Value::Map(_) => step = step.or_else(offset),
                Value::List(_) => dash = dash.or_else(offset),
                _ => {}
            }
            open.extend(link.children().take(8).collect::<Vec<_>>().into_iter().rev());
        }
        let first_key = root.children().next().and_then(|first| first.key);
        let is_json = is_flow(out, root) && first_key.is_some_and(|key| out.after(key.bytes().start).starts_with('"'));
        let step = step.filter(|&step| step > 0).unwrap_or(2);
        Self { step, dash: dash.unwrap_or(step), quote: quote.flatten(), is_json }
    }

    fn string(self, text: &str, quote: Option<char>, is_in_flow: bool) -> String {
        // These marks mean nothing inside a word that starts with a letter, so patterns and grants can go unquoted.
        let marks = if is_in_flow { "()*+|\\" } else { "()*+|\\?:" };
        let is_plain =
            is_plain_word(&text.replace(|c| marks.contains(c), "/")) && !text.contains(": ") && !text.ends_with(':');
        match quote {
            None if is_plain && !self.is_json => text.to_owned(),
            None | Some('\'') if !self.is_json && !text.contains(needs_escape) => {
                format!("'{}'", text.replace('\'', "''"))
            }
            _ => {
                let mut quoted = String::from('"');
                write_escaped(&mut quoted, text, '"');
                quoted + "\""
            }
        }
    }

    pub fn key(self, key: &str) -> String {
        self.string(key, None, true)
    }

    /// The value on one line.
    pub fn inline(self, out: &Splicer<'_>, value: &Yaml, like: Option<Link<'_>>, is_in_flow: bool) -> String {
        let last = like.and_then(|like| like.children().next_back());
        match value {
            Yaml::Number(number) => number.to_string(),
            Yaml::Boolean(value) => value.to_string(),
            Yaml::Text(text) | Yaml::Script(text) => {
                let like = like.filter(|like| matches!(like.node.value, Value::Scalar(..)));
                self.string(text, like.map_or(self.quote, |like| quote_of(out, like)), is_in_flow)
            }
            Yaml::List(members) => {
                let members: Vec<String> = members.iter().map(|member| self.inline(out, member, last, true)).collect();
                format!("[{}]", members.join(", "))
            }
            Yaml::Map(map) if map.0.is_empty() => "{}".to_owned(),
            Yaml::Map(map) => {
                let pairs: Vec<String> =
                    map.0.iter().map(|(key, value)| self.inline_pair(out, key, value, like)).collect();
                let is_tight = like.is_some_and(|like| {
                    is_flow(out, like) && !out.after(like.node.bytes().start + 1).starts_with(char::is_whitespace)
                });
                if is_tight { format!("{{{}}}", pairs.join(", ")) } else { format!("{{ {} }}", pairs.join(", ")) }
            }
        }
    }

    /// One pair of a flow mapping that is `like` another.
    pub fn inline_pair(self, out: &Splicer<'_>, key: &str, value: &Yaml, like: Option<Link<'_>>) -> String {
        format!("{}: {}", self.key(key), self.inline(out, value, counterpart(like, key), true))
    }

    fn is_inline(self, out: &Splicer<'_>, value: &Yaml, like: Option<Link<'_>>) -> bool {
        !matches!(value, Yaml::List(_) | Yaml::Map(_))
            || value.is_empty()
            || like.is_some_and(|like| is_flow(out, like) && like.children().next().is_some())
    }

    /// The members or pairs of `value`, each after a line break and at `column`.
    pub fn block(self, out: &Splicer<'_>, value: &Yaml, like: Option<Link<'_>>, column: usize) -> String {
        let (mut text, lead) = (String::new(), format!("\n{}", " ".repeat(column)));
        match value {
            Yaml::List(members) => {
                let like = like.and_then(|like| like.children().next_back());
                for member in members {
                    let written = match self.is_inline(out, member, like) {
                        true => self.inline(out, member, like, false),
                        false => self.block(out, member, like, column + 2),
                    };
                    text.extend([&lead, "- ", written.trim_start()]);
                }
            }
            Yaml::Map(map) => {
                for (key, value) in &map.0 {
                    text.extend([
                        &lead,
                        &self.key(key),
                        ":",
                        &self.under_key(out, value, counterpart(like, key), column),
                    ]);
                }
            }
            _ => {}
        }
        text
    }

    /// What follows the colon of a key at `column`.
    pub fn under_key(self, out: &Splicer<'_>, value: &Yaml, like: Option<Link<'_>>, column: usize) -> String {
        match value {
            _ if self.is_inline(out, value, like) => format!(" {}", self.inline(out, value, like, false)),
            Yaml::List(_) => self.block(out, value, like, column + self.dash),
            _ => self.block(out, value, like, column + self.step),
        }
    }
}

/// The value in `like` that a new one under `key` should look like. A `group` looks like a `user`.
fn counterpart<'n>(like: Option<Link<'n>>, key: &str) -> Option<Link<'n>> {
    let is_sid = |key: &str| matches!(key, "user" | "group" | "either" | "userOrGroup");
    like?.children().rfind(|child| child.name() == key || (is_sid(key) && is_sid(child.name())))
}
