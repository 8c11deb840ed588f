//! Programs that were written against a release of the crate still compile, and get what they got.
#![allow(deprecated)]

use jenkins_authz::document::{Role, RoleEdit, RoleType};
use jenkins_authz::engine::{Amendment, Resource, Subject};
use jenkins_authz::rewrite::Edit;

use crate::support::from_text;

#[allow(unused, clippy::all, reason = "it only names things")]
#[rustfmt::skip]
#[path = "../released/bdef7e6/surface.rs"]
mod bdef7e6;

#[test]
fn a_hint_still_has_its_amendments_and_its_edits() {
    let policy = from_text("{ version: 1, strategy: roleBased }");
    let explained = policy.explain(Subject::user("al"), "Job/Read", Resource::Item("app")).unwrap();
    let remedy = &explained.remedies[0];
    let Some(Amendment::AddRole { kind, pattern, permissions, sid, .. }) = &remedy.steps[1].amendment else {
        panic!("{remedy:?}");
    };
    assert_eq!((*kind, pattern.as_deref(), &*sid.name), (RoleType::Items, Some("app"), "al"));
    assert_eq!(permissions, &["Job/Read"]);
    assert!(matches!(remedy.edits()[1], Edit::Role(RoleEdit::AddRole { role: Role { pattern: Some(_), .. }, .. })));
}

#[test]
fn the_fixes_of_findings_can_still_be_asked_for_afterwards() {
    let policy = from_text("{ version: 1, strategy: roleBased, roles: { items: [{ name: web, pattern: 'web*' }] } }");
    let findings = policy.lint(&[]);
    let fixes = policy.fixes(&findings);
    let fixed: Vec<_> =
        findings.iter().zip(&fixes).filter(|(_, fix)| fix.is_some()).map(|(each, _)| each.code).collect();
    assert_eq!(fixed, ["glob-like-pattern"]);
}
