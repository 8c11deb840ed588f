//! Likely mistakes in a policy that loads.

mod context;
mod findings;
mod load_warnings;
mod pattern_text;
mod rules;

use context::Context;
use findings::Findings;
pub(crate) use rules::meant_pattern;

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::engine::Policy;
use crate::text::sort_by;

/// One kind of mistake. Each lives in a file of `rules/`, whose opening comment is its documentation.
struct Rule {
    code: Code,
    check: fn(&Context<'_>, &mut Findings),
}

impl Policy {
    /// The load warnings and the findings of every rule, less those with a `disabled` code, in the order of their places.
    pub fn lint(&self, disabled: &[&str]) -> Vec<Diagnostic> {
        let context = Context::new(self);
        let mut findings = Findings::new();
        load_warnings::add(self, &mut findings);
        load_warnings::add_unknown_codes(self, disabled, &mut findings);
        for rule in rules::ALL.iter().filter(|rule| !disabled.contains(&rule.code.name())) {
            findings.code = rule.code;
            (rule.check)(&context, &mut findings);
        }
        let mut all = findings.finish(&self.document().ignore_comments);
        if context.ran_out_of_budget() {
            let message = "there are too many patterns and items to compare them all, so some findings may be missing";
            all.push(Diagnostic::new(Severity::Note, Code::LintIncomplete, message.into(), &None));
        }
        all.retain(|finding| !disabled.contains(&finding.code.name()));
        sort_by(&mut all, |a, b| (a.location.is_none(), &a.location).cmp(&(b.location.is_none(), &b.location)));
        all
    }
}
