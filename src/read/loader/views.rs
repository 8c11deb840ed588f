//! Which items a list view lists.

use crate::diagnostic::{Code, Result, Topic};
use crate::document::warnings::Warnings;
use crate::document::{Affects, Document, Gap, SpannedString, View};
use crate::pattern::{Match, RolePattern};
use crate::read::gaps::digest::Digest;
use crate::read::loader::variables::Budget;
use crate::text::{NameTable, Quoted, name, sort_by, starting_with};

/// Views times items is not linear, so patterns are matched against only this much in all.
const MATCHED_BYTES: usize = 64 << 20;

const BYTES_PER_MATCH: usize = 64;

/// A list view as Jenkins stores it.
#[derive(Default)]
pub struct ListView {
    /// The full name of its folder; empty at the top.
    pub folder: String,
    pub name: SpannedString,
    /// Relative to the folder.
    pub names: Vec<SpannedString>,
    /// A Java pattern over relative names.
    pub pattern: Option<SpannedString>,
    /// Whether items in subfolders count.
    pub recurses: bool,
    /// A digest of its settings, if it has filters, which can add or remove any item.
    pub filters: Option<String>,
}

pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

/// Adds the views to the document. With `knows_every_item`, names of items that are gone are left out.
pub fn finish(
    document: &mut Document,
    written: &[ListView],
    warnings: &mut Warnings,
    budget: &mut Budget,
    knows_every_item: bool,
) -> Result<()> {
    let Document { items, views, .. } = document;
    let mut sorted: Vec<&str> = Vec::new();
    if written.iter().any(|view| view.pattern.is_some()) {
        sorted.extend(items.names().names());
        sort_by(&mut sorted, |a, b| a.cmp(b));
    }
    let described = views.names().clone();
    let mut bytes_left = MATCHED_BYTES;
    for view in written {
        let full_name = join(&view.folder, &view.name);
        let gap = |problem: &str| {
            let message = format!("the view {} {problem}", Quoted(&full_name));
            let fix = "list its items under `views` in a policy document";
            let gap = Gap::new(Code::IncompleteView, Affects::Views, message, fix, &view.name.at);
            let digest =
                view.filters.clone().unwrap_or_else(|| Digest::of(view.pattern.as_ref().map_or("", |pattern| pattern)));
            Gap { digest, ..gap.about(Topic::View, &full_name) }
        };
        // A policy document that lists its items knows better.
        if view.filters.is_some() && described.find(&full_name).is_some() {
            continue;
        }
        if name::check_full_name(&full_name).is_err() {
            warnings.gap(gap("is left out, since no view can have that name"));
            continue;
        }
        let mut listed = Vec::new();
        if view.filters.is_some() {
            warnings.gap(gap("counts as empty, since its filters are not run"));
        } else {
            for relative in &view.names {
                budget.spend(view.folder.len()).map_err(|error| error.at(&relative.at))?;
                let item = join(&view.folder, relative);
                if !view.recurses && relative.contains('/') {
                    let message = format!(
                        "the view {} names items in subfolders, which it lists only with `recurse`",
                        Quoted(&full_name)
                    );
                    warnings.jenkins_ignores(message, &view.name.at);
                } else if name::check_full_name(&item).is_ok() && (!knows_every_item || items.get(&item).is_some()) {
                    listed.push(SpannedString::new(item, &relative.at));
                }
            }
            if add_matches(view, &sorted, &mut listed, &mut bytes_left).is_none() {
                warnings.gap(gap("may lack items, since its pattern is invalid or takes too long"));
            }
        }
        views.insert(&full_name, View { at: view.name.at.clone(), items: listed });
    }
    Ok(())
}

/// Adds the `sorted` items that the view's pattern matches. `None` if it cannot tell for all of them.
fn add_matches(
    view: &ListView,
    sorted: &[&str],
    listed: &mut Vec<SpannedString>,
    bytes_left: &mut usize,
) -> Option<()> {
    let Some(written) = &view.pattern else { return Some(()) };
    let pattern = RolePattern::new(written).ok()?;
    let folder = join(&view.folder, "");
    let prefix = [&folder, pattern.literal_prefix()].concat();
    let named: NameTable = listed.iter().map(|item| item.as_str()).collect();
    for item in starting_with(sorted, &prefix) {
        *bytes_left = bytes_left.checked_sub(item.len())?;
        let relative = item.strip_prefix(&folder)?;
        if (view.recurses || !relative.contains('/')) && named.find(item).is_none() {
            *bytes_left = bytes_left.checked_sub(BYTES_PER_MATCH)?;
            match pattern.matches(relative) {
                Match::Yes => listed.push(SpannedString::new((*item).to_owned(), &written.at)),
                Match::No => {}
                Match::OutOfSteps => return None,
            }
        }
    }
    Some(())
}
