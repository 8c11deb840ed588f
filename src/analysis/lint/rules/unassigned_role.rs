//! A role that nobody holds.
//!
//! A role's name means nothing to Jenkins: one named `Anonymous` applies to visitors only once it is assigned to the
//! user `anonymous`. Assign the role or remove it. It is a warning for such a name, and otherwise a note.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};

pub(super) const RULE: Rule = Rule { code: Code::UnassignedRole, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    if context.policy.document().authorities_as_roles {
        return;
    }
    for (grant, _, role) in context.roles().filter(|(grant, ..)| grant.sids.is_empty()) {
        let is_powerful = grant.held.iter().any(|permission| context.policy.catalogue.is_privileged(permission));
        let (severity, fix) = match role.name.to_lowercase().as_str() {
            ANONYMOUS | AUTHENTICATED if is_powerful => (
                Severity::Warning,
                "its name applies it to nobody, and it is too powerful for everyone, so assign it to named users",
            ),
            ANONYMOUS => {
                (Severity::Warning, "its name does not apply it to visitors, so assign it to the user `anonymous`")
            }
            AUTHENTICATED => (
                Severity::Warning,
                "its name does not apply it to logged-in users, so assign it to the group `authenticated`",
            ),
            _ => (Severity::Note, "assign it or remove it"),
        };
        let about = findings.add_to(fix, severity, grant.at(), format!("nobody holds {}; {fix}", grant.origin));
        grant.origin.describe(about);
    }
}
