//! The wording of explanations. Review changes with `cargo insta review`, or rewrite them with `INSTA_UPDATE=always`.

use std::fmt::Write;

use jenkins_authz::engine::{Explanation, Resource, Subject};

use crate::support::from_text;

pub fn render(explanation: &Explanation) -> String {
    let mut text = format!("{}\n", explanation.summary);
    for step in &explanation.steps {
        let line = step.location.as_ref().map(|at| format!(" (line {})", at.line)).unwrap_or_default();
        writeln!(text, "  {}: {}{line}", step.kind, step.message).unwrap();
    }
    explanation.hints.iter().for_each(|hint| writeln!(text, "  hint: {hint}").unwrap());
    explanation.warnings.iter().for_each(|warning| writeln!(text, "  {}: {}", warning.code, warning.message).unwrap());
    text
}

/// Each query is `user[+group…] permission [item | agent:name | view:name]`.
fn explain_all(policy: &str, queries: &[&str]) -> String {
    let policy = from_text(policy);
    let explain = |query: &&str| {
        let words: Vec<&str> = query.split(' ').collect();
        let names: Vec<&str> = words[0].split('+').collect();
        let resource = words.get(2).map_or(Resource::Root, |word| match word.split_once(':') {
            Some(("agent", name)) => Resource::Agent(name),
            Some((_, name)) => Resource::View(name),
            None => Resource::Item(word),
        });
        let explanation =
            policy.explain(Subject::User { name: names[0], groups: &names[1..] }, words[1], resource).unwrap();
        format!("> {query}\n{}", render(&explanation))
    };
    queries.iter().map(explain).collect::<Vec<_>>().join("\n")
}

const ROLES: &str = "version: 1
strategy: roleBased
caseSensitive: { users: true }
permissionTemplates:
  - { name: builder, permissions: [Job/Read, Job/Build] }
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [group: admins] }
    - { name: staff, permissions: [Overall/Read], entries: [group: authenticated] }
  items:
    - { name: bar-devs, pattern: '^foo/bar.*', permissions: [Job/Read, Job/Build], entries: [user: dev1] }
    - name: web
      pattern: web(/.*)?
      templateName: builder
      permissions: [Job/Cancel]
      entries: [group: web, user: Carol, group: dave]
    - { name: auditors, pattern: '.*', permissions: [Job/Read, Job/ExtendedRead, Job/Wokspace], entries: [user: ada] }
    - { name: '@Folder', pattern: 'lab.*', permissions: [Job/Read], entries: [user: finn] }
    - { name: slow, pattern: '(?=a)(a*)*\\1b', permissions: [Job/Read], entries: [user: sam] }
  agents:
    - { name: gpu, pattern: 'gpu-.*', permissions: [Agent/Disconnect], entries: [group: web] }
views:
  mine: { items: [web/shop] }
";

#[test]
fn a_role_behind_an_unreadable_folder_names_the_folder() {
    let policy = from_text(ROLES);
    for permission in ["Job/Read", "Job/Build"] {
        let explanation = policy.explain(Subject::user("dev1"), permission, Resource::Item("foo/bar/baz")).unwrap();
        assert_eq!(
            explanation.summary,
            "`dev1` cannot see `foo/bar/baz`: role `bar-devs` matches it, but `dev1` lacks Job/Read on the folder `foo`"
        );
    }
}

#[test]
fn roles_that_allow() {
    insta::assert_snapshot!(explain_all(
        ROLES,
        &[
            "wes+web Job/Build web/shop",
            "wes+web Job/Discover web/shop",
            "root+Admins Job/Build web",
            "wes+web Agent/Connect agent:gpu-1",
            "wes+web View/Read view:mine"
        ]
    ));
}

#[test]
fn roles_that_nearly_allow() {
    insta::assert_snapshot!(explain_all(
        ROLES,
        &[
            "dev1 Job/Read foo/bar/baz",
            "wes+web Job/Read Web",
            "wes+web Job/Cancel web/shop",
            "carol Job/Read web",
            "dave Job/Read web",
            "ada Job/ExtendedRead web",
            "ada Job/Workspace web",
            "ada Job/Build web",
            "finn Job/Read lab",
            "root+admins Job/WipeOut web",
            "anonymous Overall/Read",
            "sam Job/Read aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa",
        ]
    ));
}

#[test]
fn matrices() {
    let policy = "version: 1
strategy: projectMatrix
entries:
  - { group: admins, permissions: [Overall/Administer] }
  - { group: devs, permissions: [Overall/Read, Job/Read, Job/Build] }
  - { user: guest, permissions: [Overall/Read, Job/Discover] }
items:
  team:
    entries: [{ user: lee, permissions: [Job/Configure, Agent/Build] }]
  team/app:
    entries: [{ user: guest, permissions: [Job/Read] }]
  team/own:
    inheritance: global
  vault:
    inheritance: none
    entries: [{ group: security, permissions: [Job/Read] }]
  vault/rotate: {}
";
    insta::assert_snapshot!(explain_all(
        policy,
        &[
            "lee+devs Job/Configure team/app",
            "root+admins Job/Build vault/rotate",
            "lee+devs Job/Build vault/rotate",
            "lee+devs Job/Configure team/own",
            "lee+devs Agent/Build team",
            "guest Job/Read team/app",
            "lee Job/Configure team",
        ]
    ));
}

#[test]
fn simple_strategies() {
    let logged_in = explain_all(
        "{ version: 1, strategy: loggedInUsersCanDoAnything }",
        &["al Job/Build app", "anonymous Job/Read app", "anonymous Job/Build app"],
    );
    let legacy = explain_all("{ version: 1, strategy: legacy }", &["al+Admin Job/Build app"]);
    insta::assert_snapshot!([logged_in, legacy, explain_all("version: 1", &["al Overall/Read"])].join("\n"));
}
