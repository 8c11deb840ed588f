use serde_json::json;

use super::*;

const VALUES: &str = include_str!("fixtures/helm-values.yaml");
const MATRIX: &str =
    "jenkins:\n  authorizationStrategy:\n    globalMatrix:\n      permissions: ['Job/Read:zoë', 'Job/Read:b']\n";

fn indented(text: &str, spaces: usize) -> String {
    text.lines().map(|line| format!("{:spaces$}{line}\n", "")).collect()
}

fn config_map(namespace: &str, jcasc: &str) -> String {
    let head = format!("apiVersion: v1\nkind: ConfigMap\nmetadata: {{namespace: {namespace}}}\n");
    format!("---\n{head}data:\n  jenkins.yaml: |\n{}", indented(jcasc, 4))
}

#[test]
fn helm_values_are_read_with_places_in_the_outer_file() {
    assert_eq!(clean(one(VALUES))["views"], json!({"shop/live": {"items": ["shop/deploy"]}}));
    for text in [VALUES.to_owned(), VALUES.replace('\n', "\r\n"), format!("jenkins:\n{}", indented(VALUES, 2))] {
        let document = load(one(&text)).document;
        assert_eq!(pointed_at(&text, &document.entries[0].permissions[0].at), "Job/Read]");
        assert_eq!(pointed_at(&text, &document.agents.values()[0].at), "linux");
        let folder = document.items.get("shop").unwrap().entries.as_ref().unwrap();
        assert_eq!(pointed_at(&text, &folder[0].sid.at), "'shop-devs')");
    }
}

#[test]
fn places_point_into_every_style_of_scalar() {
    let single_quoted = MATRIX.replace('\'', "''").replace('\n', " ").replace("jenkins:", "{jenkins: {");
    let single_quoted = single_quoted.replace("Strategy:", "Strategy: {").replace("Matrix:", "Matrix: {");
    for (text, place) in [
        (config_map("ci", MATRIX), "'Job/Read:b']"),
        (config_map("ci", MATRIX).replace(": |", ": &casc !!str |"), "'Job/Read:b']"),
        (format!("casc: {}", json!(MATRIX)).replace('ë', "\\u00eb"), "'Job/Read:b']\\n\""),
        (json!({"data": {"😀": MATRIX}}).to_string(), "'Job/Read:b']\\n\"}}"),
        (format!("casc: '{single_quoted}}}}}}}}}'"), "''Job/Read:b''] }}}}'"),
    ] {
        assert_eq!(pointed_at(&text, &load(one(&text)).document.entries[1].sid.at), place);
    }
}

#[test]
fn the_charts_own_strategy_applies_as_in_the_chart() {
    let reading = load(one("controller:\n  installPlugins: [git]\n"));
    assert_eq!(
        json(&reading),
        json!({"version": 1, "strategy": "loggedInUsersCanDoAnything", "allowAnonymousRead": false})
    );
    assert_eq!(codes(&reading), ["assumed-strategy"]);
    let values = "master:\n  JCasC:\n    authorizationStrategy: |-\n      unsecured\n";
    assert_eq!(clean(one(values))["strategy"], "unsecured");
    let reading = load(one(&format!("{values}    configScripts:\n      a: |\n{}", indented(LEGACY, 8))));
    assert_eq!((codes(&reading), &json(&reading)["strategy"]), (vec!["jenkins-ignores"], &json!("legacy")));
    failure(one(&format!("{values}    defaultConfig: false")), "invalid-configuration", "`defaultConfig` is false");
    failure(one(&format!("{values}    enabled: false")), "invalid-configuration", "switch JCasC off");
    let comment = format!("{values}    configScripts: {{a: '# authorizationStrategy: none'}}");
    failure(one(&comment), "invalid-configuration", "if only in a comment");
    failure(one("controller: {replicaCount: 2}"), "unsupported-format", "says nothing of Jenkins");
}

#[test]
fn helm_actions_are_variables_and_its_conditions_are_refused() {
    let values = |jcasc: &str| format!("controller:\n  JCasC:\n    configScripts:\n      a: |\n{}", indented(jcasc, 8));
    let text = values(&MATRIX.replace("zoë", "{{ .Values.admin }}"));
    assert_eq!(codes(&load(one(&text))), ["unresolved-variable"]);
    let reading = with_variables(one(&text), &[(".Values.admin", "root")]).unwrap();
    assert_eq!(reading.document.entries[0].sid.name, "root");
    let conditional = values(&format!("{{{{- if .Values.open }}}}\n{MATRIX}{{{{- end }}}}"));
    failure(one(&conditional), "unsupported-format", "Go (Helm) template");
}

#[test]
fn a_flux_release_has_its_escapes_removed() {
    let head = "apiVersion: helm.toolkit.fluxcd.io/v2\nkind: HelmRelease\nspec:\n  values:\n    controller:\n";
    let text = format!(
        "{head}      JCasC:\n        configScripts:\n          a: |\n{}",
        indented(&MATRIX.replace("zoë", "$${A}"), 12)
    );
    assert_eq!(with_variables(one(&text), &[("A", "root")]).unwrap().document.entries[0].sid.name, "root");
}

#[test]
fn manifests_merge_unless_they_are_for_two_controllers() {
    let more = MATRIX.replace("zoë", "c");
    let service = "---\napiVersion: v1\nkind: Service\n";
    let rows =
        &clean(one(&[config_map("ci", MATRIX), service.to_owned(), config_map("ci", &more)].concat()))["entries"];
    assert_eq!(rows.as_array().unwrap().len(), 3);
    failure(one(&(config_map("ci", MATRIX) + &config_map("test", &more))), "merge-conflict", "one at a time");
    let stages = format!("test:\n{}live:\n{}", indented(MATRIX, 2), indented(&more, 2));
    failure(one(&stages), "merge-conflict", "one at a time");
    failure(one(service), "unsupported-format", "this manifest holds no JCasC");
}

#[test]
fn a_syntax_error_in_wrapped_text_points_into_the_outer_file() {
    let text = config_map("ci", &MATRIX.replace("permissions:", "permissions: @"));
    assert!(pointed_at(&text, &failure(one(&text), "syntax-error", "").location).starts_with("@ ["));
}
