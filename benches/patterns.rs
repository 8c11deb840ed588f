//! Native benchmarks of each way to match a pattern: `cargo bench --bench patterns`.

use divan::{Bencher, black_box};
use jenkins_authz::limits;
use jenkins_authz::pattern::{RolePattern, TriggerPattern};

const NAME: &str = "team-42/deploy-prod";
const ROLES: [&str; 7] = [
    "team-43(/.*)?",
    "team-42(/.*)?",
    "(?i)TEAM-42($|/.*)",
    ".*-(prod|stage)",
    "team-42/[^/]+",
    "team-\\d+/[a-z-]+",
    "(?!Admin)[a-z].*",
];

fn main() {
    divan::main();
}

#[divan::bench(args = ROLES)]
fn load_role(source: &str) -> RolePattern {
    RolePattern::new(black_box(source)).expect("a valid pattern")
}

#[divan::bench(args = ROLES)]
fn match_role(bencher: Bencher, source: &str) {
    let pattern = RolePattern::new(source).expect("a valid pattern");
    pattern.matches(NAME);
    bencher.bench_local(|| black_box(&pattern).matches(black_box(NAME)));
}

#[divan::bench(args = ["team-42/**/*", "team-*/*-prod", "**/team-??/**"])]
fn match_trigger(bencher: Bencher, source: &str) {
    let pattern = TriggerPattern::new(source).expect("a valid pattern");
    pattern.matches(NAME);
    bencher.bench_local(|| black_box(&pattern).matches(black_box(NAME)));
}

/// The piece, as often as the limit allows, against the longest name.
#[divan::bench(args = [".*a", "(a|aa)*", "(a*)\\1", "a?"], sample_count = 5)]
fn hostile_role(bencher: Bencher, piece: &str) {
    let pattern =
        RolePattern::new(&(piece.repeat(limits::PATTERN_BYTES / piece.len() - 1) + "b")).expect("a valid pattern");
    let name = "a".repeat(limits::NAME_BYTES);
    bencher.bench_local(|| pattern.matches(&name));
}

#[divan::bench(args = ["*a", "*?", "**/a/"], sample_count = 3)]
fn hostile_trigger(bencher: Bencher, piece: &str) {
    let pattern =
        TriggerPattern::new(&(piece.repeat(limits::PATTERN_BYTES / piece.len() - 1) + "b")).expect("a valid pattern");
    let name =
        if piece.contains('/') { ["a"; limits::NAME_SEGMENTS].join("/") } else { "a".repeat(limits::NAME_BYTES) };
    bencher.bench_local(|| pattern.matches(&name));
}
