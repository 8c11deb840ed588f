//! Reading JCasC's values by its rules of case, types and variables.

use super::indentation::slip;
use crate::diagnostic::{Diagnostic, Error, Indirection, Result, Span, Topic};
use crate::document::warnings::Warnings;
use crate::document::{Affects, SpannedString};
use crate::read::gaps::digest::Digest;
use crate::read::gaps::variable_gaps::UnknownValue;
use crate::read::loader::{Loader, conflict, invalid, unresolved};
use crate::read::parse::template;
use crate::syntax::strict::advice;
use crate::syntax::{Node, Scalar, Value};
use crate::text::{Quoted, nearest};

/// An attribute's name. JCasC takes a constructor's parameters in exact case, and setters in any.
#[derive(Clone, Copy)]
pub enum Key {
    Exact(&'static str),
    AnyCase(&'static str),
}

impl Key {
    fn name(self) -> &'static str {
        let (Self::Exact(name) | Self::AnyCase(name)) = self;
        name
    }
}

/// What it means if a setting's variable is in doubt.
#[derive(Clone, Copy)]
pub struct Unsure<'a> {
    pub affects: Affects,
    /// What is assumed if it has no value.
    pub consequence: &'a str,
    /// What else the setting decides the use of, so that a change to that shows as a change to the gap.
    pub context: Option<&'a Node>,
}

impl<'a> Unsure<'a> {
    pub fn of(affects: Affects, consequence: &'a str) -> Self {
        Self { affects, consequence, context: None }
    }

    pub fn around(self, context: Option<&'a Node>) -> Self {
        Self { context, ..self }
    }
}

/// Which implementation is chosen, and its attributes.
pub struct Choice {
    /// The symbol, or the variable without a value that stands for it.
    pub name: std::result::Result<SpannedString, SpannedString>,
    pub attributes: Node,
}

impl Choice {
    /// The symbol, where nothing can be assumed without it.
    pub fn required_name(&self, what: &str) -> Result<&SpannedString> {
        self.name.as_ref().map_err(|name| {
            invalid(unresolved(name, &format!("{what} is unknown")), &name.at).about(Topic::Variable, name)
        })
    }
}

pub fn warn_of_repeated_key(warnings: &mut Warnings, key: &Node) {
    let message = format!("{} is given again below, and only the last one counts; merge the two", Quoted(key.text()));
    warnings.jenkins_ignores(message, &key.at());
}

fn wrong_type(node: &Node, wanted: &str) -> Error {
    match template::template_tag(node.text()) {
        Some((_, kind)) => template::template_error(kind).at(&node.at()),
        None => invalid(format!("expected {wanted} here, not {}", node.kind()), &node.at()),
    }
}

fn is_absent(node: &Node) -> bool {
    node.is_null() || matches!(&node.value, Value::Scalar(_, text) if text.is_empty())
}

impl Loader<'_> {
    /// The values of `keys` in a mapping that may have no others. `what` names the mapping.
    pub(super) fn attributes<'n, const N: usize>(
        &mut self,
        node: &'n Node,
        what: &str,
        keys: [Key; N],
    ) -> Result<[Option<&'n Node>; N]> {
        let mut values = [None; N];
        self.fill(node, Some(what), &keys, &mut values)?;
        Ok(values)
    }

    /// The values of `names`, in any case, in a mapping whose other keys are not our business.
    pub(super) fn pick<'n, const N: usize>(
        &mut self,
        node: &'n Node,
        names: [&'static str; N],
    ) -> Result<[Option<&'n Node>; N]> {
        let mut values = [None; N];
        self.fill(node, None, &names.map(Key::AnyCase), &mut values)?;
        Ok(values)
    }

    fn fill<'n>(
        &mut self,
        node: &'n Node,
        what: Option<&str>,
        keys: &[Key],
        values: &mut [Option<&'n Node>],
    ) -> Result<()> {
        if !node.is_map() && !is_absent(node) {
            return Err(wrong_type(node, what.unwrap_or("a mapping")));
        }
        let entries = node.entries();
        let is_named = |key: &Node, known: &Key| key.text().eq_ignore_ascii_case(known.name());
        for key in entries.repeated.iter().filter(|key| keys.iter().any(|known| is_named(key, known))) {
            warn_of_repeated_key(&mut self.warnings, key);
        }
        let advice_for = |key: &Node| advice(key.text(), &keys.iter().map(|known| known.name()).collect::<Vec<_>>());
        for [key, value] in entries.pairs {
            match (keys.iter().zip(&mut *values).find(|(known, _)| is_named(key, known)), what) {
                (Some((Key::Exact(name), _)), Some(what)) if key.text() != *name && self.allows_unknown => {
                    self.unknown_key(key, what, &advice_for(key))?;
                }
                (Some((known, Some(_))), _) => {
                    return Err(invalid(format!("`{}` is given twice, in different case", known.name()), &key.at()));
                }
                (Some((known, slot)), _) => {
                    if matches!(known, Key::Exact(name) if key.text() != *name) {
                        let problem = format!("the key {}; write `{}`", Quoted(key.text()), known.name());
                        self.warnings.jenkins_rejects(&problem, &key.at());
                        self.note_old_spelling(Some(known.name()), &key.at());
                    }
                    *slot = Some(value).filter(|value| !value.is_null());
                }
                (None, Some(what)) => {
                    self.unknown_key(key, what, &slip(key.text()).unwrap_or_else(|| advice_for(key)))?
                }
                (None, None) => {}
            }
        }
        Ok(())
    }

    /// To skip a misspelt `pattern` would widen a role, so this is an error unless Jenkins is told to skip it too.
    pub(super) fn unknown_key(&mut self, key: &Node, what: &str, advice: &str) -> Result<()> {
        let name = Quoted(key.text());
        if !self.allows_unknown {
            let message = format!("Jenkins refuses to start on the unknown key {name} in {what}; {advice}");
            return Err(invalid(message, &key.at()));
        }
        let message = format!("the unknown key {name} in {what} is ignored; {advice}");
        self.warnings.jenkins_ignores(message, &key.at());
        Ok(())
    }

    /// Among keys that plugins add to, a misspelling of one of `ours` would go unnoticed.
    pub(super) fn check_is_not_near(&mut self, key: &Node, ours: &[&str], what: &str) -> Result<()> {
        match nearest(key.text(), &mut ours.iter().copied()) {
            Some(meant) if !key.text().eq_ignore_ascii_case(meant) => {
                self.unknown_key(key, what, &format!("did you mean `{meant}`?"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn list<'n>(&mut self, node: Option<&'n Node>) -> Result<Vec<&'n Node>> {
        let Some(node) = node else { return Ok(Vec::new()) };
        match &node.value {
            Value::List(members) => Ok(members.iter().filter(|member| !member.is_null()).collect()),
            _ if template::template_tag(node.text()).is_some() => Err(wrong_type(node, "a list")),
            _ => {
                self.warnings
                    .add(Diagnostic::rejection("a single value where a list belongs; put `- ` before it", &node.at()));
                Ok(if is_absent(node) || (node.is_map() && node.pairs().is_empty()) { Vec::new() } else { vec![node] })
            }
        }
    }

    /// A scalar with its variables replaced, and `${NAME}` left for each that has no value.
    pub(super) fn expand(&mut self, node: &Node) -> Result<(SpannedString, Vec<UnknownValue>)> {
        let at = node.at();
        let text = match &node.value {
            Value::Scalar(Scalar::Plain, text) if text.starts_with("<%") => return Err(wrong_type(node, "a string")),
            Value::Scalar(kind, text) if *kind != Scalar::Tagged => text,
            _ => return Err(wrong_type(node, "a string")),
        };
        if !text.contains('$') {
            return Ok((SpannedString { value: (**text).to_owned(), at }, Vec::new()));
        }
        let expansion = self.variables.expand(text).map_err(|error| error.at(&at))?;
        let via = |at: &Span| match at.via {
            Some(Indirection::Encoding) => at.via,
            other => expansion.excerpt.has_variables().then_some(Indirection::Variable).or(other),
        };
        let at = at.map(|at| Span { via: via(&at), ..at });
        Ok((
            SpannedString { value: expansion.with_stand_ins(), at },
            self.variables.unknown_values(text, &expansion.missing, &expansion.defaulted),
        ))
    }

    /// A part of a role or a row. What its variables leave in doubt is settled once the whole grant is known.
    pub(super) fn grant_text(&mut self, node: &Node) -> Result<SpannedString> {
        let (text, unknown_values) = self.expand(node)?;
        unknown_values.into_iter().for_each(|unknown| self.unknown_values.note(unknown, &text.at));
        Ok(text)
    }

    /// The same for a name; `None`, with a warning, if Jenkins would see another.
    pub(super) fn grant_name(&mut self, node: &Node) -> Result<Option<SpannedString>> {
        if self.is_respelt(node, "what uses it grants nothing") {
            return Ok(None);
        }
        let text = self.grant_text(node)?;
        self.check_for_placeholder(node.text(), &text.at);
        Ok(Some(text))
    }

    pub(super) fn grant_names(&mut self, list: Option<&Node>) -> Result<Vec<SpannedString>> {
        let mut texts = Vec::new();
        for member in self.list(list)? {
            texts.extend(self.grant_name(member)?);
        }
        Ok(texts)
    }

    /// Any other setting, or the first of its variables that has no value. What is in doubt becomes a gap.
    fn setting_or_variable(
        &mut self,
        node: &Node,
        unsure: Unsure<'_>,
    ) -> Result<std::result::Result<SpannedString, SpannedString>> {
        let (text, unknown_values) = self.expand(node)?;
        for unknown in &unknown_values {
            let mut gap = unknown.gap(unsure.affects, unsure.consequence, &text.at);
            gap.digest =
                unsure.context.into_iter().fold(Digest::default().text(&gap.digest).node(node), Digest::node).finish();
            self.warnings.gap(gap);
        }
        let missing = unknown_values.into_iter().find(|unknown| !unknown.is_default);
        Ok(missing.map_or(Ok(text.clone()), |unknown| Err(SpannedString::new(unknown.variable, &text.at))))
    }

    /// The same; `None` if it is not known.
    pub(super) fn setting(&mut self, node: &Node, unsure: Unsure<'_>) -> Result<Option<SpannedString>> {
        let text = self.setting_or_variable(node, unsure)?.ok().filter(|_| !self.is_respelt(node, unsure.consequence));
        if let Some(text) = &text {
            self.check_for_placeholder(node.text(), &text.at);
        }
        Ok(text)
    }

    /// Whether Jenkins would see another text than the one written; if so, with a warning.
    pub(super) fn is_respelt(&mut self, node: &Node, consequence: &str) -> bool {
        let is_respelt = matches!(node.value, Value::Scalar(Scalar::Plain, _)) && is_reprinted(node.text());
        if is_respelt {
            let written = Quoted(node.text());
            let message = format!("Jenkins takes {written} for a number and respells it, so {consequence}; quote it");
            self.warnings.jenkins_ignores(message, &node.at());
        }
        is_respelt
    }

    /// False where a variable has no value.
    pub(super) fn boolean(&mut self, node: &Node, affects: Affects) -> Result<bool> {
        let Some(text) = self.setting(node, Unsure::of(affects, "this counts as false"))? else { return Ok(false) };
        match text.to_ascii_lowercase().as_str() {
            "true" | "yes" | "y" | "on" | "1" => Ok(true),
            "false" | "no" | "n" | "off" | "0" => Ok(false),
            _ => Err(wrong_type(node, "`true` or `false`")),
        }
    }

    /// The attributes of a list's member, which names its kind as its only key.
    pub(super) fn member_attributes(&mut self, node: &Node, what: &str) -> Result<Node> {
        Ok(self.setting_choice(node, what, Unsure::of(Affects::Anything, "it is left out"))?.attributes)
    }

    /// A bare symbol, or a mapping from one symbol to its attributes.
    pub(super) fn setting_choice(&mut self, node: &Node, what: &str, unsure: Unsure<'_>) -> Result<Choice> {
        if !node.is_map() {
            return Ok(Choice { name: self.setting_or_variable(node, unsure)?, attributes: node.with(Value::Null) });
        }
        let entries = node.entries();
        entries.repeated.iter().for_each(|key| warn_of_repeated_key(&mut self.warnings, key));
        match entries.pairs.as_slice() {
            [[key, attributes]] => Ok(Choice {
                name: Ok(SpannedString { value: key.text().to_owned(), at: key.at() }),
                attributes: attributes.clone(),
            }),
            [[first, _], [second, _], ..] if !first.is_in_same_text(second) => {
                Err(conflict(&format!("{what} is chosen"), "keep one of them", &first.at(), &second.at()))
            }
            [_, [second, _], ..] => {
                let message =
                    format!("{what} takes one key, and {} is a second; check its indentation", Quoted(second.text()));
                Err(invalid(message, &second.at()))
            }
            [] => Err(invalid(format!("{what} is empty; name one"), &node.at())),
        }
    }
}

pub fn missing(what: &str, key: &str, at: &Option<Span>) -> Error {
    invalid(format!("{what} needs `{key}`"), at)
}

/// Whether this is a decimal that Java prints differently, as `1.10` becomes `1.1` and `2e3` becomes `2000.0`.
fn is_reprinted(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let Some((mark, fraction)) = rest.split_at_checked(1) else { return false };
    let is_padded = (whole.len() > 1 && whole.starts_with('0')) || (fraction.len() > 1 && fraction.ends_with('0'));
    is_digits(whole)
        && is_digits(fraction)
        && (matches!(mark, "e" | "E") || (mark == "." && (is_padded || whole.len() > 7)))
}
