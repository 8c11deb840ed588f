//! The tree of folders and jobs, its views and its trigger restrictions.

use crate::diagnostic::{Code, Error, Result, Span};
use crate::document::warnings::Warnings;
use crate::document::{Document, ItemKind, ItemType, Spanned, SpannedString};
use crate::engine::ItemNode;
use crate::limits;
use crate::pattern::TriggerPattern;
use crate::text::{NameMap, NameTable, Quoted, name};

#[derive(Default)]
struct Tree {
    nodes: NameMap<ItemNode>,
    name_bytes: usize,
}

impl Tree {
    /// Adds `full_name` and the folders above it.
    fn add(&mut self, full_name: &str, at: &Option<Span>) -> Result<&mut ItemNode> {
        let mut parent = None;
        for level in name::downwards(full_name) {
            let position = self.nodes.names().find(level).unwrap_or_else(|| {
                self.name_bytes += level.len();
                self.nodes.insert(level, ItemNode { parent, ..ItemNode::default() });
                self.nodes.len() as u32 - 1
            });
            if let Some(node) = self.nodes.values_mut().get_mut(position as usize) {
                node.is_folder |= level.len() < full_name.len();
            }
            parent = Some(position);
        }
        if self.name_bytes > limits::ITEM_NAME_BYTES || self.nodes.len() > limits::ITEMS {
            let (items, mebibytes) = (limits::ITEMS, limits::ITEM_NAME_BYTES >> 20);
            let message =
                format!("there are more than {items} items and folders, or their full names exceed {mebibytes} MiB");
            return Err(Error::new(Code::LimitExceeded, message).at(at));
        }
        Ok(self.nodes.entry(full_name))
    }
}

pub(super) fn items(document: &Document, warnings: &mut Warnings) -> Result<NameMap<ItemNode>> {
    let mut tree = Tree::default();
    for (full_name, item) in document.items.iter() {
        name::check_full_name(full_name).map_err(|error| error.at(&item.at))?;
        let node = tree.add(full_name, &item.at)?;
        node.is_folder |= item.kind == Some(ItemKind::Folder) || item.trigger_restrictions.is_some();
        node.is_folder |= item.item_type.is_some_and(ItemType::is_computed);
        (node.item_type, node.disabled) = (item.item_type, item.disabled);
        node.triggers = triggers(&item.trigger_restrictions, warnings)?;
    }
    for (full_name, view) in document.views.iter() {
        name::check_full_name(full_name).map_err(|error| error.at(&view.at))?;
        if let Some(owner) = name::parent(full_name) {
            tree.add(owner, &view.at)?.is_folder = true;
        }
    }
    for (full_name, item) in document.items.iter().filter(|(_, item)| item.kind == Some(ItemKind::Job)) {
        if tree.nodes.get(full_name).is_some_and(|node| node.is_folder) {
            let message =
                format!("{} is a job, but only a folder has items, views or trigger restrictions", Quoted(full_name));
            return Err(Error::new(Code::InvalidDocument, message).at(&item.at));
        }
    }
    Ok(tree.nodes)
}

pub(super) fn triggers(
    written: &Option<Spanned<Vec<SpannedString>>>,
    warnings: &mut Warnings,
) -> Result<Option<Vec<TriggerPattern>>> {
    let Some(written) = written else { return Ok(None) };
    let mut patterns = Vec::with_capacity(written.len());
    for pattern in written.iter() {
        patterns.push(TriggerPattern::new(pattern).map_err(|error| error.at(&pattern.at))?);
        if pattern.starts_with('/') {
            let message = || format!("the trigger pattern {} never matches; remove its leading `/`", Quoted(pattern));
            warnings.warn_at(Code::PatternMatchesNothing, &pattern.at, &message);
        }
    }
    Ok(Some(patterns))
}

pub(super) fn view_members(document: &Document) -> Result<Vec<NameTable>> {
    let mut views = Vec::with_capacity(document.views.len());
    for view in document.views.values() {
        let mut members = NameTable::default();
        for member in &view.items {
            name::check_full_name(member).map_err(|error| error.at(&member.at))?;
            members.intern(member);
        }
        views.push(members);
    }
    Ok(views)
}

/// The names of the agents and of the instance.
pub(super) fn check_names(document: &Document) -> Result<()> {
    for (agent_name, agent) in document.agents.iter() {
        name::check_length("an agent", agent_name).map_err(|error| error.at(&agent.at))?;
    }
    match &document.instance_id {
        Some(id) if id.contains('/') || name::check_full_name(id).is_err() => {
            let message = format!("the instance id {} must be one segment of a name", Quoted(id));
            Err(Error::new(Code::InvalidDocument, message).at(&id.at))
        }
        _ => Ok(()),
    }
}
