//! One spelling and one order for everything in a document whose spelling and order mean nothing.

use crate::document::{Document, MatrixEntry, Role, RoleType, SpannedString};
use crate::permission::Catalogue;
use crate::text::sort_by;

pub(super) fn of(mut document: Document, catalogue: &Catalogue) -> Document {
    for kind in RoleType::ALL {
        let roles = document.roles.of_mut(kind);
        for role in roles.iter_mut() {
            role.applies_to.iter_mut().for_each(names);
            permissions(&mut role.permissions, catalogue);
            sort_by(&mut role.entries, |a, b| a.value.cmp(&b.value));
            role.entries.dedup();
            role.pattern.take_if(|pattern| pattern.value == ".*");
            role.description.take_if(|description| description.is_empty());
        }
        // Folder-auth's roles may share a name.
        let key = |role: &Role| super::document::role(role).render();
        sort_by(roles, |a, b| a.name.cmp(&b.name).then_with(|| key(a).cmp(&key(b))));
    }
    sort_by(&mut document.permission_templates, |a, b| a.name.cmp(&b.name));
    document.permission_templates.iter_mut().for_each(|template| permissions(&mut template.permissions, catalogue));
    sort_by(&mut document.permissions.define, |a, b| a.id.cmp(&b.id));
    permissions(&mut document.permissions.enable, catalogue);
    permissions(&mut document.permissions.disable, catalogue);

    matrix(&mut document.entries, catalogue);
    document.trigger_restrictions.iter_mut().for_each(|patterns| names(&mut patterns.value));
    document.groups.values_mut().iter_mut().for_each(|members| names(&mut members.value));
    document.views.values_mut().iter_mut().for_each(|view| names(&mut view.items));
    for item in document.items.values_mut() {
        item.entries.iter_mut().for_each(|entries| matrix(entries, catalogue));
        item.trigger_restrictions.iter_mut().for_each(|patterns| names(&mut patterns.value));
    }
    for agent in document.agents.values_mut() {
        agent.entries.iter_mut().for_each(|entries| matrix(entries, catalogue));
    }
    document
}

pub(super) fn names(names: &mut Vec<SpannedString>) {
    sort_by(names, |a, b| a.value.cmp(&b.value));
    names.dedup();
}

fn permissions(written: &mut Vec<SpannedString>, catalogue: &Catalogue) {
    for name in written.iter_mut() {
        if let Some(permission) = catalogue.find(name) {
            name.value = catalogue.name(permission).to_owned();
        }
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
