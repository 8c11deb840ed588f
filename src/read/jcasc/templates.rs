//! Go's template actions and Flux's escapes, in the strings of Helm values.

use std::rc::Rc;

use crate::diagnostic::Result;
use crate::read::find::environment::Setting;
use crate::read::parse::template::Tag;
use crate::read::parse::{Excerpt, template};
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

/// Turns `{{ .Values.admin }}` into `${.Values.admin}`, and gives that variable its value among `values`.
/// An action that can add or remove lines is an error.
pub fn with_actions_as_variables(
    source: Rc<SourceText>,
    values: &Node,
    variables: &mut NameMap<Setting>,
) -> Result<Rc<SourceText>> {
    const STRUCTURE: [&str; 8] = ["if", "else", "end", "range", "with", "toYaml", "indent", "nindent"];
    let refusal = |offset| Err(template::template_error("a Go (Helm)").at(&source.place(offset)));
    let (mut excerpt, mut done) = (Excerpt::new(0), 0);
    for Tag { bytes, inside, literal } in template::tags(&source.text, "{{", "}}") {
        excerpt.text.push_str(source.text.get(done..bytes.start).unwrap_or_default());
        done = bytes.end;
        let starts_line = matches!(excerpt.text.trim_end_matches(' ').bytes().last(), None | Some(b'\n'));
        if let Some(literal) = literal {
            excerpt.push_respelt(literal, bytes);
        } else if starts_line
            || inside.starts_with('-')
            || inside.split([' ', '(', '|']).any(|word| STRUCTURE.contains(&word))
        {
            return refusal(bytes.start);
        } else {
            let name: String = inside.chars().filter(|&c| c.is_ascii_alphanumeric() || "._|".contains(c)).collect();
            note_values(inside, values, variables);
            excerpt.push_variable(&format!("${{{name}}}"), bytes);
        }
    }
    if let Some(unclosed) = source.after(done).find("{{") {
        return refusal(done + unclosed);
    }
    excerpt.text.push_str(source.after(done));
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
