use jenkins_authz::document::{RoleEdit, RoleType, SidKind};
use jenkins_authz::read::{Node, read_edits};
use jenkins_authz::rewrite::Edit;
use serde_json::json;

use super::*;

const DOCUMENT: &str = include_str!("fixtures/document.yaml");

fn node(value: Value) -> Node {
    Node::from_json(value.to_string()).unwrap()
}

#[test]
fn yaml_json_and_an_object_give_the_same_document() {
    let document = clean(one(DOCUMENT));
    assert_eq!(document["groups"], json!({"équipe": ["zoë", "007"]}));
    assert_eq!(document["items"]["shop"], json!({"kind": "folder", "triggerRestrictions": ["shop/**"]}));
    assert_eq!(document.as_object().unwrap().len(), 13);
    assert_eq!(clean(one(&document.to_string())), document);
    assert_eq!(clean(Source::Value(node(document.clone()))), document);
}

#[test]
fn json_is_read_exactly() {
    let text = "{\n\t\"version\":\t1,\"groups\":{\"\\uD83D\\uDE00\\/\\t\":[\"😀\", \"<<\"],\"<<\":[]}}";
    let reading = load(one(text));
    assert_eq!(json(&reading)["groups"], json!({"😀/\t": ["😀", "<<"], "<<": []}));
    assert_eq!(pointed_at(text, &reading.document.groups.values()[0][1].at), "\"<<\"],\"<<\":[]}}");
    failure(one(r#"{"version": 1, "instanceId": "\uD83D"}"#), "syntax-error", "not valid JSON");
    failure(one(r#"{"version": 1 "strategy": "legacy"}"#), "syntax-error", "expected `,` or `}`");
}

#[test]
fn unquoted_yaml_names_keep_their_text() {
    let document = clean(one("version: 1\ngroups:\n  null: [007, no, 1.10]\n"));
    assert_eq!(document["groups"], json!({"null": ["007", "no", "1.10"]}));
}

#[test]
fn faults_are_named_with_their_path_and_place() {
    for (rest, words, place) in [
        (
            "roles: {items: [{name: a, patern: b}]}",
            "`roles.items[0]` has the unknown key `patern`; did you mean `pattern`?",
            "patern",
        ),
        ("trigerRestrictions: []", "did you mean `triggerRestrictions`?", "triger"),
        ("strategy: rolebased", "did you mean `roleBased`?", "rolebased"),
        ("groups: {a: [x], a: [y]}", "`groups` has the key `a` twice", "a: [x]"),
        ("triggerRestrictions: ~", "must be a list, not an empty value", "~"),
        ("allowAnonymousRead: 'false'", "must be `true` or `false`", "'false'"),
        ("entries: [{user: a, group: b, permissions: []}]", "exactly one of", "{user"),
        ("entries: [{user: !secret a, permissions: []}]", "a YAML tag", "a,"),
        ("agents: {a: {inheritance: parent}}", "expected `global`, `none`", "parent"),
    ] {
        let text = format!("version: 1\n{rest}\n");
        let error = failure(one(&text), "invalid-document", words);
        assert!(pointed_at(&text, &error.location).starts_with(place), "{error}");
    }
    failure(one("strategy: legacy"), "invalid-document", "needs `version: 1`");
    failure(one("version: 2\nroles: {}"), "invalid-document", "the number 1");
    failure(one(r#"{"version": 1, "groups": {"a": [7]}}"#), "invalid-document", "must be a string, not a number");
}

#[test]
fn null_in_an_object_is_a_wrong_type_and_not_a_key_left_out() {
    assert_eq!(clean(Source::Value(node(json!({"version": 1.0})))), json!({"version": 1}));
    failure(
        Source::Value(node(json!({"version": 1, "triggerRestrictions": null}))),
        "invalid-document",
        "must be a list",
    );
    failure(Source::Value(node(json!([]))), "invalid-document", "must be a mapping");
    failure(Source::Value(node(json!({"jenkins": {}}))), "invalid-document", "parsed JCasC");
}

#[test]
fn edits_are_read_strictly() {
    let edits = read_edits(&node(json!([
        {"op": "addRole", "type": "items", "role": {"name": "a"}, "overwrite": true},
        {"op": "unassignRole", "type": "agents", "name": "a", "sid": {"group": "g"}},
        {"op": "addTemplate", "name": "t", "permissions": ["Job/Read"]},
    ])));
    assert!(matches!(
        edits.unwrap().as_slice(),
        [
            Edit::Role(RoleEdit::AddRole { kind: RoleType::Items, overwrite: true, .. }),
            Edit::Role(RoleEdit::UnassignRole { kind: RoleType::Agents, sid, .. }),
            Edit::Role(RoleEdit::AddTemplate { overwrite: false, permissions, .. }),
        ] if sid.kind == SidKind::Group && permissions.len() == 1
    ));
    for (edit, words) in [
        (json!({"op": "addrole"}), "`edits[0].op` cannot be `addrole`; did you mean `addRole`?"),
        (json!({"op": "removeRole", "name": "a"}), "`edits[0]` needs `type`"),
        (json!({"op": "removeTemplate", "name": "a", "type": "items"}), "unknown key `type`"),
    ] {
        let error = read_edits(&node(json!([edit]))).unwrap_err();
        assert!(error.code == "invalid-argument" && error.message.contains(words), "{error}");
    }
}
