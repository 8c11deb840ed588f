//! Every value keeps where it starts and ends in the outermost file, and how it got from there to where it is used.

use jenkins_authz::diagnostic::{Indirection, Span};
use jenkins_authz::read::Reading;

use super::{load, one, with_roles, with_variables};

/// The text that `place` spans.
#[track_caller]
fn spanned(text: &str, place: &Option<Span>) -> String {
    let place = place.as_ref().unwrap();
    let units: Vec<u16> = text.encode_utf16().collect();
    let offset = |line: u32, column: u32| {
        let before: usize =
            text.split_inclusive('\n').take(line as usize - 1).map(|line| line.encode_utf16().count()).sum();
        before + column as usize - 1
    };
    String::from_utf16(&units[offset(place.line, place.column)..offset(place.end_line, place.end_column)]).unwrap()
}

fn holders(text: &str, reading: &Reading) -> Vec<(String, Option<Indirection>)> {
    let sids = reading.document.roles.global.iter().flat_map(|role| &role.entries);
    sids.map(|sid| (spanned(text, &sid.at), sid.at.as_ref().unwrap().via)).collect()
}

fn written(text: &str) -> Vec<String> {
    holders(text, &load(one(text))).into_iter().map(|(spanned, _)| spanned).collect()
}

const BLOCK: &str = "jenkins:
  authorizationStrategy:
    roleBased:
      roles:
        global:
          - name: r
            entries:
              - user: plain name   # and a comment
              - user: \"zo\\u00eb\"  # and a comment
              - user: 'o''neil 😀'
              - user: &anchored last

";
const SPELLINGS: [&str; 4] = ["plain name", "\"zo\\u00eb\"", "'o''neil 😀'", "last"];

fn indented(text: &str, by: usize) -> String {
    text.lines().map(|line| format!("{}{line}\n", " ".repeat(by))).collect()
}

#[test]
fn a_scalar_spans_its_spelling_and_no_more() {
    assert_eq!(written(BLOCK), SPELLINGS);
    assert_eq!(written(&BLOCK.replace('\n', "\r\n")), SPELLINGS);
}

#[test]
fn spans_pass_through_helm_values_inside_a_config_map() {
    let values = format!("controller:\n  JCasC:\n    configScripts:\n      auth: |\n{}", indented(BLOCK, 8));
    let manifest = format!("apiVersion: v1\nkind: ConfigMap\ndata:\n  values.yaml: |\n{}", indented(&values, 4));
    assert_eq!(written(&values), SPELLINGS);
    assert_eq!(written(&manifest), SPELLINGS);
}

#[test]
fn spans_pass_through_an_escaped_string() {
    let manifest = serde_json::json!({ "apiVersion": "v1", "data": { "jenkins.yaml": BLOCK } }).to_string();
    assert_eq!(written(&manifest), ["plain name", "\\\"zo\\\\u00eb\\\"", "'o''neil 😀'", "last"]);
}

#[test]
fn a_collection_ends_with_its_bracket_or_its_last_value() {
    for list in ["[a/*, b ]", "- a/*\n  - 'b'"] {
        let text = format!("version: 1\ntriggerRestrictions:\n  {list}  # why\n\ninstanceId: x\n");
        assert_eq!(spanned(&text, &load(one(&text)).document.trigger_restrictions.unwrap().at), list);
    }
    let json = r#"{"version": 1, "triggerRestrictions": [ "a" ] }"#;
    assert_eq!(spanned(json, &load(one(json)).document.trigger_restrictions.unwrap().at), r#"[ "a" ]"#);
}

#[test]
fn aliases_and_variables_are_marked() {
    let text =
        with_roles("global: [{name: a, entries: &both [{user: ann}, {user: '${WHO}-ci'}]}, {name: b, entries: *both}]");
    let reading = with_variables(one(&text), &[("WHO", "a much longer name")]).unwrap();
    let variable = ("'${WHO}-ci'".to_owned(), Some(Indirection::Variable));
    assert_eq!(
        holders(&text, &reading),
        [("ann".into(), None), variable.clone(), ("ann".into(), Some(Indirection::Alias)), variable]
    );
}

#[test]
fn job_dsl_literals_keep_their_spans_past_a_variable() {
    let text = "jenkins: {authorizationStrategy: projectMatrix}\njobs:\n  - script: |\n      \
                job('${NAME}') { authorization { userPermission('hudson.model.Item.Read', 'ann') } }\n";
    let reading = with_variables(one(text), &[("NAME", "a-much-longer-name")]).unwrap();
    let item = &reading.document.items.values()[0];
    let sid = &item.entries.as_ref().unwrap()[0].sid;
    assert_eq!((spanned(text, &item.at), spanned(text, &sid.at)), ("'${NAME}'".into(), "'ann'".into()));
    assert_eq!([&item.at, &sid.at].map(|at| at.as_ref().unwrap().via), [Some(Indirection::Variable), None]);
}

#[test]
fn xml_spans_elements_attributes_and_text() {
    let text = include_str!("fixtures/roles.xml");
    let document = load(one(text)).document;
    let (strategy, role) = (spanned(text, document.strategy_at()), &document.roles.global[0]);
    assert!(strategy.starts_with("<authorizationStrategy ") && strategy.ends_with("</authorizationStrategy>"));
    assert_eq!(spanned(text, &role.name.at), role.name.value);
    assert_eq!(spanned(text, &role.entries[0].at), role.entries[0].name);
    assert!(spanned(text, &role.permissions[0].at).starts_with("hudson.model."));
}
