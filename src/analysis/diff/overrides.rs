//! A folder that becomes a multibranch project refuses permissions on its contents, with no change to any grant.

use super::model::Direction;
use super::people::PersonId;
use super::report::Report;
use super::side::Namespace;
use crate::document::{ItemType, RoleType};
use crate::engine::{Policy, Resource};
use crate::permission::Permission;

/// Only items that both policies know count: a new multibranch project takes nothing from anyone.
pub fn compare(direction: Direction<'_>, report: &mut Report) {
    let Direction { model, allowing, refusing, .. } = direction;
    let is_special = |item_type: &ItemType| item_type.is_computed() || *item_type == ItemType::DeadBranch;
    let type_in = |policy: &Policy, name| policy.items.get(name).map(|node| node.item_type.filter(is_special));
    for item in refusing.policy.items.names().names() {
        if type_in(allowing.policy, item).is_none_or(|own| Some(own) == type_in(refusing.policy, item)) {
            continue;
        }
        let made_up = [format!("{item}/x"), format!("{item}/x/x")];
        let declared = model.declared.inside(Namespace::Items, item).iter().copied();
        let names: Vec<&str> = [item].into_iter().chain(declared).chain(made_up.iter().map(String::as_str)).collect();
        for permission in Permission::REFUSABLE {
            let is_lifted = |name: &&str| {
                refusing.policy.refusing(permission, refusing.policy.item(name)).is_some()
                    && allowing.policy.refusing(permission, allowing.policy.item(name)).is_none()
            };
            let lifted: Vec<Resource<&str>> = names.iter().copied().filter(is_lifted).map(Resource::Item).collect();
            // A role may match some other name in there.
            let roles = allowing.policy.roles(RoleType::Items);
            report.complete &= lifted.is_empty() || !roles.iter().any(|role| role.held.contains(permission));
            let people = (0..model.people.len() as PersonId).map(Some);
            for person in [None].into_iter().chain(people).take_while(|_| !lifted.is_empty()) {
                if !report.spend(10 * lifted.len()) {
                    return;
                }
                if let Some(&shown) =
                    lifted.iter().find(|&&name| direction.confirms(person.as_slice(), permission, name))
                {
                    report.push(direction.change(person, &[], permission, shown));
                    if person.is_none() {
                        break;
                    }
                }
            }
        }
    }
}
