//! However a gap is closed, nothing that was said without a caveat turns out wrong.

use fastrand::Rng;
use jenkins_authz::document::RoleType;
use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use jenkins_authz::read::{Content, Options, Source};
use serde_json::{Value, json};

use crate::generate::{self, GROUPS, PATTERNS, PERMISSIONS, USERS, pick};
use crate::support::{from_json, from_text, resource_of, with_subject};

const CLOSINGS: usize = 4;
const QUERIES: usize = 60;

/// `GAP_SEEDS=6000` runs these for longer.
fn seeds() -> u64 {
    std::env::var("GAP_SEEDS").map_or(300, |count| count.parse().unwrap())
}

/// A generated policy as JCasC, with the parts that JCasC cannot hold under the key that Jenkins ignores.
fn jcasc(random: &mut Rng) -> Value {
    let mut document = generate::policy(random);
    let rest = document.as_object_mut().unwrap();
    let strategy = rest.remove("strategy").unwrap();
    let row = |entry: &Value| {
        let (kind, name) = entry.as_object().unwrap().iter().find(|(key, _)| *key != "permissions").unwrap();
        json!({ kind.replace("either", "userOrGroup"): { "name": name, "permissions": entry["permissions"] } })
    };
    let settings = match (rest.remove("roles"), rest.remove("entries")) {
        (Some(roles), _) if strategy == "folderBased" => folder_auth(&roles),
        (Some(roles), _) => json!({ "roles": roles, "permissionTemplates": rest.remove("permissionTemplates") }),
        (_, Some(entries)) => json!({ "entries": entries.as_array().unwrap().iter().map(row).collect::<Value>() }),
        _ if strategy == "legacy" => json!({}),
        _ => json!({ "allowAnonymousRead": "${VISITORS:-false}" }),
    };
    rest.retain(|key, _| !["permissions", "roleBasedNaming", "authoritiesAsRoles"].contains(&key.as_str()));
    json!({ "jenkins": { "authorizationStrategy": { strategy.as_str().unwrap(): settings } }, "x-jenkins-authz": rest })
}

fn folder_auth(roles: &Value) -> Value {
    let each = |list: &Value, convert: &dyn Fn(&Value) -> Value| {
        list.as_array().unwrap().iter().map(convert).collect::<Value>()
    };
    let mut settings = json!({});
    for kind in RoleType::ALL {
        let (list, places) = kind.folder_auth_keys();
        settings[list] = each(&roles[kind.key()], &|role| {
            let (ids, sids) = (
                each(&role["permissions"], &|id| json!({ "id": id })),
                each(&role["entries"], &|sid| sid["either"].clone()),
            );
            let mut written = json!({ "name": role["name"], "permissions": ids, "sids": sids });
            places.into_iter().for_each(|key| written[key] = role["appliesTo"].clone());
            written
        });
    }
    settings
}

/// The texts that can be variables, each with the first letter of such a variable's name.
fn leaves<'a>(value: &'a mut Value, key: &str, in_row: bool, found: &mut Vec<(char, &'a mut Value)>) {
    match value {
        Value::Object(object) => {
            let in_row = ["user", "group", "userOrGroup"].contains(&key);
            object.iter_mut().for_each(|(key, inner)| leaves(inner, key, in_row, found));
        }
        Value::Array(members) => members.iter_mut().for_each(|member| leaves(member, key, false, found)),
        _ if key == "folders" => found.push(('F', value)),
        _ if key == "pattern" => found.push(('P', value)),
        _ if key == "permissions" || key == "id" => found.push(('Q', value)),
        _ if ["user", "group", "either", "sids"].contains(&key) || (in_row && key == "name") => {
            found.push(('N', value))
        }
        _ => {}
    }
}

fn value_for(random: &mut Rng, sort: char) -> &'static str {
    match sort {
        'F' => pick(random, &generate::ITEMS),
        'P' => pick(random, &PATTERNS),
        'Q' => pick(random, &PERMISSIONS),
        _ if random.bool() => pick(random, &USERS),
        _ => pick(random, &GROUPS),
    }
}

/// Replaces `count` texts, each by a variable, a variable with a default, or (`odds` to 2) another text.
fn change(random: &mut Rng, jcasc: &mut Value, count: usize, odds: u8) {
    let mut found = Vec::new();
    leaves(&mut jcasc["jenkins"], "", false, &mut found);
    random.shuffle(&mut found);
    for (sort, leaf) in found.into_iter().take(count) {
        let (number, value) = (random.u8(..2), value_for(random, sort));
        *leaf = json!(match random.u8(..2 + odds) {
            0 => format!("${{{sort}{number}}}"),
            1 => format!("${{{sort}{number}:-{value}}}"),
            _ => value.to_owned(),
        });
    }
}

fn closing(random: &mut Rng) -> Options {
    let mut options = Options::default();
    for sort in ['F', 'N', 'P', 'Q'] {
        (0..2).for_each(|number| {
            _ = options.variables.insert(&format!("{sort}{number}"), value_for(random, sort).into())
        });
    }
    options.variables.insert("VISITORS", random.bool().to_string());
    for property in ["hudson.security.ExtendedReadPermission", "hudson.security.WipeOutPermission"] {
        options.properties.insert(property, random.bool().to_string());
    }
    options
}

fn load(jcasc: &Value, options: &Options) -> Policy {
    let source = Source::File(Content::Text(jcasc.to_string()));
    jenkins_authz::load(source, options).unwrap_or_else(|error| panic!("{error}\n{jcasc}"))
}

fn allows(policy: &Policy, (subject, permission, resource): &(Value, &str, Value)) -> bool {
    with_subject(subject, |subject| policy.access(subject, permission, resource_of(resource))) == Ok(Access::Allowed)
}

#[test]
fn a_difference_in_answers_is_a_reported_change_or_an_incomplete_diff() {
    let mut vouched_for = 0;
    for seed in 0..seeds() {
        let random = &mut Rng::with_seed(seed);
        let mut before = jcasc(random);
        change(random, &mut before, 3, 0);
        let mut after = before.clone();
        change(random, &mut after, 1, 8);
        let diff = load(&before, &Options::default()).diff(&load(&after, &Options::default()));
        let shows = |effect| diff.changes.iter().any(|change| change.effect == effect);
        vouched_for += usize::from(diff.complete && before != after);
        for options in (0..CLOSINGS).map(|_| closing(random)).filter(|_| diff.complete) {
            let (old, next) = (load(&before, &options), load(&after, &options));
            let closed = old.diff(&next);
            for change in &closed.changes {
                assert!(shows(change.effect), "seed {seed}: {change:?} with {options:?}\n{before}\n{after}");
            }
        }
    }
    assert!(vouched_for > 20, "only {vouched_for} changes were complete, so little was tested");
}

#[test]
fn an_answer_that_no_gap_bears_on_is_the_same_however_they_are_closed() {
    let mut quiet = 0;
    for seed in 0..seeds() {
        let random = &mut Rng::with_seed(seed);
        let mut written = jcasc(random);
        change(random, &mut written, 3, 0);
        let open = load(&written, &Options::default());
        let closings: Vec<Options> = (0..CLOSINGS).map(|_| closing(random)).collect();
        let closed: Vec<Policy> = closings.iter().map(|options| load(&written, options)).collect();
        for query in (0..QUERIES).map(|_| generate::query(random)) {
            let bearing =
                with_subject(&query.0, |subject| open.gaps_on(Some(subject), query.1, resource_of(&query.2), false));
            if bearing.unwrap().is_empty() && !open.gaps().is_empty() {
                quiet += 1;
                for (policy, options) in closed.iter().zip(&closings) {
                    assert_eq!(
                        allows(policy, &query),
                        allows(&open, &query),
                        "seed {seed}: {query:?} with {options:?}\n{written}"
                    );
                }
            }
        }
    }
    assert!(quiet > 3_000, "only {quiet} answers were beside a gap and free of it");
}

#[test]
fn writing_a_default_outright_beside_its_variable_is_no_small_matter() {
    let role = |entries| {
        json!({"jenkins": {"authorizationStrategy": {"roleBased": {"roles": {"global": [
        {"name": "admin", "permissions": ["Overall/Administer"], "entries": entries}]}}}}})
    };
    let by_default = json!({"group": "${ADMINS:-ops}"});
    let [before, after] = [json!([by_default]), json!([by_default, {"group": "ops"}])].map(role);
    assert!(!load(&before, &Options::default()).diff(&load(&after, &Options::default())).complete);
}

#[test]
fn a_saved_gap_that_names_nothing_stands_for_one_gap_and_no_other() {
    let with = |gaps: &[(&str, Value)]| {
        let gap = |(message, about): &(&str, Value)| json!({ "kind": "incomplete-source", "affects": "anything", "message": message, "fix": "", "about": about });
        from_json(&json!({ "version": 1, "gaps": gaps.iter().map(gap).collect::<Value>() }))
    };
    let named = |file| ("not read", json!({ "file": file }));
    let saved = with(&[("`a` is not read", json!({}))]);
    assert!(saved.has_same_gaps(&with(&[named("a")])));
    assert!(!saved.has_same_gaps(&with(&[named("b")])));
    let unknown = ("unknown", json!({}));
    assert!(!with(&[named("a"), unknown.clone()]).has_same_gaps(&with(&[unknown, named("b")])));
    assert!(!saved.has_same_gaps(&with(&[named("a"), named("b")])));
    assert!(!saved.has_same_gaps(&with(&[("`a` is not read", json!({})), ("`b` is not read", json!({}))])));
}

const ROLES: &str = "strategy: roleBased
roles:
  global:
    - { name: admin, permissions: [Overall/Administer], entries: [{ user: root }] }
    - { name: door, permissions: [Overall/Read], entries: [{ user: al }, { user: bo }] }
  items:
    - { name: web, pattern: web.*, permissions: [Job/Read, Job/Build], entries: [{ user: al }, { user: cy }] }
    - { name: sure, pattern: web, permissions: [Job/Read], entries: [{ user: al }] }
    - { name: '@Folder', pattern: f, permissions: [Job/Read], entries: [{ user: bo }] }
  agents:
    - { name: gpu, pattern: gpu, permissions: [Agent/Connect], entries: [{ user: al }] }";
const MATRICES: &str = "strategy: projectMatrix
entries: [{ user: root, permissions: [Overall/Administer] }, { user: al, permissions: [Overall/Read] }]
items:
  a: { entries: [{ user: x, permissions: [Job/Read] }] }
  a/c: { entries: [{ user: al, permissions: [Job/Read, Job/Build] }] }
  b: { entries: [{ user: x, permissions: [Job/Read] }] }
agents:
  a: { entries: [{ user: x, permissions: [Agent/Connect] }] }
  b: { entries: [{ user: x, permissions: [Agent/Connect] }] }";

/// A gap's kind, what it affects and what it is about. Then questions: `+` where it could change the answer, else `-`.
const ON_ROLES: &str = "
incomplete-source anything {} | +al Job/Read web | -SYSTEM Job/Read web
incomplete-source visitors {} | +anonymous Overall/Read | -anonymous Job/Build web | -al Overall/Read
incomplete-source creation {} | +al Job/Create web | -al Job/Build web
incomplete-source case {} | +AL Job/Read web | -al Job/Read web | -zed Job/Read web
incomplete-source views {view: v} | +al View/Read view:v | -al View/Read view:w | -al View/Configure view:v | -root View/Read view:v | +bo Job/Read f | -al Job/Read f
incomplete-source items {} | +bo Job/Read f | -al Job/Read f | -bo Overall/Read
incomplete-source agents {} | -al Agent/Connect agent:gpu
unresolved-variable pattern {role: web} | +al Job/Build pay | -al Job/Delete pay | -bo Job/Build pay | -al Job/Build | +al View/Read view:v | -bo View/Read view:v | -al View/Configure view:v
unresolved-variable pattern {role: web} | +anyone Job/Build pay | -anyone Job/Delete pay/x | -anyone Job/Delete pay
unresolved-variable pattern {role: gpu} | +al Agent/Connect agent:cpu | -al Agent/Connect
unresolved-variable permissions {role: web} | +al Job/Delete web | -al Job/Delete pay | -al Job/Build web
unresolved-variable permissions {role: door} | +al Job/Delete pay | -zed Job/Delete pay
unresolved-variable name {role: door, name: bo} | +cy Job/Build web | -cy Job/Delete web
variable-default name {role: web, name: al} | +al Job/Build web | -al Job/Read web | -cy Job/Build web | -root Job/Build web | -al Overall/Read | -al Agent/Connect agent:gpu
unknown-permission permissions {permission: Job/Build} | -al Job/Delete web | -bo Job/Build web | +anyone Job/Build web";
const ON_MATRICES: &str = "
incomplete-source agents {agent: a} | +al Agent/Connect agent:a | -al Agent/Connect agent:b | -root Agent/Connect agent:a | -al Job/Read a
incomplete-source items {item: a/b} | +al Job/Read a/b/c | -al Job/Read a | -al Job/Read b | -root Job/Read a/b
unresolved-variable name {item: a, name: x} | +al Job/Read a | +al Job/Build a/c | -al Job/Read b | +anyone Job/Read a/z | -anyone Job/Build a/z
unresolved-variable name {agent: a, name: x} | +al Agent/Connect agent:a | -al Agent/Connect agent:b
unresolved-variable permissions {role: r} | -al Job/Read a
unresolved-variable permissions {name: al} | +al Job/Read a";

#[test]
fn a_gap_is_named_with_the_answers_that_it_could_change_and_no_others() {
    let rows = |policy, table: &'static str| table.trim().lines().map(move |row| (policy, row));
    for (policy, row) in rows(ROLES, ON_ROLES).chain(rows(MATRICES, ON_MATRICES)) {
        let (gap, questions) = row.split_once(" | ").unwrap();
        let [kind, affects, about] = gap.splitn(3, ' ').collect::<Vec<_>>()[..] else { unreachable!() };
        let gaps = format!("gaps: [{{ kind: {kind}, affects: {affects}, about: {about}, message: m, fix: f }}]");
        let policy = from_text(&format!("version: 1\n{policy}\n{gaps}"));
        for question in questions.split(" | ") {
            let words: Vec<&str> = question[1..].split(' ').collect();
            let subject = match words[0] {
                "anyone" => None,
                "anonymous" => Some(Subject::Visitor),
                "SYSTEM" => Some(Subject::System),
                name => Some(Subject::User { name, groups: &[] }),
            };
            let resource = words.get(2).map_or(Resource::Root, |name| match name.split_once(':') {
                Some(("agent", name)) => Resource::Agent(name),
                Some((_, name)) => Resource::View(name),
                None => Resource::Item(name),
            });
            let named = policy.gaps_on(subject, words[1], resource, false).unwrap();
            assert_eq!(named.iter().any(|gap| gap.message == "m"), question.starts_with('+'), "{gap}: {question}");
        }
    }
}
