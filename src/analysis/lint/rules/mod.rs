//! The rules. docs/lint.md is generated from the comments that open these files.

mod ambiguous_sid;
mod branch_as_folder;
mod broad_privilege;
mod build_user_lacks_access;
mod create_without_naming;
mod disabled_permission;
mod glob_like_pattern;
mod ignored_pattern;
mod missing_item_read;
mod missing_overall_read;
mod no_administrator;
mod obsolete_permission;
mod pattern_matches_nothing;
mod pattern_whitespace;
mod prefix_overmatch;
mod realm_mismatch;
mod redundant_grant;
mod self_escalation;
mod suspicious_sid;
mod trigger_inconsistency;
mod unassigned_role;
mod undeclared_administrator;
mod unreadable_parent;

use super::context::PatternRole;
use super::{Context, Fix};
use crate::diagnostic::Code;
use crate::document::{Edit, Sid};
use crate::engine::model::Grant;
use crate::text::Quoted;

pub(super) const ALL: &[super::Rule] = &[
    broad_privilege::RULE,
    no_administrator::RULE,
    undeclared_administrator::RULE,
    realm_mismatch::RULE,
    build_user_lacks_access::RULE,
    branch_as_folder::RULE,
    missing_overall_read::RULE,
    missing_item_read::RULE,
    unreadable_parent::RULE,
    glob_like_pattern::RULE,
    pattern_whitespace::RULE,
    prefix_overmatch::RULE,
    pattern_matches_nothing::RULE,
    ignored_pattern::RULE,
    redundant_grant::RULE,
    ambiguous_sid::RULE,
    suspicious_sid::RULE,
    unassigned_role::RULE,
    disabled_permission::RULE,
    obsolete_permission::RULE,
    create_without_naming::RULE,
    self_escalation::RULE,
    trigger_inconsistency::RULE,
];

/// Both rules on a pattern's text give this one fix, since one slip can hide another, as in `"Dev*"` with its quotes.
fn pattern_fix(context: &Context<'_>, role: PatternRole<'_>) -> Fix {
    const MOST_ROUNDS: usize = 5;
    let mut pattern = role.source.to_owned();
    for _ in 0..MOST_ROUNDS {
        if context.is_on(Code::PatternWhitespace) {
            pattern = pattern_whitespace::meant(&pattern);
        }
        if context.is_on(Code::GlobLikePattern) {
            pattern = glob_like_pattern::meant(&pattern);
        }
    }
    let message = format!("write the pattern as {}", Quoted(&pattern));
    Fix { safe: false, message, edits: vec![Edit::SetPattern { kind: role.kind, name: role.name.into(), pattern }] }
}

/// The fix that gives an entry another type or name.
fn entry_fix(grant: &Grant<'_>, sid: &Sid, to: Sid) -> Fix {
    let message = format!("write {to}");
    Fix { safe: false, message, edits: vec![Edit::ReplaceSid { list: grant.origin.list(), sid: sid.clone(), to }] }
}
