//! Changes to a policy's own text.

mod commands;
mod formats;
mod properties;

use jenkins_authz::diagnostic::Result;
use jenkins_authz::engine::Policy;
use jenkins_authz::read::{Content, Node, Options, Source, read_edits};
use jenkins_authz::rewrite::{Edit, Rewrite, Rewriter};
use serde_json::Value;

/// A policy and its files.
pub struct Opened {
    pub policy: Policy,
    pub source: Source,
    options: Options,
}

impl Opened {
    #[track_caller]
    pub fn new(source: Source) -> Self {
        let options = Options::default();
        let policy =
            jenkins_authz::load(source.clone(), &options).unwrap_or_else(|error| panic!("{error}\n{source:?}"));
        Self { policy, source, options }
    }

    #[track_caller]
    pub fn text(text: &str) -> Self {
        Self::new(Source::File(Content::Text(text.into())))
    }

    #[track_caller]
    pub fn files(files: &[(&str, &str)]) -> Self {
        Self::new(Source::Files(files.iter().map(|&(name, text)| (name.into(), Content::Text(text.into()))).collect()))
    }

    pub fn rewriter(&self) -> Rewriter<'_> {
        Rewriter { policy: &self.policy, source: &self.source, options: &self.options }
    }

    pub fn rewrite(&self, edits: Value) -> Result<Rewrite> {
        self.rewriter().rewrite(edits_of(edits))
    }

    pub fn after(&self, rewrite: &Rewrite) -> Self {
        Self::new(self.rewriter().source_with(&rewrite.files))
    }
}

pub fn edits_of(edits: Value) -> Vec<Edit> {
    read_edits(&Node::from_json(edits.to_string()).unwrap()).unwrap()
}

/// The new text of the first file that changes.
#[track_caller]
pub fn text_of(rewrite: &Rewrite) -> &str {
    match &rewrite.files[0].content {
        Content::Text(text) => text,
        Content::Bytes(_) => panic!("text was given"),
    }
}

pub fn hunks(rewrite: &Rewrite) -> String {
    rewrite.files.iter().map(|file| format!("{}\n{}", file.file.as_deref().unwrap_or("text"), file.hunks)).collect()
}
