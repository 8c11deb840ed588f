//! One question has one budget for its patterns, fails closed when that runs out, and is never short on ordinary names.

use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use serde_json::json;

use crate::support::from_json;

const AL: Subject<'static> = Subject::User { name: "al", groups: &[] };

fn reader_of(patterns: impl IntoIterator<Item = String>) -> Policy {
    let role = |(number, pattern): (usize, String)| json!({ "name": format!("r{number}"), "pattern": pattern, "permissions": ["Job/Read", "Job/Create", "Job/Configure"], "entries": [{ "user": "al" }] });
    let items: Vec<_> = patterns.into_iter().enumerate().map(role).collect();
    let global = json!([{ "name": "in", "permissions": ["Overall/Read"], "entries": [{ "user": "al" }] }]);
    from_json(&json!({ "version": 1, "strategy": "roleBased", "roles": { "global": global, "items": items } }))
}

/// A bounded repeat does not remember where it has failed.
const SLOW: &str = "(?!admin).{0,999}-.{0,999}-.{0,999}-prod(/.*)?";

fn deep_folders() -> Vec<String> {
    [vec!["team".to_owned()], vec!["a-".repeat(19); 20]].concat()
}

#[test]
fn a_plain_role_still_counts_after_a_slow_one_has_used_the_budget_up() {
    let policy = reader_of([SLOW.into(), "team(/.*)?".into()]);
    let decision = policy.authorize_request(AL, "GET", &format!("/job/{}/", deep_folders().join("/job/"))).unwrap();
    assert_eq!(decision.access, Access::Allowed);
    assert!(!decision.reason.contains("ran out"));
}

#[test]
fn what_only_a_pattern_past_the_budget_would_allow_is_refused_and_the_reason_says_so() {
    // Each level matches in the end. None takes the whole budget, and together they take far more.
    let policy = reader_of([format!("{SLOW}|.*")]);
    let folders = &deep_folders()[..8];
    let name = folders.join("/");
    assert_eq!(policy.has_permission(AL, "Job/Configure", Resource::Item(&folders[..5].join("/"))), Ok(true));
    assert_eq!(policy.access(AL, "Job/Read", Resource::Item(&name)), Ok(Access::Hidden));
    let decision = policy.authorize_request(AL, "GET", &format!("/job/{}/", folders.join("/job/"))).unwrap();
    assert!(decision.access == Access::Hidden && decision.reason.contains("ran out"), "{decision:?}");
    let explained = policy.explain(AL, "Job/Read", Resource::Item(&name)).unwrap();
    assert_eq!((explained.allowed, explained.access), (false, Some(Access::Hidden)));
    assert!(explained.warnings.iter().any(|warning| warning.code == "pattern-budget"));
}

#[test]
fn the_source_of_a_copy_is_not_guessed_once_the_budget_has_run_out() {
    let policy = reader_of([SLOW.into(), "team(/.*)?".into()]);
    let copy = |from: &str| {
        policy.authorize_request(AL, "POST", &format!("/job/team/createItem?mode=copy&name=x&from={from}")).unwrap()
    };
    assert_eq!(copy("/team/app").access, Access::Allowed);
    // Jenkins would look inside `team` first, and from the top only if the subject cannot read what is there.
    assert!(!copy(&deep_folders().join("/")).classified);
}

#[test]
fn thousands_of_ordinary_patterns_on_an_ordinary_name_never_run_out() {
    let lookaheads = (0..1000).map(|team| format!("(?!.*secret).*-team{team}-.*"));
    let many_ways = (0..1000).map(|team| format!("(?!admin).*-.*-.*-prod{team}(/.*)?"));
    let regular = (0..1000).map(|team| format!("(?i)[a-z/-]*team{team}(/job-\\d+)?"));
    let policy = reader_of(lookaheads.chain(many_ways).chain(regular).chain(["(?!admin)(?!.*/private).*".into()]));
    let name = "platform-engineering/payments-and-billing/eu-west/checkout-service/release-2026-12/deploy-to-staging";
    assert_eq!(policy.access(AL, "Job/Configure", Resource::Item(name)), Ok(Access::Allowed));
}

#[test]
fn threads_can_share_a_policy() {
    let policy = reader_of(["(?!admin).*".into()]);
    let ask = |name| policy.has_permission(AL, "Job/Read", Resource::Item(name)).unwrap();
    std::thread::scope(|scope| {
        let threads = ["team/app", "admin"].map(|name| scope.spawn(move || ask(name)));
        assert_eq!(threads.map(|thread| thread.join().unwrap()), [true, false]);
    });
    std::thread::spawn(move || drop(policy)).join().unwrap();
}
