use serde_json::json;

use super::*;

pub const MATRIX: &str = include_str!("fixtures/matrix.xml");
const ROLES: &str = include_str!("fixtures/roles.xml");
pub const JOB: &str = include_str!("fixtures/job.xml");
const FOLDER: &str = "<com.cloudbees.hudson.plugins.folder.Folder/>";
const MULTIBRANCH: &str = "<org.jenkinsci.plugins.workflow.multibranch.WorkflowMultiBranchProject/>";

fn home(files: &[(&str, &str)]) -> Source {
    several(&[&[("config.xml", MATRIX)], files].concat())
}

#[test]
fn reads_a_matrix_with_inline_agents_and_views() {
    let expected = json!({
        "version": 1,
        "strategy": "projectMatrix",
        "caseSensitive": {"groups": true},
        "entries": [
            {"user": "zoë", "permissions": ["Overall/Read", "Job/Read"]},
            {"either": "r&d:leads", "permissions": ["Overall/Administer"]},
        ],
        "agents": {"linux": {"inheritance": "none", "entries": [{"group": "ops", "permissions": ["Agent/Build"]}]}},
        "realm": {"kind": "ldap"},
        "views": {"live": {"items": ["deploy"]}},
    });
    assert_eq!(clean(one(MATRIX)), expected);
    let rows = load(one(MATRIX)).document.entries;
    assert!(pointed_at(MATRIX, &rows[0].permissions[1].at).starts_with("USER:hudson.model.Item.Read:"));
    assert_eq!(load(one(&MATRIX.replace("zoë", "&#xd83d;&#56832;"))).document.entries[0].sid.name, "😀");
}

#[test]
fn reads_roles_and_templates() {
    let role =
        json!({"name": "café", "pattern": "(?<!x)café.*", "templateName": "viewer", "entries": [{"user": "zoë"}]});
    let document = clean(one(ROLES));
    assert_eq!((&document["roles"]["items"], &document["roleBasedNaming"]), (&json!([role]), &json!(true)));
    assert_eq!(document["roles"]["global"][0]["entries"], json!([{"either": "authenticated"}]));
    let pattern = load(one(ROLES)).document.roles.items.remove(0).pattern.unwrap();
    assert!(pointed_at(ROLES, &pattern.at).starts_with("(?&lt;!x)"));
    failure(one(&ROLES.replace("\"USER\"", "\"user\"")), "invalid-configuration", "a sid's type");
    failure(one(&ROLES.replace("pattern=\"(?", "p=\"(?")), "invalid-configuration", "needs the attribute `pattern`");
}

#[test]
fn a_repeated_role_adds_its_sids_and_a_repeated_map_replaces() {
    let again = "<role name='café' pattern='.*'><assignedSIDs><sid>b</sid></assignedSIDs><permissions/></role>";
    let end = "</roleMap>\n  </auth";
    let reading = load(one(&ROLES.replace(end, &format!("{again}{end}"))));
    let roles = &reading.document.roles.items;
    assert_eq!((roles.len(), roles[0].pattern_text(), roles[0].entries.len()), (1, "(?<!x)café.*", 2));
    assert_eq!(codes(&reading), ["jenkins-ignores"; 2]);
    let reading = load(one(&ROLES.replace(end, &format!("</roleMap><roleMap type='globalRoles'>{end}"))));
    assert_eq!((reading.document.roles.global.len(), codes(&reading)), (0, vec!["jenkins-ignores"]));
}

#[test]
fn an_open_jenkins_is_never_silent() {
    for text in ["<hudson/>".to_owned(), MATRIX.replace("<useSecurity>true", "<useSecurity>false")] {
        let reading = load(one(&text));
        assert_eq!((codes(&reading), &json(&reading)["strategy"]), (vec!["assumed-strategy"], &json!("unsecured")));
    }
    failure(one(&MATRIX.replace("<useSecurity>true", "<useSecurity>yes")), "invalid-configuration", "`useSecurity`");
    failure(one("<hudson><authorizationStrategy/></hudson>"), "invalid-configuration", "`class`");
    failure(
        one(&MATRIX.replace("hudson.security.Project", "example.Project")),
        "unsupported-strategy",
        "example.Project",
    );
}

#[test]
fn malformed_xml_is_an_error() {
    let cut = &MATRIX[..MATRIX.find("<authorizationStrategy").unwrap()];
    for text in
        [cut, "<hudson/><hudson/>", "<hudson/>text", "<hudson a=b/>", "<hudson>a & b</hudson>", "<hudson><a></hudson>"]
    {
        failure(one(text), "syntax-error", "not valid XML");
    }
}

#[test]
fn no_entity_of_a_dtd_is_resolved() {
    let text = MATRIX
        .replace("<hudson>", "<!DOCTYPE hudson [<!ENTITY who 'anonymous'><!ENTITY file SYSTEM 'who.txt'>]><hudson>");
    assert_eq!(clean(one(&text)), clean(one(MATRIX)));
    for entity in ["&who;", "&file;"] {
        failure(one(&text.replace("zoë", entity)), "syntax-error", "never resolved");
    }
}

#[test]
fn reads_a_home_wherever_it_is_rooted() {
    let files = [
        ("backup\\config.xml", MATRIX),
        ("backup\\jobs\\jobs\\config.xml", FOLDER),
        ("./backup/jobs/jobs/jobs/deploy/config.xml", JOB),
        ("backup/jobs/other/config.xml", "<example.CustomJob/>"),
        ("backup/jobs/other/configurations/axis-os/linux/config.xml", "not read"),
        ("backup/jobs/other/workspace/jenkins.yaml", LEGACY),
        ("backup/nodes/mac/config.xml", "<slave><name>mac</name></slave>"),
        ("backup/users/zoe/config.xml", "<user/>"),
        ("backup/credentials.xml", "not read"),
    ];
    let document = clean(several(&files));
    let rows = json!([{"either": "ops", "permissions": ["Job/Build"]}]);
    let job = json!({"kind": "job", "type": "freestyle", "disabled": true, "inheritance": "none", "entries": rows});
    assert_eq!(document["items"], json!({"jobs": {"kind": "folder"}, "jobs/deploy": job, "other": {"type": "other"}}));
    assert_eq!((&document["agents"]["mac"], &document["views"]["live"]["items"]), (&json!({}), &json!([])));
    let at = load(several(&files)).document.items.get("jobs").unwrap().at.clone().unwrap();
    assert_eq!(at.file.as_deref(), Some("backup\\jobs\\jobs\\config.xml"));
}

#[test]
fn branches_get_their_names_back() {
    let property = "org.jenkinsci.plugins.workflow.multibranch.BranchJobProperty";
    let head = "<branch><head><name>fix/100%</name></head></branch>";
    let branch = format!("<flow-definition><properties><{property}>{head}</{property}></properties></flow-definition>");
    let reading = load(home(&[
        ("jobs/org/config.xml", "<jenkins.branch.OrganizationFolder/>"),
        ("jobs/org/jobs/my-app.1a2b3c/config.xml", MULTIBRANCH),
        ("jobs/org/jobs/my-app.1a2b3c/name-utf8.txt", "my_app\n"),
        ("jobs/org/jobs/my-app.1a2b3c/branches/main/config.xml", "<flow-definition/>"),
        ("jobs/org/jobs/my-app.1a2b3c/branches/fix-100.4d5e6f/config.xml", &branch),
    ]));
    let names: Vec<&str> = reading.document.items.names().names().collect();
    assert_eq!(names, ["org", "org/my_app", "org/my_app/fix%2F100%25", "org/my_app/main"]);
    assert_eq!(reading.warnings, []);
}

#[test]
fn a_job_that_cannot_be_read_is_never_skipped() {
    for (text, code) in [(&JOB[..200], "syntax-error"), ("", "syntax-error"), ("<html></html>", "unsupported-format")] {
        let error = failure(home(&[("jobs/a/config.xml", text)]), code, "");
        assert_eq!(error.location.as_ref().unwrap().file.as_deref(), Some("jobs/a/config.xml"));
    }
    assert_eq!(codes(&load(home(&[("jobs/a/jobs/b/config.xml", JOB)]))), ["incomplete-items"]);
}

#[test]
fn a_matrix_that_jenkins_cannot_load_grants_nothing() {
    let late =
        JOB.replace("<blocksInheritance>", "<permission>hudson.model.Item.Read:a</permission><blocksInheritance>");
    let reading = load(home(&[("jobs/a/config.xml", &late)]));
    let job = &json(&reading)["items"]["a"];
    assert_eq!(
        (&job["inheritance"], &job["entries"], codes(&reading)),
        (&json!("none"), &json!([]), vec!["jenkins-ignores"])
    );
}

#[test]
fn each_matrix_plugin_ignores_the_others_properties() {
    let azure = JOB.replace("hudson.security.", "com.microsoft.jenkins.azuread.AzureAd");
    let root = MATRIX.replace("hudson.security.Project", "com.microsoft.jenkins.azuread.AzureAd");
    for (root, with_matrix) in [(MATRIX, "plain"), (&root, "azure")] {
        let reading =
            load(several(&[("config.xml", root), ("jobs/plain/config.xml", JOB), ("jobs/azure/config.xml", &azure)]));
        let found = reading.document.items.iter().filter(|(_, item)| item.entries.is_some()).map(|(name, _)| name);
        assert_eq!(found.collect::<Vec<_>>(), [with_matrix]);
    }
}
