//! Role and trigger patterns against the answers recorded from Java and Ant.

use jenkins_authz::diagnostic::code;
use jenkins_authz::pattern::{Match, RolePattern, TriggerPattern};
use serde_json::Value;

fn cases(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn answers(case: &Value) -> impl Iterator<Item = (&str, bool)> {
    let names = |key, answer| case[key].as_array().unwrap().iter().map(move |name| (name.as_str().unwrap(), answer));
    names("matches", true).chain(names("rejects", false))
}

#[test]
fn role_patterns_give_the_recorded_answers() {
    let mut unsupported = 0;
    for case in cases(include_str!("../conformance/regex.jsonl")) {
        let source = case["pattern"].as_str().unwrap();
        match RolePattern::new(source) {
            Ok(pattern) => {
                assert_eq!(case["valid"], true, "{source}");
                for (name, answer) in answers(&case) {
                    assert_eq!(pattern.matches(name), Match::from(answer), "{source} on {name:?}");
                    assert_eq!(pattern.matches_by_backtracking(name), Match::from(answer), "{source} on {name:?}");
                }
            }
            Err(error) if error.code == code::UNSUPPORTED_PATTERN => {
                assert!(["{Is", "{In", "{java", "U)"].iter().any(|part| source.contains(part)), "{error}");
                unsupported += 1;
            }
            Err(error) => assert_eq!((error.code, &case["valid"]), (code::INVALID_PATTERN, &false.into()), "{error}"),
        }
    }
    assert_eq!(unsupported, 9);
}

#[test]
fn trigger_patterns_give_the_recorded_answers() {
    for case in cases(include_str!("../conformance/ant.jsonl")) {
        let source = case["pattern"].as_str().unwrap();
        let pattern = TriggerPattern::new(source).unwrap();
        for (name, answer) in answers(&case) {
            assert_eq!(pattern.matches(name), answer, "{source} on {name:?}");
        }
    }
}
