//! Grants for someone who lacks Overall/Read.
//!
//! Without it Jenkins refuses every page, whatever else is granted. Grant Overall/Read to `authenticated`, or to each
//! sid. If the users get it through groups of the security realm, list those under `groups` in a policy document.
//! Job/Discover and Job/ViewStatus, which visitors are often given on purpose, are not reported.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::analysis::who_can::SidSet;
use crate::diagnostic::{Code, Topic};
use crate::document::{Located, Sid};
use crate::engine::Resource;
use crate::engine::holders::HolderId;
use crate::permission::Permission;
use crate::text::quoted_list;

pub(super) const RULE: Rule = Rule { code: Code::MissingOverallRead, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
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
    let mut seen = SidSet::default();
    for grant in context.grants {
        let held = &grant.held;
        if held.iter().all(|permission| ["Job/Discover", "Job/ViewStatus"].contains(&policy.catalogue.name(permission)))
        {
            continue;
        }
        let locked_out: Vec<&Located<Sid>> = grant
            .sids
            .iter()
            .filter(|sid| {
                !sid.name.is_empty() && seen.insert(policy, sid.kind, &sid.name) && !reads(sid) && !is_served(sid)
            })
            .collect();
        if let Some(first) = locked_out.first() {
            let names = quoted_list(&mut locked_out.iter().map(|sid| sid.name.as_str()));
            let about = findings.warn(&first.at, format!("what {} grants is of no use to {names} without Overall/Read; grant that globally, unless it comes through a group", grant.origin));
            grant.origin.describe(about).add(Topic::Name, &first.name);
        }
    }
}
