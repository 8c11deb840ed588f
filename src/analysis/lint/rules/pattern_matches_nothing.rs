//! A pattern that matches none of the known items or agents.
//!
//! Usually a typo, another case, or a missing folder: a pattern must match the whole full name. Reported only where the
//! policy declares items, and as a note where that list may be incomplete or the role is for creating them.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity};
use crate::document::RoleType;
use crate::pattern::Match;
use crate::permission::Permission;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::PatternMatchesNothing, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let (policy, may_be_incomplete) =
        (context.policy, context.policy.document().items_are_partial || context.has_warning(Code::IncompleteItems));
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
