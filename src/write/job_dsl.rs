//! The matrices of folders and jobs as a Job DSL script, which is how JCasC holds them.

use std::fmt::Write;

use super::lines::{Lines, laid_out, wrapped};
use super::yaml::write_escaped;
use crate::document::{Inheritance, Item, ItemType, SidKind};
use crate::engine::Policy;
use crate::text::name;

/// The method that declares this item as what it is. Job DSL stops Jenkins from starting if the type is another, if
/// the folder makes its own contents, or if the name has a character that Jenkins refuses in a new one.
pub(super) fn method(policy: &Policy, full_name: &str) -> Option<&'static str> {
    let type_of = |name: &str| policy.items.get(name).and_then(|node| node.item_type);
    let is_refused = |c: char| c.is_control() || "?*\\%!@#$^&|<>[]:;".contains(c);
    if full_name.contains(is_refused) || name::parent(full_name).is_some_and(|folder| type_of(folder).is_some()) {
        return None;
    }
    match type_of(full_name) {
        None => policy.items.get(full_name)?.is_folder.then_some("folder"),
        Some(ItemType::Freestyle) => Some("job"),
        Some(ItemType::Pipeline) => Some("pipelineJob"),
        Some(ItemType::Maven) => Some("mavenJob"),
        Some(ItemType::Matrix) => Some("matrixJob"),
        Some(ItemType::Multibranch) => Some("multibranchPipelineJob"),
        Some(ItemType::OrganizationFolder) => Some("organizationFolder"),
        Some(ItemType::DeadBranch | ItemType::Other) => None,
    }
}

/// Declares one item by `method`, with its matrix as `property` if it has one.
pub(super) fn declare(script: &mut String, method: &str, full_name: &str, item: &Item, property: &str) {
    _ = write!(script, "{method}({})", literal(full_name));
    if item.inheritance.is_none() && item.entries.is_none() {
        return script.push('\n');
    }
    let mut rows = Vec::new();
    for row in item.entries.iter().flatten() {
        let permissions: Vec<String> = row.permissions.iter().map(|name| literal(name)).collect();
        rows.extend(entry(row.sid.kind, &literal(&row.sid.name), &permissions));
    }
    let mut body = block("properties", matrix(property, item.inheritance.as_deref().copied(), rows));
    if item.disabled {
        body.insert(0, (0, "disabled()".into()));
    }
    _ = writeln!(script, " {{{}\n}}", laid_out(&body, "  ", "  "));
}

/// The property `symbol`, with these lines of `entries`. It inherits unless told otherwise.
pub fn matrix(symbol: &str, inheritance: Option<Inheritance>, entries: Lines) -> Lines {
    block(symbol, [inheritance_block(inheritance.unwrap_or(Inheritance::Parent)), block("entries", entries)].concat())
}

/// One row. The name and the permissions are literals already.
pub fn entry(kind: SidKind, name: &str, permissions: &[String]) -> Lines {
    block(
        entry_key(kind),
        vec![(0, format!("name({name})")), (0, format!("permissions([{}])", permissions.join(", ")))],
    )
}

pub fn block(name: &str, inner: Lines) -> Lines {
    wrapped(format!("{name} {{"), inner, "}")
}

pub fn inheritance_block(mode: Inheritance) -> Lines {
    block("inheritanceStrategy", vec![(0, format!("{}()", inheritance_symbol(mode)))])
}

/// In single quotes, where Groovy expands nothing.
pub fn literal(text: &str) -> String {
    let mut literal = String::from("'");
    write_escaped(&mut literal, text, '\'');
    literal + "'"
}

pub fn entry_key(kind: SidKind) -> &'static str {
    if kind == SidKind::Either { "userOrGroup" } else { kind.key() }
}

pub fn inheritance_symbol(inheritance: Inheritance) -> &'static str {
    match inheritance {
        Inheritance::Parent => "inheriting",
        Inheritance::Global => "inheritingGlobal",
        Inheritance::None => "nonInheriting",
    }
}

/// The symbol of an item's or an agent's matrix, which Entra ID's strategy has its own of.
pub fn matrix_symbol(is_azure: bool) -> &'static str {
    if is_azure { "azureAdAuthorizationMatrix" } else { "authorizationMatrix" }
}
