//! A pattern, or a name in a folder-auth role, that matches none of the known items or agents.
//!
//! Usually a typo, another case, or a missing folder: a pattern must match the whole full name. Reported only where the
//! policy declares items, and as a note where that list may be incomplete or the role is for creating them.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity};
use crate::document::{RoleType, SpannedString};
use crate::pattern::Match;
use crate::permission::Permission;
use crate::text::{Quoted, name};

pub(super) const RULE: Rule = Rule { code: Code::PatternMatchesNothing, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, may_be_incomplete) =
        (context.policy, context.policy.document().items_are_partial || context.has_warning(Code::IncompleteItems));
    for (grant, kind, role) in context.roles() {
        let (known, noun) = match kind {
            RoleType::Items => (policy.items.names(), "item"),
            _ => (policy.document().agents.names(), "agent"),
        };
        // Loading warns of a name that no item can have, and the built-in node is always there.
        let is_unknown = |named: &&SpannedString| {
            !known.is_empty() && known.find(named).is_none() && name::check_full_name(named).is_ok()
        };
        for named in role.applies_to.iter().flatten().filter(is_unknown) {
            let severity =
                if may_be_incomplete || kind == RoleType::Agents { Severity::Note } else { Severity::Warning };
            let (origin, quoted) = (grant.origin, Quoted(named));
            let message =
                format!("{origin} names {quoted}, which is no known {noun}; it must be the full name, in its case");
            grant.origin.describe(findings.add(severity, &named.at, message));
        }
    }
    for role in context.pattern_roles() {
        let agents = policy.document().agents.names();
        let (is_unmatched, noun) = match role.kind {
            RoleType::Items => (
                !policy.items.is_empty() && context.samples(role.position).is_some_and(|samples| !samples.are_known),
                "item",
            ),
            _ => (
                !agents.is_empty() && !agents.names().any(|agent| role.compiled.pattern.matches(agent) == Match::Yes),
                "agent",
            ),
        };
        if is_unmatched && context.branch_meant_by(role.origin).is_none() {
            // Agents come and go with clouds.
            let is_doubtful = may_be_incomplete
                || role.kind == RoleType::Agents
                || (policy.document().role_based_naming && role.compiled.held.contains(Permission::JOB_CREATE));
            let message = format!(
                "the pattern {} of {} matches no known {noun}; it must match the whole full name, in its case",
                Quoted(role.source),
                role.origin
            );
            let about = findings.add(if is_doubtful { Severity::Note } else { Severity::Warning }, role.at, message);
            role.origin.describe(about);
        }
    }
}
