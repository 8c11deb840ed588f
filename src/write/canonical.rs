//! One spelling and one order for everything in a document whose spelling and order mean nothing. Exports are
//! written in this form, and two documents say the same if they are equal in it.

use super::yaml::Yaml;
use crate::document::{Document, Inheritance, MatrixEntry, Role, RoleType, SpannedString, Strategy};
use crate::engine::Resource;
use crate::permission::Catalogue;
use crate::text::{Quoted, sort_by};

pub(crate) fn of(mut document: Document, catalogue: &Catalogue) -> Document {
    for kind in RoleType::ALL {
        let roles = document.roles.of_mut(kind);
        for role in roles.iter_mut() {
            if let Some(places) = &mut role.applies_to {
                names(places);
            }
            permissions(&mut role.permissions, catalogue);
            sort_by(&mut role.entries, |a, b| a.value.cmp(&b.value));
            role.entries.dedup();
            role.pattern.take_if(|pattern| pattern.value == ".*");
            role.description.take_if(|description| description.is_empty());
        }
        // Folder-auth's roles may share a name.
        let key = |role: &Role| Yaml::of(role).render();
        sort_by(roles, |a, b| a.name.cmp(&b.name).then_with(|| key(a).cmp(&key(b))));
    }
    sort_by(&mut document.permission_templates, |a, b| a.name.cmp(&b.name));
    document.permission_templates.iter_mut().for_each(|template| permissions(&mut template.permissions, catalogue));
    sort_by(&mut document.permissions.define, |a, b| a.id.cmp(&b.id));
    permissions(&mut document.permissions.enable, catalogue);
    permissions(&mut document.permissions.disable, catalogue);

    let (items, agents) = (document.items.values_mut(), document.agents.values_mut());
    let own_rows =
        items.iter_mut().map(|item| &mut item.entries).chain(agents.iter_mut().map(|agent| &mut agent.entries));
    for rows in own_rows.flatten().chain([&mut document.entries]) {
        matrix(rows, catalogue);
    }
    let levels =
        items.iter_mut().map(|item| &mut item.trigger_restrictions).chain([&mut document.trigger_restrictions]);
    levels.flatten().for_each(|patterns| names(&mut patterns.value));
    document.groups.values_mut().iter_mut().for_each(|members| names(&mut members.value));
    document.views.values_mut().iter_mut().for_each(|view| names(&mut view.items));
    document.groups.sort();
    document.items.sort();
    document.agents.sort();
    document.views.sort();
    document
}

/// The first part in which two documents say different things about access, as a message names it.
pub(crate) fn first_difference(a: Document, b: Document, catalogue: &Catalogue) -> Option<String> {
    let [a, b] = [a, b].map(|mut document| {
        for kind in RoleType::ALL {
            document.roles.of_mut(kind).iter_mut().for_each(|role| role.description = None);
        }
        of(document, catalogue)
    });
    let switches = |document: &Document| {
        let is_for_logged_in = document.strategy.as_deref() == Some(&Strategy::LoggedInUsersCanDoAnything);
        let visitors_read = is_for_logged_in && document.allow_anonymous_read != Some(false);
        (visitors_read, document.case_sensitive, document.role_based_naming, document.authorities_as_roles)
    };
    let parts = [
        ("the strategy", a.strategy == b.strategy && a.instance_id == b.instance_id && switches(&a) == switches(&b)),
        ("the groups", a.groups == b.groups),
        ("the templates", a.permission_templates == b.permission_templates),
        ("the global matrix", rows(&a.entries) == rows(&b.entries)),
        ("the trigger restrictions", a.trigger_restrictions == b.trigger_restrictions),
    ];
    if let Some((part, _)) = parts.iter().find(|(_, is_same)| !is_same) {
        return Some((*part).into());
    }
    for kind in RoleType::ALL {
        let (ours, theirs) = (a.roles.of(kind), b.roles.of(kind));
        let same = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
        if let Some(role) = ours.get(same).or(theirs.get(same)) {
            return Some(format!("the {} {}", kind.noun(), Quoted(&role.name)));
        }
    }
    let mut owners = a.matrices().chain(b.matrices()).map(|matrix| matrix.owner);
    let differing = owners.find(|&owner| own_matrix(&a, owner) != own_matrix(&b, owner)).or_else(|| {
        let mut items = a.items.names().names().chain(b.items.names().names());
        items.find(|name| triggers(&a, name) != triggers(&b, name)).map(Resource::Item)
    });
    differing.map(|owner| owner.to_string())
}

/// A row with no permissions says nothing.
fn rows(entries: &[MatrixEntry]) -> Vec<&MatrixEntry> {
    entries.iter().filter(|row| !row.permissions.is_empty()).collect()
}

fn own_matrix<'a>(document: &'a Document, owner: Resource<&'a str>) -> Option<(Inheritance, Vec<&'a MatrixEntry>)> {
    let matrix = document.matrix_of(owner);
    matrix.exists().then(|| (matrix.inheritance(), rows(matrix.rows())))
}

fn triggers<'a>(document: &'a Document, folder: &str) -> Option<&'a Vec<SpannedString>> {
    document.items.get(folder)?.trigger_restrictions.as_deref()
}

pub(super) fn names(names: &mut Vec<SpannedString>) {
    sort_by(names, |a, b| a.value.cmp(&b.value));
    names.dedup();
}

fn permissions(written: &mut Vec<SpannedString>, catalogue: &Catalogue) {
    for name in written.iter_mut() {
        name.value = catalogue.display_name(name).to_owned();
    }
    names(written);
}

fn matrix(entries: &mut Vec<MatrixEntry>, catalogue: &Catalogue) {
    sort_by(entries, |a, b| a.sid.value.cmp(&b.sid.value));
    entries.dedup_by(|later, earlier| {
        let is_same = later.sid == earlier.sid;
        if is_same {
            earlier.permissions.append(&mut later.permissions);
        }
        is_same
    });
    entries.iter_mut().for_each(|entry| permissions(&mut entry.permissions, catalogue));
}
