//! A pattern that spells a branch as though it were a folder.
//!
//! The branch `feature/login` of the multibranch project `app` is the one item `app/feature%2Flogin`, so
//! `app/feature/.*` matches nothing. Write `app/feature%2F.*`.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::BranchAsFolder, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for role in context.pattern_roles() {
        if let Some(branch) = context.branch_meant_by(role.origin) {
            let (source, origin, branch) = (Quoted(role.source), role.origin, Quoted(&branch));
            let message = format!(
                "the pattern {source} of {origin} misses the branch {branch}; write `%2F` for each `/` in a branch's name"
            );
            role.origin.describe(findings.warn(role.at, message));
        }
    }
}
