//! Stray spaces or quotes in a role pattern or a trigger pattern.
//!
//! They are part of the pattern, so `a.* | b.*` and `"a.*"` match no ordinary name. Remove them.

use crate::analysis::lint::pattern_text::{Bare, rewrite};
use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::PatternWhitespace, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    for role in context.pattern_roles() {
        let meant = meant(role.source);
        if meant != role.source {
            let (source, origin, meant) = (Quoted(role.source), role.origin, Quoted(&meant));
            let message =
                format!("the spaces or quotes in the pattern {source} of {origin} are part of it; write {meant}");
            origin.describe(findings.warn(role.at, message));
            findings.fix(role.at, super::pattern_fix(context, role));
        }
    }
    let document = context.policy.document();
    let on_items = document.items.values().iter().map(|item| &item.trigger_restrictions);
    let patterns = on_items.chain([&document.trigger_restrictions]).flatten().flat_map(|patterns| patterns.iter());
    for pattern in patterns.filter(|pattern| unwrapped(pattern) != pattern.value) {
        let (source, meant) = (Quoted(pattern), Quoted(unwrapped(pattern)));
        let message = format!("the spaces or quotes in the trigger pattern {source} are part of it; write {meant}");
        findings.warn(&pattern.at, message);
    }
}

pub(super) fn meant(source: &str) -> String {
    if ignores_spaces(source) {
        return source.to_owned();
    }
    rewrite(unwrapped(source), &|Bare { character, before, after, .. }| {
        (character == ' ' && (before == '|' || after == Some('|'))).then_some("")
    })
}

fn ignores_spaces(source: &str) -> bool {
    source
        .strip_prefix("(?")
        .is_some_and(|flags| flags.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'x'))
}

/// Without the spaces and the pair of quotes or slashes around it.
fn unwrapped(source: &str) -> &str {
    let trimmed = if source.trim_end().ends_with('\\') { source.trim_start() } else { source.trim() };
    let quotes = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('/', '/')];
    quotes.into_iter().find_map(|(open, close)| trimmed.strip_prefix(open)?.strip_suffix(close)).unwrap_or(trimmed)
}
