//! Grants for someone who lacks Overall/Read.
//!
//! Without it Jenkins refuses every page, whatever else is granted. Grant Overall/Read to `authenticated`, or to each
//! sid. It is a note where a group of the realm probably supplies it; list the group's members under `groups` in a
//! policy document to settle that.
//! Job/Discover and Job/ViewStatus, which visitors are often given on purpose, are not reported.

use crate::analysis::lint::context::REMOVE_UNLESS_PUBLIC;
use crate::analysis::lint::{Context, Findings, Rule};
use crate::analysis::who_can::SidSet;
use crate::diagnostic::{Code, Topic};
use crate::document::{Sid, Spanned};
use crate::engine::Resource;
use crate::engine::holders::HolderId;
use crate::permission::Permission;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::MissingOverallRead, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let reads = |sid: &Sid| context.holds(sid, Permission::OVERALL_READ, Resource::Root);
    // A grant to every logged-in user is of use as soon as some of them get in.
    let some_get_in =
        context.grants.iter().flat_map(|grant| grant.sids).any(|sid| reads(sid) && !context.is_administrator(sid));
    let is_served = |sid: &Sid| {
        some_get_in
            && policy.holders.reaches(sid, policy.holders.identity(HolderId::STRANGER))
            && !policy.holders.reaches(sid, policy.holders.identity(HolderId::VISITOR))
    };
    let (mut seen, readers) = (SidSet::default(), context.group_holding(Permission::OVERALL_READ));
    for grant in context.grants {
        let held = &grant.held;
        if held.iter().all(|permission| ["Job/Discover", "Job/ViewStatus"].contains(&policy.catalogue.name(permission)))
        {
            continue;
        }
        let is_new = |sid: &&Spanned<Sid>| !sid.name.is_empty() && seen.insert(policy, sid.kind, &sid.name);
        for sid in grant.sids.iter().filter(is_new).filter(|sid| !reads(sid) && !is_served(sid)) {
            let (severity, unless) = context.unless_supplied(sid, readers);
            let (origin, name) = (grant.origin, Quoted(&sid.name));
            let fix = if context.is_for_visitors(sid) { REMOVE_UNLESS_PUBLIC } else { "grant that globally" };
            let message = format!("what {origin} grants is of no use to {name} without Overall/Read; {fix}{unless}");
            origin.describe(findings.add_to("", severity, &sid.at, message)).add(Topic::Name, &sid.name);
        }
    }
}
