//! `grant`, `revoke`, `fix` and `migrate`, and the edits that hints and findings carry.

use jenkins_authz::diagnostic::{Code, Result};
use jenkins_authz::document::{Sid, SidKind};
use jenkins_authz::engine::{Access, Resource, Subject};
use jenkins_authz::rewrite::{GrantRequest, Rewrite};

use super::{Opened, hunks, text_of};

const ROLES: &str = "jenkins:
  authorizationStrategy:
    roleBased:
      roles:
        global:
          - name: admin
            permissions: [Overall/Administer]
            entries:
              - user: root
          - name: door
            permissions: [Overall/Read]
            entries:
              - group: devs
        items:
          - name: wide
            pattern: .*
            permissions: [Job/Read, Job/Build]
            entries:
              - user: al
              - group: devs
";
const MATRIX: &str = "jenkins:\n  authorizationStrategy:\n    projectMatrix:\n      permissions:\n        - USER:Overall/Administer:root\n";

fn user(name: &str) -> Sid {
    Sid::new(SidKind::User, name)
}

fn grant(opened: &Opened, name: &str, item: &str, allow_wider: bool) -> Result<Rewrite> {
    let (sid, resource) = (&user(name), Resource::Item(item));
    opened.rewriter().grant(GrantRequest { sid, permissions: &["Job/Build"], resource, within: false, allow_wider })
}

fn access(opened: &Opened, name: &str, permission: &str, item: &str) -> Access {
    opened.policy.access(Subject::user(name), permission, Resource::Item(item)).unwrap()
}

#[test]
fn a_grant_reuses_only_the_role_that_gives_no_more() {
    let opened = Opened::text(ROLES);
    let rewrite = grant(&opened, "bo", "a.b/app", false).unwrap();
    insta::assert_snapshot!(hunks(&rewrite));
    let after = opened.after(&rewrite);
    assert_eq!(access(&after, "bo", "Job/Build", "a.b/app"), Access::Allowed);
    for other in ["aXb/app", "a.b/app2", "a.b/other"] {
        assert_eq!(access(&after, "bo", "Job/Read", other), Access::Hidden, "{other}");
    }
    assert_eq!(access(&after, "bo", "Job/Build", "a.b"), Access::Forbidden);
    assert!(grant(&after, "bo", "a.b/app", false).unwrap().files.is_empty());
    assert_eq!(hunks(&grant(&after, "cy", "a.b/app", false).unwrap()).matches("\n+").count(), 3);
}

#[test]
fn a_grant_that_would_open_every_job_has_to_be_asked_for() {
    let opened = Opened::text(MATRIX);
    assert_eq!(grant(&opened, "bo", "app", false).unwrap_err().code, Code::WiderThanAsked);
    let rewrite = grant(&opened, "bo", "app", true).unwrap();
    assert!(
        text_of(&rewrite)
            .ends_with("- USER:Overall/Read:bo\n        - USER:Job/Read:bo\n        - USER:Job/Build:bo\n")
    );
    assert_eq!(rewrite.notes.len(), 2);
}

#[test]
fn a_grant_says_when_its_answer_rests_on_a_default() {
    let rewrite =
        grant(&Opened::text(&ROLES.replace("user: root", "user: ${ADMIN:-root}")), "root", "app", false).unwrap();
    assert!(
        rewrite.files.is_empty() && rewrite.notes.iter().any(|note| note.contains("`ADMIN`")),
        "{:?}",
        rewrite.notes
    );
}

#[test]
fn a_group_that_the_realm_cannot_have_is_no_other_administrator() {
    let text = format!("{MATRIX}        - GROUP:Overall/Administer:ops\n  securityRealm: {{ local: {{}} }}\n");
    let error = Opened::text(&text).rewriter().revoke(&user("root"), None, Resource::Root).unwrap_err();
    assert_eq!(error.code, Code::LastAdministrator);
}

#[test]
fn revoking_in_one_place_leaves_the_rest_and_everyone_else() {
    let opened = Opened::text(&ROLES.replace("- group: devs\n        items", "- group: authenticated\n        items"));
    let rewrite = opened.rewriter().revoke(&user("al"), Some("Job/Build"), Resource::Item("prod")).unwrap();
    let after = opened.after(&rewrite);
    assert_eq!(access(&after, "al", "Job/Build", "prod/deploy"), Access::Forbidden);
    assert_eq!(access(&after, "al", "Job/Read", "prod/deploy"), Access::Allowed);
    assert_eq!(access(&after, "al", "Job/Build", "production"), Access::Allowed);
    assert!(rewrite.diff.changes.iter().all(|change| change.sid == Some(user("al"))));
}

#[test]
fn offboarding_covers_every_file_and_says_what_is_kept() {
    let strategy = "<hudson><authorizationStrategy class=\"hudson.security.ProjectMatrixAuthorizationStrategy\">
<permission>USER:hudson.model.Hudson.Administer:root</permission>
<permission>GROUP:hudson.model.Hudson.Read:authenticated</permission>
<permission>hudson.model.Item.Read:AL</permission>
</authorizationStrategy></hudson>";
    let job = "<project><properties><hudson.security.AuthorizationMatrixProperty>
<permission>USER:hudson.model.Item.Build:al</permission>
<permission>GROUP:hudson.model.Item.Build:al</permission>
</hudson.security.AuthorizationMatrixProperty></properties></project>";
    let opened = Opened::files(&[("config.xml", strategy), ("jobs/app/config.xml", job)]);
    let rewrite = opened.rewriter().revoke(&user("al"), None, Resource::Root).unwrap();
    let removed: Vec<_> =
        hunks(&rewrite).lines().filter_map(|line| line.strip_prefix('-').map(str::to_owned)).collect();
    assert_eq!(
        removed,
        [
            "<permission>hudson.model.Item.Read:AL</permission>",
            "<permission>USER:hudson.model.Item.Build:al</permission>"
        ]
    );
    assert_eq!(rewrite.notes[0], "user `al` keeps `Overall/Read` through group `authenticated`, in the global matrix");
    for permission in [None, Some("Overall/Administer")] {
        let error = opened.rewriter().revoke(&user("root"), permission, Resource::Root).unwrap_err();
        assert_eq!(error.code, Code::LastAdministrator);
    }
    let error = opened.rewriter().revoke(&user("root"), Some("Job/Build"), Resource::Root).unwrap_err();
    assert_eq!(error.code, Code::InvalidEdit);
}

#[test]
fn a_row_whose_type_is_fixed_gets_its_other_fixes_in_the_same_run() {
    let opened = Opened::text(
        "<hudson>
  <authorizationStrategy class=\"hudson.security.GlobalMatrixAuthorizationStrategy\">
    <permission>hudson.model.Hudson.Administer:root</permission>
    <permission>hudson.model.Hudson.RunScripts:root</permission>
  </authorizationStrategy>
  <securityRealm class=\"hudson.security.HudsonPrivateSecurityRealm\"/>
</hudson>",
    );
    let fixed = opened.rewriter().fix(&[], true).unwrap().policy.unwrap();
    let rows = serde_json::to_value(&fixed.document().entries).unwrap();
    assert_eq!(rows, serde_json::json!([{ "user": "root", "permissions": ["Overall/Administer"] }]));
}

#[test]
fn fixes_settle_in_one_run_and_only_unsafe_ones_change_answers() {
    let text = "jenkins:
  authorizationStrategy:
    roleStrategy:
      roles:
        global:
          - Name: admin
            permissions: [Overall/Administer, Overall/RunScripts]
            assignments:
              - root # keep
          - name: door
            permissions: [Overall/Read]
            assignments: [authenticated]
        items:
          - name: dev
            pattern: '\"dev-*, qa-*\"'
            permissions: [Job/Read, Job/Biuld]
            entries: [group: devs]
";
    let opened = Opened::text(text);
    let safe = opened.rewriter().fix(&[], false).unwrap();
    assert!(safe.diff.complete && safe.diff.changes.is_empty());
    let after = opened.after(&safe);
    assert!(
        after
            .policy
            .lint(&[])
            .iter()
            .all(|finding| ![Code::JenkinsRejects, Code::ObsoletePermission].contains(&finding.code))
    );
    assert!(after.rewriter().fix(&[], false).unwrap().files.is_empty());

    let all = opened.rewriter().fix(&[], true).unwrap();
    insta::assert_snapshot!(text_of(&all));
    assert!(!all.diff.changes.is_empty());
    assert!(opened.after(&all).rewriter().fix(&[], true).unwrap().files.is_empty());

    let findings = opened.policy.lint(&[]);
    let fixes: Vec<_> = opened.policy.findings(&[]).iter().map(|finding| finding.fix()).collect();
    assert!(fixes.iter().flatten().count() >= 6);
    for (finding, fix) in findings.iter().zip(fixes) {
        let Some(fix) = fix else { continue };
        let rewrite =
            opened.rewriter().rewrite(fix.edits).unwrap_or_else(|error| panic!("{}: {error}", finding.message));
        assert!(!rewrite.files.is_empty() && (!fix.safe || rewrite.diff.changes.is_empty()), "{}", finding.message);
    }
}

#[test]
fn each_hint_carries_edits_that_lift_the_refusal() {
    let opened = Opened::text(&ROLES.replace("pattern: .*", "pattern: Team(/.*)?"));
    let explanation = opened.policy.explain(Subject::user("al"), "Job/Build", Resource::Item("team/app")).unwrap();
    assert!(explanation.remedies.len() > 1);
    for remedy in &explanation.remedies {
        let after = opened.after(&opened.rewriter().rewrite(remedy.edits()).unwrap());
        assert_eq!(access(&after, "al", "Job/Build", "team/app"), Access::Allowed, "{remedy:?}");
    }
}

#[test]
fn a_matrix_becomes_few_roles() {
    let text = "version: 1
strategy: projectMatrix
entries:
  - { user: root, permissions: [Overall/Administer, Job/Read] }
  - { group: web, permissions: [Overall/Read] }
  - { group: pay, permissions: [Overall/Read] }
items:
  web: { kind: folder, entries: [{ group: web, permissions: [Job/Read, Job/Build] }] }
  web/secret: { inheritance: global }
  pay: { kind: folder, entries: [{ group: pay, permissions: [Job/Read, Job/Configure] }] }
";
    let migration = Opened::text(text).policy.migrate_to_roles().unwrap();
    assert!(migration.diff.complete && migration.diff.changes.is_empty(), "{:?}", migration.diff);
    insta::assert_snapshot!(migration.jcasc);
    let blocked = Opened::text(&text.replace("inheritance: global", "inheritance: none"));
    assert!(!blocked.policy.migrate_to_roles().unwrap().diff.changes.is_empty());
}

#[test]
fn job_create_under_role_based_naming_is_taken_only_from_a_role_that_matches() {
    let text = ROLES.replace("pattern: .*", "pattern: web.*").replace("Job/Build", "Job/Create");
    let opened = Opened::text(&format!("{text}  projectNamingStrategy:\n    roleBased: {{}}\n"));
    let revoke = |item| opened.rewriter().revoke(&user("al"), Some("Job/Create"), Resource::Item(item)).unwrap();
    assert_eq!((revoke("pay").files.len(), revoke("web").files.len()), (0, 1));
    let again = opened.after(&revoke("web")).rewriter().revoke(&user("al"), Some("Job/Create"), Resource::Item("web"));
    assert!(again.unwrap().files.is_empty());
}

#[test]
fn no_grant_is_made_where_an_entry_would_reach_a_namesake() {
    let opened = Opened::text("version: 1\nstrategy: folderBased\n");
    assert_eq!(grant(&opened, "al", "team/app", true).unwrap_err().code, Code::InvalidEdit);
}
