//! Seeded policies and queries. They draw on the same few names, so that most queries meet a grant.

use fastrand::Rng;
use serde_json::{Map, Value, json};

pub const USERS: [&str; 5] = ["alice", "Alice", "bob", "devs", "anonymous"];
pub const GROUPS: [&str; 6] = ["devs", "Devs", "ops", "authenticated", "anonymous", "r1"];
pub const ITEMS: [&str; 8] = ["a", "a/b", "a/b/c", "a/j", "ab", "t", "t/x", "top"];
pub const AGENTS: [&str; 3] = ["", "gpu", "a"];
pub const VIEWS: [&str; 2] = ["v", "a/w"];
pub const PATTERNS: [&str; 9] = [".*", "a", "a(/.*)?", "a.*", "a/b.*", "t|a", "(?!a).*", "[^/]+/[bjx]", "gpu|top"];
pub const TRIGGERS: [&str; 6] = ["**/*", "a/**", "a/*", "t/**/*", "top", "jenkins://id/**/*"];
pub const PERMISSIONS: [&str; 16] = [
    "Overall/Administer",
    "Overall/Read",
    "Overall/RunScripts",
    "Job/Read",
    "Job/Read",
    "Job/Discover",
    "Job/Build",
    "Job/Configure",
    "Job/Create",
    "Job/ExtendedRead",
    "Job/WipeOut",
    "View/Read",
    "View/Configure",
    "Agent/Connect",
    "Agent/Build",
    "Agent/Configure",
];

pub fn pick<'a>(random: &mut Rng, from: &[&'a str]) -> &'a str {
    from[random.usize(..from.len())]
}

fn several(random: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> Value) -> Value {
    (0..random.usize(..=most)).map(|_| make(random)).collect()
}

fn some_of(random: &mut Rng, most: usize, from: &[&str]) -> Value {
    several(random, most, |random| json!(pick(random, from)))
}

pub fn sid(random: &mut Rng) -> Value {
    match random.u8(..5) {
        0 | 1 => json!({ "user": pick(random, &USERS) }),
        2 | 3 => json!({ "group": pick(random, &GROUPS) }),
        _ => json!({ "either": pick(random, &USERS) }),
    }
}

pub fn entry(random: &mut Rng) -> Value {
    let mut entry = sid(random);
    entry["permissions"] = some_of(random, 4, &PERMISSIONS);
    entry
}

fn roles(random: &mut Rng, macros: &[&str]) -> Value {
    let mut count = 0;
    several(random, 4, |random| {
        count += 1;
        let name = match macros.get(random.usize(..12)) {
            Some(call) => call.replace('#', &count.to_string()),
            None => format!("r{count}"),
        };
        let mut role = json!({ "name": name, "pattern": pick(random, &PATTERNS), "permissions": some_of(random, 4, &PERMISSIONS), "entries": several(random, 3, sid) });
        if !macros.is_empty() && random.u8(..6) == 0 {
            role["templateName"] = json!("template");
        }
        role
    })
}

fn folder_roles(random: &mut Rng, places: &[&str]) -> Value {
    several(random, 4, |random| {
        let entries = several(random, 3, |random| {
            let names: &[&str] = if random.bool() { &USERS } else { &GROUPS };
            json!({ "either": pick(random, names) })
        });
        let name = pick(random, &["r1", "r2", "r3", "r4", "@Folder"]);
        let mut role = json!({ "name": name, "permissions": some_of(random, 4, &PERMISSIONS), "entries": entries });
        if !places.is_empty() {
            role["appliesTo"] = some_of(random, 3, places);
        }
        role
    })
}

fn matrix(random: &mut Rng, modes: &[&str]) -> Value {
    if random.bool() {
        json!({ "inheritance": pick(random, modes), "entries": several(random, 3, entry) })
    } else {
        json!({})
    }
}

/// A policy document of any strategy.
pub fn policy(random: &mut Rng) -> Value {
    let strategies = [
        "roleBased",
        "roleBased",
        "roleBased",
        "folderBased",
        "folderBased",
        "projectMatrix",
        "projectMatrix",
        "globalMatrix",
        "legacy",
        "loggedInUsersCanDoAnything",
    ];
    let strategy = pick(random, &strategies);
    let (mut items, mut agents) = (Map::new(), Map::new());
    for name in ITEMS {
        if random.u8(..3) > 0 {
            let mut item =
                if strategy == "projectMatrix" { matrix(random, &["parent", "global", "none"]) } else { json!({}) };
            item["disabled"] = json!(random.u8(..6) == 0);
            if ["a", "a/b", "t"].contains(&name) && random.u8(..4) == 0 {
                item["triggerRestrictions"] = some_of(random, 2, &TRIGGERS);
            }
            items.insert(name.into(), item);
        }
    }
    if strategy == "projectMatrix" {
        agents.insert(pick(random, &AGENTS).into(), matrix(random, &["global", "none"]));
    }
    let mut policy = json!({
        "version": 1,
        "strategy": strategy,
        "caseSensitive": { "users": random.u8(..3) == 0, "groups": random.u8(..3) == 0 },
        "permissions": { "enable": some_of(random, 1, &["Job/ExtendedRead", "Job/WipeOut"]) },
        "groups": { pick(random, &GROUPS[..3]): some_of(random, 2, &USERS[..3]) },
        "items": items,
        "agents": agents,
        "views": { pick(random, &VIEWS): { "items": some_of(random, 2, &ITEMS) } },
    });
    if strategy.ends_with("Matrix") {
        policy["entries"] = several(random, 5, entry);
    } else if strategy == "folderBased" {
        let [global, items, agents] = [&[][..], &ITEMS, &AGENTS].map(|places| folder_roles(random, places));
        policy["roles"] = json!({ "global": global, "items": items, "agents": agents });
    } else if strategy == "roleBased" {
        let macros = ["@Folder:#", "@BuildableJob:#", "@ContainedInView:#(v,a/w)"];
        policy["roles"] =
            json!({ "global": roles(random, &[]), "items": roles(random, &macros), "agents": roles(random, &[]) });
        policy["permissionTemplates"] =
            json!([{ "name": "template", "permissions": some_of(random, 3, &PERMISSIONS) }]);
        policy["roleBasedNaming"] = json!(random.u8(..3) == 0);
        policy["authoritiesAsRoles"] = json!(random.u8(..5) == 0);
    }
    if random.u8(..4) == 0 {
        policy["triggerRestrictions"] = some_of(random, 2, &TRIGGERS);
    }
    policy
}

/// A subject, a permission and a resource, as the recorded answers spell them.
pub fn query(random: &mut Rng) -> (Value, &'static str, Value) {
    let subject = match random.u8(..8) {
        0 => Value::Null,
        _ => json!({ "user": pick(random, &USERS), "groups": some_of(random, 2, &GROUPS) }),
    };
    let resource = match random.u8(..10) {
        0 => Value::Null,
        1 => json!({ "agent": pick(random, &AGENTS) }),
        2 => json!({ "view": pick(random, &VIEWS) }),
        3 => json!(format!("{}/undeclared", pick(random, &ITEMS))),
        _ => json!(pick(random, &ITEMS)),
    };
    (subject, pick(random, &PERMISSIONS), resource)
}
