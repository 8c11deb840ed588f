//! From a document to a [`Policy`]: check its names, lower its strategy, and index the grants by who holds them.

mod index;
mod tree;

use super::{Loaded, Lowered, Policy, strategy};
use crate::diagnostic::{Code, Diagnostic, Result, Topic};
use crate::document::warnings::{Warnings, gap_warnings};
use crate::document::{Document, ItemType, RoleType, SpannedString};
use crate::permission::Catalogue;
use crate::text::{NameTable, Quoted};

impl Policy {
    /// Compiles a document. `warnings` are those of whatever read it.
    pub fn compile(mut document: Document, mut warnings: Vec<Diagnostic>) -> Result<Self> {
        let reader_warnings = warnings.len();
        warnings.append(&mut gap_warnings(&document.gaps));
        let catalogue = Catalogue::with_settings(&document.permissions, &mut warnings)?;
        let mut own = Warnings::default();

        strategy::warn_of_unused(&document, &mut own);
        if !strategy::keeps_namesakes(&document) {
            drop_duplicates(&mut document, &mut own);
        }
        let mut items = tree::items(&document, &mut own)?;
        let view_members = tree::view_members(&document)?;
        let global_triggers = tree::triggers(&document.trigger_restrictions, &mut own)?;
        tree::check_names(&document)?;
        let lowered = Lowered::try_new(document, |document| strategy::lower(document, &catalogue, &items, &mut own))?;
        let (holders, agent_matrices) =
            index::build(lowered.borrow_owner(), lowered.borrow_dependent(), &mut items, &mut own)?;

        warnings.append(&mut own.into_list());
        Ok(Self {
            lowered,
            catalogue,
            warnings,
            loaded: Loaded { reader_warnings, ..Loaded::default() },
            holders,
            has_computed_folders: items.values().iter().any(|node| node.item_type.is_some_and(ItemType::is_computed)),
            items,
            folded_items: Default::default(),
            #[cfg(feature = "whole")]
            tree_order: Default::default(),
            agent_matrices,
            view_members,
            global_triggers,
        })
    }
}

/// Of several roles or templates with one name, Jenkins keeps the first.
fn drop_duplicates(document: &mut Document, warnings: &mut Warnings) {
    let mut is_first = |seen: &mut NameTable, name: &SpannedString, noun: &str, code: Code, topic: Topic| {
        let is_first = seen.insert(name);
        if !is_first {
            let quoted = Quoted(name);
            let message = || {
                format!("Jenkins keeps the first {noun} named {quoted} and drops this one; rename it or merge the two")
            };
            warnings.warn_at(code, &name.at, &message).add(topic, name);
        }
        is_first
    };
    for kind in RoleType::ALL {
        let (roles, mut seen) = (document.roles.of_mut(kind), NameTable::default());
        roles.retain(|role| is_first(&mut seen, &role.name, kind.noun(), Code::DuplicateRole, Topic::Role));
    }
    let (templates, mut seen) = (&mut document.permission_templates, NameTable::default());
    templates.retain(|each| is_first(&mut seen, &each.name, "template", Code::DuplicateTemplate, Topic::Template));
}
