//! Groovy scripts that Jenkins runs when it starts.

use serde_json::json;

use super::*;

const IMPORTS: &str = "import jenkins.model.*\nimport hudson.model.*\nimport hudson.security.*\n";

fn with_scripts(scripts: &[(&str, &str)]) -> Reading {
    let texts: Vec<String> = scripts.iter().map(|(_, script)| [IMPORTS, script].concat()).collect();
    let files = scripts.iter().zip(&texts).map(|((name, _), text)| (*name, text.as_str()));
    load(several(&files.chain([("jenkins.yaml", LEGACY)]).collect::<Vec<_>>()))
}

#[test]
fn a_literal_script_replaces_what_jcasc_set() {
    let reading = with_scripts(&[(
        "init.groovy.d/security.groovy",
        "def strategy = new GlobalMatrixAuthorizationStrategy()
         strategy.add(Jenkins.ADMINISTER, 'root')
         strategy.add Item.BUILD, PermissionEntry.group(\"devs\")
         // strategy.add(Jenkins.ADMINISTER, 'anonymous')
         Jenkins.instance.authorizationStrategy = strategy
         Jenkins.get().save()",
    )]);
    let rows = json!([{"either": "root", "permissions": ["Overall/Administer"]}, {"group": "devs", "permissions": ["Job/Build"]}]);
    assert_eq!(json(&reading), json!({"version": 1, "strategy": "globalMatrix", "entries": rows}));
    assert_eq!(codes(&reading), ["jenkins-ignores"]);
}

#[test]
fn scripts_run_in_jenkins_order_and_a_strategy_that_is_never_set_does_not_count() {
    let setting = |allows: bool| {
        format!(
            "def s = new FullControlOnceLoggedInAuthorizationStrategy()\ns.setAllowAnonymousRead({allows})\nJenkins.get().setAuthorizationStrategy(s)"
        )
    };
    let unset = "def s = new GlobalMatrixAuthorizationStrategy()\ns.add(Jenkins.ADMINISTER, 'x')";
    let reading = with_scripts(&[
        ("init.groovy.d/b.groovy", &setting(false)),
        ("init.groovy.d/a.groovy", &setting(true)),
        ("init.groovy.d/c.groovy", unset),
        ("init.groovy", &setting(true)),
    ]);
    assert_eq!(
        json(&reading),
        json!({"version": 1, "strategy": "loggedInUsersCanDoAnything", "allowAnonymousRead": false})
    );
}

#[test]
fn any_other_script_that_touches_authorization_is_a_gap() {
    let set = "Jenkins.get().setAuthorizationStrategy(s)";
    let new = "def s = new GlobalMatrixAuthorizationStrategy()";
    for script in [
        format!("{new}\n['a'].each {{ s.add(Jenkins.READ, it) }}\n{set}"),
        format!("{new}\nif (ready) {{ {set} }}"),
        format!("if (done) return\n{new}\n{set}"),
        format!("{new}\nhelper(s)\n{set}"),
        format!("{new}\ns.add(Jenkins.READ, \"${{prefix}}-devs\")\n{set}"),
        "Jenkins.get().disableSecurity()".to_owned(),
    ] {
        let reading = with_scripts(&[("init.groovy.d/a.groovy", &script)]);
        assert_eq!(
            (codes(&reading), &json(&reading)["strategy"]),
            (vec!["incomplete-source"], &json!("legacy")),
            "{script}"
        );
    }
    assert_eq!(with_scripts(&[("init.groovy.d/a.groovy", "Jenkins.get().setNumExecutors(0)")]).warnings, []);
}

#[test]
fn a_name_from_the_environment_is_a_variable() {
    let script = format!(
        "{IMPORTS}def s = new GlobalMatrixAuthorizationStrategy()\ns.add(Jenkins.ADMINISTER, System.getenv('BOSS'))\nJenkins.get().setAuthorizationStrategy(s)"
    );
    let name = |variables| json(&with_variables(one(&script), variables).unwrap())["entries"][0]["either"].clone();
    assert_eq!([name(&[]), name(&[("BOSS", "amy")])], ["${BOSS}", "amy"]);
}

#[test]
fn a_job_dsl_file_is_read_where_jcasc_names_it() {
    let jcasc = "jenkins: {authorizationStrategy: projectMatrix}\njobs: [file: /var/jenkins_home/dsl/seed.groovy]";
    let script = "folder('Team')\njob('team/app') { authorization { blocksInheritance() } }";
    let reading = load(several(&[("jenkins.yaml", jcasc), ("dsl/seed.groovy", script)]));
    assert_eq!((&json(&reading)["items"]["Team/app"]["inheritance"], codes(&reading)), (&json!("none"), vec![]));
    assert_eq!(codes(&load(one(jcasc))), ["incomplete-items"]);
}

#[test]
fn every_kind_of_line_end_ends_a_comment_and_a_statement() {
    let script =
        format!("{IMPORTS}// open it up\nJenkins.get().setAuthorizationStrategy(AuthorizationStrategy.UNSECURED)");
    for end in ["\n", "\r\n", "\r"] {
        let reading = load(several(&[("jenkins.yaml", LEGACY), ("init.groovy", &script.replace('\n', end))]));
        assert_eq!(json(&reading)["strategy"], "unsecured", "{end:?}");
    }
}
