//! Trigger restrictions, with every example of the plugin's manual.

use jenkins_authz::engine::Policy;
use jenkins_authz::engine::TriggerCause::{self, BuildStep, Other, PostBuildAction, RemoteBuildStep, TriggerRemoteJob};
use serde_json::{Value, json};

use crate::explain::render;
use crate::support::{from_json, try_text};

const ID: &str = "ac64e5c73e5102cbc56055d4898c0fd1";

fn restricting(global: &[&str], folders: &[(&str, &[&str])]) -> Policy {
    let items: Value =
        folders.iter().map(|(name, patterns)| (*name, json!({ "triggerRestrictions": patterns }))).collect();
    from_json(&json!({ "version": 1, "instanceId": "local", "triggerRestrictions": global, "items": items }))
}

fn may(policy: &Policy, upstream: &str, downstream: &str) -> bool {
    let allowed = policy.trigger_allowed(&[upstream], downstream, BuildStep).unwrap();
    assert_eq!(policy.explain_trigger(&[upstream], downstream, BuildStep).unwrap().allowed, allowed);
    allowed
}

#[test]
fn the_default_allows_everything_and_an_empty_list_nothing() {
    for upstream in ["job", "a/b/c", "jenkins://other/job"] {
        assert!(may(&from_json(&json!({ "version": 1 })), upstream, "x/y"));
        assert!(may(&restricting(&["**/*"], &[]), upstream, "x/y"));
        assert!(!may(&restricting(&[], &[]), upstream, "x/y"));
    }
}

#[test]
fn two_folders_that_keep_to_themselves() {
    let policy = restricting(&["**/*"], &[("Folder A", &["Folder A/**/*"]), ("Folder B", &["Folder B/**/*"])]);
    let jobs = ["Folder A/Job A", "Folder A/Job A1", "Folder B/Job B", "Folder B/Job B1"];
    assert_eq!(jobs.map(|job| may(&policy, "Folder A/Job A", job)), [true, true, false, false]);
    assert_eq!(jobs.map(|job| may(&policy, "Folder B/Job B", job)), [false, false, true, true]);
}

#[test]
fn a_second_pattern_lets_another_folder_in() {
    let policy = restricting(&["**/*"], &[("Folder B", &["Folder B/**/*", "Folder A/*"])]);
    assert!(may(&policy, "Folder A/Job A", "Folder B/Job B") && may(&policy, "Folder A/Job A", "Folder B/Sub/Job"));
    assert!(!may(&policy, "Folder A/Sub/Job", "Folder B/Job B"));
}

#[test]
fn patterns_are_absolute() {
    for pattern in ["../*", "./job", "a/../b"] {
        let error = try_text(&format!("version: 1\ntriggerRestrictions:\n  - {pattern}")).unwrap_err();
        assert_eq!((error.code.name(), error.location.as_ref().unwrap().line), ("invalid-pattern", 3));
    }
    let slashed = restricting(&["/job"], &[]);
    assert_eq!((may(&slashed, "job", "x"), slashed.warnings()[0].code.name()), (false, "pattern-matches-nothing"));
}

#[test]
fn remote_patterns_alone_with_a_path_and_beside_local_ones() {
    let (anything, remote) = (format!("jenkins://{ID}/**/*"), format!("jenkins://{ID}/Team/Job"));
    let upstreams = [remote.as_str(), "jenkins://other/Team/Job", "Folder A/Job A", "Team/Job"];
    for (patterns, expected) in [
        (vec![anything.as_str()], [true, false, false, false]),
        (vec![&anything, "Folder A/**/*"], [true, false, true, false]),
        (vec![&format!("jenkins://{ID}/Other/*")], [false; 4]),
        (vec!["Team/**/*"], [false, false, false, true]),
    ] {
        let policy = restricting(&["**/*"], &[("Folder A", &patterns)]);
        assert_eq!(upstreams.map(|upstream| may(&policy, upstream, "Folder A/Job A1")), expected, "{patterns:?}");
    }
}

#[test]
fn four_causes_are_checked_and_trigger_remote_job_looks_remote() {
    let causes: [TriggerCause; 5] = [PostBuildAction, RemoteBuildStep, BuildStep, TriggerRemoteJob, Other];
    let answers =
        |patterns| causes.map(|via| restricting(patterns, &[]).trigger_allowed(&["a/job"], "b", via).unwrap());
    assert_eq!(answers(&[]), [false, false, false, false, true]);
    assert_eq!(answers(&["a/*"]), [true, true, true, false, true]);
    assert_eq!(answers(&["jenkins://local/a/*"]), [false, false, false, true, true]);
    let no_id = from_json(&json!({ "version": 1 }));
    assert_eq!(no_id.trigger_allowed(&["a"], "b", TriggerRemoteJob).unwrap_err().code, "invalid-argument");
}

#[test]
fn a_folder_cannot_open_what_its_parent_closes() {
    let policy = restricting(&["**/*"], &[("Folder A", &["Folder A/**/*"]), ("Folder A/Sub Folder", &["**/*"])]);
    let explain =
        |upstream| render(&policy.explain_trigger(&[upstream], "Folder A/Sub Folder/Job A", BuildStep).unwrap());
    assert!(!may(&policy, "SomeOther Job", "Folder A/Sub Folder/Job A"));
    insta::assert_snapshot!([explain("SomeOther Job"), explain("Folder A/Job")].join("\n"));
}

#[test]
fn every_upstream_must_pass_and_be_a_name() {
    let policy = restricting(&["a/*", "jenkins://id/**"], &[]);
    let answer =
        |upstreams: &[&str]| policy.trigger_allowed(upstreams, "x", BuildStep).map_err(|error| error.code.name());
    assert_eq!((answer(&["a/1", "a/2"]), answer(&["a/1", "b"])), (Ok(true), Ok(false)));
    assert_eq!(answer(&[]), Err("invalid-argument"));
    for bad in ["a/../b", "jenkins://id", "jenkins:/id/job", "jenkins://id//job", ""] {
        assert_eq!(answer(&["b", bad]), Err("invalid-name"), "{bad}");
    }
}
