use serde_json::json;

use super::*;

const ROLES: &str = include_str!("fixtures/roles.yaml");

fn with_strategy(strategy: &str) -> Source {
    one(&format!("jenkins:\n  authorizationStrategy: {strategy}\n"))
}

/// The name that a role's entry written as `name` comes to.
fn expanded(name: &str, variables: &[(&str, &str)]) -> Result<Value> {
    let text = with_roles(&format!("global: [{{name: r, entries: [{{user: '{name}'}}]}}]"));
    Ok(json(&with_variables(one(&text), variables)?)["roles"]["global"][0]["entries"][0]["user"].clone())
}

#[test]
fn reads_roles_with_anchors_defaults_and_case_rules() {
    let document = clean(one(ROLES));
    assert_eq!(document["caseSensitive"], json!({"users": true}));
    assert_eq!(document["roleBasedNaming"], true);
    assert_eq!(document["permissionTemplates"], json!([{"name": "viewer", "permissions": ["Job/Read"]}]));
    assert_eq!(document["roles"]["global"][0]["entries"], json!([{"user": "root"}]));
    let entries = json!([{"user": "zoë"}, {"either": "007"}]);
    let role =
        json!({"name": "café", "pattern": "café(/.*)?", "permissions": ["Job/Read", "Job/Build"], "entries": entries});
    assert_eq!(document["roles"]["items"][0], role);
    let role = &load(one(ROLES)).document.roles.items[0];
    assert_eq!(pointed_at(ROLES, &role.entries[1].at), "007");
    assert_eq!(pointed_at(ROLES, &role.permissions[1].at), "Job/Build]");
}

#[test]
fn knows_every_name_of_a_strategy() {
    for (written, strategy) in [
        ("Unsecured", "unsecured"),
        ("{legacy: }", "legacy"),
        ("fullControlOnceLoggedIn", "loggedInUsersCanDoAnything"),
        ("globalMatrix", "globalMatrix"),
        ("{azureAdMatrix: {}}", "azureAdMatrix"),
        ("{roleBasedAuthorizationStrategy: {roles: {}}}", "roleBased"),
    ] {
        assert_eq!(clean(with_strategy(written)), json!({"version": 1, "strategy": strategy}));
    }
    let by_default = clean(with_strategy("${STRATEGY:-legacy}"));
    assert_eq!(
        (&by_default["strategy"], &by_default["gaps"][0]["kind"]),
        (&json!("legacy"), &json!("variable-default"))
    );
    assert_eq!(codes(&load(with_strategy("roleStrategy"))), ["jenkins-rejects"]);
    failure(with_strategy("{github: {}}"), "unsupported-strategy", "`github`");
    failure(with_strategy("${STRATEGY}"), "invalid-configuration", "`STRATEGY` has no value");
    failure(with_strategy("{legacy: , unsecured: }"), "invalid-configuration", "takes one key");
}

#[test]
fn the_three_spellings_of_a_matrix_add_up_to_one_row_a_sid() {
    let matrix = "{globalMatrix: {Entries: [{USER: {name: a, permissions: [Job/Read]}}], \
        permissions: ['USER:hudson.model.Item.Build:a', 'Job/Read:user:a'], grantedPermissions: ['GROUP:Job/Read:a']}}";
    let rows = json!([
        {"user": "a", "permissions": ["Job/Read", "Job/Build"]},
        {"either": "user:a", "permissions": ["Job/Read"]},
        {"group": "a", "permissions": ["Job/Read"]},
    ]);
    assert_eq!(clean(with_strategy(matrix))["entries"], rows);
}

#[test]
fn what_jenkins_rejects_loads_if_its_meaning_is_clear() {
    for (matrix, fix, rows) in [
        ("permissions: ['Job/Biuld:a']", "write `Job/Build`", json!([{"either": "a", "permissions": ["Job/Biuld"]}])),
        ("permissions: 'Job/Read:a'", "put `- `", json!([{"either": "a", "permissions": ["Job/Read"]}])),
        ("permissions: ['USER:Job/Read']", "names nobody", Value::Null),
        ("entries: [{user: {Name: a, permissions: []}}]", "write `name`", json!([{"user": "a", "permissions": []}])),
        ("grantedPermissions: [{name: a, permissions: []}]", "`entries`", json!([{"either": "a", "permissions": []}])),
    ] {
        let reading = load(with_strategy(&format!("{{globalMatrix: {{{matrix}}}}}")));
        assert_eq!((codes(&reading), &json(&reading)["entries"]), (vec!["jenkins-rejects"], &rows));
        assert!(reading.warnings[0].message.contains(fix), "{matrix}");
    }
}

#[test]
fn assignments_are_reported_once_unless_jenkins_is_told_to_take_them() {
    let roles: Vec<String> = (0..300).map(|index| format!("{{name: r{index}, assignments: [a]}}")).collect();
    let text = with_roles(&format!("items: [{}]", roles.join(",")));
    let reading = load(one(&text));
    assert_eq!(codes(&reading), ["jenkins-rejects"]);
    assert!(reading.warnings[0].message.ends_with("(and 299 more like it)"));
    let relaxed = clean(one(&format!("{text}configuration-as-code: {{deprecated: warn}}")));
    assert_eq!(relaxed["roles"]["items"][299]["entries"], json!([{"either": "a"}]));
}

#[test]
fn a_java_id_in_a_role_is_dropped() {
    let reading = load(one(&with_roles("global: [{name: r, permissions: [hudson.model.Item.Read, Job/Build]}]")));
    assert_eq!(json(&reading)["roles"]["global"][0]["permissions"], json!(["Job/Build"]));
    assert!(reading.warnings[0].message.ends_with("write `Job/Read`"));
}

#[test]
fn a_misspelt_key_never_widens_a_role_unless_jenkins_lets_it() {
    let text = with_roles("items: [{name: r, patern: a}]");
    failure(one(&text), "invalid-configuration", "did you mean `pattern`?");
    let reading = load(one(&format!("{text}configuration-as-code: {{unknown: warn}}")));
    assert_eq!(codes(&reading), ["jenkins-ignores"]);
    failure(one("jenkins:\n  authorisationStrategy: legacy"), "invalid-configuration", "did you mean");
    failure(one("jenkins: {mode: NORMAL}\nauthorizationStrategy: legacy"), "invalid-configuration", "belongs under");
}

#[test]
fn the_last_of_a_repeated_key_wins_with_a_warning() {
    let reading = load(one(&with_roles("items: [{name: r, pattern: a, pattern: b}]")));
    assert_eq!((codes(&reading), reading.document.roles.items[0].pattern_text()), (vec!["jenkins-ignores"], "b"));
    failure(one(&format!("{LEGACY}jenkins: {{mode: NORMAL}}")), "invalid-configuration", "given again below");
}

#[test]
fn variables_expand_as_in_jenkins() {
    let variables =
        [("A", "a"), ("EMPTY", ""), ("AGAIN", "${A}!"), ("x.a", "nested"), ("PAD", " p \n"), ("J", r#"{"k":"v"}"#)];
    for (written, name) in [
        ("${A}-${A:-z}", "a-a"),
        ("<${EMPTY:-z}>", "<>"),
        ("${B:-${A}:-}", "a:-"),
        ("${A:-${B}}", "a"),
        ("${AGAIN}", "a!"),
        ("${x.${A}}", "nested"),
        ("^${A} $A $${A} ${A", "${A} $A $a ${A"),
        ("${trim:${PAD}}", " p"),
        ("${BASE64:zoë}", "em/Dqw=="),
        ("${decodeBase64:em/Dqw==}", "zoë"),
        ("${json:k:${J}}", "v"),
    ] {
        assert_eq!(expanded(written, &variables).unwrap(), name, "{written}");
    }
    for unknown in ["team-${B}", "${readFile:/run/name:-admin}", "${trim:${B}}", "${sysProp:b}", "${json:z:${J}}"] {
        assert!(expanded(unknown, &variables).unwrap().as_str().unwrap().contains("${"), "{unknown} stands for itself");
    }
    assert_eq!(expanded("${A}", &[("A", "x${A}")]).unwrap_err().code, "limit-exceeded");
}

#[test]
fn a_variable_without_a_value_only_closes_access() {
    let reading = load(one(&with_roles(
        "items: [{name: a, pattern: '${TEAM}.*'}, {name: b, templateName: '${T}', permissions: [Job/Read]}]",
    )));
    assert_eq!(json(&reading)["roles"]["items"], json!([{"name": "a", "pattern": "(?!)"}, {"name": "b"}]));
    assert_eq!(codes(&reading), ["unresolved-variable"; 2]);
    assert!(reading.warnings[0].message.contains("`TEAM`"));
    let reading = load(with_strategy("{loggedInUsersCanDoAnything: {allowAnonymousRead: '${OPEN}'}}"));
    assert_eq!(reading.document.allow_anonymous_read, Some(false));
}

#[test]
fn no_message_holds_a_secret() {
    let text = with_roles("global: [{name: r, entries: [{user: '${json:user:${VAULT}}'}]}]");
    let reading = with_variables(one(&text), &[("VAULT", r#"{"password": "hunter2"}"#)]).unwrap();
    assert!(!reading.warnings[0].message.contains("hunter2"));
    for broken in
        ["password: \"hunter2", "password: hunter2: x", "password: *hunter2", "<a>&hunter2;</a>", "<a></hunter2>"]
    {
        assert!(!failure(one(broken), "syntax-error", "").message.contains("hunter2"));
    }
}

#[test]
fn a_decimal_that_jenkins_respells_grants_nothing() {
    let reading = load(one(&with_roles(
        "global: [{name: r, entries: [{user: 1.10}, {user: 2e3},  {user: 1.5}, {user: '1.10'}]}]",
    )));
    assert_eq!(json(&reading)["roles"]["global"][0]["entries"], json!([{"user": "1.5"}, {"user": "1.10"}]));
}

#[test]
fn takes_the_loose_yaml_that_jenkins_takes() {
    let text = "jenkins:\n  systemMessage: \"two\nlines\"#\n  authorizationStrategy:\n    globalMatrix:\n      \
        permissions: [\n      \"Job/Read:\\uD83D\\uDE00\",\n  Job/Read:b\n]\n";
    let rows = load(one(text)).document.entries;
    assert_eq!((rows[0].sid.name.as_str(), pointed_at(text, &rows[1].sid.at).as_str()), ("😀", "Job/Read:b"));
    failure(one(&format!("{LEGACY}  a: [b\n  c: d\n")), "syntax-error", "not valid YAML");
    failure(one(&format!("{LEGACY}\0jobs: []")), "syntax-error", "NUL");
}

#[test]
fn reads_items_in_jcasc_and_in_a_cloudbees_bundle() {
    let matrix = "properties: [{authorizationMatrix: {inheritanceStrategy: nonInheriting}}]";
    let own = format!("{LEGACY}items: [{{freestyle: {{name: j, {matrix}}}}}]");
    assert_eq!(
        clean(one(&own))["items"],
        json!({"j": {"kind": "job", "type": "freestyle", "inheritance": "none", "entries": []}})
    );
    let items = "root: /top\nitems: [{kind: folder, name: f, items: [{kind: pipeline, name: p, disabled: true}]}]";
    let document = clean(several(&[("jenkins.yaml", LEGACY), ("items.yaml", items)]));
    assert_eq!(
        document["items"],
        json!({"top/f": {"kind": "folder"}, "top/f/p": {"kind": "job", "type": "pipeline", "disabled": true}})
    );
}
