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
    let policy = jenkins_authz::load(source, &Options::default()).unwrap();
    policy.has_permission(Subject::user(user), "Job/Build", Resource::Item(item)).unwrap()
}

fn with_script(script: &str) -> Source {
    one(&format!("{}jobs: [{{script: {}}}]", granting("amy"), quoted(script)))
}

#[test]
fn hidden_files_and_other_endings_are_skipped_with_a_warning() {
    for (name, code) in [
        ("casc/.old/a.yaml", "incomplete-source"),
        ("casc/.draft.yaml", "incomplete-source"),
        ("casc/b.Yaml", "skipped-file"),
    ] {
        let source = several(&[("casc/jenkins.yaml", &granting("amy")), (name, &granting("bob"))]);
        assert_eq!((builds(source.clone(), "bob", "a"), codes(&load(source))), (false, vec![code]), "{name}");
    }
    assert!(builds(several(&[(".ci/a.yaml", &granting("amy")), (".ci/b.YML", &granting("bob"))]), "bob", "a"));
}

#[test]
fn an_assertion_file_is_no_policy_and_a_script_that_cannot_be_read_is_a_gap() {
    let beside = |name, text| load(several(&[("a.yaml", LEGACY), (name, text)]));
    assert_eq!(beside("t.yaml", "version: 1\npolicy: a.yaml\nallow: []").files, ["a.yaml"]);
    assert_eq!(codes(&beside("init.groovy.d/a.groovy", "j.setAuthorizationStrategy(s)")), ["incomplete-source"]);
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
            one(&format!(
                "controller: {{sidecars: {{configAutoReload: {{enabled: {no}}}}}, JCasC: {{defaultConfig: {no}, authorizationStrategy: unsecured}}}}"
            )),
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
    assert_eq!(
        (builds(source.clone(), "eve", "a"), codes(&load(source))),
        (false, vec!["jenkins-ignores", "jenkins-rejects"])
    );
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
        let policy = jenkins_authz::load(one(&text), &Options::default()).unwrap();
        assert_eq!(policy.has_permission(Subject::user("bob"), "Agent/Configure", Resource::Agent("n")), Ok(counts));
        assert_eq!(policy.warnings()[0].code, "out-of-scope");
    }
}

#[test]
fn a_declaration_counts_wherever_it_stands_and_what_hides_one_is_reported() {
    for script in [format!("folder('f') {{ job('a') {{ {CLOSED} }} }}"), format!("job('a') {{ with {{ {CLOSED} }} }}")]
    {
        assert_eq!((builds(with_script(&script), "amy", "a"), load(with_script(&script)).warnings), (false, vec![]));
    }
    for script in [
        "job('a') { with { Acl.lock(delegate) } }",
        "job('a') { configure { node -> Acl.lock(node) } }",
        "job('a') { configure {\n Node xml ->\n lock xml\n } }",
        "job('a') { configure { if (on) { lock('ci', it) } } }",
        "queue(job('a') { authorization { blocksInheritance() } })",
        "pipelineJob('a') { definition { cps { script('properties([authorizationMatrix()])') } } }",
    ] {
        assert_eq!(codes(&load(with_script(script))), ["incomplete-items"], "{script}");
    }
    let harmless = "job('a') { configure { node -> (node / 'scm').setValue('x') } }\nqueue('a')";
    assert_eq!(load(with_script(harmless)).warnings, []);
    for entry in ["{script: job('a'), file: b.groovy}", "{script: [job('a')]}"] {
        assert_eq!(codes(&load(one(&format!("{LEGACY}jobs: [{entry}]")))), ["incomplete-items"], "{entry}");
    }
}

#[test]
fn policies_have_the_same_gaps_only_if_the_unread_text_is_the_same() {
    let looping = |user, other| with_script(&format!("['a'].each {{ job(it) {{ lock('{user}') }} }}\njob('{other}')"));
    let helper = |name| with_script(&format!("job('{name}') {{ lockDown(delegate) }}"));
    let rest = |rest: &str| one(&format!("{LEGACY}{rest}"));
    for (first, second, is_same) in [
        (looping("amy", "b"), looping("amy", "c"), true),
        (looping("amy", "b"), looping("anonymous", "b"), false),
        (helper("a"), helper("b"), false),
        (rest("jobs: [file: a.groovy]"), rest("jobs: [file: b.groovy]"), false),
        (rest("groovy: [script: authorization(1)]"), rest("groovy: [script: authorization(2)]"), false),
        (one(&granting("${A}")), one(&granting("${B}")), false),
        (one(&granting("amy")), one(&granting("bob")), true),
    ] {
        let [first, second] = [first, second].map(|source| jenkins_authz::load(source, &Options::default()).unwrap());
        assert_eq!(first.has_same_gaps(&second), is_same, "{:?}", first.warnings());
    }
}

#[test]
fn layers_that_a_deployment_would_override_are_refused_or_reported() {
    let values = "controller: {JCasC: {authorizationStrategy: unsecured}}";
    let both = several(&[("dev.yaml", values), ("prod.yaml", "controller: {numExecutors: 0}")]);
    failure(both, "merge-conflict", "load one at a time");

    let application = |namespace, helm: &str| {
        format!(
            "---\napiVersion: v1\nspec: {{destination: {{namespace: {namespace}}}, source: {{helm: {{{helm}}}}}}}\n"
        )
    };
    let inline = format!("valuesObject: {{{values}}}");
    let two = application("dev", &inline) + &application("prod", "valuesObject: {controller: {numExecutors: 0}}");
    failure(one(&two), "merge-conflict", "load one at a time");
    let parameter = format!("{inline}, parameters: [{{name: controller.JCasC.authorizationStrategy, value: legacy}}]");
    assert_eq!(codes(&load(one(&application("ci", &parameter)))), ["incomplete-source"]);

    let named = |user| config_map("ci, name: casc", &[("a.yaml", &granting(user))]);
    failure(several(&[("base.yaml", &named("bob")), ("overlay.yaml", &named("amy"))]), "merge-conflict", "`a.yaml`");
}

#[test]
fn a_file_that_is_set_aside_is_not_applied() {
    for name in ["a.yaml.bak", ".old.yaml"] {
        let source = one(&config_map("ci", &[("a.yaml", &granting("amy")), (name, &granting("bob"))]));
        assert_eq!((builds(source.clone(), "bob", "a"), codes(&load(source))), (false, vec!["skipped-file"]), "{name}");
    }
    for name in ["old.yaml.disabled", "example.txt"] {
        let files = [("tools.yaml", "tool: {git: {}}"), (name, "jenkins: {authorizationStrategy: unsecured}")];
        failure(several(&files), "invalid-configuration", "no `jenkins.authorizationStrategy`");
    }
    let script = config_map("ci", &[("a.yaml", LEGACY), ("init.groovy", "j.setAuthorizationStrategy(s)")]);
    assert_eq!(codes(&load(one(&script))), ["incomplete-source"]);
}

#[test]
fn an_embedded_document_that_changes_grants_is_reported() {
    let embedding = |rest| load(one(&format!("{}x-jenkins-authz: {{version: 1, {rest}}}", granting("amy"))));
    for rest in ["entries: [{user: bob, permissions: [Job/Build]}]", "permissions: {disable: [Job/Build]}"] {
        assert_eq!(codes(&embedding(rest)), ["not-in-jenkins"], "{rest}");
    }
    assert_eq!(embedding("groups: {devs: [amy]}, triggerRestrictions: []").warnings, []);
}

#[test]
fn a_root_folder_holds_for_its_own_file() {
    let closed = format!("{}items: {CLOSED_ITEM}", granting("amy"));
    let source = several(&[("a.yaml", &closed), ("b.yaml", "root: /team\nitems: [{kind: folder, name: b}]")]);
    assert!(!builds(source.clone(), "amy", "a"));
    assert!(load(source).document.items.get("team/b").is_some());
}

#[test]
fn jcasc_replaces_the_built_in_nodes_properties() {
    let home = "<hudson><nodeProperties><org.jenkinsci.plugins.matrixauth.AuthorizationMatrixNodeProperty>\
        <permission>USER:hudson.model.Computer.Build:bob</permission>\
        </org.jenkinsci.plugins.matrixauth.AuthorizationMatrixNodeProperty></nodeProperties></hudson>";
    for (rest, is_kept) in [("", true), ("  nodeProperties: []", false)] {
        let reading = load(several(&[("config.xml", home), ("a.yaml", &(granting("amy") + rest))]));
        assert_eq!(reading.document.agents.get("").is_some(), is_kept);
    }
}

#[test]
fn a_restriction_that_is_misplaced_or_misspelt_is_not_lost() {
    for (rest, advice) in [
        ("  jobs: []", "belongs at the root"),
        ("  nodes: [permanent: {name: n, nodeProperty: []}]", "did you mean `nodeProperties`"),
        ("  nodeProperties: [authorisationMatrix: {}]", "did you mean `authorizationMatrix`"),
        ("items: [freestyle: {name: a, property: []}]", "did you mean `properties`"),
    ] {
        failure(one(&(granting("amy") + rest)), "invalid-configuration", advice);
    }
    let cloud = "  clouds: [docker: {templates: [nodeProperties: [authorizationMatrix: {}]]}]";
    assert_eq!(codes(&load(one(&(granting("amy") + cloud)))), ["not-modelled"]);
}

#[test]
fn a_pattern_that_jenkins_respells_matches_nothing() {
    let role =
        |pattern| format!("items: [{{name: r, pattern: {pattern}, permissions: [Job/Build], entries: [user: amy]}}]");
    assert_eq!(
        ["2.10", "'2.10'"].map(|pattern| builds(one(&with_roles(&role(pattern))), "amy", "2.10")),
        [false, true]
    );
}
