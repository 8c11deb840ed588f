//! A grant that changes nothing.
//!
//! Grants only add, so an item or agent role restricts nothing for someone whom a global role already gives all of it;
//! take those permissions out of the global role. And on an item that inherits from its folder, Job/Read comes from
//! the folder alone; grant it there, or stop inheriting. The second is a note where the folder is readable anyway.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity};
use crate::document::{RoleType, Sid};
use crate::engine::Resource;
use crate::engine::inheritance::Inherits;
use crate::engine::model::Origin;
use crate::permission::Permission;
use crate::text::{Quoted, name, quoted_list};

pub(super) const RULE: Rule = Rule { code: Code::RedundantGrant, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let policy = context.policy;
    for grant in context.grants.iter().filter(|grant| !grant.held.is_empty()) {
        let held = &grant.held;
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
                    let about = findings.warn(grant.at(), format!("{} restricts nothing for {names}, whom global roles give the same everywhere; take those permissions out of the global roles", grant.origin));
                    grant.origin.describe(about);
                }
            }
            Origin::Matrix(Resource::Item(item)) => {
                let inherits = matches!(policy.item_level(policy.item(item)).inherits, Inherits::Folder(_));
                let read = policy.kept(grant).find(|(kept, _)| *kept == Permission::JOB_READ);
                if let (true, Some(folder), Some((_, written))) = (inherits, name::parent(item), read) {
                    let is_harmless =
                        grant.sids.iter().all(|sid| context.holds(sid, Permission::JOB_READ, Resource::Item(folder)));
                    let message = format!(
                        "this Job/Read is ignored, since {} inherits it from the folder {}; grant it there, or stop inheriting",
                        Quoted(item),
                        Quoted(folder)
                    );
                    let about = findings.add(
                        if is_harmless { Severity::Note } else { Severity::Warning },
                        &written.at,
                        message,
                    );
                    grant.origin.describe(about);
                }
            }
            _ => {}
        }
    }
}
