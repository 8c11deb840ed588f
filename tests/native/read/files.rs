use serde_json::json;

use super::xml::{JOB, MATRIX};
use super::*;

fn bytes(bytes: impl IntoIterator<Item = u8>) -> Source {
    Source::File(Content::Bytes(bytes.into_iter().collect()))
}

fn anonymous_read(allows: bool) -> String {
    format!("jenkins:\n  authorizationStrategy:\n    loggedInUsersCanDoAnything:\n      allowAnonymousRead: {allows}\n")
}

#[test]
fn every_way_of_saving_a_file_reads_the_same() {
    for text in [MATRIX, include_str!("fixtures/roles.yaml"), include_str!("fixtures/document.yaml")] {
        let marked = format!("\u{feff}{text}");
        for source in [
            one(&marked),
            one(&text.replace('\n', "\r\n")),
            one(&text.replace('\n', "\r")),
            bytes(marked.bytes()),
            bytes(marked.encode_utf16().flat_map(u16::to_le_bytes)),
            bytes(marked.encode_utf16().flat_map(u16::to_be_bytes)),
            bytes(text.encode_utf16().flat_map(u16::to_le_bytes)),
        ] {
            assert_eq!(clean(source), clean(one(text)));
        }
    }
}

#[test]
fn a_legacy_encoding_must_be_declared() {
    let saved = |encoding: &str| {
        bytes(
            MATRIX.replace("UTF-8", encoding).replace('z', "\u{9e}").replace("i\u{9e}", "iz").chars().map(|c| c as u8),
        )
    };
    assert_eq!(clean(saved("windows-1252"))["entries"][0]["user"], "žoë");
    assert_eq!(clean(saved("iso-8859-1"))["entries"][0]["user"], "\u{9e}oë");
    assert_eq!(failure(saved("UTF-8"), "invalid-encoding", "not UTF-8").location.as_ref().unwrap().line, 5);
    failure(saved("Shift_JIS"), "invalid-encoding", "`Shift_JIS`");
    failure(bytes([0xff, 0xfe, b'a', 0, 0, 0xd8]), "invalid-encoding", "UTF-16");
}

#[test]
fn what_is_loaded_by_mistake_is_named() {
    for (text, words) in [
        ("jenkins:\n{% if open %}\n  authorizationStrategy: unsecured\n{% endif %}", "a Jinja template"),
        ("jenkins:\n  authorizationStrategy: {{ strategy }}", "a Jinja or Go template"),
        ("jenkins:\n  authorizationStrategy: {{ .Values.strategy }}", "a Go (Helm) template"),
        ("jenkins:\n  authorizationStrategy: <%= @strategy %>", "an ERB template"),
        ("<% if @open %>\njenkins: {}\n<% end %>", "an ERB template"),
        (&MATRIX.replace("<permission>USER", "{% if a %}<permission>USER"), "a Jinja template"),
        (&MATRIX.replace("zoë", "<%= @admin %>"), "an ERB template"),
        (&with_roles("items: [{name: a, pattern: '{{ team }}.*'}]"), "template"),
        ("\n<!DOCTYPE html><html><head><meta charset=utf-8><title>Sign in", "an HTML page"),
        (JOB, "one job's or folder's config.xml"),
        ("", "the file is empty"),
        ("{}", "says nothing of Jenkins"),
        ("pipeline { agent any }", "not a configuration file"),
        ("version: '3'\nservices: {}", "says nothing of Jenkins"),
    ] {
        failure(one(text), "unsupported-format", words);
    }
    failure(one("jenkins:\n  numExecutors: 2"), "invalid-configuration", "no `jenkins.authorizationStrategy`");
    failure(several(&[]), "unsupported-format", "no file holds");
    failure(
        several(&[("jobs/a/config.xml", JOB), ("jobs/b/config.xml", JOB)]),
        "unsupported-format",
        "config.xml at its top",
    );
    let quoted = with_roles("global: [{name: a, entries: [{user: '{{ admin }}'}]}]");
    assert_eq!(codes(&load(one(&quoted))), ["template-placeholder"]);
}

#[test]
fn damage_from_copying_is_named() {
    failure(one(&format!("```yaml\n{LEGACY}```")), "syntax-error", "Markdown code fence");
    let text = "version:\u{a0}1\nstrategy: legacy";
    assert_eq!(pointed_at(text, &failure(one(text), "syntax-error", "no-break space").location), "\u{a0}1");
    failure(one("{\n  // ours\n  \"version\": 1,,}"), "syntax-error", "expected no comments");
}

#[test]
fn other_tools_files_are_not_taken_for_documents() {
    for stray in
        ["roles: [{name: a}]", "groups: [{name: a}]", "strategy: Recreate\nreplicas: 1", "version: 2\nupdates: []"]
    {
        assert_eq!(load(several(&[("a.yaml", LEGACY), ("b.yaml", stray)])).files, ["a.yaml"], "{stray}");
    }
    failure(several(&[("a.yaml", LEGACY), ("b.yaml", "groups: {a: [b]}")]), "invalid-document", "needs `version: 1`");
}

#[test]
fn jcasc_files_merge_in_order_of_path() {
    let [first, second] = ["a", "b"].map(|name| with_roles(&format!("global: [{{name: {name}}}]")));
    let document = clean(several(&[
        ("z.YML", &second),
        ("roles/a.yaml", &first),
        ("..data/z.yml", &second),
        ("empty.yaml", "---\n# nothing yet\n"),
        ("tools.yaml", "tool: {git: {}}"),
        ("README.md", "# {{ authorization }}: ["),
        ("package.json", r#"{"name": "a", "version": "1.0.0"}"#),
    ]));
    assert_eq!(document["roles"], json!({"global": [{"name": "a"}, {"name": "b"}]}));
    let stray =
        load(several(&[("a.yaml", LEGACY), ("compose.yaml", "services: {}"), ("a.yaml.j2", "{% a %}\njenkins: {}")]));
    assert_eq!(codes(&stray), ["skipped-file"]);
    clean(several(&[("a.yaml", LEGACY), ("b.yaml", "a: [")]));
    failure(several(&[("a.yaml", LEGACY), ("b.yaml", "jenkins: [")]), "syntax-error", "");
}

#[test]
fn a_conflict_names_both_places() {
    let (open, closed) = (anonymous_read(true), anonymous_read(false));
    let files = [("a.yaml", open.as_str()), ("b.yaml", &closed)];
    failure(several(&files), "merge-conflict", "`allowAnonymousRead` is set both at a.yaml:4:27 and at b.yaml:4:27");
    let overridden = with_variables(several(&files), &[("CASC_MERGE_STRATEGY", "override")]).unwrap();
    assert_eq!(overridden.document.allow_anonymous_read, Some(false));
    failure(
        several(&[("a.yaml", &open), ("b.yaml", &with_roles(""))]),
        "merge-conflict",
        "a.yaml:3:5 and at b.yaml:3:5",
    );
    failure(several(&[("a.yaml", &open), ("b.yaml", LEGACY)]), "merge-conflict", "`authorizationStrategy`");
    let harmless = [("a.yaml", &*format!("{open}  mode: A")), ("b.yaml", "jenkins: {mode: B}")];
    assert_eq!(codes(&load(several(&harmless))), ["jenkins-rejects"]);
}

#[test]
fn jcasc_replaces_what_config_xml_says() {
    let reading = load(several(&[("config.xml", MATRIX), ("casc/jenkins.yaml", LEGACY), ("jobs/a/config.xml", JOB)]));
    let document = json(&reading);
    assert_eq!((&document["strategy"], &document["entries"]), (&json!("legacy"), &Value::Null));
    assert_eq!((codes(&reading), &document["caseSensitive"]), (vec!["jenkins-ignores"], &json!({"groups": true})));
}

#[test]
fn a_policy_document_adds_to_jenkins_files() {
    let extra = "version: 1\ngroups: {ops: [a]}\nitems: {a: {entries: [{user: b, permissions: [Job/Read]}]}}\n\
        triggerRestrictions: []\npermissions: {define: [{id: example.Gate.Open, name: Gate/Open, scope: jenkins}]}";
    let root = MATRIX.replace("hudson.model.Item.Read", "example.Gate.Open");
    for name in ["policy.yaml", "../policy.json", "/workspace/policy"] {
        let document = clean(several(&[("config.xml", &root), ("jobs/a/config.xml", JOB), (name, extra)]));
        assert_eq!(document["entries"][0]["permissions"], json!(["Overall/Read", "Gate/Open"]));
        assert_eq!((&document["groups"], &document["triggerRestrictions"]), (&json!({"ops": ["a"]}), &json!([])));
        assert_eq!(
            (&document["items"]["a"]["inheritance"], &document["items"]["a"]["entries"][1]["user"]),
            (&json!("none"), &json!("b"))
        );
    }
    assert_eq!(clean(several(&[("saved.txt", MATRIX), ("policy.yaml", extra)]))["strategy"], "projectMatrix");
    assert_eq!(codes(&load(several(&[("config.xml", MATRIX), ("workspace/policy.yaml", extra)]))), ["skipped-file"]);
    failure(several(&[("job.xml", JOB), ("policy.yaml", extra)]), "unsupported-format", "one job's");
    failure(
        several(&[("a.yaml", LEGACY), ("b.yaml", "version: 1\nstrategy: unsecured")]),
        "merge-conflict",
        "the strategy",
    );
    failure(
        several(&[("a.yaml", LEGACY), ("b.json", r#"{"version": 1, "group": {}}"#)]),
        "invalid-document",
        "`groups`",
    );
}
