//! `lint --fix`: makes as many of lint's fixes in the files as can be made.

use super::{Edit, Fix, Rewrite, Rewriter};
use crate::analysis::respelling;
use crate::diagnostic::{Code, Result, Span};
use crate::text::{NameTable, sort_by};

/// Each attempt loads the files again.
const MOST_ATTEMPTS: usize = 64;

impl Rewriter<'_> {
    /// Applies the fixes that change no answer, and with `with_unsafe` the others too. The notes list them, and say why
    /// any is left out.
    pub fn fix(&self, disabled: &[&str], with_unsafe: bool) -> Result<Rewrite> {
        let fixes = self.wanted_fixes(disabled, with_unsafe);
        let mut search = Search { rewriter: self, attempts: 0, accepted: Vec::new(), best: None, notes: Vec::new() };
        search.accept_most(&fixes);
        let mut rewrite = search.best.map_or_else(|| self.rewrite(Vec::new()), Ok)?;
        let done: NameTable = search.accepted.iter().map(|fix| &fix.message).collect();
        rewrite.notes = done.names().map(|message| format!("fix: {message}")).chain(search.notes).collect();
        Ok(rewrite)
    }

    fn wanted_fixes(&self, disabled: &[&str], with_unsafe: bool) -> Vec<Fix> {
        let (document, code) = (self.policy.document(), Code::JenkinsRejects.name());
        // Outdated spellings are fixed even where Jenkins is set to put up with them, and so they have no finding.
        let is_wanted =
            |at: &Span| !disabled.contains(&code) && !document.ignore_comments.iter().any(|each| each.covers(code, at));
        let mut fixes: Vec<Fix> = document
            .old_spellings
            .iter()
            .filter(|old| old.at.as_ref().is_some_and(is_wanted))
            .map(respelling)
            .collect();
        for finding in self.policy.findings(&[disabled, &[code]].concat()) {
            fixes.extend(finding.fixes.into_iter().filter(|fix| fix.safe || with_unsafe));
        }
        // A fix names an entry as it is written now. So those that change the name, or only its type, come last.
        let rank = |fix: &Fix| match fix.edits.first() {
            Some(Edit::ReplaceSid { sid, to, .. }) => 1 + u8::from(sid.name == to.name),
            _ => 0,
        };
        sort_by(&mut fixes, |a, b| rank(a).cmp(&rank(b)));
        fixes
    }
}

/// Finds the fixes that can be made, by halving those that cannot be made together.
struct Search<'a> {
    rewriter: &'a Rewriter<'a>,
    attempts: usize,
    accepted: Vec<Fix>,
    best: Option<Rewrite>,
    notes: Vec<String>,
}

impl Search<'_> {
    fn accept_most(&mut self, fixes: &[Fix]) {
        let Some(first) = fixes.first() else { return };
        self.attempts += 1;
        if self.attempts > MOST_ATTEMPTS {
            return self.notes.push(format!("not tried, since too many fixes failed: {} more", fixes.len()));
        }
        let all = || self.accepted.iter().chain(fixes);
        let must_change_nothing = all().all(|fix| fix.safe);
        let why = match self.rewriter.rewrite(all().flat_map(|fix| fix.edits.clone()).collect()) {
            Ok(rewrite) if !must_change_nothing || (rewrite.diff.changes.is_empty() && rewrite.diff.complete) => {
                self.accepted.extend_from_slice(fixes);
                self.best = Some(rewrite);
                return;
            }
            Ok(_) => "it cannot be proved to change no answer".to_owned(),
            Err(error) => {
                error.location.as_ref().map_or_else(|| error.message.clone(), |at| format!("{at}: {}", error.message))
            }
        };
        match fixes.split_at_checked(fixes.len() / 2) {
            Some((left @ [_, ..], right)) => [left, right].into_iter().for_each(|half| self.accept_most(half)),
            _ => self.notes.push(format!("not fixed ({}): {why}", first.message)),
        }
    }
}
