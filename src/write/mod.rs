//! A policy as text: sorted and stable, so that a small change makes a small diff.

mod canonical;
mod document;
mod jcasc;
mod job_dsl;
mod yaml;

use crate::diagnostic::{Code, Error, Result};
use crate::engine::Policy;
use crate::text::Quoted;

/// What [`Policy::export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The YAML that Jenkins loads.
    Jcasc,
    /// This package's own format, as YAML.
    Document,
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "jcasc" => Ok(Self::Jcasc),
            "document" => Ok(Self::Document),
            _ => Err(Error::new(
                Code::InvalidArgument,
                format!("unknown format {}; use jcasc or document", Quoted(name)),
            )),
        }
    }
}

impl Policy {
    /// The policy as YAML that loads with the same answers.
    pub fn export(&self, format: Format) -> String {
        let document = canonical::of(self.document().clone(), &self.catalogue);
        let text = match format {
            Format::Jcasc => jcasc::write(self, document),
            Format::Document => document::tree(&document).render(),
        };
        let mut comments = String::new();
        for gap in self.unread() {
            comments += &format!("# Missing here: {}.\n", gap.message);
        }
        comments + &text
    }
}
