//! Likely mistakes in a policy that loads.

mod context;
mod pattern_text;
mod rules;

use context::Context;

use crate::diagnostic::{About, Code, Diagnostic, Place, Severity};
use crate::engine::Policy;
use crate::text::sort_by;

/// How often one rule's findings are spelt out.
const FINDINGS_OF_A_KIND: usize = 200;

/// One kind of mistake. Each lives in a file of `rules/`, whose opening comment is its documentation.
struct Rule {
    code: Code,
    check: fn(&Context<'_>, &mut Findings),
}

/// What one rule has found.
struct Findings {
    code: Code,
    found: Vec<Diagnostic>,
    unlisted: usize,
    about_unlisted: About,
}

impl Findings {
    /// Adds a finding, and returns what it is about, to be filled in.
    fn add(&mut self, severity: Severity, at: &Place, message: String) -> &mut About {
        if self.found.len() >= FINDINGS_OF_A_KIND {
            self.unlisted += 1;
            return &mut self.about_unlisted;
        }
        self.found.push(Diagnostic::new(severity, self.code, message, at).quotable());
        self.found.last_mut().map_or(&mut self.about_unlisted, |finding| &mut finding.about)
    }

    fn warn(&mut self, at: &Place, message: String) -> &mut About {
        self.add(Severity::Warning, at, message)
    }
}

impl Policy {
    /// The load warnings and the findings of every rule, less those with a `disabled` code, in the order of their places.
    pub fn lint(&self, disabled: &[&str]) -> Vec<Diagnostic> {
        let context = Context::new(self);
        let mut all = self.warnings().to_vec();
        for rule in rules::ALL.iter().filter(|rule| !disabled.contains(&rule.code.name())) {
            let mut findings =
                Findings { code: rule.code, found: Vec::new(), unlisted: 0, about_unlisted: About::default() };
            (rule.check)(&context, &mut findings);
            all.append(&mut findings.found);
            if findings.unlisted > 0 {
                all.push(Diagnostic::new(
                    Severity::Note,
                    rule.code,
                    format!("{} more findings of this kind are not listed", findings.unlisted),
                    &None,
                ));
            }
        }
        if context.ran_out_of_budget() {
            let message = "there are too many patterns and items to compare them all, so some findings may be missing";
            all.push(Diagnostic::new(Severity::Note, Code::LintIncomplete, message.into(), &None));
        }
        all.retain(|finding| !disabled.contains(&finding.code.name()));
        sort_by(&mut all, |a, b| (a.location.is_none(), &a.location).cmp(&(b.location.is_none(), &b.location)));
        all
    }
}
