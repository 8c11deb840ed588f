//! Changes to a policy as the smallest changes to its own files.
//!
//! An edit is first made to the document. The difference between the two documents becomes steps, each format turns
//! its steps into text, and the result is loaded again. It is offered only if it says what the edited document says.

mod apply;
mod fix;
mod grant;
mod groovy;
mod migrate;
mod plan;
mod proof;
mod revoke;
mod step;
mod text;
mod xml;
mod yaml;

pub use grant::GrantRequest;
pub use migrate::Migration;
use serde::Serialize;
use text::Patch;
pub use text::{FileChange, FilePatch, TextEdit};

use crate::analysis::Diff;
pub use crate::analysis::Fix;
use crate::diagnostic::Result;
pub use crate::document::Edit;
use crate::engine::Policy;
use crate::read::{Options, Source};

/// A policy, and what it was loaded from.
#[derive(Clone, Copy)]
pub struct Rewriter<'a> {
    /// The policy.
    pub policy: &'a Policy,
    /// Its files, as they were when it was loaded.
    pub source: &'a Source,
    /// The options of that load.
    pub options: &'a Options,
}

/// New text for a policy's files, and what it does.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(rename = "RewriteData"))]
pub struct Rewrite {
    /// The files that change. None does if there was nothing to do.
    pub files: Vec<FileChange>,
    /// The same change, as edits of the policy.
    pub edits: Vec<Edit>,
    /// Who gains and loses what, between the policy and the new text as loaded.
    pub diff: Diff,
    /// What else the owner should know: what is wider than asked, what someone keeps, what was left out.
    pub notes: Vec<String>,
    /// The new text as loaded, if there is any.
    #[serde(skip)]
    pub policy: Option<Policy>,
}

impl Rewriter<'_> {
    /// The edits as changes to the text, or why they cannot be made.
    pub fn rewrite(&self, edits: Vec<Edit>) -> Result<Rewrite> {
        let wanted = self.policy.edited_document(&edits)?;
        let mut files = text::Files::new(self.policy, self.source)?;
        plan::plan(self.policy, &wanted, &mut files)?;
        let files = files.finish()?;
        if files.is_empty() {
            proof::check(self.policy, wanted, self.policy)?;
            let diff = Diff { changes: Vec::new(), complete: true, doubts: Vec::new() };
            return Ok(Rewrite { files, edits, diff, notes: Vec::new(), policy: None });
        }
        let loaded = crate::load_with_gaps(self.source_with(&files), self.options, &self.policy.loaded.gaps)
            .map_err(|error| proof::unproved(&format!("the edited text does not load ({})", error.message)))?;
        proof::check(self.policy, wanted, &loaded)?;
        Ok(Rewrite { files, edits, diff: self.policy.diff(&loaded), notes: Vec::new(), policy: Some(loaded) })
    }

    /// The patch from one of the files, or from nothing for a new one, to that of `next`. A single text has no `file`.
    pub fn patch_to(&self, file: Option<&str>, next: &Rewriter<'_>) -> Result<FilePatch> {
        let open = |side: &Rewriter<'_>| text::Files::new(side.policy, side.source)?.settings_of(&file.map(Into::into));
        let ((old, old_settings), (new, new_settings)) = (open(self)?, open(next)?);
        let (hunks, withheld) = Patch::new(&old, &old_settings).hunks_to(&Patch::new(&new, &new_settings));
        Ok(FilePatch { hunks, withheld })
    }

    /// The source with these files changed.
    pub fn source_with(&self, changes: &[FileChange]) -> Source {
        let changed = |name: Option<&str>| changes.iter().find(|change| change.file.as_deref() == name);
        match self.source {
            Source::Files(files) => Source::Files(
                files
                    .iter()
                    .map(|(name, old)| (name.clone(), changed(Some(name)).map_or(old, |new| &new.content).clone()))
                    .collect(),
            ),
            single => changed(None).map_or_else(|| single.clone(), |new| Source::File(new.content.clone())),
        }
    }
}
