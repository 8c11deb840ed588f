//! A permission that lets its holder get more than they were given.
//!
//! Job/Configure without Job/Build can still start builds, by adding a timer (a warning). Under the project matrix,
//! Job/Configure can edit the item's own matrix; and Agent/Configure can change how an agent is launched, and so read
//! the secrets of every build on it (both notes). Give these only to people trusted with the rest. Each is reported
//! once.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::{RoleType, Sid};
use crate::engine::Resource;
use crate::engine::model::{Grant, Origin, Style};
use crate::permission::Permission;
use crate::text::{NameTable, quoted_list};

pub(super) const RULE: Rule = Rule { code: Code::SelfEscalation, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let mut report = |severity, permission, is_risk: &dyn Fn(&Grant<'_>, &Sid) -> bool, consequence: &str| {
        let grants = context.grants.iter().filter(|grant| grant.held.contains(permission));
        let (mut names, mut at) = (NameTable::default(), None);
        for grant in grants {
            for sid in grant
                .sids
                .iter()
                .filter(|sid| !sid.name.is_empty() && !context.is_administrator(sid) && is_risk(grant, sid))
            {
                names.insert(&sid.name);
                at = at.or_else(|| Some(context.place_of(grant, sid, permission)));
            }
        }
        let (Some(at), names) = (at, quoted_list(&mut names.names())) else { return };
        findings
            .add(
                severity,
                at,
                format!("with {}, {names} can {consequence}", context.policy.catalogue.label(permission)),
            )
            .add(Topic::Permission, context.policy.catalogue.name(permission));
    };
    let cannot_build = |grant: &Grant<'_>, sid: &Sid| {
        let builds = |on| context.holds(sid, Permission::JOB_BUILD, on);
        match grant.origin {
            Origin::Matrix(Resource::Root) | Origin::Role(RoleType::Global, ..) => !builds(Resource::Root),
            Origin::Role(RoleType::Agents, ..) => false,
            _ => {
                !grant.held.contains(Permission::JOB_BUILD)
                    && context.items_of(grant).into_iter().any(|item| !builds(Resource::Item(item)))
            }
        }
    };
    report(
        Severity::Warning,
        Permission::JOB_CONFIGURE,
        &cannot_build,
        "schedule builds without Job/Build; grant both or neither",
    );
    if context.policy.model().style == Style::NestedMatrices {
        report(
            Severity::Note,
            Permission::JOB_CONFIGURE,
            &|_, _| true,
            "edit an item's matrix and grant themselves the rest; keep it to those trusted with that",
        );
    }
    let is_on_agents = |grant: &Grant<'_>, _: &Sid| !matches!(grant.origin, Origin::Role(RoleType::Items, ..));
    report(
        Severity::Note,
        Permission::AGENT_CONFIGURE,
        &is_on_agents,
        "read the secrets of the builds on an agent; keep it to those trusted with them",
    );
}
