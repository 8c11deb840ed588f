//! Native benchmarks of `Policy::diff` on the policy of `workload.mjs`: `cargo bench --bench diff`.

use divan::Bencher;
use jenkins_authz::engine::Policy;
use jenkins_authz::read::{Content, Source};
use serde_json::{Map, Value, json};

const TEAMS: [usize; 2] = [1000, 10_000];
const PERMISSIONS: [&str; 3] = ["Job/Read", "Job/Build", "Job/Configure"];
const MEMBERS: [std::ops::Range<usize>; 3] = [0..5, 5..9, 9..10];

fn main() {
    divan::main();
}

/// For each team three item roles and ten users.
fn roles(teams: usize, pattern: fn(usize, usize) -> String) -> Value {
    let role = |team, rank: usize| {
        let entries: Value =
            MEMBERS[rank].clone().map(|member| json!({ "user": format!("user-{team}-{member}") })).collect();
        json!({ "name": format!("{team}-{rank}"), "pattern": pattern(team, rank), "permissions": PERMISSIONS[..=rank], "entries": entries })
    };
    let items: Value = (0..teams * 3).map(|index| role(index / 3, index % 3)).collect();
    let global =
        json!([{ "name": "read", "permissions": ["Overall/Read"], "entries": [{ "group": "authenticated" }] }]);
    json!({ "version": 1, "strategy": "roleBased", "roles": { "global": global, "items": items } })
}

/// The same access through a matrix on each team's folder, which holds twenty jobs.
fn matrices(teams: usize) -> Value {
    let mut items = Map::new();
    for team in 0..teams {
        let row = |rank: usize, member| json!({ "user": format!("user-{team}-{member}"), "permissions": PERMISSIONS[..=rank] });
        let entries: Value =
            (0..3).flat_map(|rank| MEMBERS[rank].clone().map(move |member| row(rank, member))).collect();
        items.insert(format!("team-{team}"), json!({ "entries": entries }));
        items.extend((0..20).map(|job| (format!("team-{team}/job-{job}"), json!({}))));
    }
    let entries = json!([{ "group": "authenticated", "permissions": ["Overall/Read"] }]);
    json!({ "version": 1, "strategy": "projectMatrix", "entries": entries, "items": items })
}

fn folder(team: usize, _: usize) -> String {
    format!("team-{team}(/.*)?")
}

fn load(text: String) -> Policy {
    jenkins_authz::load(Source::File(Content::Text(text)), &Default::default()).expect("the workload loads")
}

fn measure(bencher: Bencher, documents: [Value; 2], changes: usize) {
    let [old, new] = documents.map(|document| load(document.to_string()));
    bencher.bench_local(|| {
        let diff = old.diff(&new);
        assert_eq!((diff.changes.len(), diff.complete), (changes, true));
    });
}

#[divan::bench(args = TEAMS, sample_count = 5)]
fn load_both(bencher: Bencher, teams: usize) {
    let text = roles(teams, folder).to_string();
    bencher.with_inputs(|| [text.clone(), text.clone()]).bench_local_values(|texts| texts.map(load));
}

#[divan::bench(args = TEAMS, sample_count = 5)]
fn one_role_widened(bencher: Bencher, teams: usize) {
    let widened = |team, rank| if (team, rank) == (7, 1) { "team-7.*".into() } else { folder(team, rank) };
    measure(bencher, [roles(teams, folder), roles(teams, widened)], 8);
}

#[divan::bench(args = TEAMS, sample_count = 3)]
fn every_role_rewritten(bencher: Bencher, teams: usize) {
    measure(bencher, [roles(teams, folder), roles(teams, |team, _| format!("^team-{team}($|/.+)"))], 0);
}

#[divan::bench(args = [1000], sample_count = 3)]
fn every_role_widened(bencher: Bencher, teams: usize) {
    measure(bencher, [roles(teams, folder), roles(teams, |team, _| format!("team-{team}.*"))], teams * 16);
}

#[divan::bench(args = TEAMS, sample_count = 3)]
fn matrices_to_roles(bencher: Bencher, teams: usize) {
    measure(bencher, [matrices(teams), roles(teams, folder)], 0);
}
