//! What the new text looks like in each format, and what is refused.

use jenkins_authz::diagnostic::Code;
use jenkins_authz::read::{Content, Source};
use serde_json::{Value, json};

use super::{Opened, hunks, text_of};

fn assign(name: &str) -> Value {
    json!([{ "op": "assignRole", "type": "global", "name": "dev", "sid": { "group": name } }])
}

fn roles(list: &str) -> String {
    format!(
        "jenkins:\n  authorizationStrategy:\n    roleBased:\n      roles:\n        global:\n{list}  systemMessage: s3cret\n"
    )
}

#[test]
fn new_yaml_follows_its_neighbours() {
    for (before, after) in [
        (
            "entries:\n          - user: \"al\" # lead\n",
            "entries:\n          - user: \"al\" # lead\n          - group: \"qa\"\n",
        ),
        ("entries:\n              -   user: al\n", "entries:\n              -   user: al\n              - group: qa\n"),
        ("entries: [{user: 'al'}]\n", "entries: [{user: 'al'}, {group: 'qa'}]\n"),
        ("entries: [user: al]\n", "entries: [user: al, { group: qa }]\n"),
        ("entries: [] # none yet\n", "entries: # none yet\n          - group: qa\n"),
        ("entries:\n", "entries:\n          - group: qa\n"),
        (
            "assignments:\n          - ${ADMIN:-root}\n",
            "entries:\n          - either: ${ADMIN:-root}\n          - group: qa\n",
        ),
        ("assignments: [al, bo]\n", "entries: [{ either: al }, { either: bo }, { group: qa }]\n"),
    ] {
        let role = |entries: &str| roles(&format!("        - name: dev\n          {entries}"));
        let rewrite =
            Opened::text(&role(before)).rewrite(assign("qa")).unwrap_or_else(|error| panic!("{before}{error}"));
        assert_eq!(text_of(&rewrite), role(after));
        assert!(!hunks(&rewrite).contains("s3cret"));
    }
}

#[test]
fn a_name_that_looks_like_a_reference_stays_a_name() {
    let text = roles("        - name: dev\n          entries:\n          - user: al\n");
    let rewrite = Opened::text(&text).rewrite(assign("${HOME}")).unwrap();
    assert!(text_of(&rewrite).contains("- group: '^${HOME}'\n"));
    let inner: String = text.lines().map(|line| format!("        {line}\n")).collect();
    let helm = Opened::text(&format!("controller:\n  JCasC:\n    configScripts:\n      a: |\n{inner}"));
    assert_eq!(helm.rewrite(assign("{{ .Values.x }}")).unwrap_err().code, Code::CannotRewrite);
}

#[test]
fn what_is_shared_or_comes_from_a_variable_is_refused() {
    let unassign = json!([{ "op": "unassignRole", "type": "global", "name": "dev", "sid": { "user": "al" } }]);
    for (list, edits, line) in [
        ("        - name: dev\n          entries:\n          - user: ${WHO:-al}\n", unassign.clone(), 8),
        (
            "        - name: a\n          entries: &all\n          - user: al\n        - name: dev\n          entries: *all\n",
            unassign.clone(),
            8,
        ),
        (
            "        - name: dev\n          entries: &all\n          - user: al\n        - name: a\n          entries: *all\n",
            assign("qa"),
            6,
        ),
        (
            "        - name: dev\n          entries:\n          - user: &al al\n          description: *al\n",
            unassign,
            8,
        ),
    ] {
        let error = Opened::text(&roles(list)).rewrite(edits).unwrap_err();
        assert_eq!((error.code, error.location.as_ref().unwrap().line), (Code::CannotRewrite, line), "{list}{error}");
    }
}

#[test]
fn a_result_that_does_something_else_is_not_offered() {
    // Jenkins drops the second role of a name, until the first is gone.
    let twice = roles("        - name: dev\n        - name: dev\n          permissions: [Overall/Administer]\n");
    let error =
        Opened::text(&twice).rewrite(json!([{ "op": "removeRole", "type": "global", "name": "dev" }])).unwrap_err();
    assert_eq!(error.code, Code::UnprovedEdit);
}

#[test]
fn a_line_that_has_other_settings_is_not_shown() {
    let text = r#"{"jenkins": {"systemMessage": "s3cret", "authorizationStrategy": {"roleBased": {"roles": {"global": [{"name": "dev"}]}}}}}"#;
    let rewrite = Opened::text(text).rewrite(assign("qa")).unwrap();
    assert_eq!(text_of(&rewrite), text.replace(r#""dev"}"#, r#""dev", "entries": [{ "group": "qa" }]}"#));
    assert_eq!((rewrite.files[0].hunks.as_str(), &rewrite.files[0].withheld[..]), ("", &[1][..]));
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let xml = |encoding: &str, added: &str| {
        format!(
            "<?xml version='1.1' encoding='{encoding}'?>\r\n<hudson>\r\n\t<authorizationStrategy class=\"hudson.security.GlobalMatrixAuthorizationStrategy\">\r\n\t\t<permission>hudson.model.Hudson.Read:zoë</permission> <!-- lead -->{added}\r\n\t</authorizationStrategy>\r\n</hudson>"
        )
    };
    type Encode = fn(&str) -> Vec<u8>;
    let encoders: [(&str, &str, Encode); 4] = [
        ("UTF-8", "ł", |text| ["\u{feff}", text].concat().into_bytes()),
        ("UTF-16", "ł", |text| ["\u{feff}", text].concat().encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16", "ł", |text| ["\u{feff}", text].concat().encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("ISO-8859-1", "&#x142;", |text| text.chars().map(|c| c as u8).collect()),
    ];
    for (encoding, spelt, encode) in encoders {
        let opened = Opened::new(Source::File(Content::Bytes(encode(&xml(encoding, "")))));
        let edit = json!([{ "op": "addPermissions", "in": { "matrix": "global" }, "sid": { "user": "ł&" }, "permissions": ["Job/Read"] }]);
        let Content::Bytes(bytes) = opened.rewrite(edit).unwrap().files.remove(0).content else {
            panic!("bytes were given")
        };
        let added = format!("\r\n\t\t<permission>USER:hudson.model.Item.Read:{spelt}&amp;</permission>");
        assert_eq!(bytes, encode(&xml(encoding, &added)), "{encoding}");
    }
}

const JOB_DSL: &str = "jenkins:
  authorizationStrategy:
    projectMatrix:
      permissions:
        - 'Overall/Administer:root'
  nodes:
    - permanent:
        name: mac
jobs:
  - script: >
      folder('bare')

      job('old') {
        authorization {
          permission('hudson.model.Item.Build', 'al')
          permission('hudson.model.Item.Read:al')
          permissions('bo', [
            'hudson.model.Item.Read',
            'hudson.model.Item.Build'
          ])
        }
        steps { shell('deploy --token s3cret') }
      }

      folder('new') {
        properties {
          authorizationMatrix {
            entries {
              user {
                name('al')
                permissions(['Job/Read', 'Job/Build'])
              }
            }
          }
        }
      }
";

#[test]
fn job_dsl_and_agents_are_edited_where_they_are_declared() {
    let add = |list: Value, sid: Value, permission: &str| json!({ "op": "addPermissions", "in": list, "sid": sid, "permissions": [permission] });
    let rewrite = Opened::text(JOB_DSL)
        .rewrite(json!([
            add(json!({ "matrix": "global" }), json!({ "group": "qa" }), "Overall/Read"),
            add(json!({ "agent": "mac" }), json!({ "group": "qa" }), "Agent/Connect"),
            add(json!({ "item": "bare" }), json!({ "group": "o'qa" }), "Job/Read"),
            add(json!({ "item": "old" }), json!({ "group": "qa" }), "Job/Cancel"),
            add(json!({ "item": "new" }), json!({ "user": "al" }), "Job/Cancel"),
            { "op": "replaceSid", "in": { "item": "old" }, "sid": { "either": "al" }, "to": { "user": "al" } },
            { "op": "removePermissions", "in": { "item": "old" }, "sid": { "either": "bo" }, "permissions": ["Job/Build"] },
            { "op": "removePermissions", "in": { "item": "new" }, "sid": { "user": "al" }, "permissions": ["Job/Read"] },
            { "op": "setInheritance", "in": { "item": "old" }, "inheritance": "none" },
            { "op": "setInheritance", "in": { "item": "new" }, "inheritance": "global" },
        ]))
        .unwrap();
    assert!(!hunks(&rewrite).contains("s3cret"));
    insta::assert_snapshot!(hunks(&rewrite));
}

#[test]
fn a_grant_never_goes_where_jenkins_does_not_read_it() {
    let opened = Opened::files(&[("jenkins.yaml", JOB_DSL), ("extras.yaml", "version: 1\nitems:\n  app: {}\n")]);
    let edit = json!([{ "op": "addPermissions", "in": { "item": "app" }, "sid": { "user": "al" }, "permissions": ["Job/Build"] }]);
    assert_eq!(opened.rewrite(edit).unwrap_err().code, Code::CannotRewrite);
    let triggers = opened.rewrite(json!([{ "op": "addTrigger", "folder": "new", "pattern": "old" }])).unwrap();
    assert_eq!(text_of(&triggers), "version: 1\nitems:\n  app: {}\n  new:\n    triggerRestrictions:\n      - old\n");
}
