//! A role that nobody holds.
//!
//! A role's name means nothing to Jenkins: one named `Anonymous` applies to visitors only once it is assigned to the
//! user `anonymous`. Assign the role or remove it.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};

pub(super) const RULE: Rule = Rule { code: Code::UnassignedRole, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    if context.policy.document().authorities_as_roles {
        return;
    }
    for (grant, _, role) in context.roles().filter(|(grant, ..)| grant.sids.is_empty()) {
        let fix = match role.name.to_lowercase().as_str() {
            ANONYMOUS => "its name does not apply it to visitors, so assign it to the user `anonymous`",
            AUTHENTICATED => "its name does not apply it to logged-in users, so assign it to the group `authenticated`",
            _ => "assign it or remove it",
        };
        let about = findings.warn(grant.at(), format!("nobody holds {}; {fix}", grant.origin));
        grant.origin.describe(about);
    }
}
