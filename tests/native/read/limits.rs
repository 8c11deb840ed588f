use jenkins_authz::limits;
use serde_json::json;

use super::*;

#[track_caller]
fn assert_refused(source: Source) {
    failure(source, "limit-exceeded", "");
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + &close.repeat(depth)
}

#[test]
fn a_file_and_the_number_of_files_are_bounded() {
    assert_refused(one(&" ".repeat(limits::FILE_BYTES + 1)));
    assert_refused(Source::Files(vec![(String::new(), Content::Bytes(Vec::new())); limits::FILES + 1]));
}

#[test]
fn nesting_is_bounded_in_every_format() {
    assert_eq!(clean(one(&format!("{LEGACY}x-a: {}", nested("[", "]", 199))))["strategy"], "legacy");
    for depth in [201, 50_000] {
        assert_refused(one(&nested("[", "]", depth)));
        assert_refused(one(&format!("a: {}", nested("{a: ", "}", depth))));
        assert_refused(one(&format!("- {}", nested("[", "]", depth))));
        assert_refused(one(&"- ".repeat(depth)));
        assert_refused(one(&nested("<a>", "</a>", depth)));
        assert_refused(one(&format!("{LEGACY}jobs: [{{script: '{}'}}]", nested("(", ")", depth))));
        assert_refused(one(&format!("jenkins: {{authorizationStrategy: '{}'}}", nested("${", "}", depth))));
    }
    let deep = (0..300).fold(json!([]), |inner, _| Value::Array(vec![inner]));
    assert_eq!(jenkins_authz::read::Node::from_json(deep.to_string()).unwrap_err().code, "limit-exceeded");
    let wrapped = (0..6).fold(LEGACY.to_owned(), |inner, _| format!("jenkins:\n  a: {}", json!(inner)));
    assert_refused(one(&wrapped));
}

#[test]
fn aliases_cannot_multiply_or_deepen_without_bound() {
    let chain = |count: usize, body: &str| -> String {
        let link = |index: usize| format!("a{index}: &a{index} {}\n", body.replace('*', &format!("*a{} ", index - 1)));
        format!("a0: &a0 {{b: c}}\n{}", (1..count).map(link).collect::<String>())
    };
    assert_refused(one(&chain(40, "[*, *]")));
    assert_refused(one(&chain(40, "{<<: [*, *]}")));
    assert_refused(one(&chain(300, "[*]")));
    assert_refused(one("a: &a [*a]"));
}

#[test]
fn variables_cannot_multiply_without_bound() {
    let pairs: Vec<_> = (0..25).map(|index| (format!("V{index}"), format!("${{V{0}}}${{V{0}}}", index + 1))).collect();
    let mut variables: Vec<(&str, &str)> = pairs.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    let last = "x".repeat(100_000);
    variables.push(("V25", &last));
    let error = with_variables(one("jenkins: {authorizationStrategy: '${V0}'}"), &variables).unwrap_err();
    assert_eq!(error.code, "limit-exceeded");
}

#[test]
fn many_different_warnings_of_one_code_are_counted() {
    let entries: Vec<String> = (0..500).map(|index| format!("{{user: '${{V{index}}}'}}")).collect();
    let reading = load(one(&with_roles(&format!("global: [{{name: r, entries: [{}]}}]", entries.join(",")))));
    assert_eq!(reading.warnings.len(), 50);
    assert!(reading.warnings[49].message.ends_with("(and 450 more like it)"));
}
