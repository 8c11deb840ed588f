//! Collecting warnings, and keeping them few enough to read. The readers, the compiler and lint all do it here.

use super::Gap;
use crate::diagnostic::{About, Code, Diagnostic, Severity, Span};
use crate::text::NameMap;

/// How many different messages one code may have. A reader's message seldom repeats, so there can be thousands.
const MESSAGES_OF_A_CODE: usize = 50;
/// How many places, or causes, one code may list.
pub const PLACES_OF_A_CODE: usize = 200;

/// Sorts diagnostics into groups by their cause, so that one mistake made everywhere does not bury the rest.
#[derive(Default)]
pub struct Causes {
    /// The position of the group for each code and cause.
    groups: NameMap<usize>,
    /// For each code and severity, how many groups it has and the position of the last.
    codes: NameMap<(usize, usize)>,
    count: usize,
}

impl Causes {
    /// The position of the group that a diagnostic belongs to; a new group comes after all others. With no `cause` it
    /// is a group by itself. Once its code has `most` groups, it joins the last of them.
    pub fn group_of(&mut self, code: Code, severity: Severity, cause: Option<&str>, most: usize) -> usize {
        let kind = kind_of(code, severity);
        let key = cause.map(|cause| [&kind, cause].join(" "));
        if let Some(&known) = key.as_ref().and_then(|key| self.groups.get(key)) {
            return known;
        }
        let (groups, last) = self.codes.entry(&kind);
        if *groups < most {
            (*groups, *last) = (*groups + 1, self.count);
            self.count += 1;
            if let Some(key) = key {
                self.groups.insert(&key, *last);
            }
        }
        *last
    }
}

fn kind_of(code: Code, severity: Severity) -> String {
    format!("{code} {}", severity as u8)
}

/// Load warnings, and gaps, which are all kept.
#[derive(Default)]
pub struct Warnings {
    causes: Causes,
    /// The first of each group, with how many more it stands for.
    listed: Vec<(Diagnostic, usize)>,
    /// Never read. It is handed out to be filled in where a warning is only counted.
    unlisted: About,
    #[cfg(feature = "whole")]
    pub gaps: Vec<Gap>,
}

impl Warnings {
    /// Adds a diagnostic. Those with the same words become one, with a count.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        let group =
            self.causes.group_of(diagnostic.code, diagnostic.severity, Some(&diagnostic.message), MESSAGES_OF_A_CODE);
        match self.listed.get_mut(group) {
            Some((_, more)) => *more += 1,
            None => self.listed.push((diagnostic, 0)),
        }
    }

    /// Adds a warning at an access setting, which keeps its own place however many say the same. Returns what it is
    /// about, to be filled in. `message` is called only if the warning is listed, since some are slow to word.
    pub fn warn_at(&mut self, code: Code, at: &Option<Span>, message: &dyn Fn() -> String) -> &mut About {
        let group = self.causes.group_of(code, Severity::Warning, None, PLACES_OF_A_CODE);
        if let Some((_, more)) = self.listed.get_mut(group) {
            *more += 1;
            return &mut self.unlisted;
        }
        self.listed.push((Diagnostic::warning(code, message(), at).quotable(), 0));
        self.listed.last_mut().map_or(&mut self.unlisted, |(warning, _)| &mut warning.about)
    }

    pub fn into_list(self) -> Vec<Diagnostic> {
        self.listed.into_iter().map(|(diagnostic, more)| diagnostic.and_more(more)).collect()
    }
}

/// What the readers of Jenkins' formats report.
#[cfg(feature = "whole")]
impl Warnings {
    /// A warning at a place that may hold anything, secrets included.
    pub fn warn(&mut self, code: Code, message: String, at: &Option<Span>) {
        self.add(Diagnostic::warning(code, message, at));
    }

    /// A warning at a key or at an access setting, whose text tools may show.
    pub fn warn_of_setting(&mut self, code: Code, message: String, at: &Option<Span>) {
        self.add(Diagnostic::warning(code, message, at).quotable());
    }

    /// Jenkins passes over the setting at this place without a word, and so do we.
    pub fn jenkins_ignores(&mut self, message: impl Into<String>, at: &Option<Span>) {
        self.warn_of_setting(Code::JenkinsIgnores, message.into(), at);
    }

    /// `cause_and_fix` completes "Jenkins refuses to start on …". The place is a key or an access setting.
    pub fn jenkins_rejects(&mut self, cause_and_fix: &str, at: &Option<Span>) {
        self.add(Diagnostic::rejection(cause_and_fix, at).quotable());
    }

    pub fn gap(&mut self, gap: Gap) {
        self.gaps.push(gap);
    }

    /// Whether one more message of `jenkins_rejects` would still be shown.
    pub fn has_room_for_rejection(&self) -> bool {
        self.causes
            .codes
            .get(&kind_of(Code::JenkinsRejects, Severity::Error))
            .is_none_or(|&(groups, _)| groups < MESSAGES_OF_A_CODE)
    }
}

/// The load warnings for these gaps.
pub fn gap_warnings(gaps: &[Gap]) -> Vec<Diagnostic> {
    let mut warnings = Warnings::default();
    for gap in gaps.iter().filter(|gap| gap.has_warning()) {
        warnings.add(gap.warning());
    }
    warnings.into_list()
}
