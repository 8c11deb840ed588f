//! Grants on items for someone who lacks Job/Read on them.
//!
//! Jenkins answers 404 for an item without Job/Read, so Job/Build or Job/Configure alone cannot be used. Add Job/Read
//! beside them.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::document::{Located, RoleType, Sid};
use crate::engine::Resource;
use crate::engine::model::Origin;
use crate::permission::{Permission, Scope};
use crate::text::{name, quoted_list};

pub(super) const RULE: Rule = Rule { code: Code::MissingItemRead, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let (policy, catalogue) = (context.policy, &context.policy.catalogue);
    let mut readers = vec![false; policy.holders.count()];
    for grant in context.grants.iter().filter(|grant| grant.held.contains(Permission::JOB_READ)) {
        for id in grant.sids.iter().flat_map(|sid| policy.holders.of_sid(sid)).flatten() {
            readers.get_mut(id.0 as usize).into_iter().for_each(|reads| *reads = true);
        }
    }
    for grant in context.grants.iter().filter(|grant| !grant.held.contains(Permission::JOB_READ)) {
        let held = &grant.held;
        let needs_read = |permission: Permission| {
            let is_on_items = catalogue
                .info(permission)
                .is_some_and(|info| matches!(info.scopes.as_slice(), [Scope::Item | Scope::Run]));
            is_on_items && held.contains(permission) && !catalogue.satisfies(Permission::JOB_READ, permission)
        };
        let Some((permission, _)) = policy.kept(grant).find(|(kept, _)| needs_read(*kept)) else { continue };
        let items = context.items_of(grant);
        let lacks_read = |sid: &Sid| match grant.origin {
            Origin::Matrix(Resource::Root) | Origin::Role(RoleType::Global, ..) => {
                !context.can(sid, &|who| who.iter().any(|id| readers.get(id.0 as usize) == Some(&true)))
            }
            // An unreadable folder above the item is `unreadable-parent`'s finding.
            _ => items.iter().any(|&item| {
                let reads = |item| context.holds(sid, Permission::JOB_READ, Resource::Item(item));
                !reads(item) && name::parent(item).is_none_or(reads)
            }),
        };
        let blind: Vec<&Located<Sid>> =
            grant.sids.iter().filter(|sid| !sid.name.is_empty() && lacks_read(sid)).collect();
        if let Some(first) = blind.first() {
            let names = quoted_list(&mut blind.iter().map(|sid| sid.name.as_str()));
            let about = findings.warn(context.place_of(grant, first, permission), format!("{} grants {} to {names}, who cannot see the items without Job/Read; add that, unless it comes through a group", grant.origin, catalogue.label(permission)));
            grant.origin.describe(about).add(Topic::Name, &first.name);
        }
    }
}
