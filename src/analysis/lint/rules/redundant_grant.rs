//! A grant that changes nothing.
//!
//! Grants only add, so an item or agent role restricts nothing for someone whom a global role already gives all of it;
//! take those permissions out of the global role. And on an item that inherits from its folder, Job/Read comes from
//! the folder alone; grant it there, or stop inheriting. The second is a note where the folder is readable anyway.
//! It is also a note that a global Job/Read shows every job to the holder of an item role that lists Job/Read.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::{RoleType, Sid};
use crate::engine::Resource;
use crate::engine::model::{Grant, Origin};
use crate::permission::Permission;
use crate::text::{Quoted, name};

pub(super) const RULE: Rule = Rule { code: Code::RedundantGrant, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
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
                for sid in grant.sids.iter().filter(|sid| !sid.name.is_empty()) {
                    let (origin, name) = (grant.origin, Quoted(&sid.name));
                    let about = if is_covered(sid) {
                        let message = format!(
                            "{origin} restricts nothing for {name}, whom global roles give the same everywhere; take those permissions out of the global roles"
                        );
                        findings.add_to("role", Severity::Warning, &sid.at, message)
                    } else if let Some(global) = shows_every_job(context, grant, sid) {
                        let message = format!(
                            "{global} gives {name} Job/Read on every job, whatever the pattern of {origin}; to hide the rest, take Job/Read out of the global role"
                        );
                        findings.add_to(&global.to_string(), Severity::Note, &sid.at, message)
                    } else {
                        continue;
                    };
                    origin.describe(about).add(Topic::Name, &sid.name);
                }
            }
            Origin::Matrix(Resource::Item(item)) => {
                let inherits = !policy.item_level(policy.item(item)).has_say_in(Permission::JOB_READ);
                let read = policy.kept(grant).find(|(kept, _)| *kept == Permission::JOB_READ);
                if let (true, Some(folder), Some((_, written))) = (inherits, name::parent(item), read) {
                    let is_harmless =
                        grant.sids.iter().all(|sid| context.holds(sid, Permission::JOB_READ, Resource::Item(folder)));
                    let message = format!(
                        "this Job/Read is ignored, since {} inherits it from the folder {}; grant it there, or stop inheriting",
                        Quoted(item),
                        Quoted(folder)
                    );
                    let about = findings.add_to(
                        "read",
                        if is_harmless { Severity::Note } else { Severity::Warning },
                        &written.at,
                        message,
                    );
                    let about = grant.origin.describe(about);
                    grant.sids.iter().for_each(|sid| _ = about.add(Topic::Name, &sid.name));
                }
            }
            _ => {}
        }
    }
}

/// The global role that defeats the Job/Read of an item role for one of its holders.
fn shows_every_job<'a>(context: &Context<'a>, grant: &Grant<'a>, sid: &Sid) -> Option<Origin<'a>> {
    let policy = context.policy;
    let is_narrow = matches!(grant.origin, Origin::Role(RoleType::Items, _, role) if role.pattern_text() != ".*");
    if !is_narrow || !grant.held.contains(Permission::JOB_READ) || context.is_administrator(sid) {
        return None;
    }
    let global = context.grants.iter().take_while(|grant| grant.origin.is_global());
    let mut reading = global.filter(|grant| grant.held.contains(Permission::JOB_READ));
    reading.find(|grant| context.can(sid, &|who| policy.is_for(grant, who))).map(|grant| grant.origin)
}
