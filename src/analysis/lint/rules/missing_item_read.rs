//! Grants on items for someone who lacks Job/Read on them.
//!
//! Jenkins answers 404 for an item without Job/Read, so Job/Build or Job/Configure alone cannot be used. Add Job/Read
//! beside them. It is a note where a group of the realm probably supplies it.

use crate::analysis::lint::context::REMOVE_UNLESS_PUBLIC;
use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::document::{RoleType, Sid};
use crate::engine::Resource;
use crate::engine::holders::HolderId;
use crate::engine::model::Origin;
use crate::permission::{Permission, Scope};
use crate::text::{Quoted, name, sort_by};

pub(super) const RULE: Rule = Rule { code: Code::MissingItemRead, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, catalogue) = (context.policy, &context.policy.catalogue);
    let everywhere = context.group_holding(Permission::JOB_READ);
    let in_item_role =
        context.group_among(&mut policy.role_grants(RoleType::Items).filter(|role| context.only_shows_items(role)));
    let reading = context.entries().filter(|(grant, _)| grant.held.contains(Permission::JOB_READ));
    let mut readers: Vec<_> = reading.flat_map(|(_, sid)| policy.holders.of_sid(sid)).flatten().collect();
    sort_by(&mut readers, HolderId::cmp);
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
                !context.can(sid, &|who| who.iter().any(|id| readers.binary_search(id).is_ok()))
            }
            // An unreadable folder above the item is `unreadable-parent`'s finding.
            _ => items.iter().any(|&item| {
                let reads = |item| context.holds(sid, Permission::JOB_READ, Resource::Item(item));
                !reads(item) && name::parent(item).is_none_or(reads)
            }),
        };
        for sid in grant.sids.iter().filter(|sid| !sid.name.is_empty() && lacks_read(sid)) {
            let nearby = || match grant.origin {
                Origin::Matrix(owner) => {
                    let rows = policy.rows_of(owner).iter();
                    context.group_among(&mut rows.filter(|row| row.held.contains(Permission::JOB_READ)))
                }
                _ => in_item_role,
            };
            let (severity, unless) = context.unless_supplied(sid, everywhere.or_else(nearby));
            let fix = match grant.origin.is_global() {
                _ if context.is_for_visitors(sid) => REMOVE_UNLESS_PUBLIC,
                true => "grant that on the items that they should see",
                false => "add that",
            };
            let (origin, label, name) = (grant.origin, catalogue.label(permission), Quoted(&sid.name));
            let message =
                format!("{origin} grants {label} to {name}, who cannot see the items without Job/Read; {fix}{unless}");
            let about = findings.add_to("", severity, context.place_of(grant, sid, permission), message);
            grant.origin.describe(about).add(Topic::Name, &sid.name);
        }
    }
}
