//! Generated policies, in each format, under generated edits.

use fastrand::Rng;
use jenkins_authz::analysis::{Change, Effect};
use jenkins_authz::diagnostic::Code;
use jenkins_authz::document::{Document, Inheritance, RoleType, Sid, SidKind, Strategy};
use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use jenkins_authz::permission::{Catalogue, Container};
use jenkins_authz::rewrite::GrantRequest;
use jenkins_authz::write::Format;
use serde_json::{Value, json};

use super::{Opened, edits_of};
use crate::generate::{self, ITEMS, PATTERNS, PERMISSIONS, TRIGGERS, pick};
use crate::support::{from_json, resource_of, with_subject};

/// Names that mean something in YAML, XML, Groovy, JCasC or a pattern.
const AWKWARD: [&str; 12] = ["a: b", "it's", "x\"y", "<&>", "#c", "007", "no", "é😀", "a\\b", "- z", "[p, q]", "a.b"];

fn indented(text: &str, by: usize) -> String {
    text.lines().map(|line| format!("{}{line}\n", " ".repeat(by))).collect()
}

fn config_xml(policy: &Policy) -> Opened {
    let (document, catalogue) = (policy.document(), policy.catalogue());
    let id = |name: &str| catalogue.info(catalogue.find(name).unwrap()).unwrap().id.to_string();
    let kind = |sid: &Sid| sid.kind.key().to_uppercase();
    let rows = |rows: &[jenkins_authz::document::MatrixEntry]| -> String {
        let grants = rows.iter().flat_map(|row| row.permissions.iter().map(move |name| (&row.sid, name)));
        grants
            .map(|(sid, name)| format!("    <permission>{}:{}:{}</permission>\n", kind(sid), id(name), sid.name))
            .collect()
    };
    let mut settings = rows(&document.entries);
    for (own, map) in RoleType::ALL.into_iter().zip(["globalRoles", "projectRoles", "slaveRoles"]) {
        for (index, role) in document.roles.of(own).iter().enumerate() {
            let permissions: String =
                role.permissions.iter().map(|name| format!("<permission>{}</permission>", id(name))).collect();
            let sids: String =
                role.entries.iter().map(|sid| format!("\n\t<sid type=\"{}\">{}</sid>", kind(sid), sid.name)).collect();
            settings += &if index == 0 { format!("<roleMap type=\"{map}\">\n") } else { String::new() };
            settings += &format!(
                "<role name=\"{}\" pattern=\"{}\">\n<permissions>{permissions}</permissions>\n<assignedSIDs>{sids}\n</assignedSIDs>\n</role>\n",
                *role.name,
                role.pattern_text()
            );
        }
        settings += if document.roles.of(own).is_empty() { "" } else { "</roleMap>\n" };
    }
    let class = match document.strategy.as_deref() {
        Some(Strategy::RoleBased) => "com.michelin.cio.hudson.plugins.rolestrategy.RoleBasedAuthorizationStrategy",
        _ => "hudson.security.ProjectMatrixAuthorizationStrategy",
    };
    let mut files = vec![(
        "config.xml".to_owned(),
        format!(
            "<hudson>\n  <authorizationStrategy class=\"{class}\">\n{settings}  </authorizationStrategy>\n</hudson>\n"
        ),
    )];
    for name in ITEMS {
        let item = document.items.get(name).and_then(|item| item.entries.as_deref());
        let property = "com.cloudbees.hudson.plugins.folder.properties.AuthorizationMatrixProperty";
        let properties = item.map_or("<properties/>".to_owned(), |own| {
            format!("<properties>\n  <{property}>\n{}  </{property}>\n  </properties>", rows(own))
        });
        let root = "com.cloudbees.hudson.plugins.folder.Folder";
        files.push((
            format!("jobs/{}/config.xml", name.replace('/', "/jobs/")),
            format!("<{root}>\n  {properties}\n</{root}>\n"),
        ));
    }
    Opened::files(&files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>())
}

/// A generated policy of roles or matrices, in one of the formats, and the name of that.
fn opened(random: &mut Rng) -> (Opened, &'static str) {
    let document = std::iter::repeat_with(|| generate::policy(random))
        .find(|policy| ["roleBased", "projectMatrix"].contains(&policy["strategy"].as_str().unwrap()));
    let document = document.unwrap();
    let policy = from_json(&document);
    let jcasc = policy.export(Format::Jcasc);
    let own = jcasc.split("x-jenkins-authz:\n").next().unwrap();
    let format = pick(random, &["json", "one line", "document", "jcasc", "crlf", "helm", "quoted", "xml", "xml"]);
    let text = match format {
        "json" => serde_json::to_string_pretty(&document).unwrap(),
        "one line" => document.to_string(),
        "document" => policy.export(Format::Document),
        "jcasc" => jcasc,
        "crlf" => jcasc.replace('\n', "\r\n"),
        "helm" => {
            format!("controller:\n  JCasC:\n    configScripts:\n      access: |\n{}  numExecutors: 0", indented(own, 8))
        }
        "quoted" => format!("apiVersion: v1\nkind: ConfigMap\ndata:\n  jenkins.yaml: {}\n", json!(own)),
        _ => return (config_xml(&policy), format),
    };
    (Opened::text(&text), format)
}

fn edit(random: &mut Rng, document: &Document) -> Value {
    let mut sid = generate::sid(random);
    if random.u8(..3) == 0 {
        sid = json!({ pick(random, &["user", "group"]): pick(random, &AWKWARD) });
    }
    let (permission, item) = (pick(random, &PERMISSIONS[3..9]), pick(random, &ITEMS));
    if random.u8(..8) == 0 {
        let folder = random.bool().then(|| pick(random, &["a", "t"]));
        let mut edit = match random.u8(..3) {
            0 => json!({ "op": "restrictTriggers", "on": random.bool() }),
            _ => json!({ "op": pick(random, &["addTrigger", "removeTrigger"]), "pattern": pick(random, &TRIGGERS) }),
        };
        folder.into_iter().for_each(|folder| edit["folder"] = json!(folder));
        return edit;
    }
    if document.strategy.as_deref() != Some(&Strategy::RoleBased) {
        let own = document.items.get(item).and_then(|item| item.entries.as_ref());
        let (list, rows) = if random.bool() {
            (json!({ "item": item }), own)
        } else {
            (json!({ "matrix": "global" }), Some(&document.entries))
        };
        let row = rows.and_then(|rows| random.choice(rows)).filter(|_| random.u8(..4) > 0);
        let held = row.and_then(|row| random.choice(&row.permissions)).map_or(permission, |name| name);
        let sid = row.map_or(sid, |row| json!(row.sid));
        let name = sid.as_object().unwrap().values().next().unwrap().clone();
        return match random.u8(..8) {
            0 => json!({ "op": "removeSid", "in": list, "sid": sid }),
            1 => json!({ "op": "removePermissions", "in": list, "sid": sid, "permissions": [held] }),
            2 => {
                json!({ "op": "replaceSid", "in": list, "sid": sid, "to": { pick(random, &["user", "group", "either"]): name } })
            }
            3 => {
                json!({ "op": "setInheritance", "in": { "item": item }, "inheritance": random.choice(Inheritance::ALL) })
            }
            4 => json!({ "op": "removeMatrix", "in": { "item": item } }),
            _ => json!({ "op": "addPermissions", "in": list, "sid": sid, "permissions": [permission] }),
        };
    }
    let kind = random.choice(RoleType::ALL).unwrap();
    let new = json!({ "name": pick(random, &AWKWARD), "pattern": pick(random, &PATTERNS), "permissions": [permission], "entries": [sid] });
    let Some(role) = random.choice(document.roles.of(kind)) else {
        return json!({ "op": "addRole", "type": kind, "role": new });
    };
    let (name, list) = (&role.name, json!({ "type": kind, "role": role.name }));
    let holder = random.choice(&role.entries).map_or(sid.clone(), |holder| json!(holder));
    match random.u8(..11) {
        0 => json!({ "op": "addRole", "type": kind, "role": new }),
        1 => json!({ "op": "removeRole", "type": kind, "name": name }),
        2 => json!({ "op": "assignRole", "type": kind, "name": name, "sid": sid }),
        3 => json!({ "op": "unassignRole", "type": kind, "name": name, "sid": holder }),
        4 => json!({ "op": "deleteSid", "type": kind, "sid": holder }),
        5 => json!({ "op": "changeRole", "type": kind, "name": name, "role": new }),
        6 => json!({ "op": "setPattern", "type": kind, "name": name, "pattern": pick(random, &PATTERNS) }),
        7 => json!({ "op": "addPermissions", "in": list, "permissions": [permission] }),
        8 => {
            json!({ "op": "removePermissions", "in": list, "permissions": role.permissions.get(..random.usize(1..3)).unwrap_or_default() })
        }
        9 => {
            json!({ "op": "addTemplate", "name": pick(random, &["template", "other"]), "permissions": [permission], "overwrite": true })
        }
        _ => {
            json!({ "op": "replaceSid", "in": list, "sid": holder, "to": { "user": holder.as_object().unwrap().values().next() } })
        }
    }
}

fn rounds(usual: u64) -> u64 {
    std::env::var("REWRITE_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

#[test]
fn the_edited_text_answers_as_the_edited_model_does() {
    let (mut made, mut failures) = (0, Vec::new());
    for seed in 0..rounds(300) {
        let random = &mut Rng::with_seed(seed);
        let (opened, format) = opened(random);
        let edits: Value = (0..random.usize(1..3)).map(|_| edit(random, opened.policy.document())).collect();
        let Ok(model) = opened.policy.edit(&edits_of(edits.clone())) else { continue };
        let rewrite = match opened.rewrite(edits.clone()) {
            Ok(rewrite) => rewrite,
            // Jenkins' files hold no triggers, and no matrix for an item that they do not declare.
            Err(error) if error.code == Code::NeedsDocument => continue,
            Err(error)
                if error.code == Code::CannotRewrite
                    && ["jcasc", "crlf", "helm", "quoted"].contains(&format)
                    && edits.to_string().contains("\"item\"") =>
            {
                continue;
            }
            Err(error) => {
                failures.push(format!("seed {seed}, {format}: {error}\n{edits}"));
                continue;
            }
        };
        made += usize::from(!rewrite.files.is_empty());
        let loaded = opened.after(&rewrite).policy;
        for (subject, permission, resource) in (0..30).map(|_| generate::query(random)) {
            let answer = |policy: &Policy| {
                with_subject(&subject, |who| policy.access(who, permission, resource_of(&resource)).unwrap())
            };
            assert_eq!(
                answer(&loaded),
                answer(&model),
                "seed {seed}, {format}: {edits} {subject} {permission} {resource}"
            );
        }
    }
    assert!(failures.is_empty(), "{} refused:\n{}", failures.len(), failures.join("\n"));
    assert!(made > 150, "only {made} edits changed any text");
}

#[test]
fn a_grant_is_enough_is_for_them_alone_and_can_be_revoked() {
    let mut granted = 0;
    for seed in 0..rounds(80) {
        let random = &mut Rng::with_seed(seed);
        let (opened, format) = opened(random);
        let (name, item, within) =
            (pick(random, &AWKWARD), pick(random, &["a", "a/b/c", "t/x", "a.b/c+d"]), random.bool());
        let (sid, permission) = (Sid::new(SidKind::Group, name), pick(random, &PERMISSIONS[3..8]));
        let request = GrantRequest {
            sid: &sid,
            permissions: &[permission],
            resource: Resource::Item(item),
            within,
            allow_wider: true,
        };
        let rewrite = match opened.rewriter().grant(request) {
            // A new role's name would be a group's, and a matrix that only a document holds is not Jenkins'.
            Err(_) if opened.policy.document().authorities_as_roles => continue,
            Err(error)
                if error.code == Code::CannotRewrite
                    && ["jcasc", "crlf"].contains(&format)
                    && error.location.is_none() =>
            {
                continue;
            }
            result => result.unwrap_or_else(|error| panic!("seed {seed}, {format}: {error}")),
        };
        let (after, member) = (opened.after(&rewrite), Subject::User { name: "newcomer", groups: &[name] });
        let inside = format!("{item}/new");
        for place in [item].into_iter().chain(within.then_some(inside.as_str())) {
            assert_eq!(
                after.policy.access(member, permission, Resource::Item(place)).unwrap(),
                Access::Allowed,
                "seed {seed}"
            );
        }
        assert!(rewrite.diff.changes.iter().all(|change| change.effect == Effect::Gained), "seed {seed}");
        for (subject, permission, resource) in (0..20).map(|_| generate::query(random)) {
            let answer = |policy: &Policy| {
                with_subject(&subject, |who| policy.access(who, permission, resource_of(&resource)).unwrap())
            };
            assert_eq!(answer(&opened.policy), answer(&after.policy), "seed {seed}: {subject} {permission} {resource}");
        }
        let restored = after.after(&after.rewriter().revoke(&sid, None, Resource::Root).unwrap());
        assert_eq!(opened.policy.diff(&restored.policy).changes, [], "seed {seed}, {format}");
        granted += usize::from(!rewrite.files.is_empty());
    }
    assert!(granted > 30, "only {granted} grants changed any text");
}

#[test]
fn a_migration_never_gives_more_and_is_equal_where_all_inherits() {
    let mut equal = 0;
    for seed in 0..rounds(200) {
        let mut document = generate::policy(&mut Rng::with_seed(seed));
        if !document["strategy"].as_str().unwrap().ends_with("Matrix") {
            continue;
        }
        let gains = |document: &Value| {
            let migration = from_json(document).migrate_to_roles().unwrap();
            // A global role also answers on an item that inherits nothing, for what Jenkins never asks there.
            let is_gain = |change: &&Change| {
                let container = match change.resource {
                    Some(Resource::Agent(_)) => Container::Agent,
                    Some(_) => Container::Folder,
                    None => Container::Global,
                };
                let catalogue = Catalogue::standard();
                let permission = catalogue.resolve(change.permission.as_deref().unwrap()).unwrap();
                change.effect == Effect::Gained && catalogue.in_scope(permission, container)
            };
            let gained: Vec<_> = migration.diff.changes.iter().filter(is_gain).collect();
            assert!(gained.is_empty(), "seed {seed}: {gained:?}\n{document}\n{}", migration.jcasc);
            migration
        };
        gains(&document);
        // Roles drop the obsolete permissions, and cannot take away what a global role gives.
        document = serde_json::from_str(&document.to_string().replace("Overall/RunScripts", "Job/Cancel")).unwrap();
        document["agents"] = json!({});
        for item in document["items"].as_object_mut().unwrap().values_mut() {
            item.as_object_mut().unwrap().remove("inheritance");
        }
        let migration = gains(&document);
        assert!(
            migration.diff.complete && migration.diff.changes.is_empty(),
            "seed {seed}: {:?}\n{document}\n{}",
            migration.diff,
            migration.jcasc
        );
        equal += 1;
    }
    assert!(equal > 25);
}
