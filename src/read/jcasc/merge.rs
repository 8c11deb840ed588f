//! Merging JCasC files as Jenkins does: mappings key by key, lists end to end.

use std::mem::discriminant;

use crate::diagnostic::Result;
use crate::document::warnings::Warnings;
use crate::read::jcasc::attributes::warn_of_repeated_key;
use crate::read::loader::variables::Variables;
use crate::read::loader::{Loader, conflict};
use crate::syntax::{Node, Value};
use crate::text::{NameMap, Quoted};

/// How much a conflict at some key matters to us.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Root,
    Jenkins,
    /// Only some of its settings decide access.
    Realm,
    Access,
    Unrelated,
}

impl Level {
    fn below(self, key: &str) -> Self {
        match (self, key.to_ascii_lowercase().as_str()) {
            (Self::Root, "jenkins") => Self::Jenkins,
            (Self::Jenkins, "securityrealm") | (Self::Realm, "ldap" | "oic") => Self::Realm,
            (Self::Root, "jobs" | "items" | "root" | "configuration-as-code")
            | (
                Self::Jenkins,
                "authorizationstrategy" | "projectnamingstrategy" | "nodes" | "nodeproperties" | "views",
            )
            | (Self::Realm, "useridstrategy" | "groupidstrategy")
            | (Self::Access, _) => Self::Access,
            _ => Self::Unrelated,
        }
    }
}

struct Merger<'a> {
    warnings: &'a mut Warnings,
    /// The merge strategy `override`: the later of two scalars wins.
    overrides: bool,
}

/// The values of one key.
#[derive(Default)]
struct Values<'a> {
    key: Option<&'a Node>,
    nodes: Vec<&'a Node>,
    last_mapping: usize,
}

/// Whether the merge strategy is `override`.
pub fn overrides(variables: &Variables<'_>) -> bool {
    let strategy = variables.get("CASC_MERGE_STRATEGY").or(variables.get("casc.merge.strategy"));
    strategy.is_some_and(|strategy| strategy.eq_ignore_ascii_case("override"))
}

/// One tree for `roots`, which are in the order that Jenkins reads them. `None` if there are none.
pub fn merge(loader: &mut Loader<'_>, roots: &[Node]) -> Result<Option<Node>> {
    let overrides = overrides(&loader.variables);
    Merger { warnings: &mut loader.warnings, overrides }.merge(&roots.iter().collect::<Vec<_>>(), None, Level::Root)
}

impl Merger<'_> {
    fn merge(&mut self, nodes: &[&Node], key: Option<&Node>, level: Level) -> Result<Option<Node>> {
        let Some(&first) = nodes.iter().find(|node| !node.is_null()).or(nodes.first()) else { return Ok(None) };
        let mut alike = vec![first];
        for &node in nodes.iter().filter(|&&node| !std::ptr::eq(node, first)) {
            let is_alike = discriminant(&node.value) == discriminant(&first.value);
            if is_alike && (self.overrides || matches!(node.value, Value::List(_) | Value::Map(_))) {
                alike.push(node);
                continue;
            }
            let what = format!("{} is set", Quoted(key.map_or("", Node::text)));
            let error = conflict(&what, "keep one of them", &first.at(), &node.at());
            if level != Level::Unrelated && !node.is_null() && !(is_alike && node.text() == first.text()) {
                return Err(error);
            }
            // At the key, since tools show what is at a place and this value may be a secret.
            self.warnings.jenkins_rejects(&format!("a conflict: {}", error.message), &key.unwrap_or(node).at());
        }
        Ok(match (&first.value, alike.len()) {
            (Value::Map(_), 2..) => Some(first.with(Value::Map(self.mappings(&alike, level)?.into()))),
            (Value::List(_), 2..) => {
                let members: Vec<Node> = alike.iter().flat_map(|list| list.members()).cloned().collect();
                Some(first.with(Value::List(members.into())))
            }
            _ => alike.pop().cloned(),
        })
    }

    fn mappings(&mut self, mappings: &[&Node], level: Level) -> Result<Vec<Node>> {
        let mut by_key = NameMap::<Values<'_>>::default();
        for (index, mapping) in mappings.iter().enumerate() {
            for [key, value] in mapping.pairs() {
                let values = by_key.entry(key.text());
                let former = values.key.replace(key).filter(|_| values.last_mapping == index && key.text() != "<<");
                if let Some(former) = former {
                    values.nodes.pop();
                    if level.below(key.text()) != Level::Unrelated {
                        warn_of_repeated_key(self.warnings, former);
                    }
                }
                values.nodes.push(value);
                values.last_mapping = index;
            }
        }
        let mut merged = Vec::new();
        for (name, values) in by_key.iter() {
            let below = if name == "<<" { level } else { level.below(name) };
            if let Some((key, value)) = values.key.zip(self.merge(&values.nodes, values.key, below)?) {
                merged.extend([key.clone(), value]);
            }
        }
        Ok(merged)
    }
}
