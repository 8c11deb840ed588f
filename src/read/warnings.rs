//! Load warnings, kept few enough to read.

use std::fmt::Write;

use super::syntax::{Node, Value};
use crate::diagnostic::{Diagnostic, Place};
use crate::text::{NameTable, Named};

/// Jenkins would refuse to start, though the meaning is clear.
pub const JENKINS_REJECTS: &str = "jenkins-rejects";
/// A variable has no value, and what depends on it grants nothing.
pub const UNRESOLVED_VARIABLE: &str = "unresolved-variable";
/// A name holds a template tag that nothing has replaced.
pub const TEMPLATE_PLACEHOLDER: &str = "template-placeholder";
/// Jenkins drops this without a word, and so do we.
pub const JENKINS_IGNORES: &str = "jenkins-ignores";
/// The strategy is a default rather than written down.
pub const ASSUMED_STRATEGY: &str = "assumed-strategy";
/// Something that decides access is not read.
pub const INCOMPLETE_SOURCE: &str = "incomplete-source";
/// A script or a folder's settings are not read in full.
pub const INCOMPLETE_ITEMS: &str = "incomplete-items";
/// Which items a view lists cannot be worked out.
pub const INCOMPLETE_VIEW: &str = "incomplete-view";
/// Jenkins does something here that the rules leave out.
pub const NOT_MODELLED: &str = "not-modelled";
/// A document inside JCasC changes who holds what, and Jenkins does not read it.
pub const NOT_IN_JENKINS: &str = "not-in-jenkins";
/// A file is neither Jenkins' nor a policy document.
pub const SKIPPED_FILE: &str = "skipped-file";

const MOST_OF_ONE_CODE: usize = 50;

#[derive(Default)]
pub struct Warnings {
    /// By message, with how many more it stands for.
    kept: Named<(Diagnostic, usize)>,
    /// For each code, how many are kept and the index of the last.
    codes: Named<(usize, usize)>,
    /// The text of what may decide access and is not read. It may hold secrets, and is only ever compared.
    pub unread: NameTable,
}

impl Warnings {
    pub fn warn(&mut self, code: &'static str, message: String, at: &Place) {
        self.add(Diagnostic::warning(code, message, at));
    }

    /// `cause_and_fix` completes "Jenkins refuses to start on …".
    pub fn jenkins_rejects(&mut self, cause_and_fix: &str, at: &Place) {
        self.add(Diagnostic::jenkins_rejects(format!("Jenkins refuses to start on {cause_and_fix}"), at));
    }

    pub fn groovy_is_not_run(&mut self, script: &Node) {
        self.warn(
            INCOMPLETE_SOURCE,
            "this Groovy script is not run, and may change who has access".into(),
            &script.at(),
        );
        self.note_unread_node(script);
    }

    /// Adds every text in `node` to `unread`.
    pub fn note_unread_node(&mut self, node: &Node) {
        match &node.value {
            Value::List(inside) | Value::Map(inside) => inside.iter().for_each(|each| self.note_unread_node(each)),
            _ => _ = self.unread.intern(node.text()),
        }
    }

    /// Whether a new message with this code would still be shown.
    pub fn has_room(&self, code: &str) -> bool {
        self.codes.get(code).is_none_or(|&(count, _)| count < MOST_OF_ONE_CODE)
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        let (count, last) = self.codes.entry(diagnostic.code);
        let same = self.kept.names().find(&diagnostic.message).map(|index| index as usize);
        match same.or((*count >= MOST_OF_ONE_CODE).then_some(*last)) {
            Some(index) => self.kept.values_mut().get_mut(index).into_iter().for_each(|(_, more)| *more += 1),
            None => {
                (*count, *last) = (*count + 1, self.kept.len());
                self.kept.insert(&diagnostic.message.clone(), (diagnostic, 0));
            }
        }
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let counted = |(diagnostic, more): &(Diagnostic, usize)| {
            let mut diagnostic = diagnostic.clone();
            if *more > 0 {
                let _ = write!(diagnostic.message, " (and {more} more like it)");
            }
            diagnostic
        };
        self.kept.values().iter().map(counted).collect()
    }
}
