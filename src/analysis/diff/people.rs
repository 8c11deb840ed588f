//! One user or group for each that the two policies can tell apart.

use std::borrow::Cow;

use crate::document::SidKind;
use crate::engine::Policy;
use crate::engine::holders::{ANONYMOUS, HolderId};
use crate::engine::model::Audience;
use crate::pattern::{lower_case, other_cases};
use crate::text::{KeyTable, NameTable};

/// A position among the people.
pub type PersonId = u32;

/// The first person.
pub const VISITOR: PersonId = 0;

pub struct Person<'a> {
    /// Never `Either`.
    pub kind: SidKind,
    pub name: Cow<'a, str>,
    /// In the old policy, then in the new one.
    pub holders: [HolderId; 2],
    /// A spelling that neither policy has, which stands for all such spellings of its name.
    pub is_made_up: bool,
}

impl Person<'_> {
    /// In either policy. `Anonymous` is a visitor only where case is ignored.
    pub fn is_visitor(&self) -> bool {
        self.holders.contains(&HolderId::VISITOR)
    }
}

/// The visitor, then the groups, then the users.
pub fn of_both(policies: [&Policy; 2]) -> Vec<Person<'_>> {
    let holders = [HolderId::VISITOR; 2];
    let mut people = vec![Person { kind: SidKind::User, name: ANONYMOUS.into(), holders, is_made_up: false }];
    let mut seen = KeyTable::default();
    for id in [HolderId::VISITOR, HolderId::STRANGER, HolderId::NOBODY] {
        seen.intern(&[id.0; 2]);
    }
    let [old, new] = policies.map(|policy| policy.holders.case_sensitive);
    let has_exact = |kind| policies.iter().any(|policy| exact_names(policy, kind).next().is_some());
    for (kind, rules_differ) in [(SidKind::Group, old.groups != new.groups), (SidKind::User, old.users != new.users)] {
        let case_matters = rules_differ || has_exact(kind);
        let mut names = Vec::new();
        policies.iter().rev().for_each(|policy| add_names(policy, kind, &mut names));
        names.push(ANONYMOUS);
        let mut written = NameTable::default();
        if case_matters {
            names.retain(|name| written.insert(name));
        }
        let made_up = written.names().filter_map(|name| unwritten_spelling(name, &written)).map(Cow::Owned);
        for name in names.into_iter().map(Cow::Borrowed).chain(made_up) {
            let holder = |policy: &Policy| match kind {
                SidKind::Group => policy.holders.named_group(&name).unwrap_or(HolderId::NOBODY),
                _ => policy.holders.named_user(&name).unwrap_or(HolderId::STRANGER),
            };
            let holders = policies.map(holder);
            if seen.insert(&holders.map(|id| id.0)) {
                people.push(Person { kind, is_made_up: matches!(name, Cow::Owned(_)), name, holders });
            }
        }
    }
    people
}

fn add_names<'a>(policy: &'a Policy, kind: SidKind, names: &mut Vec<&'a str>) {
    for grant in policy.grants() {
        let sids = grant.sids.iter().filter(|sid| sid.kind == kind || sid.kind == SidKind::Either);
        sids.for_each(|sid| names.push(&sid.value.name));
    }
    exact_names(policy, kind).for_each(|name| names.push(name));
    let members = policy.document().groups.values().iter().flat_map(|members| members.iter());
    members.filter(|_| kind == SidKind::User).for_each(|user| names.push(user));
}

/// The users, or the groups, that count in one spelling only.
fn exact_names(policy: &Policy, kind: SidKind) -> impl Iterator<Item = &str> {
    policy.grants().iter().flat_map(|grant| &grant.audience).filter_map(move |audience| match (audience, kind) {
        (Audience::ExactGroup(name), SidKind::Group) | (Audience::ExactUser(name), SidKind::User) => Some(*name),
        _ => None,
    })
}

/// A spelling of `name` that differs in case alone and is not `written`, if there is one.
fn unwritten_spelling(name: &str, written: &NameTable) -> Option<String> {
    let key = lower_case(name);
    // Every spelling that is one change away from a written one gets tried, since each written one comes here.
    let changed = name.char_indices().flat_map(|(at, c)| other_cases(c).map(move |other| (at, c, other)));
    let spellings = changed
        .filter_map(|(at, c, other)| Some(format!("{}{other}{}", name.get(..at)?, name.get(at + c.len_utf8()..)?)));
    [key.clone()]
        .into_iter()
        .chain(spellings)
        .find(|spelling| written.find(spelling).is_none() && lower_case(spelling) == key)
}
