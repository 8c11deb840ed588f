//! Where only one policy gives Job/Read without minding the folders above, the same grant in both can be a change.

use super::model::Direction;
use super::people::{PersonId, VISITOR};
use super::report::Report;
use super::side::{Namespace, Reach, parent_dependent};
use crate::engine::Resource;
use crate::text::{NameTable, name};

pub fn compare(direction: Direction<'_>, report: &mut Report) {
    let Direction { model, allowing, refusing, .. } = direction;
    if !allowing.policy.model().read_ignores_parent || refusing.policy.model().read_ignores_parent {
        return;
    }
    let lone = report.findings.iter().map(|found| &found.change).filter(|change| change.with.is_empty());
    let mut reported: NameTable = lone.map(|change| change.key(change.sid.as_ref())).collect();
    for person in [None].into_iter().chain((0..model.people.len() as PersonId).map(Some)) {
        let subject = person.as_slice();
        for grant in allowing.grants_of(&allowing.identity(&model.people, subject)) {
            let Reach::Role(Namespace::Items, role, _) = grant.reach else { continue };
            let folder = role.pattern.literal_prefix();
            if name::parent(folder).is_none() || !report.spend(20) {
                continue;
            }
            let shows = |subject, permission| direction.confirms(subject, permission, Resource::Item(folder));
            // What every logged-in user gains is reported once, for all of them.
            let is_own = |permission| person.is_none_or(|id| id == VISITOR || !shows(&[], permission));
            if let Some(permission) = parent_dependent().iter().find(|&each| shows(subject, each) && is_own(each)) {
                let change = direction.change(person, &[], permission, Resource::Item(folder));
                if reported.insert(&change.key(change.sid.as_ref())) {
                    report.push(change);
                }
            }
        }
    }
}
