//! Finds each person's grants that the other policy lacks. Most people have none, and cost a few look-ups.

use std::ops::Range;

use super::compare::{Comparison, Rival};
use super::model::{Direction, Model};
use super::people::{PersonId, VISITOR};
use super::report::Report;
use super::side::Grant;
use crate::document::SidKind;
use crate::engine::holders::HolderId;
use crate::permission::PermissionSet;
use crate::text::{KeyTable, Named};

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
    /// The holders of any logged-in user: in the giving policy, then in the other.
    everybody: [Vec<HolderId>; 2],
    /// By holder of the giving policy, the first group that brings it.
    groups: Vec<Option<PersonId>>,
    /// People with the same grants have the same changes.
    alike: KeyTable,
    findings_of_alike: Vec<Range<usize>>,
    /// For users, then groups: whether a made-up spelling has shown a change. One says it all.
    has_example: [bool; 2],
}

impl<'m> Round<'m> {
    fn new(direction: Direction<'m>) -> Self {
        let Direction { model, giver, other, .. } = direction;
        let mut groups = Vec::new();
        for (id, group) in (0..).zip(&model.people).filter(|(_, person)| person.kind == SidKind::Group) {
            for holder in giver.policy.holders.identity(giver.holder(group)) {
                groups.resize(groups.len().max(holder.0 as usize + 1), None);
                groups.get_mut(holder.0 as usize).into_iter().for_each(|first| *first = first.or(Some(id)));
            }
        }
        let everybody = [giver, other].map(|side| side.identity(&model.people, &[]));
        Self {
            direction,
            everybody,
            groups,
            alike: KeyTable::default(),
            findings_of_alike: Vec::new(),
            has_example: [false; 2],
        }
    }

    fn compare(&mut self, subject: &[PersonId], is_example: bool, report: &mut Report) {
        let Direction { model, giver, other, .. } = self.direction;
        let is_group =
            subject.first().and_then(|&id| model.person(id)).is_some_and(|person| person.kind == SidKind::Group);
        if is_example && self.has_example.get(usize::from(is_group)) == Some(&true) {
            return;
        }
        let [holders, other_holders] = [giver, other].map(|side| side.identity(&model.people, subject));
        let is_logged_in = !subject.is_empty() && other_holders.first() != Some(&HolderId::VISITOR);
        let leads = self.leads(subject, is_logged_in, &holders, &other_holders);
        if leads.is_empty() || !report.spend(leads.len()) {
            return;
        }
        let mut key = vec![u32::from(is_group), u32::from(is_logged_in), subject.len() as u32];
        key.extend(subject.iter().filter(|_| !is_logged_in || holders.first() == Some(&HolderId::VISITOR)));
        leads.iter().for_each(|(grant, permissions)| push_key(&mut key, 0, grant, permissions));
        let sides = [(1, giver, &holders), (2, other, &other_holders)];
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
            let mut rivals: Vec<Rival<'m>> =
                other.grants_of(&other_holders).into_iter().map(|grant| (other, grant)).collect();
            if is_logged_in {
                giver.grants_of(&self.everybody[0]).into_iter().for_each(|grant| rivals.push((giver, grant)));
            }
            let (direction, own, shown) = (self.direction, giver.grants_of(&holders), Named::default());
            let mut comparison =
                Comparison { direction, subject, own, rivals: Vec::new(), shown, is_blocked: false, report };
            for (grant, permissions) in &leads {
                if !comparison.report.spend(rivals.len() / 4) {
                    break;
                }
                comparison.rivals =
                    rivals.iter().copied().filter(|(_, rival)| rival.reach.may_meet(grant.reach)).collect();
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
    fn leads(
        &self,
        subject: &[PersonId],
        is_logged_in: bool,
        holders: &[HolderId],
        other_holders: &[HolderId],
    ) -> Vec<(&'m Grant<'m>, PermissionSet)> {
        let Direction { model, giver, other, .. } = self.direction;
        let is_left_to_group = |holder: &HolderId| {
            let group = self.groups.get(holder.0 as usize).copied().flatten().filter(|&group| subject != [group]);
            let theirs = group
                .and_then(|group| model.person(group))
                .map(|group| other.policy.holders.identity(other.holder(group)));
            self.everybody[0].contains(holder)
                || theirs.is_some_and(|theirs| theirs.iter().all(|holder| other_holders.contains(holder)))
        };
        let mut leads = Vec::new();
        for &holder in holders.iter().filter(|holder| !(is_logged_in && is_left_to_group(holder))) {
            for grant in giver.positions(holder).iter().filter_map(|&position| giver.grants.get(position as usize)) {
                let mut permissions = grant.held.clone();
                other.remove_held(other_holders, grant.extent, &mut permissions);
                if !permissions.is_empty() {
                    leads.push((grant, permissions));
                }
            }
        }
        leads
    }
}

fn push_key(key: &mut Vec<u32>, list: u32, grant: &Grant<'_>, permissions: &PermissionSet) {
    key.extend([list, grant.extent, permissions.words().count() as u32]);
    permissions.words().for_each(|word| key.push(word));
}
