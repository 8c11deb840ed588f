//! Collecting findings, so that one cause is one finding with all of its places.

use crate::diagnostic::{About, Code, Diagnostic, Occurrence, Severity, Span, Topic};
use crate::document::IgnoreComment;
use crate::text::{NameMap, NameTable, quoted_list};

/// How many causes of one code get a finding each. The rest share one.
const CAUSES_OF_A_KIND: usize = 200;

/// Every occurrence so far, each with its cause.
pub(super) struct Findings {
    /// The code of the rule that is running.
    pub code: Code,
    found: Vec<(String, Diagnostic)>,
    spare: About,
}

impl Findings {
    pub fn new() -> Self {
        Self { code: Code::LintIncomplete, found: Vec::new(), spare: About::default() }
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
        self.found.push((cause.to_owned(), finding));
        self.found.last_mut().map_or(&mut self.spare, |(_, finding)| &mut finding.about)
    }

    /// One finding for each cause, less the occurrences that a comment silences.
    pub fn finish(self, comments: &[IgnoreComment]) -> Vec<Diagnostic> {
        let mut by_file = NameMap::<Vec<&IgnoreComment>>::default();
        comments.iter().for_each(|comment| by_file.entry(file_of(&comment.code.at)).push(comment));
        let (mut groups, mut causes) = (NameMap::<Vec<Diagnostic>>::default(), NameMap::<usize>::default());
        for (cause, finding) in self.found {
            let (code, near) = (finding.code.name(), by_file.get(file_of(&finding.location)));
            let covers = |at| near.into_iter().flatten().any(|comment| comment.covers(code, at));
            if finding.location.as_ref().is_some_and(covers) {
                continue;
            }
            let mut key = format!("{code} {} {cause}", finding.severity as u8);
            if groups.get(&key).is_none() {
                let count = causes.entry(code);
                *count += 1;
                if *count > CAUSES_OF_A_KIND {
                    key = format!("{code} {}", finding.severity as u8);
                }
            }
            groups.entry(&key).push(finding);
        }
        groups.values_mut().iter_mut().filter_map(|group| merge(std::mem::take(group))).collect()
    }
}

fn file_of(at: &Option<Span>) -> &str {
    at.as_ref().and_then(|at| at.file.as_deref()).unwrap_or_default()
}

fn merge(mut group: Vec<Diagnostic>) -> Option<Diagnostic> {
    let mut first = group.first()?.clone();
    if group.len() > 1 {
        let others = |topic| {
            let mut names = NameTable::default();
            let all = group.iter().filter_map(|each| each.about.get(topic));
            all.filter(|&name| Some(name) != first.about.get(topic)).for_each(|name| _ = names.insert(name));
            Some(quoted_list(&mut names.names())).filter(|list| !list.is_empty())
        };
        let topics = [Topic::Name, Topic::Permission, Topic::Role, Topic::Item, Topic::Agent];
        let likewise = topics.into_iter().find_map(others).map(|names| format!("; likewise {names}"));
        first.message += &format!(" ({} places{})", group.len(), likewise.unwrap_or_default());
        first.places = group.drain(..).map(|each| Occurrence { location: each.location, about: each.about }).collect();
    }
    Some(first)
}
