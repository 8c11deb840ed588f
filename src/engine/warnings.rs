//! The compiler's warnings, kept few enough to read.

use crate::diagnostic::{About, Code, Diagnostic, Span};
use crate::document::Gap;
use crate::text::NameTable;

/// How often one kind of warning is spelt out, so that one mistake made everywhere does not bury the rest.
const MOST_OF_A_KIND: usize = 200;

#[derive(Default)]
pub(super) struct Warnings {
    listed: Vec<Diagnostic>,
    counts: Vec<(Code, usize)>,
    /// Stands in for what an unlisted warning is about.
    unlisted: About,
}

impl Warnings {
    /// Adds a warning about the policy's own settings, and returns what it is about, to be filled in.
    pub fn warn(&mut self, code: Code, at: &Option<Span>, message: &dyn Fn() -> String) -> &mut About {
        let known = self.counts.iter_mut().find(|(counted, _)| *counted == code);
        let count = known.map(|(_, count)| std::mem::replace(count, *count + 1));
        if count.is_none() {
            self.counts.push((code, 1));
        }
        if count >= Some(MOST_OF_A_KIND) {
            return &mut self.unlisted;
        }
        self.listed.push(Diagnostic::warning(code, message(), at).quotable());
        self.listed.last_mut().map_or(&mut self.unlisted, |warning| &mut warning.about)
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for (code, count) in self.counts.into_iter().filter(|(_, count)| *count > MOST_OF_A_KIND) {
            let message = format!("{} more warnings of this kind are not listed", count - MOST_OF_A_KIND);
            self.listed.push(Diagnostic::warning(code, message, &None));
        }
        self.listed
    }
}

/// The load warnings for these gaps. Those with the same words get one, with a count.
pub fn gap_warnings(gaps: &[Gap]) -> Vec<Diagnostic> {
    const MOST: usize = 50;
    let (mut seen, mut warnings) = (NameTable::default(), Vec::<(Diagnostic, usize)>::new());
    for gap in gaps.iter().filter(|gap| gap.has_warning()) {
        match warnings.get_mut((seen.intern(&gap.message) as usize).min(MOST - 1)) {
            Some((_, more)) => *more += 1,
            None => warnings.push((gap.warning(), 0)),
        }
    }
    warnings.into_iter().map(|(warning, more)| warning.and_more(more)).collect()
}
