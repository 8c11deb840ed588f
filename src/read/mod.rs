//! From what people have to a [`Document`].

#![allow(dead_code, unused_imports)]

mod document;
mod strict;
mod syntax;

pub use document::read_edits;
pub use syntax::Node;

use crate::diagnostic::{Diagnostic, Error, Result, code};
use crate::document::Document;
use crate::text::Named;

/// What one file holds.
#[derive(Clone, Debug)]
pub enum Content {
    /// Text that is already decoded.
    Text(String),
    /// The file's bytes.
    Bytes(Vec<u8>),
}

/// What a policy is read from.
#[derive(Clone, Debug)]
pub enum Source {
    /// One file, whose format is detected.
    File(Content),
    /// A policy document.
    Value(Node),
    /// Files by relative path: a JENKINS_HOME, JCasC files, policy documents, or a mix.
    Files(Vec<(String, Content)>),
}

/// What was read.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The policy, as written.
    pub document: Document,
    /// What reading skipped or assumed.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a policy. `variables` are the values of JCasC's `${NAME}` references.
pub fn read(source: Source, _variables: &Named<String>) -> Result<Reading> {
    let unsupported = || Error::new(code::UNSUPPORTED_FORMAT, "expected one policy document");
    let (name, content) = match source {
        Source::Value(root) => return Ok(Reading { document: document::read(&root)?, warnings: Vec::new() }),
        Source::File(content) => (None, content),
        Source::Files(mut files) => {
            files.pop().map(|(name, content)| (Some(name.into()), content)).ok_or_else(unsupported)?
        }
    };
    let roots = syntax::yaml::parse(&syntax::encoding::decode(name, content)?, &mut Default::default())?;
    Ok(Reading { document: document::read(roots.first().ok_or_else(unsupported)?)?, warnings: Vec::new() })
}
