//! Likely mistakes in a policy that loads.

mod context;
mod findings;
mod load_warnings;
mod pattern_text;
mod rules;

use context::Context;
use findings::Findings;
pub use findings::{Finding, Fix};
pub(crate) use load_warnings::respelling;

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::engine::Policy;
use crate::text::sort_by;

/// One kind of mistake. Each lives in a file of `rules/`, whose opening comment is its documentation.
struct Rule {
    code: Code,
    check: fn(&Context<'_>, &mut Findings<'_>),
}

impl Policy {
    /// The load warnings and the findings of every rule, less those with a `disabled` code, in the order of their places.
    pub fn findings(&self, disabled: &[&str]) -> Vec<Finding> {
        let context = Context::new(self, disabled);
        let mut findings = Findings::new(&self.document().ignore_comments);
        load_warnings::add(self, &mut findings);
        load_warnings::add_unknown_codes(self, disabled, &mut findings);
        for rule in rules::ALL.iter().filter(|rule| context.is_on(rule.code)) {
            findings.code = rule.code;
            (rule.check)(&context, &mut findings);
        }
        if context.ran_out_of_budget() {
            let message = "there are too many patterns and items to compare them all, so some findings may be missing";
            findings.push("", Diagnostic::new(Severity::Note, Code::LintIncomplete, message.into(), &None));
        }
        let mut all = findings.finish();
        all.retain(|finding| context.is_on(finding.diagnostic.code));
        sort_by(&mut all, |Finding { diagnostic: a, .. }, Finding { diagnostic: b, .. }| {
            (a.location.is_none(), &a.location).cmp(&(b.location.is_none(), &b.location))
        });
        all
    }

    /// The same without their fixes.
    pub fn lint(&self, disabled: &[&str]) -> Vec<Diagnostic> {
        self.findings(disabled).into_iter().map(|finding| finding.diagnostic).collect()
    }

    /// For each of `diagnostics`, its fix if it has one.
    #[deprecated = "use `findings`"]
    pub fn fixes(&self, diagnostics: &[Diagnostic]) -> Vec<Option<Fix>> {
        let findings = self.findings(&[]);
        diagnostics.iter().map(|wanted| findings.iter().find(|each| each.diagnostic == *wanted)?.fix()).collect()
    }
}
