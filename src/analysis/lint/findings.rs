//! Collecting findings, so that one cause is one finding with all of its places and their fixes.

use serde::Serialize;

use crate::diagnostic::{About, Code, Diagnostic, Occurrence, Severity, Span, Topic};
use crate::document::warnings::{Causes, PLACES_OF_A_CODE};
use crate::document::{Edit, IgnoreComment};
use crate::text::{NameMap, NameTable, quoted_list};

/// What puts a finding right.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Fix {
    /// Whether it changes no answer.
    pub safe: bool,
    /// What it does, in one line.
    pub message: String,
    /// For `rewrite`.
    pub edits: Vec<Edit>,
}

/// One likely mistake.
#[derive(Clone, Debug)]
pub struct Finding {
    /// What is wrong, and where.
    pub diagnostic: Diagnostic,
    /// One for each of its places that can be put right.
    pub fixes: Vec<Fix>,
}

impl Finding {
    /// Its fixes as one.
    pub fn fix(&self) -> Option<Fix> {
        let edits = self.fixes.iter().flat_map(|fix| fix.edits.clone()).collect();
        Some(Fix { safe: self.fixes.iter().all(|fix| fix.safe), message: self.fixes.first()?.message.clone(), edits })
    }
}

/// Every occurrence so far, grouped by cause, less those that a comment silences.
pub(super) struct Findings<'a> {
    /// The code of the rule that is running.
    pub code: Code,
    comments_by_file: NameMap<Vec<&'a IgnoreComment>>,
    causes: Causes,
    groups: Vec<(Vec<Diagnostic>, Vec<Fix>)>,
    /// The group of the occurrence that was added last, unless that was silenced.
    last: Option<usize>,
    /// Never read. `add_to` hands it out to be filled in where the occurrence is silenced.
    silenced: About,
}

impl<'a> Findings<'a> {
    pub fn new(comments: &'a [IgnoreComment]) -> Self {
        let mut comments_by_file = NameMap::<Vec<_>>::default();
        for comment in comments {
            comments_by_file.entry(file_of(&comment.code.at)).push(comment);
        }
        let (causes, groups, last, silenced) = Default::default();
        Self { code: Code::LintIncomplete, comments_by_file, causes, groups, last, silenced }
    }

    /// Adds one occurrence of `cause`, and returns what it is about, to be filled in. Of those with the same code,
    /// severity and cause, the first gives the finding its message and its place.
    pub fn add_to(&mut self, cause: &str, severity: Severity, at: &Option<Span>, message: String) -> &mut About {
        self.push(cause, Diagnostic::new(severity, self.code, message, at).quotable())
    }

    /// Adds a finding that shares its cause only with those that say the same.
    pub fn add(&mut self, severity: Severity, at: &Option<Span>, message: String) -> &mut About {
        self.add_to(&message.clone(), severity, at, message)
    }

    pub fn warn(&mut self, at: &Option<Span>, message: String) -> &mut About {
        self.add(Severity::Warning, at, message)
    }

    pub fn push(&mut self, cause: &str, finding: Diagnostic) -> &mut About {
        self.last = None;
        if self.is_silenced(finding.code, &finding.location) {
            return &mut self.silenced;
        }
        let group = self.causes.group_of(finding.code, finding.severity, Some(cause), PLACES_OF_A_CODE);
        self.groups.resize_with(self.groups.len().max(group + 1), Default::default);
        self.last = Some(group);
        let Some((occurrences, _)) = self.groups.get_mut(group) else { return &mut self.silenced };
        occurrences.push(finding);
        occurrences.last_mut().map_or(&mut self.silenced, |finding| &mut finding.about)
    }

    /// Gives the finding that was added last a fix, for the text at `at`.
    pub fn fix(&mut self, at: &Option<Span>, fix: Fix) {
        let is_wanted = at.is_some() && !self.is_silenced(self.code, at);
        if let Some((_, fixes)) = self.last.filter(|_| is_wanted).and_then(|group| self.groups.get_mut(group)) {
            fixes.push(fix);
        }
    }

    pub fn is_silenced(&self, code: Code, at: &Option<Span>) -> bool {
        let mut comments = self.comments_by_file.get(file_of(at)).into_iter().flatten();
        at.as_ref().is_some_and(|at| comments.any(|comment| comment.covers(code.name(), at)))
    }

    /// One finding for each cause.
    pub fn finish(self) -> Vec<Finding> {
        self.groups
            .into_iter()
            .filter_map(|(occurrences, fixes)| Some(Finding { diagnostic: merge(occurrences)?, fixes }))
            .collect()
    }
}

fn file_of(at: &Option<Span>) -> &str {
    at.as_ref().and_then(|at| at.file.as_deref()).unwrap_or_default()
}

fn merge(mut group: Vec<Diagnostic>) -> Option<Diagnostic> {
    let mut first = group.first()?.clone();
    if group.len() > 1 {
        let others = |topic| {
            let all = group.iter().filter_map(|each| each.about.get(topic));
            let names: NameTable = all.filter(|&name| Some(name) != first.about.get(topic)).collect();
            Some(quoted_list(&mut names.names())).filter(|list| !list.is_empty())
        };
        let topics = [Topic::Name, Topic::Permission, Topic::Role, Topic::Item, Topic::Agent];
        let likewise = topics.into_iter().find_map(others).map(|names| format!("; likewise {names}"));
        first.message += &format!(" ({} places{})", group.len(), likewise.unwrap_or_default());
        first.places = group.drain(..).map(|each| Occurrence { location: each.location, about: each.about }).collect();
    }
    Some(first)
}
