//! Where Jenkins or a plugin has the last word over the strategy's rows.

use jenkins_authz::engine::{Policy, Resource, Subject};
use jenkins_authz::write::Format;
use serde_json::json;

use crate::support::{from_json, from_text};

fn tree() -> Policy {
    from_text(
        "version: 1
strategy: projectMatrix
entries: [{user: root, permissions: [Overall/Administer]}, {user: ops, permissions: [Agent/Configure]}]
items:
  org: {type: organizationFolder}
  org/app: {type: multibranch}
  org/app/main: {type: pipeline, entries: [{user: amy, permissions: [Job/Build]}]}
  org/app/gone: {type: deadBranch}
  solo: {type: multibranch, entries: [{user: amy, permissions: [Job/Read]}]}
",
    )
}

#[test]
fn branches_and_an_organisations_projects_refuse_even_an_administrator() {
    let policy = tree();
    for (item, permission, is_held) in [
        ("org", "Job/Configure", true),
        ("org/app", "Job/Configure", false),
        ("org/app", "Job/Delete", false),
        ("org/app", "Job/Build", true),
        ("org/app/main", "Job/Configure", false),
        ("org/app/main", "Job/Delete", false),
        ("org/app/gone", "Job/Delete", true),
        ("solo", "Job/Configure", true),
        ("solo/undeclared", "Job/Configure", false),
    ] {
        let explained = policy.explain(Subject::user("root"), permission, Resource::Item(item)).unwrap();
        let held = policy.has_permission(Subject::user("root"), permission, Resource::Item(item)).unwrap();
        assert_eq!((held, explained.allowed), (is_held, is_held), "{permission} on {item}");
    }
}

#[test]
fn the_built_in_node_is_configured_only_by_administrators_and_never_deleted() {
    let holds =
        |user, permission, agent| tree().has_permission(Subject::user(user), permission, Resource::Agent(agent));
    assert_eq!(holds("ops", "Agent/Configure", "gpu"), Ok(true));
    assert_eq!(holds("ops", "Agent/Configure", ""), Ok(false));
    assert_eq!(holds("root", "Agent/Configure", ""), Ok(true));
    assert_eq!(holds("root", "Agent/Delete", ""), Ok(false));
}

#[test]
fn job_dsl_has_each_items_own_type_and_no_branch() {
    let text = tree().export(Format::Jcasc);
    let script = text.split_once("\njobs:").unwrap().1.split_once("x-jenkins-authz:").unwrap().0;
    assert!(script.contains("multibranchPipelineJob('solo')") && !script.contains("org/app"), "{script}");
    assert!(text.contains("# Left out of `jobs`: the matrices of `org/app/main`"), "{text}");
}

#[test]
fn azure_matches_full_sids_by_object_id_and_by_display_name() {
    let subject = Subject::User { name: "u1", groups: &["g1", "Devs", "u1", "ann@x.io"] };
    for (rows, is_granted) in [
        (json!([{"group": "Devs (g1)"}]), true),
        (json!([{"group": "Renamed (g1)"}]), true),
        (json!([{"group": "g1"}]), true),
        (json!([{"group": "Devs"}]), true),
        (json!([{"group": "Devs (another)"}]), true),
        (json!([{"user": "Ann (u1)"}]), true),
        (json!([{"user": "Devs (g1)"}]), false),
        (json!([{"group": "Ops (g2)"}]), false),
        (json!([{"group": "g1"}, {"group": "Old (g1)", "permissions": []}]), false),
    ] {
        let mut entries = rows.clone();
        for row in entries.as_array_mut().unwrap() {
            row.as_object_mut().unwrap().entry("permissions").or_insert(json!(["Overall/Read"]));
        }
        let policy = from_json(&json!({"version": 1, "strategy": "azureAdMatrix", "entries": entries}));
        assert_eq!(policy.has_permission(subject, "Overall/Read", Resource::Root), Ok(is_granted), "{rows}");
        assert!(policy.export(Format::Jcasc).contains("azureAdMatrix:"));
    }
}

#[test]
fn builds_on_the_built_in_node_follow_the_global_grants_alone() {
    let roles = from_text(
        "{ version: 1, strategy: roleBased, roles: {
            global: [{ name: all, permissions: [Agent/Build], entries: [{ user: everywhere }] }],
            agents: [{ name: any, pattern: '.*', permissions: [Agent/Build, Agent/Connect], entries: [{ user: local }] }] } }",
    );
    let matrices = from_text(
        "{ version: 1, strategy: projectMatrix, entries: [{ user: everywhere, permissions: [Agent/Build] }],
           agents: { '': { inheritance: none, entries: [{ user: local, permissions: [Agent/Build, Agent/Connect] }] } } }",
    );
    for policy in [roles, matrices] {
        let holds =
            |user, permission| policy.has_permission(Subject::user(user), permission, Resource::Agent("")).unwrap();
        assert_eq!(
            [holds("everywhere", "Agent/Build"), holds("local", "Agent/Build"), holds("local", "Agent/Connect")],
            [true, false, true]
        );
        let explained = policy.explain(Subject::user("local"), "Agent/Build", Resource::Agent("")).unwrap();
        assert!(
            explained.hints[0].contains("global") && explained.hints[0].contains("on every agent"),
            "{:?}",
            explained.hints
        );
    }
}
