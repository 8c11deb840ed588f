//! Who holds a permission, and which roles a subject holds.

use jenkins_authz::document::{Sid, SidKind};
use jenkins_authz::engine::{Resource, Subject};
use serde_json::json;

use crate::engine::TEAMS;
use crate::generate;
use crate::properties::for_each_policy;
use crate::support::{from_text, resource_of};

#[test]
fn an_invariant_covers_names_that_are_not_declared() {
    let policy = from_text(TEAMS);
    let sre = [Sid::new(SidKind::Group, "SRE")];
    let others = |permission, folder, within| {
        serde_json::to_value(policy.who_else_can(&sre, permission, Resource::Item(folder), within).unwrap()).unwrap()
    };
    assert_eq!(others("Job/Configure", "prod", false), json!({ "holders": [], "complete": true }));
    let sneaky = json!([{ "sid": { "user": "al" }, "resource": "prod/-tmp" }, { "sid": { "group": "al" }, "resource": "prod/-tmp" }]);
    assert_eq!(others("Job/Configure", "prod", true), json!({ "holders": sneaky, "complete": true }));
    assert_eq!(others("Job/Build", "x-x-y", true)["complete"], false);
}

#[test]
fn an_invariant_sees_matrices_below_a_closed_folder() {
    let policy = from_text(
        "{ version: 1, strategy: projectMatrix, entries: [{ user: al, permissions: [Job/Build] }], items: { prod: { inheritance: none }, prod/a/b: { inheritance: global } } }",
    );
    let others = policy.who_else_can(&[], "Job/Build", Resource::Item("prod"), true).unwrap();
    assert_eq!(
        serde_json::to_value(others.holders).unwrap(),
        json!([{ "sid": { "user": "al" }, "resource": "prod/a/b" }])
    );
}

#[test]
fn roles_of_narrows_to_the_resource() {
    let policy = from_text(TEAMS);
    let roles = |resource| serde_json::to_value(policy.roles_of(Subject::user("al"), resource).unwrap()).unwrap();
    assert_eq!(roles(Resource::Root), json!({ "global": [], "items": ["dev", "sneaky"], "agents": ["gpu"] }));
    assert_eq!(roles(Resource::Item("dev/app")), json!({ "global": [], "items": ["dev"], "agents": [] }));
    assert_eq!(roles(Resource::Agent("gpu-1")), json!({ "global": [], "items": [], "agents": ["gpu"] }));
}

#[test]
fn who_can_lists_exactly_the_named_sids_that_hold_the_permission() {
    for_each_policy(|random, document, policy| {
        let (_, permission, resource) = generate::query(random);
        let listed = policy.who_can(permission, resource_of(&resource)).unwrap();
        for sid in policy.sids().iter().filter(|sid| sid.kind != SidKind::Either) {
            let names = policy.representative(sid);
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            let subject = names.split_first().map_or(Subject::Visitor, |(name, groups)| Subject::User { name, groups });
            let holds = policy.has_permission(subject, permission, resource_of(&resource)).unwrap();
            assert_eq!(listed.contains(sid), holds, "{sid}, {permission}, {resource} in {document}");
        }
    });
}
