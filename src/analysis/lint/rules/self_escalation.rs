//! A permission that lets its holder get more than they were given.
//!
//! Job/Configure without Job/Build can still start builds, by adding a timer (a warning, unless a group probably
//! supplies Job/Build). Under the project matrix, Job/Configure can edit the item's own matrix, which matters to
//! someone who lacks Job/Delete there. Agent/Configure can change how an agent is launched and so read the secrets of
//! every build on it, which matters to someone who cannot configure every job anyway. Those two are notes.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::{RoleType, Sid};
use crate::engine::Resource;
use crate::engine::model::{Grant, Origin};
use crate::permission::Permission;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::SelfEscalation, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, catalogue) = (context.policy, &context.policy.catalogue);
    let lacks = |grant: &Grant<'_>, sid: &Sid, permission| {
        let holds = |on| context.holds(sid, permission, on);
        !grant.held.contains(permission)
            && match grant.origin.is_global() {
                true => !holds(Resource::Root),
                false => context.items_of(grant).into_iter().any(|item| !holds(Resource::Item(item))),
            }
    };
    let builders = context.group_holding(Permission::JOB_BUILD);
    // For visitors these are errors of `broad-privilege`.
    for (grant, sid) in context.entries_broadest_first().into_iter().filter(|(_, sid)| !context.is_for_visitors(sid)) {
        let configures = |permission| grant.held.contains(permission) && !context.is_administrator(sid);
        let mut report = |severity, permission, consequence: &str, unless: &str| {
            let message =
                format!("with {}, {} can {consequence}{unless}", catalogue.label(permission), Quoted(&sid.name));
            let about = findings.add_to(consequence, severity, context.place_of(grant, sid, permission), message);
            grant.origin.describe(about).add(Topic::Permission, catalogue.name(permission)).add(Topic::Name, &sid.name);
        };
        if configures(Permission::JOB_CONFIGURE) {
            if lacks(grant, sid, Permission::JOB_BUILD) {
                let (severity, unless) = context.unless_supplied(sid, builders);
                let consequence = "schedule builds without Job/Build; grant both or neither";
                report(severity, Permission::JOB_CONFIGURE, consequence, &unless);
            } else if policy.model().has_own_matrices && lacks(grant, sid, Permission::JOB_DELETE) {
                let consequence =
                    "edit an item's matrix and grant themselves the rest; keep it to those trusted with that";
                report(Severity::Note, Permission::JOB_CONFIGURE, consequence, "");
            }
        }
        if configures(Permission::AGENT_CONFIGURE)
            && !matches!(grant.origin, Origin::Role(RoleType::Items, ..))
            && !context.holds(sid, Permission::JOB_CONFIGURE, Resource::Root)
        {
            let consequence = "read the secrets of the builds on an agent; keep it to those trusted with them";
            report(Severity::Note, Permission::AGENT_CONFIGURE, consequence, "");
        }
    }
}
