//! What Jenkins is started with: plugins, system properties and the Helm chart's other values.

use serde_json::json;

use super::*;

const READERS: &str = "jenkins: {authorizationStrategy: {globalMatrix: {permissions: ['USER:Job/ExtendedRead:amy']}}}";
const PROPERTY: &str = "-Dhudson.security.ExtendedReadPermission=true";

fn is_on(reading: &Reading) -> bool {
    reading.document.permissions.enable.iter().any(|name| name.as_str() == "Job/ExtendedRead")
}

fn gap_kinds(reading: &Reading) -> Vec<&str> {
    reading.document.gaps.iter().map(|gap| gap.kind.name()).collect()
}

fn helm(rest: &str) -> Reading {
    load(one(&format!("controller:\n  {rest}\n  JCasC: {{configScripts: {{access: \"{READERS}\"}}}}")))
}

#[test]
fn an_optional_permission_is_a_gap_until_something_switches_it_on_or_off() {
    let alone = load(one(READERS));
    assert_eq!((is_on(&alone), gap_kinds(&alone), codes(&alone)), (false, vec!["optional-permission"], vec![]));
    let mut options = Options::default();
    options.properties.insert("hudson.security.ExtendedReadPermission", "false".into());
    let off = with_options(one(READERS), &options).unwrap();
    assert_eq!((is_on(&off), gap_kinds(&off)), (false, vec![]));

    let beside = |name, text: &str| load(several(&[("jenkins.yaml", READERS), (name, text)]));
    let plugins = Options { plugins: vec!["extended-read-permission:3.2".into()], ..Options::default() };
    for (position, reading) in [
        with_options(one(READERS), &plugins).unwrap(),
        beside("plugins.txt", "git:5\nextended-read-permission:latest # for auditors"),
        beside("plugins.yaml", "plugins: [{artifactId: extended-read-permission}]"),
        beside("plugins/extended-read-permission.jpi", ""),
        beside("Dockerfile", &format!("FROM jenkins/jenkins:lts\nENV JAVA_OPTS=\"{PROPERTY}\"")),
        helm("installPlugins: ['extended-read-permission:3.2']"),
        helm("additionalPlugins: [extended-read-permission]"),
        helm(&format!("javaOpts: -Xmx1g {PROPERTY}")),
        helm(&format!("containerEnv: [{{name: JAVA_TOOL_OPTIONS, value: '{PROPERTY}'}}]")),
    ]
    .iter()
    .enumerate()
    {
        assert_eq!((is_on(reading), gap_kinds(reading)), (true, vec![]), "source {position}");
    }
    assert!(!is_on(&beside("plugins.txt", "# extended-read-permission")));
}

#[test]
fn the_charts_environment_gives_variables_their_values() {
    let values = |entry: &str| {
        let strategy = "globalMatrix: {permissions: ['USER:Overall/Read:${WHO}']}";
        load(one(&format!("controller: {{containerEnv: [{entry}], JCasC: {{authorizationStrategy: \"{strategy}\"}}}}")))
    };
    assert_eq!(json(&values("{name: WHO, value: amy}"))["entries"][0]["user"], "amy");
    assert_eq!(
        gap_kinds(&values("{name: WHO, valueFrom: {secretKeyRef: {name: a, key: b}}}")),
        ["unresolved-variable"]
    );
}

#[test]
fn the_chart_passes_its_naming_strategy_on_and_its_urls_are_gaps() {
    let roles = "JCasC: {authorizationStrategy: 'roleBased: {roles: {}}'}";
    let named = load(one(&format!("controller: {{projectNamingStrategy: {{roleBased: {{}}}}, {roles}}}")));
    assert_eq!(json(&named)["roleBasedNaming"], json!(true));
    let urls = "controller: {JCasC: {authorizationStrategy: legacy, configUrls: ['https://example.org/more.yaml']}}";
    assert!(gap_kinds(&load(one(urls))).contains(&"incomplete-source"));
}
