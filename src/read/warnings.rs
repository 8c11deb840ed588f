//! Load warnings, kept few enough to read.

use std::fmt::Write;

use super::syntax::{Node, Value};
use crate::diagnostic::{Code, Diagnostic, Place, Severity};
use crate::text::{NameTable, Named};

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
    /// A warning at a place that may hold anything, secrets included.
    pub fn warn(&mut self, code: Code, message: String, at: &Place) {
        self.add(Diagnostic::warning(code, message, at));
    }

    /// A warning at a key or at an access setting, whose text tools may show.
    pub fn warn_of_setting(&mut self, code: Code, message: String, at: &Place) {
        self.add(Diagnostic::warning(code, message, at).quotable());
    }

    /// `cause_and_fix` completes "Jenkins refuses to start on …". The place is a key or an access setting.
    pub fn jenkins_rejects(&mut self, cause_and_fix: &str, at: &Place) {
        self.add(rejection(cause_and_fix, at).quotable());
    }

    pub fn groovy_is_not_run(&mut self, script: &Node) {
        self.warn(
            Code::IncompleteSource,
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

/// Jenkins would refuse to start on this, though its meaning is clear.
pub fn rejection(cause_and_fix: &str, at: &Place) -> Diagnostic {
    Diagnostic::new(Severity::Error, Code::JenkinsRejects, format!("Jenkins refuses to start on {cause_and_fix}"), at)
}
