//! Load warnings, kept few enough to read, and gaps, which are all kept.

use crate::diagnostic::{Code, Diagnostic, Severity, Span};
use crate::document::Gap;
use crate::text::NameMap;

const MOST_OF_ONE_CODE: usize = 50;

#[derive(Default)]
pub struct Warnings {
    /// By message, with how many more it stands for.
    kept: NameMap<(Diagnostic, usize)>,
    /// For each code, how many are kept and the index of the last.
    codes: NameMap<(usize, usize)>,
    pub gaps: Vec<Gap>,
}

impl Warnings {
    /// A warning at a place that may hold anything, secrets included.
    pub fn warn(&mut self, code: Code, message: String, at: &Option<Span>) {
        self.add(Diagnostic::warning(code, message, at));
    }

    /// A warning at a key or at an access setting, whose text tools may show.
    pub fn warn_of_setting(&mut self, code: Code, message: String, at: &Option<Span>) {
        self.add(Diagnostic::warning(code, message, at).quotable());
    }

    /// `cause_and_fix` completes "Jenkins refuses to start on …". The place is a key or an access setting.
    pub fn jenkins_rejects(&mut self, cause_and_fix: &str, at: &Option<Span>) {
        self.add(rejection(cause_and_fix, at).quotable());
    }

    pub fn gap(&mut self, gap: Gap) {
        self.gaps.push(gap);
    }

    /// Whether a new message with this code would still be shown.
    pub fn has_room(&self, code: Code) -> bool {
        self.codes.get(code.name()).is_none_or(|&(count, _)| count < MOST_OF_ONE_CODE)
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        let (count, last) = self.codes.entry(diagnostic.code.name());
        let same = self.kept.names().find(&diagnostic.message).map(|index| index as usize);
        match same.or((*count >= MOST_OF_ONE_CODE).then_some(*last)) {
            Some(index) => self.kept.values_mut().get_mut(index).into_iter().for_each(|(_, more)| *more += 1),
            None => {
                (*count, *last) = (*count + 1, self.kept.len());
                self.kept.insert(&diagnostic.message.clone(), (diagnostic, 0));
            }
        }
    }

    pub fn finish(self) -> (Vec<Diagnostic>, Vec<Gap>) {
        (self.kept.values().iter().map(|(diagnostic, more)| diagnostic.clone().and_more(*more)).collect(), self.gaps)
    }
}

/// Jenkins would refuse to start on this, though its meaning is clear.
pub fn rejection(cause_and_fix: &str, at: &Option<Span>) -> Diagnostic {
    Diagnostic::new(Severity::Error, Code::JenkinsRejects, format!("Jenkins refuses to start on {cause_and_fix}"), at)
}
