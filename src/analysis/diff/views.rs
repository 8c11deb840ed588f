//! Whoever can read a member of a view can read the view, so a new member can be a change of its own.

use super::folders::{self, FolderPath};
use super::model::{Direction, added_members};
use super::people::PersonId;
use super::report::Report;
use super::side::Site;
use crate::engine::Resource;
use crate::permission::Permission;
use crate::text::KeyTable;

pub fn compare(direction: Direction<'_>, report: &mut Report) {
    let Direction { model, allowing, refusing, .. } = direction;
    let visitors: Vec<PersonId> =
        (0..).zip(&model.people).filter(|(_, person)| person.is_visitor()).map(|(id, _)| id).collect();
    let (mut current_view, mut shown) = ("", KeyTable::default());
    for (view, member) in added_members(allowing.policy, refusing.policy) {
        if std::mem::replace(&mut current_view, view) != view {
            shown = KeyTable::default();
        }
        let resource = Resource::View(view);
        let is_refused = |subject: &[PersonId]| {
            !refusing.answers(&refusing.identity(&model.people, subject), Permission::VIEW_READ, resource)
        };
        let mut levels = folders::above(Site::Item(member));
        levels.retain(|_| allowing.policy.needs_parent(Permission::JOB_READ));
        levels.insert(0, Site::Item(member));
        let path = FolderPath { direction, permission: Permission::JOB_READ, levels, is_refused: &is_refused };

        let mut subjects: Vec<Vec<PersonId>> = visitors.iter().map(|&visitor| vec![visitor]).collect();
        let confirms = |subject: &[PersonId]| direction.confirms(subject, Permission::VIEW_READ, resource);
        match path.missing(&[]).first().filter(|_| !confirms(&[])) {
            None => subjects.push(Vec::new()),
            Some(&level) => {
                path.candidates(&[], level, report).into_iter().for_each(|person| subjects.push(vec![person]))
            }
        }
        let mut shown_groups = Vec::new();
        for subject in subjects {
            let identity = allowing.identity(&model.people, &subject);
            let is_news = !identity.iter().any(|holder| shown_groups.contains(holder)) && is_refused(&subject);
            if !report.spend(20 + shown_groups.len() / 16) {
                return;
            }
            let complete = || if confirms(&subject) { Some(subject.clone()) } else { path.complete(&subject, report) };
            let Some(whole) = is_news.then(complete).flatten() else { continue };
            if !confirms(&whole) {
                report.complete = false;
                continue;
            }
            if let [group] = *whole
                && !path.is_user(group)
            {
                shown_groups.extend(model.person(group).map(|group| allowing.holder(group)));
            }
            // A change on Jenkins itself has been reported, and stands for every view.
            let is_global = [Permission::VIEW_READ, Permission::VIEW_CONFIGURE]
                .iter()
                .any(|&permission| direction.confirms(&whole, permission, Resource::Root));
            if !is_global && shown.insert(&subject) {
                let with = whole.get(1..).unwrap_or_default();
                report.push(direction.change(whole.first().copied(), with, Permission::VIEW_READ, resource));
            }
        }
    }
}
