//! Job/Read on an item also needs Job/Read on each folder above it, which can come through other groups.

use std::rc::Rc;

use super::model::Direction;
use super::people::PersonId;
use super::report::Report;
use super::side::Site;
use crate::document::SidKind;
use crate::engine::holders::HolderId;
use crate::permission::Permission;
use crate::text::name;

/// A search for a subject who holds `permission` at every one of `levels` under the allowing policy.
pub struct FolderPath<'c> {
    pub direction: Direction<'c>,
    pub permission: Permission,
    pub levels: Vec<Site<'c>>,
    /// Rules out the subjects for whom nothing would change. It must rule out all larger ones too.
    pub is_refused: &'c dyn Fn(&[PersonId]) -> bool,
}

/// Each folder above `site`.
pub fn above(site: Site<'_>) -> Vec<Site<'_>> {
    match site {
        Site::Item(name) | Site::Folder(name) => name::upwards(name).skip(1).map(Site::Folder).collect(),
        Site::Root | Site::Agent(_) => Vec::new(),
    }
}

pub fn joined(subject: &[PersonId], person: PersonId) -> Vec<PersonId> {
    [subject, &[person]].concat()
}

impl<'c> FolderPath<'c> {
    /// The levels at which `subject` lacks the permission.
    pub fn missing(&self, subject: &[PersonId]) -> Vec<Site<'c>> {
        let Direction { allowing, model, .. } = self.direction;
        let identity = allowing.identity(&model.people, subject);
        self.levels.iter().copied().filter(|&level| !allowing.gives(&identity, self.permission, level)).collect()
    }

    pub fn is_user(&self, person: PersonId) -> bool {
        self.direction.model.person(person).is_some_and(|person| person.kind == SidKind::User)
    }

    pub fn is_visitor(&self, subject: &[PersonId]) -> bool {
        let Direction { allowing, model, .. } = self.direction;
        allowing.identity(&model.people, subject).first() == Some(&HolderId::VISITOR)
    }

    /// The groups, then the users, that hold the permission at `level` and that `subject` could be as well.
    pub fn candidates(&self, subject: &[PersonId], level: Site<'_>, report: &mut Report) -> Vec<PersonId> {
        if self.is_visitor(subject) {
            return Vec::new();
        }
        let readers = self.readers(level, report);
        let has_user = subject.iter().any(|&person| self.is_user(person));
        let end = if has_user { readers.partition_point(|&person| !self.is_user(person)) } else { readers.len() };
        report.spend(1 + end / 16);
        readers.get(..end).unwrap_or_default().to_vec()
    }

    fn readers(&self, level: Site<'_>, report: &mut Report) -> Rc<[PersonId]> {
        let Direction { allowing, model, effect, .. } = self.direction;
        let (is_folder, name) = (matches!(level, Site::Folder(_)), level.named().map_or("", |(_, name)| name));
        let key = format!("{}{}{}/{name}", effect as u32, u32::from(is_folder), self.permission.0);
        if let Some(known) = report.readers.get(&key) {
            return known.clone();
        }
        report.spend((allowing.grants.len() + model.people.len()) / 2);
        let giving: Vec<bool> = allowing
            .grants
            .iter()
            .map(|grant| grant.held.contains(self.permission) && allowing.reaches(grant.reach, level))
            .collect();
        let mut readers = Vec::new();
        for (id, person) in (0..).zip(&model.people).filter(|(_, person)| !person.is_visitor()) {
            let mut positions = allowing
                .policy
                .holders
                .identity(allowing.holder(person))
                .iter()
                .flat_map(|&holder| allowing.positions(holder));
            if positions.any(|&position| giving.get(position as usize) == Some(&true)) {
                readers.push(id);
            }
        }
        report.spend(2 * readers.len());
        let readers: Rc<[PersonId]> = readers.into();
        report.readers.insert(&key, readers.clone());
        readers
    }

    /// Whether the other policy still refuses `subject` once it is `person` as well.
    pub fn may_join(&self, subject: &[PersonId], person: PersonId, report: &mut Report) -> bool {
        report.spend(10) && (self.is_refused)(&joined(subject, person))
    }

    /// The first of the [`candidates`](Self::candidates) that may join.
    pub fn first_option(&self, subject: &[PersonId], level: Site<'_>, report: &mut Report) -> Option<PersonId> {
        self.candidates(subject, level, report).into_iter().find(|&person| self.may_join(subject, person, report))
    }

    /// `subject`, followed by whatever else it has to be to get through, none of which could be left out.
    pub fn complete(&self, subject: &[PersonId], report: &mut Report) -> Option<Vec<PersonId>> {
        let mut whole = self.extend(subject, report)?;
        for index in (subject.len()..whole.len()).rev() {
            let mut fewer = whole.clone();
            fewer.remove(index);
            if self.missing(&fewer).is_empty() {
                whole = fewer;
            }
        }
        Some(whole)
    }

    fn extend(&self, subject: &[PersonId], report: &mut Report) -> Option<Vec<PersonId>> {
        // A subject has only one user, so a level that no group opens is settled first.
        let mut hardest = None;
        for level in self.missing(subject) {
            let first = self.first_option(subject, level, report)?;
            if hardest.is_none_or(|(_, other)| first > other) {
                hardest = Some((level, first));
            }
        }
        let Some((level, _)) = hardest else { return Some(subject.to_vec()) };
        self.candidates(subject, level, report).into_iter().find_map(|person| {
            self.may_join(subject, person, report).then(|| self.extend(&joined(subject, person), report))?
        })
    }
}
