//! A grant inside a folder that its holders cannot read.
//!
//! A request has to pass through every folder above an item, so the pattern `foo/bar.*` hides `foo/bar` from someone
//! who lacks Job/Read on `foo`. Grant Job/Read, and nothing else, on the folder: with a second role whose pattern is
//! `foo`, or in the folder's matrix. Adding `foo` to the first role's pattern would give all of that role on the
//! folder. It is a note where a group of the realm probably supplies it.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::document::RoleType;
use crate::engine::Resource;
use crate::engine::model::{Applies, Origin};
use crate::permission::Permission;
use crate::text::{NameMap, Quoted, name};

pub(super) const RULE: Rule = Rule { code: Code::UnreadableParent, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, everywhere) = (context.policy, context.group_holding(Permission::JOB_READ));
    let mut suppliers = NameMap::default();
    for (grant, sid) in context.entries().filter(|(grant, _)| !grant.held.is_empty()) {
        let blocked = context.items_of(grant).into_iter().find_map(|item| {
            let is_closed = |folder: &&str| !context.holds(sid, Permission::JOB_READ, Resource::Item(folder));
            Some((item, name::downwards(name::parent(item)?).find(is_closed)?))
        });
        let Some((item, folder)) = blocked else { continue };
        let supplier = *suppliers.get_or_insert_with(folder, || {
            let roles = policy.role_grants(RoleType::Items).zip(policy.roles(RoleType::Items));
            let on_folder = roles.filter(|(_, role)| role.on_item(policy, policy.folder(folder)) == Applies::Yes);
            let grants = on_folder.map(|(grant, _)| grant).chain(policy.rows_of(Resource::Item(folder)));
            everywhere.or_else(|| context.group_among(&mut grants.filter(|grant| context.only_shows_items(grant))))
        });
        let (severity, unless) = context.unless_supplied(sid, supplier);
        let wider = if policy.model().read_ignores_parent {
            " (which shows them everything in it), or move the item"
        } else {
            ""
        };
        let how = if matches!(grant.origin, Origin::Role(..)) { "a separate role with" } else { "an entry with" };
        let (origin, item, name, quoted) = (grant.origin, Quoted(item), Quoted(&sid.name), Quoted(folder));
        let message = format!(
            "{origin} applies to {item}, but {name} cannot get past the folder {quoted}; give them {how} only Job/Read on {quoted}{wider}{unless}"
        );
        grant.origin.describe(findings.add_to(folder, severity, &sid.at, message)).add(Topic::Name, &sid.name);
    }
}
