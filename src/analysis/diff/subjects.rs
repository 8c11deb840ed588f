//! Finds each person's grants that the other policy lacks. Most people have none, and cost a few look-ups.

use std::ops::Range;

use super::compare::{Comparison, Cover};
use super::model::{Direction, Model};
use super::people::{PersonId, VISITOR};
use super::report::Report;
use super::side::Grant;
use crate::document::SidKind;
use crate::engine::holders::HolderId;
use crate::permission::PermissionSet;
use crate::text::{KeyTable, NameMap};

/// Compares the visitor, any logged-in user, and then each group and user.
pub fn compare_everyone(model: &Model<'_>, report: &mut Report) {
    let mut rounds = model.directions().map(Round::new);
    let mut compare = |subject: &[PersonId], is_example| {
        rounds.iter_mut().for_each(|round| round.compare(subject, is_example, report));
    };
    compare(&[VISITOR], false);
    compare(&[], false);
    let people = || (0..).zip(&model.people).skip(1);
    people().for_each(|(id, person)| compare(&[id], person.is_made_up));
    // A visitor's groups do not count, so for someone who is a visitor in one policy only, every group is a change.
    for (user, _) in people().filter(|(_, person)| person.is_visitor()) {
        people()
            .filter(|(_, person)| person.kind == SidKind::Group)
            .for_each(|(group, _)| compare(&[user, group], true));
    }
}

/// One direction, over all people.
struct Round<'m> {
    direction: Direction<'m>,
    /// The holders of any logged-in user: in the allowing policy, then in the other.
    everybody: [Vec<HolderId>; 2],
    /// By holder of the allowing policy, the first group that brings it.
    groups: Vec<Option<PersonId>>,
    /// People with the same grants have the same changes.
    alike: KeyTable,
    findings_of_alike: Vec<Range<usize>>,
    /// For users, then groups: whether a made-up spelling has shown a change.
    /// Other made-up spellings would only repeat it, so they are skipped.
    has_example: [bool; 2],
}

impl<'m> Round<'m> {
    fn new(direction: Direction<'m>) -> Self {
        let Direction { model, allowing, refusing, .. } = direction;
        let mut groups = Vec::new();
        for (id, group) in (0..).zip(&model.people).filter(|(_, person)| person.kind == SidKind::Group) {
            for holder in allowing.policy.holders.identity(allowing.holder(group)) {
                groups.resize(groups.len().max(holder.0 as usize + 1), None);
                if let Some(first) = groups.get_mut(holder.0 as usize) {
                    *first = first.or(Some(id));
                }
            }
        }
        let everybody = [allowing, refusing].map(|side| side.identity(&model.people, &[]));
        let (alike, findings_of_alike) = (KeyTable::default(), Vec::new());
        Self { direction, everybody, groups, alike, findings_of_alike, has_example: [false; 2] }
    }

    fn compare(&mut self, subject: &[PersonId], is_example: bool, report: &mut Report) {
        let Direction { model, allowing, refusing, .. } = self.direction;
        let is_group =
            subject.first().and_then(|&id| model.person(id)).is_some_and(|person| person.kind == SidKind::Group);
        if is_example && self.has_example.get(usize::from(is_group)) == Some(&true) {
            return;
        }
        let [holders, refusing_holders] = [allowing, refusing].map(|side| side.identity(&model.people, subject));
        let is_logged_in = !subject.is_empty() && refusing_holders.first() != Some(&HolderId::VISITOR);
        let unmatched = self.unmatched_grants(subject, is_logged_in, &holders, &refusing_holders);
        if unmatched.is_empty() || !report.spend(unmatched.len()) {
            return;
        }
        let mut key = vec![u32::from(is_group), u32::from(is_logged_in), subject.len() as u32];
        key.extend(subject.iter().filter(|_| !is_logged_in || holders.first() == Some(&HolderId::VISITOR)));
        unmatched.iter().for_each(|(grant, permissions)| push_key(&mut key, 0, grant, permissions));
        let sides = [(1, allowing, &holders), (2, refusing, &refusing_holders)];
        for ((list, side, holders), everybody) in sides.into_iter().zip(&self.everybody) {
            for &holder in holders.iter().filter(|holder| !everybody.contains(holder)) {
                side.grants_of(&[holder]).iter().for_each(|grant| push_key(&mut key, list, grant, &grant.held));
            }
        }
        report.spend(key.len());
        let start = report.findings.len();
        if let Some(same) = self.findings_of_alike.get(self.alike.intern(&key)) {
            report.findings.extend_from_within(same.clone());
            let sid = Some(self.direction.sid(subject.first().copied()));
            report.findings.iter_mut().skip(start).for_each(|found| found.change.sid.clone_from(&sid));
        } else {
            let mut covers: Vec<Cover<'m>> =
                refusing.grants_of(&refusing_holders).into_iter().map(|grant| (refusing, grant)).collect();
            if is_logged_in {
                allowing.grants_of(&self.everybody[0]).into_iter().for_each(|grant| covers.push((allowing, grant)));
            }
            let (direction, own, shown) = (self.direction, allowing.grants_of(&holders), NameMap::default());
            let mut comparison =
                Comparison { direction, subject, own, covers: Vec::new(), shown, is_blocked: false, report };
            for (grant, permissions) in &unmatched {
                if !comparison.report.spend(covers.len() / 4) {
                    break;
                }
                comparison.covers =
                    covers.iter().copied().filter(|(_, cover)| cover.reach.may_meet(grant.reach)).collect();
                comparison.follow(grant, permissions);
            }
            self.findings_of_alike.push(start..report.findings.len());
        }
        if let Some(has_example) = self.has_example.get_mut(usize::from(is_group)) {
            *has_example |= is_example && report.findings.len() > start;
        }
    }

    /// The subject's grants, each with the permissions that the other policy does not give it in just the same places.
    /// A grant that comes through a group is left to that group, if the subject is in it on both sides.
    fn unmatched_grants(
        &self,
        subject: &[PersonId],
        is_logged_in: bool,
        holders: &[HolderId],
        refusing_holders: &[HolderId],
    ) -> Vec<(&'m Grant<'m>, PermissionSet)> {
        let Direction { model, allowing, refusing, .. } = self.direction;
        let is_left_to_group = |holder: &HolderId| {
            let group = self.groups.get(holder.0 as usize).copied().flatten().filter(|&group| subject != [group]);
            let theirs = group
                .and_then(|group| model.person(group))
                .map(|group| refusing.policy.holders.identity(refusing.holder(group)));
            self.everybody[0].contains(holder)
                || theirs.is_some_and(|theirs| theirs.iter().all(|holder| refusing_holders.contains(holder)))
        };
        let mut unmatched = Vec::new();
        for &holder in holders.iter().filter(|holder| !(is_logged_in && is_left_to_group(holder))) {
            for grant in
                allowing.positions(holder).iter().filter_map(|&position| allowing.grants.get(position as usize))
            {
                let mut permissions = grant.held.clone();
                refusing.remove_held(refusing_holders, grant.extent, &mut permissions);
                if !permissions.is_empty() {
                    unmatched.push((grant, permissions));
                }
            }
        }
        unmatched
    }
}

fn push_key(key: &mut Vec<u32>, list: u32, grant: &Grant<'_>, permissions: &PermissionSet) {
    key.extend([list, grant.extent, permissions.words().count() as u32]);
    permissions.words().for_each(|word| key.push(word));
}
