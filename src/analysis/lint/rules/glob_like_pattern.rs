//! A glob or a comma list where a regular expression was meant.
//!
//! `Dev*` matches `De`, `Dev` and `Devvv`, but not `Dev-app`; write `Dev.*`. `a.*,b.*` matches only names with a comma
//! in them; write `a.*|b.*`.

use crate::analysis::lint::pattern_text::{Bare, rewrite};
use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::GlobLikePattern, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for role in context.pattern_roles() {
        let meant = meant(role.source);
        if meant != role.source {
            let (source, meant) = (Quoted(role.source), Quoted(&meant));
            let message = format!(
                "the pattern {source} of {} is a regular expression, where `*` repeats one character and `,` is a comma; write {meant}",
                role.origin
            );
            role.origin.describe(findings.warn(role.at, message));
            findings.fix(role.at, super::pattern_fix(context, role));
        }
    }
}

pub(super) fn meant(source: &str) -> String {
    rewrite(source, &|Bare { character, before, .. }| match character {
        '*' if before.is_ascii_alphanumeric() || !before.is_ascii() || "-_/".contains(before) => Some(".*"),
        ',' => Some("|"),
        ' ' if before == ',' => Some(""),
        _ => None,
    })
}
