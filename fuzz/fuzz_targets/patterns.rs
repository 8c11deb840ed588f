//! Role and trigger patterns. The first line is the pattern, and each other line a name to match.
#![no_main]

use jenkins_authz::pattern::{Match, RolePattern, TriggerPattern};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(text) = std::str::from_utf8(data) else { return };
    let (source, names) = text.split_once('\n').unwrap_or((text, ""));
    let names = names.split('\n').take(4).chain([names]);
    if let Ok(pattern) = TriggerPattern::new(source) {
        for name in names.clone() {
            std::hint::black_box(pattern.matches(name));
        }
    }
    let Ok(pattern) = RolePattern::new(source) else { return };
    for name in names {
        let answers = [pattern.matches(name), pattern.matches_by_backtracking(name)];
        assert!(answers[0] == answers[1] || answers.contains(&Match::OutOfSteps), "{answers:?} for {name:?}");
        assert!(!answers.contains(&Match::Yes) || name.starts_with(pattern.literal_prefix()), "{name:?}");
    }
});
