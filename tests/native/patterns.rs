//! Role and trigger patterns against the answers recorded from Java and Ant, and their fast ways against their plain ones.

use fastrand::Rng;
use jenkins_authz::diagnostic::Code;
use jenkins_authz::limits;
use jenkins_authz::pattern::language::{Bound, Example, Languages};
use jenkins_authz::pattern::{Match, RolePattern, TriggerPattern, trigger_example};
use serde_json::Value;

use crate::random_patterns;

fn cases(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn answers(case: &Value) -> impl Iterator<Item = (&str, bool)> {
    let names = |key, answer| case[key].as_array().unwrap().iter().map(move |name| (name.as_str().unwrap(), answer));
    names("matches", true).chain(names("rejects", false))
}

#[test]
fn role_patterns_give_the_recorded_answers() {
    let mut unsupported = 0;
    for case in cases(include_str!("../conformance/regex.jsonl")) {
        let source = case["pattern"].as_str().unwrap();
        match RolePattern::new(source) {
            Ok(pattern) => {
                assert_eq!(case["valid"], true, "{source}");
                for (name, answer) in answers(&case) {
                    assert_eq!(pattern.matches(name), Match::from(answer), "{source} on {name:?}");
                    assert_eq!(pattern.matches_by_backtracking(name), Match::from(answer), "{source} on {name:?}");
                }
            }
            Err(error) if error.code == Code::UnsupportedPattern => {
                assert!(["{Is", "{In", "{java", "U)"].iter().any(|part| source.contains(part)), "{error}");
                unsupported += 1;
            }
            Err(error) => assert_eq!((error.code, &case["valid"]), (Code::InvalidPattern, &false.into()), "{error}"),
        }
    }
    assert_eq!(unsupported, 9);
}

#[test]
fn trigger_patterns_give_the_recorded_answers() {
    for case in cases(include_str!("../conformance/ant.jsonl")) {
        let source = case["pattern"].as_str().unwrap();
        let pattern = TriggerPattern::new(source).unwrap();
        for (name, answer) in answers(&case) {
            assert_eq!(pattern.matches(name), answer, "{source} on {name:?}");
        }
    }
}

fn role(source: &str) -> RolePattern {
    RolePattern::new(source).unwrap()
}

fn triggers(sources: &[&str]) -> Vec<TriggerPattern> {
    sources.iter().map(|source| TriggerPattern::new(source).unwrap()).collect()
}

/// Each of these is the answer of JDK 17 and JDK 25, but for the two that say otherwise.
macro_rules! as_in_java {
    ($($name:ident: $source:literal matches $matched:tt rejects $rejected:tt,)*) => {$(
        #[test]
        fn $name() {
            let (matched, rejected): (&[&str], &[&str]) = (&$matched, &$rejected);
            for (names, answer) in [(matched, Match::Yes), (rejected, Match::No)] {
                names.iter().for_each(|name| assert_eq!(role($source).matches(name), answer, "{name:?}"));
            }
        }
    )*};
}

as_in_java! {
    a_dot_stops_at_every_line_terminator: "a.*" matches ["a\t\u{b}é"] rejects ["a\n", "a\r", "a\u{85}", "a\u{2028}", "a\u{2029}"],
    a_prefix_may_hold_a_line_terminator: "a\\n.*" matches ["a\nb"] rejects ["a\n\n"],
    dollar_holds_before_a_final_terminator: "a$\\s*" matches ["a", "a\n", "a\r\n"] rejects ["a\n\n", "a "],
    dollar_does_not_take_the_terminator: "a$" matches ["a"] rejects ["a\n"],
    multiline_caret_fails_at_the_end: "(?m)^a?" matches ["a"] rejects [""],
    word_boundaries_are_ascii_since_jdk_19: ".*\\bdev" matches ["édev"] rejects ["xdev"],
    a_mark_is_part_of_its_word_since_jdk_19: "e.\\bé" matches ["e\u{301}é"] rejects ["e-é"],
    a_lookbehind_sees_half_a_surrogate_pair: ".(?<=\\p{So})" matches ["©"] rejects ["😀"],
    a_later_astral_character_makes_it_see_both: ".(?<=\\p{So})😀?" matches ["😀"] rejects ["a"],
    a_lookbehind_may_hold_a_star: ".*(?<=ba*)" matches ["baa"] rejects ["caa"],
    a_loop_ends_on_an_empty_round: "(?:^|a){2}" matches ["", "aa"] rejects ["a"],
    a_count_on_a_count_repeats_nothing: "a{2}{3}" matches ["aa"] rejects ["aaaaaa"],
    a_repeated_line_break_keeps_its_pair: "\\R+\\n" matches ["\n\n"] rejects ["\r\n"],
    sharp_s_alone_has_no_capital: "(?iu)ß" matches ["ß"] rejects ["ẞ"],
    sharp_s_in_a_text_has_one: "(?iu)aß" matches ["Aẞ"] rejects ["ass"],
    a_capture_in_a_lookahead_is_never_undone: "(?:(?=(a))b|a)\\1" matches ["aa"] rejects ["a"],
    an_empty_optional_round_captures_nothing: "()*\\1" matches [] rejects [""],
    a_quoted_digit_does_not_join_an_escape: "(a)\\1\\Q1\\E" matches ["aa1"] rejects ["aa"],
}

#[test]
fn errors_name_the_character_and_the_fix() {
    let message = |source| RolePattern::new(source).unwrap_err().message.clone();
    assert_eq!(
        message("*app.v?"),
        "the pattern `*app.v?` is invalid at character 1: `*` has nothing to repeat; \
         it is a regular expression, not a glob, so write `.*app\\.v.`"
    );
    assert!(message("team/**").ends_with("write `team/.*`"));
    assert!(message("é\\Q(\\E(x").contains("at character 7: `(` is never closed"));
    assert!(message("a\\p{IsHan}").contains("not supported at character 2: it uses the Unicode property `IsHan`"));
    let error = TriggerPattern::new("é/../b").unwrap_err();
    assert!(error.code == Code::InvalidPattern && error.message.contains("at character 3"));
}

#[test]
fn what_is_not_imitated_is_refused() {
    for source in
        ["\\X", "\\b{g}", "\\N{DIGIT ONE}", "(?c)a", "[a&&]", "[a&&[b]&c]", "\\p{sc=Han}", "(?=(?:(a)*b)*)\\1"]
    {
        assert_eq!(RolePattern::new(source).unwrap_err().code, Code::UnsupportedPattern, "{source}");
    }
}

#[test]
fn oversize_patterns_are_refused() {
    let long = "a".repeat(limits::PATTERN_BYTES + 1);
    let nested = ["(", "[", "[a&&b"].map(|opening| opening.repeat(limits::PATTERN_NESTING + 1));
    for source in nested.iter().chain([&long, &"((a{999}){999}){999}".into(), &"\\pL".repeat(200)]) {
        assert_eq!(RolePattern::new(source).unwrap_err().code, Code::LimitExceeded, "{source}");
    }
    assert_eq!(TriggerPattern::new(&long).unwrap_err().code, Code::LimitExceeded);
}

#[test]
fn the_deepest_patterns_fit_the_wasm_stack_even_unoptimised() {
    let run = || {
        for (opening, closing) in [("(?:b|", ")*"), ("(?=", ").*"), ("(", "){1}"), ("[", "]")] {
            let pattern =
                role(&(opening.repeat(limits::PATTERN_NESTING) + "a" + &closing.repeat(limits::PATTERN_NESTING)));
            assert_eq!(pattern.matches("a"), Match::Yes, "{opening}");
            let mut languages = Languages::default();
            let branch = languages.branches(&pattern, Bound::Upper)[0];
            assert_ne!(languages.example(branch), Example::None);
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn work_is_bounded() {
    let name = "a".repeat(limits::NAME_BYTES);
    assert_eq!(role("(a+)+b").matches(&name), Match::No);
    assert_eq!(role("(?!b)(a|aa)+b|.*").matches(&name), Match::Yes);
    assert_eq!(role("(a+)+\\1b").matches(&name), Match::OutOfSteps);
    assert_eq!(role(&(".*a".repeat(2700) + "b")).matches(&name), Match::OutOfSteps);
    assert_eq!(role(&name).matches(&name), Match::Yes);
    assert!(triggers(&[&"?".repeat(limits::NAME_BYTES)])[0].matches(&name));
}

#[test]
fn every_way_of_matching_a_role_agrees() {
    let mut random = Rng::with_seed(1);
    let mut matched = 0;
    for _ in 0..3000 {
        let source = random_patterns::pattern(&mut random);
        let Ok(pattern) = RolePattern::new(&source) else { continue };
        let mut languages = Languages::default();
        let [lower, upper] = [Bound::Lower, Bound::Upper].map(|bound| {
            let branches = languages.branches(&pattern, bound);
            languages.any(&branches)
        });
        let is_exact = !["\\b", "\\B", "(?<=", "(?<!", "(?>", "\\1", "\\2", "\\k", "+", "{2", "(?x)"]
            .iter()
            .any(|s| source.contains(s));
        let mut names: Vec<String> = (0..12).map(|_| random_patterns::name(&mut random)).collect();
        if let Example::Name(name) = languages.example(lower) {
            assert_eq!(pattern.matches(&name), Match::Yes, "{source} on its example {name:?}");
            names.push(name);
        }
        for name in &names {
            let answer = pattern.matches(name);
            assert_eq!(answer, pattern.matches_by_backtracking(name), "{source} on {name:?}");
            assert!(answer != Match::Yes || name.starts_with(pattern.literal_prefix()), "{source} on {name:?}");
            if answer != Match::OutOfSteps && !name.contains(['\n', '\r', '\u{85}', '\u{2028}']) {
                let [least, most] = [lower, upper].map(|language| languages.contains(language, name));
                assert!(least <= (answer == Match::Yes) && (answer == Match::Yes) <= most, "{source} on {name:?}");
                assert!(!is_exact || least == most, "{source} on {name:?}");
                assert!(!most || languages.example(upper) != Example::None, "{source} on {name:?}");
            }
            matched += usize::from(answer == Match::Yes);
        }
    }
    assert!(matched > 3000, "{matched}");
}

/// Ant's rules, by plain recursion.
fn ant_matches(pattern: &str, path: &str) -> bool {
    fn wild<T: PartialEq>(pattern: &[T], text: &[T], star: &T, one: &dyn Fn(&T, &T) -> bool) -> bool {
        match pattern {
            [] => text.is_empty(),
            [first, rest @ ..] if first == star => (0..=text.len()).any(|skip| wild(rest, &text[skip..], star, one)),
            [first, rest @ ..] => !text.is_empty() && one(first, &text[0]) && wild(rest, &text[1..], star, one),
        }
    }
    let segments = |text: &str| -> Vec<Vec<u16>> {
        text.split('/').filter(|segment| !segment.is_empty()).map(|segment| segment.encode_utf16().collect()).collect()
    };
    let [star, any] = [b'*', b'?'].map(u16::from);
    let segment = |pattern: &Vec<u16>, text: &Vec<u16>| wild(pattern, text, &star, &|a, b| *a == any || a == b);
    !pattern.starts_with('/') && wild(&segments(pattern), &segments(path), &vec![star; 2], &segment)
}

fn random_path(random: &mut Rng, segments: &[&str]) -> String {
    let path: Vec<&str> = (0..random.usize(1..4)).map(|_| segments[random.usize(..segments.len())]).collect();
    if random.u8(..6) == 0 { format!("jenkins://a/{}", path.join("/")) } else { path.join("/") }
}

#[test]
fn every_way_of_matching_a_trigger_agrees() {
    let globs = [
        "a", "a", "b", "*", "*", "**", "**", "", "a*", "*b", "?", "??", "a**", "***", "[a]", "{a,b}", "\\x41", "é?",
        "😀*", "a-#",
    ];
    let words = ["a", "a", "b", "ab", "[a]", "{a,b}", "\\x41", "éa", "😀", "a\nb", "a-#"];
    let mut random = Rng::with_seed(2);
    for _ in 0..1500 {
        let sources = [(); 2].map(|()| random_path(&mut random, &globs));
        let patterns = triggers(&[&sources[0], &sources[1]]);
        let differs = |name: &str| ant_matches(&sources[0], name) && !ant_matches(&sources[1], name);
        let example = trigger_example(&patterns[..1], &patterns[1..]);
        assert!(example.as_deref().is_none_or(differs), "{sources:?} gave {example:?}");
        for _ in 0..20 {
            let name = random_path(&mut random, &words);
            assert_eq!(patterns[0].matches(&name), ant_matches(&sources[0], &name), "{} on {name:?}", sources[0]);
            assert!(example.is_some() || !differs(&name), "{sources:?} differ on {name:?}");
        }
    }
}

#[test]
fn trigger_examples_are_short_and_local_where_they_can_be() {
    let example = |accepted, rejected| trigger_example(&triggers(accepted), &triggers(rejected));
    assert_eq!(example(&["**/*"], &["team/**"]).unwrap(), "x");
    assert_eq!(example(&["team/**/*"], &["team/*"]).unwrap(), "team/x/x");
    assert_eq!(example(&["jenkins://*/app-*"], &[]).unwrap(), "jenkins://x/app-x");
    assert_eq!(example(&["team/*", "/other", "jenkins://id"], &["*/*/**"]), None);
}
