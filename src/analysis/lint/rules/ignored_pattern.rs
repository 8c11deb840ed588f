//! A pattern on a global role.
//!
//! A global role applies everywhere, whatever its pattern says. Move it to the item or agent roles.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::document::RoleType;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::IgnoredPattern, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for (grant, _, role) in context.roles().filter(|(_, kind, _)| *kind == RoleType::Global) {
        if let Some(pattern) =
            role.pattern.as_ref().filter(|pattern| !["", ".*"].contains(&pattern.trim_matches(['^', '$'])))
        {
            let (origin, source) = (grant.origin, Quoted(pattern));
            let message = format!(
                "{origin} ignores its pattern {source} and applies everywhere; make it an item role, or remove the pattern"
            );
            let about = findings.warn(&pattern.at, message);
            grant.origin.describe(about);
        }
    }
}
