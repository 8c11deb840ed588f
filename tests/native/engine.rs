//! The rules that are this project's own, and so are not among the recorded answers.

use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use serde_json::json;

use crate::support::{from_json, from_text, try_text};

fn holds(policy: &Policy, name: &str, groups: &[&str], permission: &str, resource: Resource<&str>) -> bool {
    policy.has_permission(Subject::User { name, groups }, permission, resource).unwrap()
}

#[test]
fn the_user_anonymous_is_a_visitor_whatever_groups_are_claimed() {
    let policy = from_text(
        "{ version: 1, strategy: globalMatrix, groups: { devs: [anonymous] }, entries: [{ group: authenticated, permissions: [Job/Read] }, { group: devs, permissions: [Job/Read] }] }",
    );
    assert!(holds(&policy, "al", &[], "Job/Read", Resource::Root));
    assert!(!holds(&policy, "anonymous", &["devs"], "Job/Read", Resource::Root));
    assert!(!holds(&policy, "Anonymous", &[], "Job/Read", Resource::Root));
}

#[test]
fn an_empty_name_is_an_error_in_a_query_and_nobody_in_a_policy() {
    let policy =
        from_text("{ version: 1, strategy: globalMatrix, entries: [{ user: '', permissions: [Overall/Administer] }] }");
    assert_eq!(policy.warnings()[0].code, "empty-sid");
    for subject in [Subject::user(""), Subject::User { name: "al", groups: &[""] }] {
        assert_eq!(policy.has_permission(subject, "Job/Read", Resource::Root).unwrap_err().code, "invalid-name");
    }
}

#[test]
fn authorities_are_roles_only_when_asked_and_in_exactly_their_case() {
    for is_on in [true, false] {
        let roles = json!({ "items": [{ "name": "Devs", "pattern": "app", "permissions": ["Job/Build"] }], "global": [{ "name": "g", "permissions": ["Job/Read"], "entries": [{ "group": "devs" }] }] });
        let policy = from_json(
            &json!({ "version": 1, "strategy": "roleBased", "authoritiesAsRoles": is_on, "roles": roles, "groups": { "Devs": ["bo"] } }),
        );
        let builds = |name, groups| holds(&policy, name, groups, "Job/Build", Resource::Item("app"));
        assert_eq!(
            [builds("al", &["Devs"]), builds("bo", &[]), builds("al", &["devs"]), builds("Devs", &[])],
            [is_on, is_on, false, false]
        );
        assert!(holds(&policy, "al", &["Devs"], "Job/Read", Resource::Root));
    }
}

#[test]
fn hundreds_of_defined_permissions_stay_apart() {
    let define: Vec<_> =
        (0..300).map(|n| json!({ "id": format!("x.P{n}"), "name": format!("X/P{n}"), "scope": "item" })).collect();
    let policy = from_json(
        &json!({ "version": 1, "strategy": "globalMatrix", "permissions": { "define": define }, "entries": [{ "user": "al", "permissions": ["X/P299", "x.P44"] }] }),
    );
    assert_eq!(policy.permissions_of(Subject::user("al"), Resource::Root).unwrap(), ["X/P44", "X/P299"]);
}

#[test]
fn a_folders_view_needs_its_folder() {
    let policy = from_text(
        "{ version: 1, strategy: globalMatrix, entries: [{ user: al, permissions: [Overall/Read, View/Read] }] }",
    );
    let access = |view| policy.access(Subject::user("al"), "View/Read", Resource::View(view)).unwrap();
    assert_eq!((access("all"), access("team/all")), (Access::Allowed, Access::Hidden));
}

#[test]
fn contradictions_in_the_tree_fail_the_load_at_their_place() {
    for (items, code) in [
        ("a: { kind: job }\n  a/b: {}", "invalid-document"),
        ("a: { kind: job, triggerRestrictions: [] }", "invalid-document"),
        ("a//b: {}", "invalid-name"),
    ] {
        let error = try_text(&format!("version: 1\nitems:\n  {items}")).unwrap_err();
        assert_eq!((error.code.name(), error.location.as_ref().unwrap().line), (code, 3), "{items}");
    }
}

pub const TEAMS: &str = "version: 1
strategy: roleBased
groups: { sre: [sue] }
roles:
  global: [{ name: admin, permissions: [Overall/Administer], entries: [group: sre] }]
  items:
    - { name: dev, pattern: 'dev(/.*)?', permissions: [Job/Configure], entries: [user: al] }
    - { name: sneaky, pattern: '.*-tmp', permissions: [Job/Configure], entries: [either: al] }
    - { name: twins, pattern: '(x+)-\\1-y/\\1z', permissions: [Job/Build], entries: [user: bo] }
  agents: [{ name: gpu, pattern: gpu.*, permissions: [Agent/Build], entries: [user: al] }]
";
