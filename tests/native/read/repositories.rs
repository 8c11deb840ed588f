//! Finding one Jenkins among all the files of a repository.

use jenkins_authz::read::{Choice, choose};

use super::*;

const UNSECURED: &str = "jenkins:\n  authorizationStrategy: unsecured\n";
const HOME: &str = r#"<hudson><authorizationStrategy class="hudson.security.LegacyAuthorizationStrategy"/></hudson>"#;

#[test]
fn other_applications_files_are_no_error_and_no_finding() {
    let reading = load(several(&[
        ("deploy/ci/casc/jenkins.yaml", LEGACY),
        ("docker-compose.yml", "version: '3'\nservices: {db: {image: postgres}}"),
        ("charts/ingress/values.yaml", "controller: {replicaCount: 2, image: {tag: v1}}"),
        ("charts/app/templates/pod.yaml", "{{- if .Values.on }}\nkind: Pod\n{{- end }}"),
        (".github/workflows/ci.yml", "on: push\njobs: {test: {steps: [run: make]}}"),
        ("notes.yaml", "a: [broken"),
    ]));
    assert_eq!((reading.files, reading.warnings), (vec!["deploy/ci/casc/jenkins.yaml".to_owned()], vec![]));
}

#[test]
fn several_controllers_are_listed_and_never_added_together() {
    for (files, paths) in [
        ([("envs/dev/jenkins.yaml", UNSECURED), ("envs/prod/jenkins.yaml", LEGACY)], ["envs/dev", "envs/prod"]),
        ([("a/home/config.xml", HOME), ("b/config.xml", HOME)], ["a", "b"]),
    ] {
        let error = failure(several(&files), "merge-conflict", "load one at a time");
        assert_eq!(error.about.controllers.iter().map(|each| each.path.as_str()).collect::<Vec<_>>(), paths);
    }
    let error = failure(several(&[("dev.yaml", UNSECURED), ("prod.yaml", LEGACY)]), "merge-conflict", "");
    assert_eq!(error.about.controllers[0].exclude, ["./prod.yaml"]);
}

#[test]
fn a_refusal_names_what_the_input_is() {
    for (text, words) in [
        ("removeStrategy: {rbac: SYNC}\nroles: [{name: a}]", "CloudBees RBAC"),
        ("- job: {name: a, builders: []}", "Jenkins Job Builder"),
        ("apiVersion: jenkins.io/v1alpha2\nkind: Jenkins", "Jenkins Operator"),
        ("- name: install\n  jenkins_plugin: {name: git}", "Ansible"),
        ("Master: {Name: jenkins-master}", "before JCasC"),
    ] {
        failure(one(text), "unsupported-format", words);
    }
}

#[test]
fn only_what_matters_is_opened() {
    let expected = [
        ("home/config.xml", Choice::Open),
        ("home/secrets/", Choice::Skip),
        ("home/plugins/git.jpi", Choice::Name),
        ("home/jobs/a/config.xml", Choice::Open),
        ("home/jobs/a/builds/", Choice::Skip),
        ("home/init.groovy.d/a.groovy", Choice::Open),
        ("node_modules/", Choice::Skip),
        ("README.md", Choice::Spare),
        ("casc/a.yaml", Choice::Open),
        ("casc/old/a.yaml", Choice::Skip),
    ];
    let (paths, choices): (Vec<_>, Vec<_>) = expected.into_iter().unzip();
    assert_eq!(choose(&paths, &["old"]).unwrap(), choices);
}
