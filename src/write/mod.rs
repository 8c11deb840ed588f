//! A policy as text: sorted and stable, so that a small change makes a small diff.

pub(crate) mod canonical;
mod folder_roles;
mod jcasc;
pub(crate) mod job_dsl;
pub(crate) mod lines;
mod loadable;
pub(crate) mod yaml;

use crate::diagnostic::{Code, Error, Result};
use crate::document::Document;
use crate::engine::{Policy, gap_warnings};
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
    /// The policy as YAML that loads with the same answers, and the same gaps.
    pub fn export(&self, format: Format) -> String {
        let mut comments = String::new();
        for warning in gap_warnings(self.gaps()) {
            comments += &format!("# Missing here: {}.\n", warning.message);
        }
        comments + &self.write(self.document().clone(), format)
    }

    /// The same without the gaps, whose places change with every line that is added above them.
    pub(crate) fn export_settings(&self, format: Format) -> String {
        self.write(Document { gaps: Vec::new(), ..self.document().clone() }, format)
    }

    fn write(&self, document: Document, format: Format) -> String {
        let document = canonical::of(document, &self.catalogue);
        match format {
            Format::Jcasc => jcasc::write(self, document),
            Format::Document => yaml::Yaml::of(&document).render(),
        }
    }
}
