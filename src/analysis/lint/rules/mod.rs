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

/// What the rule of this code takes a role's pattern to be meant as, if that is something else.
pub(crate) fn meant_pattern(code: super::Code, source: &str) -> Option<String> {
    let meant = if code == super::Code::GlobLikePattern { glob_like_pattern::meant } else { pattern_whitespace::meant };
    Some(meant(source)).filter(|meant| meant != source)
}
