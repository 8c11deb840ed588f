//! Compares role patterns with the JDK's `java.util.regex` on generated patterns and names.
//!
//! `cargo run --example compare-jdk -- [PATTERNS] [SEED]`, with `java` on the path or under `JAVA_HOME`.

#[path = "../../tests/native/random_patterns.rs"]
mod random_patterns;

use std::collections::BTreeMap;
use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use jenkins_authz::diagnostic::Code;
use jenkins_authz::pattern::{Match, RolePattern};

const NAMES_PER_PATTERN: usize = 24;

struct Case {
    source: String,
    names: Vec<String>,
}

/// How often each outcome came up. Those that start with `DIFFERENT` fail the run.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn count(&mut self, outcome: &'static str, input: &[&str]) {
        let count = self.0.entry(outcome).or_default();
        *count += 1;
        if outcome.starts_with("DIFFERENT") && *count <= 20 {
            println!("{outcome}: {input:?}");
        }
    }
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let argument = |index, default| std::env::args().nth(index).map_or(Ok(default), |text| text.parse::<u64>());
    let mut random = fastrand::Rng::with_seed(argument(2, 1)?);
    let case = |_| Case {
        source: random_patterns::pattern(&mut random),
        names: (0..NAMES_PER_PATTERN).map(|_| random_patterns::name(&mut random)).collect(),
    };
    let cases: Vec<Case> = (0..argument(1, 20_000)?).map(case).collect();

    let output = ask_java(&cases)?;
    let mut lines = output.lines();
    let version: u32 = lines.next().ok_or("java printed nothing")?.parse()?;
    let mut tally = Tally::default();
    for case in &cases {
        compare(case, lines.next().ok_or("java stopped early")?, version, &mut tally);
    }
    println!("JDK {version}");
    tally.0.iter().for_each(|(outcome, count)| println!("{count:>9}  {outcome}"));
    Ok(u8::from(tally.0.keys().any(|outcome| outcome.starts_with("DIFFERENT"))).into())
}

fn ask_java(cases: &[Case]) -> Result<String, Box<dyn Error>> {
    let java = std::env::var_os("JAVA_HOME").map_or("java".into(), |home| Path::new(&home).join("bin/java"));
    let mut child = Command::new(&java)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/jdk/Answer.java"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot run {}: {error}", java.display()))?;
    let mut input = std::io::BufWriter::new(child.stdin.take().ok_or("java has no input")?);
    for case in cases {
        for (index, text) in [&case.source].into_iter().chain(&case.names).enumerate() {
            input.write_all(if index == 0 { b"" } else { b"," })?;
            text.bytes().try_for_each(|byte| write!(input, "{byte:02x}"))?;
        }
        writeln!(input)?;
    }
    drop(input.into_inner()?);
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?)
}

fn compare(Case { source, names }: &Case, answers: &str, version: u32, tally: &mut Tally) {
    let pattern = match (RolePattern::new(source), answers == "invalid") {
        (Ok(pattern), false) => pattern,
        (Ok(_), true) => return tally.count("DIFFERENT: only Java rejects the pattern", &[source]),
        (Err(_), true) => return tally.count("patterns that both reject", &[]),
        (Err(error), false) if error.code == Code::InvalidPattern => {
            return tally.count("DIFFERENT: only Java accepts the pattern", &[source, &error.message]);
        }
        (Err(_), false) => return tally.count("skipped: patterns refused as unsupported", &[]),
    };
    for (name, answer) in names.iter().zip(answers.chars()) {
        let ours = [pattern.matches(name), pattern.matches_by_backtracking(name)];
        let outcome = match answer {
            '!' => "skipped: pairs on which Java throws",
            'y' if ours == [Match::Yes; 2] => "pairs that match in both",
            'n' if ours == [Match::No; 2] => "pairs that match in neither",
            _ if ours.contains(&Match::OutOfSteps) => "skipped: pairs that run out of steps",
            _ if version < 19 && !name.is_ascii() && source.to_lowercase().contains("\\b") => {
                "skipped: pairs with \\b beside a non-ASCII letter, which JDK 19 changed"
            }
            'y' => "DIFFERENT: only Java matches",
            _ => "DIFFERENT: only we match",
        };
        tally.count(outcome, &[source, name]);
    }
}
