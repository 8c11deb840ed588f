//! Generated pairs of policies against brute force.

use fastrand::Rng;
use jenkins_authz::analysis::{Change, Diff, Effect};
use jenkins_authz::document::{Sid, SidKind, Spanned, SpannedString};
use jenkins_authz::engine::{Policy, Resource, Subject, TriggerCause};
use serde_json::{Value, json};

use crate::generate::{self, AGENTS, GROUPS, ITEMS, PERMISSIONS, USERS, VIEWS, pick};
use crate::support::from_json;

const STRANGER: &str = "stranger";
const DEFINED: &str = "Release/Approve";

fn answer(policy: &Policy, user: &str, groups: &[&str], permission: &str, resource: Resource<&str>) -> bool {
    match policy.has_permission(Subject::User { name: user, groups }, permission, resource) {
        Err(_) if permission == DEFINED => false,
        answer => answer.unwrap(),
    }
}

fn effect(before: bool, after: bool) -> Option<Effect> {
    (before != after).then_some(if after { Effect::Gained } else { Effect::Lost })
}

/// Asks the question that a change stands for, as a user would.
pub fn confirm(old: &Policy, new: &Policy, change: &Change) -> bool {
    let resource = change.resource.as_ref().map_or(Resource::Root, Resource::borrowed);
    let shows = |ask: &dyn Fn(&Policy) -> bool| effect(ask(old), ask(new)) == Some(change.effect);
    if let (Some(upstream), Resource::Item(downstream)) = (&change.upstream, resource) {
        return shows(&|policy| {
            policy.trigger_allowed(&[upstream], downstream, change.via.unwrap_or_default()).unwrap()
        });
    }
    let shows_for = |sids: &[&Sid], resource| {
        let names = |kind| sids.iter().filter(|sid| sid.kind == kind).map(|sid| sid.name.as_str()).collect::<Vec<_>>();
        let (users, groups) = (names(SidKind::User), names(SidKind::Group));
        assert!(users.len() <= 1 && users.len() + groups.len() == sids.len());
        shows(&|policy| {
            answer(policy, users.first().unwrap_or(&STRANGER), &groups, change.permission.as_ref().unwrap(), resource)
        })
    };
    let sids: Vec<&Sid> = change.sid.iter().chain(&change.with).collect();
    shows_for(&sids, resource)
        && change.also_on.iter().all(|name| shows_for(&sids, resource.map(|_| name.as_str())))
        && (change.with.is_empty() || !shows_for(&sids[..1], resource))
}

fn resources() -> Vec<Resource<String>> {
    let items = ITEMS.iter().chain(&["x", "b", "a/x", "ax", "x/b", "gpu", "a/bx"]);
    let mut resources = vec![Resource::Root];
    for item in items {
        resources.extend([item.to_string(), format!("{item}/x"), format!("{item}/b/j")].map(Resource::Item));
        resources.push(Resource::View(format!("{item}/view")));
    }
    resources.extend(
        AGENTS.iter().chain(&["x", "top", "a/x", "a/b", "t", "ax"]).map(|name| Resource::Agent(name.to_string())),
    );
    resources.extend(VIEWS.map(|name| Resource::View(name.into())));
    resources
}

/// Whether a change is about a sid that the subject is, and about the permission or one that implies it.
fn accounts_for(change: &Change, giver: &Policy, user: &str, groups: &[&str], permission: &str) -> bool {
    let (Some(sid), Some(reported)) = (&change.sid, &change.permission) else { return false };
    let is = |name: &str| name.eq_ignore_ascii_case(&sid.name);
    let is_member = |(group, members): (&str, &Spanned<Vec<SpannedString>>)| {
        is(group) && members.iter().any(|member| member.eq_ignore_ascii_case(user))
    };
    let is_subject = match sid.kind {
        SidKind::User => is(user),
        _ => {
            user != "anonymous"
                && (is("authenticated")
                    || groups.iter().any(|group| is(group))
                    || giver.document().groups.iter().any(is_member))
        }
    };
    let [reported, asked] = [reported, permission].map(|name| giver.catalogue().find(name).unwrap());
    let opens_views = permission == "View/Read"
        && ["Job/Read", "View/Configure"].iter().any(|other| accounts_for(change, giver, user, groups, other));
    is_subject && (reported == asked || giver.catalogue().satisfies(reported, asked) || opens_views)
}

/// Checks that nothing is invented and nothing is missed, and returns the diff.
fn check(before: &Value, after: &Value, random: &mut Rng) -> Diff {
    let (old, new) = (from_json(before), from_json(after));
    let diff = old.diff(&new);
    let context = || format!("\nold: {before}\nnew: {after}\ndiff: {}", serde_json::to_string(&diff).unwrap());
    assert!(diff.complete, "incomplete{}", context());
    for (index, change) in diff.changes.iter().enumerate() {
        assert!(confirm(&old, &new, change), "invented {change:?}{}", context());
        assert!(!diff.changes[..index].contains(change), "repeated {change:?}{}", context());
    }
    // Where case rules differ, one made-up spelling stands for those of every name.
    let spelling_matters = before["caseSensitive"] != after["caseSensitive"]
        || [before, after].iter().any(|policy| policy["strategy"] == "legacy" || policy["authoritiesAsRoles"] == true);

    let all_groups: Vec<&str> = GROUPS.iter().chain(&["r2", "admin", "OPS", "alice", "bob"]).copied().collect();
    let resources = resources();
    let mut subjects = vec![("anonymous", Vec::new()), (STRANGER, Vec::new()), ("Anonymous", Vec::new())];
    for _ in 0..10 {
        let user = if random.bool() { STRANGER } else { pick(random, &USERS) };
        subjects.push((user, (0..random.usize(..4)).map(|_| pick(random, &all_groups)).collect()));
    }
    for (user, groups) in &subjects {
        let identities = [&old, &new].map(|policy| policy.identify(Subject::User { name: user, groups }).unwrap());
        let mut differences = Vec::new();
        for resource in &resources {
            let targets = [&old, &new].map(|policy| policy.locate(resource.borrowed()).unwrap());
            for permission in ["Job/Read", "Job/Discover", "View/Read", pick(random, &PERMISSIONS), DEFINED] {
                let holds = |policy: &Policy, side: usize| {
                    policy
                        .catalogue()
                        .find(permission)
                        .is_some_and(|found| policy.check(&identities[side], found, targets[side]))
                };
                if let Some(effect) = effect(holds(&old, 0), holds(&new, 1))
                    && !differences.contains(&(effect, permission))
                {
                    differences.push((effect, permission));
                    let giver = if effect == Effect::Gained { &new } else { &old };
                    let mut changes = diff.changes.iter().filter(|change| change.effect == effect);
                    assert!(
                        changes.any(|change| spelling_matters || accounts_for(change, giver, user, groups, permission)),
                        "missed {effect:?} {permission} on {resource:?} for {user} in {groups:?}{}",
                        context()
                    );
                }
            }
        }
    }

    for upstream in ["x", "top", "a", "a/x", "a/x/x", "t/x", "jenkins://id/x", "jenkins://other/a/x"] {
        for (downstream, via) in ["x", "a/x", "a/b/x", "t/x"]
            .into_iter()
            .flat_map(|name| [(name, TriggerCause::BuildStep), (name, TriggerCause::TriggerRemoteJob)])
        {
            if let [Ok(was), Ok(is)] = [&old, &new].map(|policy| policy.trigger_allowed(&[upstream], downstream, via))
                && let Some(effect) = effect(was, is)
            {
                let covers = |change: &Change| match (&change.upstream, &change.resource) {
                    (Some(_), Some(Resource::Item(name))) => {
                        downstream.starts_with(name.rsplit_once('/').map_or("", |(folder, _)| folder))
                    }
                    _ => false,
                };
                assert!(
                    diff.changes.iter().any(|change| change.effect == effect && covers(change)),
                    "missed {upstream} to {downstream}{}",
                    context()
                );
            }
        }
    }
    diff
}

/// A generated policy, with the settings that only a diff cares about.
fn policy(random: &mut Rng) -> Value {
    let mut policy = generate::policy(random);
    policy["instanceId"] = json!(pick(random, &["id", "id", "other"]));
    if random.u8(..6) == 0 {
        let implied_by = pick(random, &["Job/Build", "Overall/Administer"]);
        policy["permissions"]["define"] =
            json!([{ "id": "x.Approve", "name": DEFINED, "scope": "item", "impliedBy": implied_by }]);
    }
    policy
}

/// Mostly grants of Job/Read to a few groups, so that reading a job often takes several of them.
fn reading_policy(random: &mut Rng) -> Value {
    let sid = |random: &mut Rng| match random.u8(..8) {
        0 => json!({ "group": "authenticated" }),
        1..4 => json!({ "user": pick(random, &["alice", "bob"]) }),
        _ => json!({ "group": pick(random, &["devs", "ops", "r1"]) }),
    };
    let permissions = |random: &mut Rng| json!([pick(random, &["Job/Read", "Job/Read", "Job/Read", "Job/Discover"])]);
    let mut policy = json!({ "version": 1, "items": {}, "groups": { "devs": [pick(random, &["alice", "bob"])] } });
    policy["views"] = json!({ "v": { "items": [pick(random, &ITEMS), pick(random, &ITEMS)] } });
    let is_matrix = random.u8(..3) == 0;
    policy["strategy"] = json!(if is_matrix { "projectMatrix" } else { "roleBased" });
    for name in ITEMS {
        let mut entry = sid(random);
        entry["permissions"] = permissions(random);
        if is_matrix && random.u8(..4) > 0 {
            policy["items"][name] =
                json!({ "inheritance": pick(random, &["parent", "global", "none"]), "entries": [entry] });
        } else if random.u8(..4) == 0 {
            policy["items"][name] = json!({});
        }
    }
    let patterns = [
        "a",
        "a/b",
        "a/b/.*",
        "a/.*",
        "a/b.*",
        "[^/]+",
        ".*/b",
        ".*/j",
        "[^/]+/[^/]+",
        "t|a",
        "t/x",
        "a(/.*)?",
        "(?!a/).*",
    ];
    let roles: Vec<Value> = (0..if is_matrix { 0 } else { 6 })
        .map(|index| {
            let name = ["@Folder:#", "@BuildableJob:#", "@ContainedInView:#(v)"].get(random.usize(..16)).unwrap_or(&"role#");
            json!({ "name": name.replace('#', &index.to_string()), "pattern": pick(random, &patterns), "permissions": permissions(random), "entries": [sid(random)] })
        })
        .collect();
    policy["roles"] = json!({ "items": roles });
    policy
}

/// Replaces one part of `policy` with the same part of `donor`.
fn graft(policy: &mut Value, donor: &Value, random: &mut Rng, depth: usize) {
    let stop = depth > 1 && random.u8(..4) == 0;
    match (policy, donor) {
        (Value::Object(ours), Value::Object(theirs)) if !stop && !ours.is_empty() => {
            let key = ours.keys().nth(random.usize(..ours.len())).unwrap().clone();
            match theirs.get(&key) {
                Some(part) if key != "name" => graft(&mut ours[&key], part, random, depth + 1),
                _ => {}
            }
        }
        (Value::Array(ours), Value::Array(theirs)) if !stop && !ours.is_empty() && !theirs.is_empty() => {
            let index = random.usize(..ours.len());
            graft(&mut ours[index], &theirs[index % theirs.len()], random, depth + 1);
        }
        (policy, donor) => *policy = donor.clone(),
    }
}

/// `DIFF_ROUNDS` asks for a longer run.
fn rounds() -> u64 {
    std::env::var("DIFF_ROUNDS").map_or(100, |rounds| rounds.parse().unwrap())
}

fn check_small_edits(make: fn(&mut Rng) -> Value) -> Vec<Diff> {
    let edit = |seed| {
        let mut random = Rng::with_seed(seed);
        let before = make(&mut random);
        let mut after = before.clone();
        while after == before || random.u8(..3) == 0 {
            let donor = std::iter::repeat_with(|| make(&mut random))
                .find(|donor| donor["strategy"] == before["strategy"])
                .unwrap();
            graft(&mut after, &donor, &mut random, 0);
        }
        check(&before, &after, &mut random)
    };
    (0..rounds()).map(edit).collect()
}

#[test]
fn small_edits_miss_nothing_and_invent_nothing() {
    let diffs = check_small_edits(policy);
    let unchanged = diffs.iter().filter(|diff| diff.changes.is_empty()).count();
    assert!(unchanged > diffs.len() / 10 && unchanged < diffs.len() * 9 / 10, "{unchanged}");
}

#[test]
fn reading_through_several_groups_misses_nothing_and_invents_nothing() {
    let diffs = check_small_edits(reading_policy);
    assert!(diffs.iter().flat_map(|diff| &diff.changes).any(|change| !change.with.is_empty()));
}

#[test]
fn unrelated_policies_miss_nothing_and_invent_nothing() {
    for seed in 0..rounds() / 2 {
        let mut random = Rng::with_seed(seed);
        let make = if seed % 2 == 0 { policy } else { reading_policy };
        let (before, mut after) = (make(&mut random), make(&mut random));
        if let Some(rules) = before.get("caseSensitive").filter(|_| seed % 8 > 0) {
            after["caseSensitive"] = rules.clone();
        }
        check(&before, &after, &mut random);
        assert_eq!(
            from_json(&before).diff(&from_json(&before)),
            Diff { changes: Vec::new(), complete: true, doubts: Vec::new() }
        );
    }
}
