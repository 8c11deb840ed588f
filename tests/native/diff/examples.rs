//! What a reviewer gets to read.

use jenkins_authz::analysis::{Change, Effect};
use jenkins_authz::document::Sid;
use serde_json::{Value, json};

use super::properties::confirm;
use crate::support::from_json;

fn line(change: &Change) -> String {
    let sid = |sid: &Sid| format!("{}:{}", sid.kind.key(), sid.name);
    let mut words = vec![if change.effect == Effect::Gained { "+" } else { "-" }.to_string()];
    words.extend(change.sid.iter().map(sid).chain(change.with.iter().map(|other| format!("& {}", sid(other)))));
    words.extend(change.permission.clone().or(change.upstream.clone()));
    words.extend(change.resource.iter().map(|resource| resource.borrowed().to_string()).chain(change.also_on.clone()));
    words.extend(change.via.map(|via| format!("via {via:?}")));
    words.join(" ")
}

/// Each change as a line, and `incomplete` at the end if the diff is.
#[track_caller]
fn diff(before: &Value, after: &Value) -> Vec<String> {
    let (old, new) = (from_json(before), from_json(after));
    let diff = old.diff(&new);
    diff.changes.iter().for_each(|change| assert!(confirm(&old, &new, change), "{change:?}"));
    diff.changes.iter().map(line).chain((!diff.complete).then(|| "incomplete".into())).collect()
}

fn with(mut policy: Value, key: &str, value: Value) -> Value {
    policy[key] = value;
    policy
}

/// Item roles, each a group, a permission and a pattern.
fn roles(roles: &[(&str, &str, &str)]) -> Value {
    let role = |(index, (group, permission, pattern))| json!({ "name": format!("r{index}"), "pattern": pattern, "permissions": [permission], "entries": [{ "group": group }] });
    json!({ "version": 1, "strategy": "roleBased", "roles": { "items": roles.iter().copied().enumerate().map(role).collect::<Vec<_>>() } })
}

fn builds(patterns: &[&str]) -> Value {
    roles(&patterns.iter().map(|pattern| ("devs", "Job/Build", *pattern)).collect::<Vec<_>>())
}

fn matrix(entries: Value) -> Value {
    json!({ "version": 1, "strategy": "projectMatrix", "entries": entries })
}

const NONE: [&str; 0] = [];

#[test]
fn a_wider_pattern_gets_a_made_up_name() {
    let (narrow, wide) = (builds(&["team(/.*)?"]), builds(&["team.*"]));
    assert_eq!(diff(&narrow, &wide), ["+ group:devs Job/Build `teamx`"]);
    assert_eq!(diff(&wide, &narrow), ["- group:devs Job/Build `teamx`"]);
    assert_eq!(
        serde_json::to_value(from_json(&narrow).diff(&from_json(&wide))).unwrap(),
        json!({ "complete": true, "changes": [
            { "effect": "gained", "sid": { "group": "devs" }, "permission": "Job/Build", "resource": "teamx", "lacks": { "permission": "Overall/Read" }, "pattern": "team.*" }
        ] })
    );
}

#[test]
fn declared_items_come_first_and_a_folder_stands_for_its_jobs() {
    let wide = with(builds(&["team.*"]), "items", json!({ "team/a": {}, "team2/a": {}, "team2/b": {}, "teams": {} }));
    assert_eq!(diff(&builds(&["team(/.*)?"]), &wide), ["+ group:devs Job/Build `team2` teams"]);
}

#[test]
fn each_new_alternative_is_shown() {
    let lines = diff(&builds(&["(web|api)-.*"]), &builds(&["(web|db|api|prod)-.*"]));
    assert_eq!(lines, ["+ group:devs Job/Build `db-x`", "+ group:devs Job/Build `prod-x`"]);
}

#[test]
fn rewriting_a_pattern_changes_nothing() {
    let pairs: [(&[&str], &[&str]); 6] = [
        (&["(a|b)-.*"], &["a-.*", "b-.*"]),
        (&["team(/.*)?"], &["^team($|/.+)"]),
        (&["(?!Admin).*"], &["[^A].*", "A(?!dmin).*"]),
        (&["((?!prod).)*"], &["(?!.*prod).+"]),
        (&[".*(?<!-test)"], &["(?!.*-test$).*"]),
        (&["(\\w+)/\\1", "a"], &["a|a", "(\\w+)/\\1"]),
    ];
    pairs.iter().for_each(|(old, new)| assert_eq!(diff(&builds(old), &builds(new)), NONE, "{old:?}"));
}

#[test]
fn a_dropped_lookahead_is_seen() {
    assert_eq!(diff(&builds(&["(?!Admin)[A-Z].*"]), &builds(&["[A-Z].*"])), ["+ group:devs Job/Build `Admin`"]);
}

#[test]
fn a_pattern_beyond_the_method_leaves_the_diff_incomplete() {
    assert_eq!(diff(&builds(&["(\\w+)/\\1"]), &builds(&["(\\w\\w*)/\\1"])), ["incomplete"]);
    assert_eq!(
        diff(&builds(&["[ab]*a[ab]{30}"]), &builds(&["[ab]*a[ab]{29}[ab]|[ab]*aa[ab]{30}c{0}"])),
        ["incomplete"]
    );
    assert_eq!(diff(&builds(&[]), &builds(&[".*\\bdev\\b.*"])), ["+ group:devs Job/Build `dev`"]);
}

#[test]
fn a_job_and_its_folder_can_be_read_through_different_groups() {
    let folder = ("staff", "Job/Read", "foo");
    let job = ("devs", "Job/Read", "foo/bar.*");
    assert_eq!(diff(&roles(&[folder]), &roles(&[folder, job])), ["+ group:devs & group:staff Job/Read `foo/bar`"]);
    assert_eq!(diff(&roles(&[]), &roles(&[job])), ["+ group:devs Job/ViewStatus `foo/bar`"]);
    let whole = ("staff", "Job/Read", "[^/]+(/.*)?");
    assert_eq!(diff(&roles(&[whole]), &roles(&[whole, ("devs", "Job/Discover", ".*/deploy")])), NONE);
}

#[test]
fn a_macro_of_the_group_that_reads_the_folder_covers_jobs_only() {
    let folder = ("staff", "Job/Read", "t");
    let mut old = roles(&[folder, ("staff", "Job/Read", "t/.*")]);
    old["roles"]["items"][1]["name"] = json!("@BuildableJob");
    let mut new = old.clone();
    let role =
        json!({ "name": "new", "pattern": "t/a", "permissions": ["Job/Discover"], "entries": [{ "group": "ops" }] });
    new["roles"]["items"].as_array_mut().unwrap().push(role);
    assert_eq!(diff(&old, &new), ["+ group:ops & group:staff Job/Discover `t/a/x`"]);
}

#[test]
fn what_follows_from_a_change_is_not_repeated() {
    let alice = json!({ "user": "alice", "permissions": ["Overall/Read"] });
    let members = |policy| with(policy, "groups", json!({ "ops": ["alice", "bob"] }));
    let after = matrix(json!([
        alice,
        { "group": "authenticated", "permissions": ["Job/Configure"] },
        { "user": "bob", "permissions": ["Job/Configure"] },
        { "group": "ops", "permissions": ["Overall/Administer"] },
    ]));
    let lines = diff(&members(matrix(json!([alice]))), &members(after));
    assert_eq!(lines, ["+ group:authenticated Job/Configure", "+ group:ops Overall/Administer"]);
}

#[test]
fn a_new_member_gains_what_the_group_has() {
    let members = |members| with(builds(&["app"]), "groups", json!({ "devs": members }));
    assert_eq!(diff(&members(json!(["alice"])), &members(json!(["alice", "bob"]))), ["+ user:bob Job/Build `app`"]);
}

#[test]
fn roles_can_replace_a_matrix() {
    let entries = json!([{ "group": "devs", "permissions": ["Job/Build"] }]);
    let old = with(matrix(json!([])), "items", json!({ "team": { "entries": entries }, "team/a": {}, "team/b": {} }));
    assert_eq!(diff(&old, &builds(&["team(/.*)?"])), NONE);
    assert_eq!(diff(&old, &builds(&["team"])), ["- group:devs Job/Build `team/a` team/b"]);
    assert_eq!(diff(&old, &builds(&["team(/[ab].*)?"])), ["- group:devs Job/Build `team/x`"]);
}

#[test]
fn names_inside_a_job_are_shown_once_and_only_for_want_of_others() {
    let job = json!({ "kind": "job", "entries": [{ "group": "devs", "permissions": ["Job/Build"] }] });
    let old = with(matrix(json!([])), "items", json!({ "a": job, "b": job, "c": job }));
    assert_eq!(diff(&old, &builds(&["a|b|c"])), ["- group:devs Job/Build `a/x`"]);
    assert_eq!(diff(&old, &builds(&["a|b"])), ["- group:devs Job/Build `c`"]);
}

#[test]
fn generic_permissions_are_named_by_what_they_give() {
    let open = json!({ "version": 1, "strategy": "loggedInUsersCanDoAnything" });
    let lines = diff(&with(open.clone(), "allowAnonymousRead", json!(false)), &open);
    let gained = ["Overall/Read", "Job/Read", "Job/Workspace", "View/Read", "Credentials/View"];
    assert_eq!(lines, gained.map(|permission| format!("+ user:anonymous {permission}")));
}

#[test]
fn one_spelling_stands_for_a_change_of_case_rule() {
    let policy = roles(&[("devs", "Job/Build", "a"), ("ops", "Job/Build", "b")]);
    let strict = with(policy.clone(), "caseSensitive", json!({ "groups": true }));
    assert_eq!(diff(&policy, &strict), ["- group:Devs Job/Build `a`"]);
}

#[test]
fn a_new_member_of_a_view_opens_it_to_its_readers() {
    let listing = |items| with(roles(&[("devs", "Job/Read", "app")]), "views", json!({ "all": { "items": items } }));
    assert_eq!(diff(&listing(json!([])), &listing(json!(["app"]))), ["+ group:devs View/Read the view `all`"]);
}

#[test]
fn a_renamed_permission_is_asked_for_by_its_id() {
    let granting = |name: &str, user| {
        let policy = matrix(json!([{ "user": user, "permissions": [name] }]));
        with(policy, "permissions", json!({ "define": [{ "id": "x.Sign", "name": name, "scope": "item" }] }))
    };
    assert_eq!(diff(&granting("A/Sign", "alice"), &granting("B/Sign", "alice")), NONE);
    assert_eq!(
        diff(&granting("A/Sign", "alice"), &granting("B/Sign", "bob")),
        ["+ user:bob x.Sign", "- user:alice x.Sign"]
    );
}

#[test]
fn triggers_are_shown_at_the_level_that_changed() {
    let restricted = |global, prod, id| {
        let items = json!({ "prod": { "triggerRestrictions": prod }, "prod/deploy": {} });
        json!({ "version": 1, "triggerRestrictions": global, "items": items, "instanceId": id })
    };
    let old = restricted(json!(["**/*"]), json!(["ci/*", "jenkins://a/**"]), "a");
    assert_eq!(diff(&old, &restricted(json!(["**"]), json!(["ci//*/", "jenkins://a/**/*"]), "a")), NONE);
    assert_eq!(
        diff(&old, &restricted(json!(["**/*"]), json!(["ci/**/*"]), "a")),
        ["+ ci/x/x `prod/deploy`", "- jenkins://a/x `prod/deploy`"]
    );
    assert_eq!(diff(&old, &with(old.clone(), "instanceId", json!("b"))), ["- x `prod/deploy` via TriggerRemoteJob"]);
}

fn teams(count: usize, make: impl Fn(usize, &str, Value) -> Value) -> Vec<Value> {
    let levels = [("viewer", json!(["Job/Read"])), ("dev", json!(["Job/Read", "Job/Build"]))];
    (0..count).flat_map(|team| levels.clone().map(|(level, permissions)| make(team, level, permissions))).collect()
}

#[test]
fn one_mistake_in_a_large_migration_is_found() {
    let items = teams(200, |team, level, permissions| {
        let pattern = if (team, level) == (7, "dev") { "team-7(/.*|x)?".into() } else { format!("team-{team}(/.*)?") };
        json!({ "name": format!("{team}-{level}"), "pattern": pattern, "permissions": permissions, "entries": [{ "user": format!("{level}-{team}") }] })
    });
    let rows =
        teams(200, |team, level, permissions| json!({ "user": format!("{level}-{team}"), "permissions": permissions }));
    let folders =
        rows.chunks(2).enumerate().map(|(team, entries)| (format!("team-{team}"), json!({ "entries": entries })));
    let (old, new) =
        (with(matrix(json!([])), "items", folders.collect()), with(roles(&[]), "roles", json!({ "items": items })));
    assert_eq!(diff(&old, &new), ["+ user:dev-7 Job/Read `team-7x`", "+ user:dev-7 Job/Build `team-7x`"]);
}
