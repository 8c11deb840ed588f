//! Native benchmarks of the engine, for profiling: `cargo bench`.

use std::fmt::Write;

use divan::{Bencher, black_box};
use jenkins_authz::engine::{Policy, Resource, Subject};
use jenkins_authz::read::{Content, Source};

const TEAMS: [usize; 2] = [10, 1000];

fn main() {
    divan::main();
}

/// The policy of `workload.mjs`: for each team three item roles and ten users.
fn jcasc(teams: usize) -> String {
    let mut text = String::from("jenkins:\n authorizationStrategy:\n  roleBased:\n   roles:\n");
    text += "    global: [{ name: read, permissions: [Overall/Read], entries: [group: authenticated] }]\n    items:\n";
    for team in 0..teams {
        for (rank, members) in [0..5, 5..9, 9..10].into_iter().enumerate() {
            let permissions = ["Job/Read", "Job/Build", "Job/Configure"][..=rank].join(", ");
            _ = writeln!(text, "    - name: team-{team}-{rank}\n      pattern: team-{team}(/.*)?");
            _ = writeln!(text, "      permissions: [{permissions}]\n      entries:");
            members.for_each(|member| _ = writeln!(text, "      - user: user-{team}-{member}"));
        }
    }
    text
}

fn policy(text: String) -> Policy {
    jenkins_authz::load(Source::File(Content::Text(text)), &Default::default()).expect("the workload loads")
}

#[divan::bench(args = TEAMS, sample_count = 20)]
fn load(bencher: Bencher, teams: usize) {
    let text = jcasc(teams);
    bencher.with_inputs(|| text.clone()).bench_local_values(policy);
}

#[divan::bench(args = TEAMS)]
fn check_by_name(bencher: Bencher, teams: usize) {
    let policy = policy(jcasc(teams));
    bencher.bench_local(|| {
        policy.has_permission(
            black_box(Subject::user("user-7-7")),
            "Job/Read",
            black_box(Resource::Item("team-7/job-3")),
        )
    });
}

#[divan::bench(args = TEAMS)]
fn check_prepared(bencher: Bencher, teams: usize) {
    let policy = policy(jcasc(teams));
    let identity = policy.identify(Subject::user("user-7-7")).expect("a valid user");
    let permission = policy.catalogue().resolve("Job/Read").expect("a known permission");
    let target = policy.locate(Resource::Item("team-7/job-3")).expect("a valid name");
    bencher.bench_local(|| policy.check(black_box(&identity), permission, black_box(target)));
}

#[divan::bench(args = TEAMS)]
fn explain_refusal(bencher: Bencher, teams: usize) {
    let policy = policy(jcasc(teams));
    bencher.bench_local(|| policy.explain(Subject::user("user-7-0"), "Job/Build", Resource::Item("team-7/job-3")));
}

#[divan::bench(args = TEAMS, sample_count = 20)]
fn lint(bencher: Bencher, teams: usize) {
    let policy = policy(jcasc(teams));
    bencher.bench_local(|| policy.lint(&[]));
}

#[divan::bench(args = TEAMS)]
fn route(bencher: Bencher, teams: usize) {
    let policy = policy(jcasc(teams));
    bencher.bench_local(|| {
        policy.authorize_request(Subject::user("user-7-7"), "POST", black_box("/job/team-7/job/job-3/build"))
    });
}
