//! Each file of lint_fixtures/ is named after one code, and holds that mistake beside look-alikes that are sound.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::support::from_text;

fn file_names(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn findings() {
    let mut text = String::new();
    for name in file_names("tests/native/lint_fixtures") {
        let code = name.split('.').next().unwrap();
        let policy = from_text(
            &fs::read_to_string(format!("{}/tests/native/lint_fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        );
        let findings: Vec<_> = policy.lint(&[]).into_iter().filter(|finding| finding.code == code).collect();
        assert!(!findings.is_empty(), "{name}");
        assert!(policy.lint(&[code]).iter().all(|finding| finding.code != code), "{name}");
        writeln!(text, "# {name}").unwrap();
        for finding in findings {
            let at = finding.location.expect("every finding has a place");
            writeln!(text, "{}:{} {:?}: {}", at.line, at.column, finding.severity, finding.message).unwrap();
        }
    }
    insta::assert_snapshot!(text);
}

#[test]
fn every_rule_has_a_fixture() {
    let fixtures = file_names("tests/native/lint_fixtures");
    for rule in file_names("src/analysis/lint/rules").iter().filter(|name| *name != "mod.rs") {
        assert!(fixtures.contains(&rule.replace('_', "-").replace(".rs", ".yaml")), "{rule}");
    }
}

#[test]
fn a_sound_policy_has_no_findings() {
    let example = include_str!("../../examples/acme/jenkins.yaml");
    let codes = |text: &str| from_text(text).lint(&[]).iter().map(|finding| finding.code.name()).collect::<Vec<_>>();
    assert_eq!(codes(example), ["unreadable-parent"]);
    assert_eq!(codes(&example.replace("pattern: prod/web-.*", "pattern: prod|prod/web-.*")), [""; 0]);
}

#[test]
fn the_simple_strategies_are_broad() {
    for (strategy, severity) in
        [("unsecured", "Error"), ("loggedInUsersCanDoAnything", "Warning"), ("legacy", "Warning")]
    {
        let findings = from_text(&format!("version: 1\nstrategy: {strategy}")).lint(&[]);
        let found: Vec<String> =
            findings.iter().map(|finding| format!("{} {:?}", finding.code, finding.severity)).collect();
        assert_eq!(found, [format!("broad-privilege {severity}")]);
    }
}
