//! Likely mistakes in a policy that loads.

mod context;
mod pattern_text;
mod rules;

use context::Context;

use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::engine::Policy;
use crate::text::sort_by;

/// How often one rule's findings are spelt out.
const FINDINGS_OF_A_KIND: usize = 200;

/// One kind of mistake. Each lives in a file of `rules/`, whose opening comment is its documentation.
struct Rule {
    code: &'static str,
    check: fn(&Context<'_>, &mut Findings),
}

/// What one rule has found.
struct Findings {
    code: &'static str,
    found: Vec<Diagnostic>,
    unlisted: usize,
}

impl Findings {
    fn add(&mut self, severity: Severity, at: &Place, message: String) {
        match self.found.len() < FINDINGS_OF_A_KIND {
            true => self.found.push(Diagnostic::new(severity, self.code, message, at)),
            false => self.unlisted += 1,
        }
    }

    fn warn(&mut self, at: &Place, message: String) {
        self.add(Severity::Warning, at, message);
    }
}

impl Policy {
    /// The load warnings and the findings of every rule, less those with a `disabled` code, in the order of their places.
    pub fn lint(&self, disabled: &[&str]) -> Vec<Diagnostic> {
        let context = Context::new(self);
        let mut all = self.warnings().to_vec();
        for rule in rules::ALL.iter().filter(|rule| !disabled.contains(&rule.code)) {
            let mut findings = Findings { code: rule.code, found: Vec::new(), unlisted: 0 };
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
            all.push(Diagnostic::new(Severity::Note, "lint-incomplete", message.into(), &None));
        }
        all.retain(|finding| !disabled.contains(&finding.code));
        sort_by(&mut all, |a, b| (a.location.is_none(), &a.location).cmp(&(b.location.is_none(), &b.location)));
        all
    }
}
