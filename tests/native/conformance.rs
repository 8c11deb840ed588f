//! The answers recorded from Jenkins, from each form that a case is written in, and from its exports.

use jenkins_authz::engine::{Policy, Resource, Subject};
use jenkins_authz::read::{Content, Source};
use jenkins_authz::write::Format;
use serde_json::{Value, json};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use crate::support::{from_json, from_text, resource_of, try_text, with_subject};

fn cases() -> impl Iterator<Item = Value> {
    include_str!("../conformance/permissions.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
}

fn assert_answers(case: &Value, policy: &Policy) {
    let name = &case["name"];
    for check in case["checks"].as_array().unwrap() {
        let (permission, resource) = (check[1].as_str().unwrap(), resource_of(&check[2]));
        let got = with_subject(&check[0], |subject| {
            json!([
                policy.has_permission(subject, permission, resource).unwrap(),
                policy.access(subject, permission, resource).unwrap()
            ])
        });
        assert_eq!(got, json!([check[3], check[4]]), "{name}: {check}");
    }
    for create in case["creates"].as_array().into_iter().flatten() {
        let got = with_subject(&create[0], |subject| policy.can_create(subject, create[1].as_str().unwrap()).unwrap());
        assert_eq!(got, create[2], "{name}: {create}");
    }
}

#[test]
fn from_documents() {
    assert_eq!(cases().map(|case| assert_answers(&case, &from_json(&case["policy"]))).count(), 275);
}

#[test]
fn from_jcasc() {
    let cases = cases().filter(|case| case["jcasc"].is_string());
    assert!(cases.map(|case| assert_answers(&case, &from_text(case["jcasc"].as_str().unwrap()))).count() > 50);
}

#[test]
fn from_jenkins_home() {
    let mut count = 0;
    for case in cases().filter(|case| case["home"].is_object()) {
        let files = case["home"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(path, text)| (path.clone(), Content::Text(text.as_str().unwrap().into())));
        assert_answers(&case, &jenkins_authz::load(Source::Files(files.collect()), &Default::default()).unwrap());
        count += 1;
    }
    assert!(count > 50);
}

#[test]
fn from_exported_documents() {
    cases().for_each(|case| assert_answers(&case, &from_text(&from_json(&case["policy"]).export(Format::Document))));
}

#[test]
fn explanations_agree_and_give_a_reason_or_a_way_out() {
    for case in cases() {
        let policy = from_json(&case["policy"]);
        for check in case["checks"].as_array().unwrap() {
            let explained = with_subject(&check[0], |subject| {
                policy.explain(subject, check[1].as_str().unwrap(), resource_of(&check[2])).unwrap()
            });
            let context = || format!("{}: {check}: {explained:#?}", case["name"]);
            assert_eq!(json!([explained.allowed, explained.access]), json!([check[3], check[4]]), "{}", context());
            assert!(!explained.allowed || explained.steps.iter().any(|step| step.kind == "grant"), "{}", context());
            assert_eq!(explained.hints.is_empty(), check[4] == "allowed", "{}", context());
        }
    }
}

fn patterns(lines: &str) -> impl Iterator<Item = (Value, Vec<(String, bool)>)> {
    lines.lines().map(|line| {
        let case: Value = serde_json::from_str(line).unwrap();
        let names = |key: &str| case[key].as_array().unwrap().iter().map(|name| name.as_str().unwrap().to_owned());
        let answers = names("matches").map(|name| (name, true)).chain(names("rejects").map(|name| (name, false)));
        (case["pattern"].clone(), answers.collect())
    })
}

#[test]
fn role_patterns_in_a_policy() {
    let mut count = 0;
    for (pattern, answers) in patterns(include_str!("../conformance/regex.jsonl")) {
        let role =
            json!({ "name": "r", "pattern": pattern, "permissions": ["Agent/Connect"], "entries": [{ "user": "u" }] });
        let document = json!({ "version": 1, "strategy": "roleBased", "roles": { "agents": [role] } });
        let policy = match try_text(&document.to_string()) {
            Ok(policy) => policy,
            Err(error) => {
                assert!(answers.is_empty() || error.code == "unsupported-pattern", "{pattern}: {error}");
                continue;
            }
        };
        for (name, matches) in &answers {
            let holds = policy.has_permission(Subject::user("u"), "Agent/Connect", Resource::Agent(name));
            assert_eq!(holds, Ok(*matches), "{pattern} on {name:?}");
        }
        count += 1;
    }
    assert!(count > 250, "{count}");
}

#[test]
fn trigger_patterns_in_a_policy() {
    for (pattern, answers) in patterns(include_str!("../conformance/ant.jsonl")) {
        let policy = from_json(&json!({ "version": 1, "triggerRestrictions": [pattern] }));
        for (name, matches) in &answers {
            assert_eq!(policy.trigger_allowed(&[name], "job", Default::default()), Ok(*matches), "{pattern} on {name}");
        }
    }
}
