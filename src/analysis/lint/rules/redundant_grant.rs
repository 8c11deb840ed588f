//! A grant that changes nothing.
//!
//! Grants only add, so an item or agent role restricts nothing for someone whom a global role already gives all of it;
//! take those permissions out of the global role. And on an item that inherits from its folder, Job/Read comes from
//! the folder alone; grant it there, or stop inheriting. The second is a note where the folder is readable anyway.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Severity;
use crate::document::{Inheritance, RoleType, Sid};
use crate::engine::Resource;
use crate::engine::grants::Origin;
use crate::permission::Permission;
use crate::text::{Quoted, name, quoted_list};

pub(super) const RULE: Rule = Rule { code: "redundant-grant", check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let policy = context.policy;
    for (grant, held) in context.grants.iter().filter(|(_, held)| !held.is_empty()) {
        match grant.origin {
            Origin::Role(RoleType::Items | RoleType::Agents, ..) => {
                let has_all = |who: &[_]| {
                    held.iter().all(|permission| {
                        who.iter()
                            .filter_map(|&id| policy.holders.get(id))
                            .any(|holder| holder.global.contains(permission))
                    })
                };
                let is_covered = |sid: &Sid| {
                    policy.identities_of(sid).iter().all(|who| has_all(who)) && !context.is_administrator(sid)
                };
                let names =
                    quoted_list(&mut grant.sids.iter().filter(|sid| is_covered(sid)).map(|sid| sid.name.as_str()));
                if !names.is_empty() {
                    findings.warn(grant.at(), format!("{} restricts nothing for {names}, whom global roles give the same everywhere; take those permissions out of the global roles", grant.origin));
                }
            }
            Origin::Matrix(Resource::Item(item)) => {
                let inherits = policy
                    .items
                    .get(item)
                    .and_then(|node| node.matrix.as_ref())
                    .is_some_and(|matrix| matrix.inheritance == Inheritance::Parent);
                let read = policy.kept(grant).find(|(kept, _)| *kept == Permission::JOB_READ);
                if let (true, Some(folder), Some((_, written))) = (inherits, name::parent(item), read) {
                    let is_harmless =
                        grant.sids.iter().all(|sid| context.holds(sid, Permission::JOB_READ, Resource::Item(folder)));
                    let message = format!(
                        "this Job/Read is ignored, since {} inherits it from the folder {}; grant it there, or stop inheriting",
                        Quoted(item),
                        Quoted(folder)
                    );
                    findings.add(if is_harmless { Severity::Note } else { Severity::Warning }, &written.at, message);
                }
            }
            _ => {}
        }
    }
}
