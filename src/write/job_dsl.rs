//! The matrices of folders and jobs as a Job DSL script, which is how JCasC holds them.

use std::fmt::Write;

use super::jcasc::{entry_key, inheritance_symbol};
use super::yaml::write_escaped;
use crate::document::{Inheritance, Item};

/// Declares one item, with its matrix if it has one.
pub(super) fn declare(script: &mut String, full_name: &str, is_folder: bool, item: &Item) {
    _ = write!(script, "{}({})", if is_folder { "folder" } else { "job" }, literal(full_name));
    if item.inheritance.is_none() && item.entries.is_none() {
        return script.push('\n');
    }
    let inheritance = inheritance_symbol(item.inheritance.as_deref().copied().unwrap_or(Inheritance::Parent));
    script.push_str(if item.disabled && !is_folder { " {\n  disabled()\n" } else { " {\n" });
    _ = write!(
        script,
        "  properties {{\n    authorizationMatrix {{\n      inheritanceStrategy {{\n        {inheritance}()\n      }}\n      entries {{\n"
    );
    for entry in item.entries.iter().flatten() {
        let permissions: Vec<String> = entry.permissions.iter().map(|name| literal(name)).collect();
        let (key, name) = (entry_key(entry.sid.kind), literal(&entry.sid.name));
        _ = write!(
            script,
            "        {key} {{\n          name({name})\n          permissions([{}])\n        }}\n",
            permissions.join(", ")
        );
    }
    script.push_str("      }\n    }\n  }\n}\n");
}

/// In single quotes, where Groovy expands nothing.
fn literal(text: &str) -> String {
    let mut literal = String::from("'");
    write_escaped(&mut literal, text, '\'');
    literal + "'"
}
