//! The text of exports. That they load with the same answers is among the properties.

use jenkins_authz::engine::{Resource, Subject};
use jenkins_authz::write::Format;
use serde_json::json;

use crate::support::{from_json, from_text};

#[test]
fn roles_as_jcasc() {
    let policy = from_text(
        "version: 1
strategy: roleBased
roleBasedNaming: true
triggerRestrictions: ['team/**']
roles:
  items:
    - { name: b, pattern: 'b\\d+', permissions: [hudson.model.Item.Read, Job/Build, Job/Read], entries: [user: '007', either: 'no'] }
    - { name: a, permissions: [Nope/Nope, hudson.security.Permission.GenericDelete], entries: [group: '${X}'] }
  global:
    - { name: g, permissions: [Triggers/Configure, hudson.security.Permission.GenericDelete] }
",
    );
    insta::assert_snapshot!(policy.export(Format::Jcasc));
}

#[test]
fn matrices_in_both_formats() {
    let policy = from_text(
        "version: 1
strategy: projectMatrix
entries:
  - { user: zed, permissions: [Overall/Read] }
  - { either: ops, permissions: [Overall/Administer] }
  - { user: zed, permissions: [Job/Read] }
items:
  team/app: { type: pipeline, inheritance: none, entries: [{ user: o'neil, permissions: [Job/Read, Overall/Read] }] }
agents:
  gpu: { entries: [{ group: ml, permissions: [Agent/Connect] }] }
",
    );
    insta::assert_snapshot!([Format::Jcasc, Format::Document].map(|format| policy.export(format)).join("---\n"));
}

#[test]
fn awkward_names_stay_literal() {
    let long = "k".repeat(1500);
    let names = [
        "${HOME}",
        "^${X}",
        "$${X}",
        "${a:-${b}}",
        "a\"b'c\\",
        "007",
        "1e3",
        "no",
        "~",
        "null",
        " lead",
        "trail ",
        "a: b #c",
        "<<",
        "- x",
        "*a",
        "{{ x }}",
        "line\nbreak\t\u{85}\u{2028}\u{1b}",
        "研发😀",
        "__proto__",
        &long,
    ];
    for name in names {
        let entries = json!([{ "user": name, "permissions": ["Job/Build", "Agent/Build"] }]);
        let role = json!({ "name": name, "description": name, "permissions": ["Job/Build", "Agent/Build"], "entries": [{ "group": name }] });
        let documents = [
            json!({ "version": 1, "strategy": "projectMatrix", "items": { name: { "entries": entries } }, "agents": { name: { "entries": entries } } }),
            json!({ "version": 1, "strategy": "globalMatrix", "entries": entries }),
            json!({ "version": 1, "strategy": "roleBased", "roles": { "global": [role] }, "groups": { name: [name] } }),
        ];
        for (document, format) in
            documents.iter().flat_map(|document| [(document, Format::Jcasc), (document, Format::Document)])
        {
            let text = from_json(document).export(format);
            let again = from_text(&text);
            for (permission, resource) in [("Job/Build", Resource::Item(name)), ("Agent/Build", Resource::Agent(name))]
            {
                let holds = |user| again.has_permission(Subject::user(user), permission, resource).unwrap();
                assert_eq!((holds(name), holds("other")), (true, false), "{text}");
            }
        }
    }
}
