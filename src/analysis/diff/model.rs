//! The two policies side by side.

use super::Effect;
use super::people::{self, Person, PersonId};
use super::permissions::Numbering;
use super::side::{Namespace, Reach, Side, Sorted, inheritance_break_at};
use crate::engine::{Policy, Resource};
use crate::permission::Permission;
use crate::text::{NameTable, name};

pub struct Model<'a> {
    pub old: Side<'a>,
    pub new: Side<'a>,
    pub people: Vec<Person<'a>>,
    /// Every item and agent that either policy knows, be it only as a member of a view.
    pub declared: Sorted<'a>,
    /// Those whose inheritance differs.
    pub inheritance_changes: Sorted<'a>,
    /// Whether all that a macro looks at is the same in both.
    pub macros_agree: bool,
}

/// One of the two questions: what does `allowing` allow that `refusing` does not?
#[derive(Clone, Copy)]
pub struct Direction<'m> {
    pub model: &'m Model<'m>,
    pub effect: Effect,
    pub allowing: &'m Side<'m>,
    pub refusing: &'m Side<'m>,
}

impl<'a> Model<'a> {
    pub fn new(old: &'a Policy, new: &'a Policy) -> Self {
        let people = people::of_both([old, new]);
        let [old_numbering, new_numbering] = Numbering::of_both(&old.catalogue, &new.catalogue);
        let mut sides = [Side::new(old, false, old_numbering), Side::new(new, true, new_numbering)];
        let inheritance_changes = Sorted::new(Namespace::BOTH.map(|namespace| {
            let inheritance_breaks = sides.iter().flat_map(|side| side.inheritance_breaks.starting_with(namespace, ""));
            inheritance_breaks
                .copied()
                .filter(|name| inheritance_break_at(old, namespace, name) != inheritance_break_at(new, namespace, name))
                .collect()
        }));
        let macros_agree = macros_see_all_of(old, new) && macros_see_all_of(new, old);
        let (mut extents, mut key) = (NameTable::default(), String::new());
        for (side, own_mark) in sides.iter_mut().zip(["-", "+"]) {
            side.number_extents(&mut |reach| {
                let (is_shared, parts) = describe(reach, &inheritance_changes, macros_agree);
                key.clear();
                key.push_str(if is_shared { "=" } else { own_mark });
                // The length of the middle part, so that no two descriptions run together alike.
                key.extend(char::from_u32(parts[1].len() as u32 + 0xe000));
                parts.iter().for_each(|part| key.push_str(part));
                extents.intern(&key)
            });
            side.mark_group_grants(&people);
        }
        let declared = declared(old, new);
        let [old, new] = sides;
        Self { old, new, people, declared, inheritance_changes, macros_agree }
    }

    pub fn directions(&self) -> [Direction<'_>; 2] {
        [
            Direction { model: self, effect: Effect::Gained, allowing: &self.new, refusing: &self.old },
            Direction { model: self, effect: Effect::Lost, allowing: &self.old, refusing: &self.new },
        ]
    }

    pub fn person(&self, id: PersonId) -> Option<&Person<'a>> {
        self.people.get(id as usize)
    }
}

impl Direction<'_> {
    /// Whether the engine allows it under `allowing` and refuses it under `refusing`.
    pub fn confirms(self, subject: &[PersonId], permission: Permission, resource: Resource<&str>) -> bool {
        let answer = |side: &Side<'_>| side.answers(&side.identity(&self.model.people, subject), permission, resource);
        answer(self.allowing) && !answer(self.refusing)
    }
}

/// Whether the same description reaches the same resources in both policies, and the description.
fn describe<'a>(reach: Reach<'a>, inheritance_changes: &Sorted<'_>, macros_agree: bool) -> (bool, [&'a str; 3]) {
    let tag = |namespace, item, agent| if namespace == Namespace::Items { item } else { agent };
    match reach {
        Reach::Administrator => (true, ["A", "", ""]),
        Reach::Global => (inheritance_changes.is_empty(), ["G", "", ""]),
        Reach::Row(namespace, owner) => (
            inheritance_changes.is_empty() || inheritance_changes.inside(namespace, owner).is_empty(),
            [tag(namespace, "m", "n"), owner, ""],
        ),
        Reach::Role(namespace, role, name) => {
            let condition = if reach.is_macro() { name } else { "" };
            (macros_agree || !reach.is_macro(), [tag(namespace, "r", "s"), role.pattern.source(), condition])
        }
    }
}

/// Whether `other` has each item of `policy` in the same state, and each member of its views.
fn macros_see_all_of(policy: &Policy, other: &Policy) -> bool {
    let state = |policy: &Policy, name| policy.items.get(name).map(|node| (node.is_folder, node.disabled));
    policy.items.names().names().all(|name| state(policy, name) == state(other, name))
        && added_members(policy, other).is_empty()
}

/// Each view of `policy` with each member that it lacks in `other`.
pub fn added_members<'a>(policy: &'a Policy, other: &Policy) -> Vec<(&'a str, &'a str)> {
    let mut added = Vec::new();
    for (view, members) in policy.document().views.names().names().zip(&policy.view_members) {
        let others = other.document().views.names().find(view).and_then(|view| other.view_members.get(view as usize));
        let missing = members.names().filter(|member| others.and_then(|others| others.find(member)).is_none());
        missing.for_each(|member| added.push((view, member)));
    }
    added
}

fn declared<'a>(old: &'a Policy, new: &'a Policy) -> Sorted<'a> {
    let (mut items, mut agents) = (Vec::new(), Vec::new());
    for (policy, is_new) in [(old, false), (new, true)] {
        let members = policy.view_members.iter().flat_map(NameTable::names).flat_map(name::upwards);
        let unknown = |name: &&str| old.items.get(name).is_none();
        policy.items.names().names().filter(|name| !is_new || unknown(name)).for_each(|name| items.push(name));
        members.filter(unknown).for_each(|name| items.push(name));
        policy.document().agents.names().names().for_each(|name| agents.push(name));
    }
    Sorted::new([items, agents])
}
