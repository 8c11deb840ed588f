//! Go's template actions and Flux's escapes, in the strings of Helm values.

use std::rc::Rc;

use crate::diagnostic::Result;
use crate::read::find::environment::Setting;
use crate::read::parse::{Excerpt, sniff};
use crate::syntax::{Node, SourceText};
use crate::text::NameMap;

/// Gives each `.Values.a.b` in the action its value as a variable, if it is a plain one.
fn note_values(action: &str, values: &Node, variables: &mut NameMap<Setting>) {
    for name in action.split([' ', '|', '(', ')']) {
        let Some(path) = name.strip_prefix(".Values.") else { continue };
        let value = path.split('.').try_fold(values, |node, key| node.exactly(key)).map(Node::text);
        if let Some(value) = value.filter(|value| !value.is_empty() && !value.contains(['\n', '{'])) {
            variables.insert(name, Setting::Value(value.to_owned()));
        }
    }
}

/// Turns `{{ .Values.admin }}` into `${.Values.admin}`, and gives that variable its value among `values`. An action that can add or remove lines is an error.
pub fn with_actions_as_variables(
    source: Rc<SourceText>,
    values: &Node,
    variables: &mut NameMap<Setting>,
) -> Result<Rc<SourceText>> {
    let (mut excerpt, mut rest) = (Excerpt::new(0), source.text.as_str());
    while let Some((before, after)) = rest.split_once("{{") {
        excerpt.text.push_str(before);
        let refusal = || sniff::template_error("a Go (Helm)").at(&source.place(source.text.len() - after.len() - 2));
        let quoted = after.trim_ascii_start().strip_prefix('`').and_then(|literal| literal.split_once('`'));
        let (action, after_action) = quoted.map_or(after, |(_, after)| after).split_once("}}").ok_or_else(refusal)?;
        let is_word =
            |word: &str| ["if", "else", "end", "range", "with", "toYaml", "indent", "nindent"].contains(&word);
        let starts_line = || matches!(excerpt.text.trim_end_matches(' ').bytes().last(), None | Some(b'\n'));
        let written = source.text.len() - after.len() - 2..source.text.len() - after_action.len();
        match quoted {
            Some((literal, _)) => excerpt.push_respelt(literal, written),
            None if starts_line() || action.starts_with('-') || action.split([' ', '(', '|']).any(is_word) => {
                return Err(refusal());
            }
            None => {
                let name: String = action.chars().filter(|&c| c.is_ascii_alphanumeric() || "._|".contains(c)).collect();
                note_values(action, values, variables);
                excerpt.push_variable(&format!("${{{name}}}"), written);
            }
        }
        rest = after_action;
    }
    excerpt.text.push_str(rest);
    Ok(excerpt.inside(&source))
}

pub fn without_flux_escapes(source: Rc<SourceText>) -> Rc<SourceText> {
    let (mut excerpt, mut rest) = (Excerpt::new(0), source.text.as_str());
    while let Some((before, after)) = rest.split_once("$${") {
        excerpt.text.push_str(before);
        rest = after;
        let end = source.text.len() - rest.len();
        excerpt.push_respelt("${", end - "$${".len()..end);
    }
    excerpt.text.push_str(rest);
    excerpt.inside(&source)
}
