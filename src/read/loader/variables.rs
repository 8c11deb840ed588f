//! JCasC's `${NAME}` references.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::diagnostic::{Code, Error, Result};
use crate::limits;
use crate::read::find::environment::Setting;
use crate::read::gaps::digest::Digest;
use crate::read::gaps::variable_gaps::UnknownValue;
use crate::read::parse::Excerpt;
use crate::syntax::{Scalar, SourceText, Value, json};
use crate::text::NameMap;

/// As Java's, it takes a text with or without its padding.
pub const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);
/// What following a reference counts as, so that empty values cannot multiply for ever.
const BYTES_PER_REFERENCE: usize = 64;

pub struct Variables<'a> {
    values: &'a NameMap<String>,
    /// What the files say, which counts where the caller gives no value.
    settings: &'a NameMap<Setting>,
    /// The variables that have taken their defaults within the reference at hand.
    defaults: Vec<String>,
    pub budget: Budget,
}

/// Bounds what a short text can multiply into: variables, `permissionAll`, names relative to a long one.
pub struct Budget(Option<usize>);

impl Budget {
    /// Once this has failed it always does.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 = self.0.and_then(|left| left.checked_sub(bytes));
        self.0.map(drop).ok_or_else(|| {
            let message = format!("variables and shorthands expand to more than {} MiB", limits::EXPANSION_BYTES >> 20);
            Error::new(Code::LimitExceeded, message)
        })
    }
}

/// A text with its references replaced.
pub struct Expansion {
    pub excerpt: Excerpt,
    /// The references without a value, in order. Each is one U+FFFD in the text.
    pub missing: Vec<Reference>,
    /// Those that took their default, in order.
    pub defaulted: Vec<Reference>,
}

pub struct Reference {
    pub offset: usize,
    /// As the file spells it: no part of it comes from a value, which may be a secret.
    pub name: String,
    /// What stands for its value: the default, or `${name}`.
    pub piece: String,
}

impl Expansion {
    /// The text, with `${NAME}` again for each reference that has no value.
    pub fn with_stand_ins(&self) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for missing in &self.missing {
            text.extend([self.excerpt.text.get(done..missing.offset).unwrap_or_default(), &missing.piece]);
            done = missing.offset + char::REPLACEMENT_CHARACTER.len_utf8();
        }
        text + self.excerpt.text.get(done..).unwrap_or_default()
    }
}

/// A value, or the name of the variable that lacks one.
type Outcome = std::result::Result<String, String>;

impl<'a> Variables<'a> {
    pub fn new(values: &'a NameMap<String>, settings: &'a NameMap<Setting>) -> Self {
        Self { values, settings, defaults: Vec::new(), budget: Budget(Some(limits::EXPANSION_BYTES)) }
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        match (self.values.get(name), self.settings.get(name)) {
            (Some(value), _) | (_, Some(Setting::Value(value))) => Some(value),
            _ => None,
        }
    }

    /// Adds what the files say of each variable that `text` mentions, since a change to that changes the text.
    pub fn with_settings_in(&self, digest: Digest, text: &str) -> Digest {
        let mentioned = self.settings.iter().filter(|(name, _)| !name.is_empty() && text.contains(name));
        digest.set(
            mentioned.map(|(name, Setting::Value(said) | Setting::Elsewhere(said))| format!("{name} {said}")).collect(),
        )
    }

    /// The doubts in an expansion of `written`.
    pub fn unknown_values<'r>(
        &self,
        written: &str,
        missing: &'r [Reference],
        defaulted: &'r [Reference],
    ) -> Vec<UnknownValue> {
        let all = missing.iter().map(|each| (each, false)).chain(defaulted.iter().map(|each| (each, true)));
        let unknown = |(Reference { name, piece, .. }, is_default): (&Reference, bool)| {
            // The text around a stand-in is in the name that it ends up in.
            let text = if is_default { written } else { piece };
            let written = self.with_settings_in(Digest::default().text(text), written).finish();
            UnknownValue { variable: name.clone(), piece: piece.clone(), is_default, written }
        };
        all.map(unknown).collect()
    }

    pub fn expand(&mut self, text: &str) -> Result<Expansion> {
        self.expand_at(text, 0)
    }

    fn expand_at(&mut self, text: &str, depth: usize) -> Result<Expansion> {
        let (mut excerpt, mut missing, mut defaulted) = (Excerpt::new(0), Vec::new(), Vec::new());
        let mut rest = text;
        while let Some((before, after)) = rest.split_once("${") {
            if let Some(before) = before.strip_suffix('^') {
                excerpt.text.push_str(before);
                excerpt.continue_from(text.len() - after.len() - 2);
                excerpt.text.push_str("${");
                rest = after;
                continue;
            }
            let Some((reference, after_reference)) = split_outside_references(after, "}") else { break };
            excerpt.text.push_str(before);
            let written = text.len() - after.len() - 2..text.len() - after_reference.len();
            let (outcome, offset) = (self.resolve(reference, depth + 1)?, excerpt.text.len());
            if depth == 0 {
                let piece = outcome.as_ref().ok();
                let taken =
                    self.defaults.drain(..).filter_map(|name| Some(Reference { offset, name, piece: piece?.clone() }));
                defaulted.extend(taken);
            }
            match outcome {
                Ok(value) => excerpt.push_variable(&value, written),
                Err(name) => {
                    missing.push(Reference { offset, piece: format!("${{{name}}}"), name });
                    excerpt.push_variable("\u{fffd}", written);
                }
            }
            rest = after_reference;
        }
        excerpt.text.push_str(rest);
        Ok(Expansion { excerpt, missing, defaulted })
    }

    fn whole(&mut self, text: &str, depth: usize) -> Result<Outcome> {
        self.budget.spend(text.len() + BYTES_PER_REFERENCE)?;
        let Expansion { excerpt, missing, .. } = self.expand_at(text, depth)?;
        Ok(missing.into_iter().next().map_or(Ok(excerpt.text), |first| Err(first.name)))
    }

    fn resolve(&mut self, reference: &str, depth: usize) -> Result<Outcome> {
        if depth > limits::VARIABLE_NESTING {
            let message =
                format!("a variable refers to itself, or variables nest over {} deep", limits::VARIABLE_NESTING);
            return Err(Error::new(Code::LimitExceeded, message));
        }
        let parts = split_outside_references(reference, ":-");
        let (written, default) = parts.map_or((reference, None), |(name, default)| (name, Some(default)));
        let name = match self.whole(written, depth)? {
            Ok(name) => name,
            missing => return Ok(missing),
        };
        let (helper, argument) = name.split_once(':').unwrap_or_default();
        let computed = match helper.to_ascii_lowercase().as_str() {
            "base64" => Some(BASE64.encode(argument)),
            "decodebase64" => BASE64.decode(argument).ok().and_then(|bytes| String::from_utf8(bytes).ok()),
            "trim" => Some(argument.trim_ascii_end().to_owned()),
            "json" => json_field(argument),
            "sysprop" => self.get(argument).map(str::to_owned),
            // Jenkins may well find the file, so the default says nothing about the value.
            "file" | "readfile" | "filebase64" | "readfilebase64" => None,
            _ => match default {
                Some(default) if self.get(&name).is_none() && self.settings.get(&name).is_none() => {
                    self.defaults.push(written.to_owned());
                    return self.whole(default, depth);
                }
                _ => None,
            },
        };
        match computed.as_deref().or(self.get(&name)) {
            Some(value) => Ok(self.whole(value, depth)?.map_err(|_| written.to_owned())),
            None => Ok(Err(written.to_owned())),
        }
    }
}

/// Splits at the first `separator` that is not inside a nested reference.
fn split_outside_references<'a>(text: &'a str, separator: &str) -> Option<(&'a str, &'a str)> {
    let mut depth = 0_usize;
    for offset in 0..text.len() {
        match text.as_bytes().get(offset..)? {
            rest if depth == 0 && rest.starts_with(separator.as_bytes()) => {
                return Some((text.get(..offset)?, text.get(offset + separator.len()..)?));
            }
            [b'$', b'{', ..] => depth += 1,
            [b'}', ..] => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// `key:{"key": "value"}` gives `value`.
fn json_field(argument: &str) -> Option<String> {
    let (key, object) = argument.split_once(':')?;
    let object = json::parse(&SourceText::new(None, object.to_owned()), &mut 0).ok()?;
    match &object.pairs().iter().rfind(|[name, _]| name.text() == key)?[1].value {
        Value::Scalar(Scalar::String | Scalar::Number | Scalar::Boolean, text) => Some((**text).to_owned()),
        _ => None,
    }
}
