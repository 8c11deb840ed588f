//! Text that looks like configuration and that Jenkins does not apply, and configuration that is easy to overlook.

use jenkins_authz::engine::{Resource, Subject};

use super::*;

const CLOSED: &str = "properties { authorizationMatrix { inheritanceStrategy { nonInheriting() } } }";
const CLOSED_ITEM: &str =
    "[{freestyle: {name: a, properties: [{authorizationMatrix: {inheritanceStrategy: nonInheriting}}]}}]";

fn granting(user: &str) -> String {
    format!("jenkins:\n  authorizationStrategy:\n    projectMatrix:\n      permissions: ['USER:Job/Build:{user}']\n")
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

fn config_map(namespace: &str, files: &[(&str, &str)]) -> String {
    let data: Vec<String> = files.iter().map(|(name, text)| format!("{name}: {}", quoted(text))).collect();
    format!("---\napiVersion: v1\nmetadata: {{namespace: {namespace}}}\ndata: {{{}}}\n", data.join(", "))
}

fn builds(source: Source, user: &str, item: &str) -> bool {
    let policy = jenkins_authz::load(source, &Named::default()).unwrap();
    policy.has_permission(Subject::user(user), "Job/Build", Resource::Item(item)).unwrap()
}

fn with_script(script: &str) -> Source {
    one(&format!("{}jobs: [{{script: {}}}]", granting("amy"), quoted(script)))
}

#[test]
fn hidden_files_and_other_endings_are_skipped_with_a_warning() {
    for name in ["casc/.old/a.yaml", "casc/.draft.yaml", "casc/b.Yaml"] {
        let source = several(&[("casc/jenkins.yaml", &granting("amy")), (name, &granting("bob"))]);
        assert_eq!((builds(source.clone(), "bob", "a"), codes(&load(source))), (false, vec!["skipped-file"]), "{name}");
    }
    assert!(builds(several(&[(".ci/a.yaml", &granting("amy")), (".ci/b.YML", &granting("bob"))]), "bob", "a"));
}

#[test]
fn an_assertion_file_or_a_script_beside_a_policy_is_skipped_with_a_warning() {
    for other in [
        ("t.yaml", "version: 1\npolicy: a.yaml\nallow: []"),
        ("init.groovy.d/a.groovy", "j.setAuthorizationStrategy(s)"),
    ] {
        assert_eq!(codes(&load(several(&[("a.yaml", LEGACY), other]))), ["skipped-file"]);
    }
}

#[test]
fn a_job_with_an_odd_name_is_read_and_one_outside_the_home_is_reported() {
    let home = r#"<hudson><authorizationStrategy class="hudson.security.LegacyAuthorizationStrategy"/></hudson>"#;
    let with_job = |path| load(several(&[("config.xml", home), (path, "<project/>")]));
    assert!(with_job("jobs/._a/config.xml").document.items.get("._a").is_some());
    assert_eq!(codes(&with_job("old/jobs/a/config.xml")), ["skipped-file"]);
}

#[test]
fn quoted_jcasc_in_prose_or_a_plugins_settings_is_not_applied() {
    let bob = granting("bob");
    for other in [
        format!("unclassified: {{files: [{{content: {}}}]}}", quoted(&bob)),
        format!("jenkins: {{systemMessage: {}}}", quoted(&bob)),
        config_map("ci", &[("README.md", &bob)]),
    ] {
        assert!(!builds(several(&[("a.yaml", &granting("amy")), ("b.yaml", &other)]), "bob", "a"), "{other}");
    }
}

#[test]
fn two_jenkinses_never_blend() {
    let release = |name, jcasc| {
        format!(
            "---\napiVersion: v2\nkind: HelmRelease\nmetadata: {{name: {name}}}\nspec: {{values: {{controller: {{JCasC: {jcasc}}}}}}}\n"
        )
    };
    let releases = release("prod", "{}") + &release("dev", "{authorizationStrategy: unsecured}");
    let maps =
        config_map("prod", &[("a.yaml", LEGACY)]) + &config_map("dev", &[("b.yaml", "jobs:\n- script: job('a')")]);
    for text in [releases, maps] {
        failure(one(&text), "merge-conflict", "load one at a time");
    }
}

#[test]
fn wrapped_files_merge_in_the_order_of_their_names() {
    let role = |user| with_roles(&format!("global: [{{name: r, permissions: [Job/Build], entries: [user: {user}]}}]"));
    let helm = format!(
        "controller: {{JCasC: {{configScripts: {{zz: {}, aa: {}}}}}}}",
        quoted(&role("bob")),
        quoted(&role("amy"))
    );
    for text in [helm, config_map("ci", &[("zz.yaml", &role("bob")), ("aa.yaml", &role("amy"))])] {
        assert_eq!([builds(one(&text), "amy", "a"), builds(one(&text), "bob", "a")], [true, false], "{text}");
    }
}

#[test]
fn wrapped_items_are_found_whatever_comes_first() {
    let json = format!(r#"{{"tool":{{}},"jobs":[{{"script":"job('a') {{ {CLOSED} }}"}}]}}"#);
    for items in [format!("items: {CLOSED_ITEM}"), json] {
        assert!(
            !builds(one(&config_map("ci", &[("a.yaml", &granting("amy")), ("b.yaml", &items)])), "amy", "a"),
            "{items}"
        );
    }
}

#[test]
fn helm_takes_every_spelling_of_false_and_says_what_else_it_would_read() {
    for no in ["False", "no", "off"] {
        failure(
            one(&format!("controller: {{JCasC: {{defaultConfig: {no}, authorizationStrategy: unsecured}}}}")),
            "invalid-configuration",
            "defaultConfig",
        );
    }
    let release = "spec: {valuesFrom: [{name: more}], values: {controller: {JCasC: {authorizationStrategy: legacy}}}}";
    assert_eq!(codes(&load(one(release))), ["incomplete-source"]);
}

#[test]
fn an_unknown_root_is_reported() {
    failure(one(&format!("{LEGACY}job: []")), "invalid-configuration", "did you mean `jobs`");
    assert_eq!(codes(&load(one(&format!("{LEGACY}X-anchors: {{}}")))), ["jenkins-rejects"]);
}

#[test]
fn a_helper_that_could_write_a_matrix_is_reported() {
    let inside = [
        "lockDown(delegate)",
        "configure lockDown",
        "with lockDown",
        "properties lockDown",
        "properties { lockDown(delegate) }",
    ];
    for script in
        inside.map(|call| format!("job('a') {{ {call} }}")).iter().map(String::as_str).chain(["teamWithView('a')"])
    {
        assert_eq!(codes(&load(with_script(script))), ["incomplete-items"], "{script}");
    }
}

#[test]
fn the_last_list_of_a_scripted_matrix_wins() {
    let source = with_script(
        "job('a') { properties { authorizationMatrix { permissions(['USER:Job/Build:eve']); permissions(['USER:Job/Read:eve']) } } }",
    );
    assert_eq!((builds(source.clone(), "eve", "a"), codes(&load(source))), (false, vec!["jenkins-ignores"]));
}

#[test]
fn a_role_may_mean_the_template_whose_name_is_not_known() {
    let roles = with_roles("items: [{name: r, templateName: ro, permissions: [Job/Build], entries: [user: amy]}]");
    assert!(!builds(
        one(&format!("{roles}      permissionTemplates: [{{name: '${{T}}', permissions: []}}]")),
        "amy",
        "a"
    ));
}

#[test]
fn entries_are_not_checked_for_scope_and_strings_are() {
    for (grants, counts) in [
        ("entries: [{user: {name: bob, permissions: [Overall/Administer]}}]", true),
        ("permissions: ['USER:Overall/Administer:bob']", false),
    ] {
        let text = format!(
            "{}  nodes: [{{permanent: {{name: n, nodeProperties: [{{authorizationMatrix: {{{grants}}}}}]}}}}]",
            granting("amy")
        );
        let policy = jenkins_authz::load(one(&text), &Named::default()).unwrap();
        assert_eq!(policy.has_permission(Subject::user("bob"), "Agent/Configure", Resource::Agent("n")), Ok(counts));
        assert_eq!(policy.warnings()[0].code, "out-of-scope");
    }
}
