//! The readers, from a source to the document and warnings that it comes to.

mod documents;
mod files;
mod jcasc;
mod job_dsl;
mod limits;
mod not_for_jenkins;
mod repositories;
mod spans;
mod start_up;
mod surroundings;
mod wrappers;
mod xml;

use jenkins_authz::diagnostic::{Error, Result, Span};
use jenkins_authz::engine::gap_warnings;
use jenkins_authz::read::{Content, Options, Reading, Source, read};
use jenkins_authz::text::NameMap;
use serde_json::Value;

const LEGACY: &str = "jenkins:\n  authorizationStrategy: legacy\n";

fn with_variables(source: Source, variables: &[(&str, &str)]) -> Result<Reading> {
    let mut named = NameMap::default();
    for (name, value) in variables {
        named.insert(name, (*value).to_owned());
    }
    with_options(source, &Options { variables: named, ..Options::default() })
}

/// With the warnings of its gaps first, as far as tests care about order.
fn with_options(source: Source, options: &Options) -> Result<Reading> {
    let mut reading = read(source, options)?;
    reading.warnings.splice(0..0, gap_warnings(&reading.document.gaps));
    Ok(reading)
}

fn one(text: &str) -> Source {
    Source::File(Content::Text(text.to_owned()))
}

fn several(files: &[(&str, &str)]) -> Source {
    Source::Files(files.iter().map(|&(name, text)| (name.to_owned(), Content::Text(text.to_owned()))).collect())
}

#[track_caller]
fn load(source: Source) -> Reading {
    with_variables(source, &[]).unwrap()
}

/// The document of a source that loads without a warning.
#[track_caller]
fn clean(source: Source) -> Value {
    let reading = load(source);
    assert_eq!(reading.warnings, []);
    json(&reading)
}

#[track_caller]
fn failure(source: Source, code: &str, words: &str) -> Error {
    let error = with_variables(source, &[]).unwrap_err();
    assert!(error.code == code && error.message.contains(words), "{}: {error}", error.code);
    error
}

fn json(reading: &Reading) -> Value {
    serde_json::to_value(&reading.document).unwrap()
}

fn codes(reading: &Reading) -> Vec<&str> {
    reading.warnings.iter().map(|warning| warning.code.name()).collect()
}

/// The rest of the line of `text` that `place` points at.
#[track_caller]
fn pointed_at(text: &str, place: &Option<Span>) -> String {
    let place = place.as_ref().unwrap();
    let line: Vec<u16> = text.lines().nth(place.line as usize - 1).unwrap().encode_utf16().collect();
    String::from_utf16(&line[place.column as usize - 1..]).unwrap()
}

/// JCasC with these settings of `roleBased.roles`, in flow style.
fn with_roles(roles: &str) -> String {
    format!("jenkins:\n  authorizationStrategy:\n    roleBased:\n      roles: {{{roles}}}\n")
}
