//! The rules. A [`Policy`] is a document compiled for answering; it knows no file format.

mod applies;
mod branch;
mod compile;
mod create;
pub(crate) mod decide;
mod explain;
mod gaps;
mod grants;
pub mod holders;
pub(crate) mod inheritance;
pub(crate) mod least_grant;
pub mod macros;
pub(crate) mod model;
pub(crate) mod overrides;
pub(crate) mod prerequisites;
mod query;
#[cfg(feature = "whole")]
pub(crate) mod realm;
pub mod resource;
mod strategy;
mod trace;
pub mod trigger;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use decide::Access;
#[allow(deprecated)]
pub use explain::Amendment;
pub use explain::{Explanation, Remedy, RemedyStep, Step};
use holders::{HolderId, Holders};
pub use holders::{Identity, Subject};
pub(crate) use model::CompiledRole;
use model::Model;
pub use query::HeldRoles;
pub use resource::{Resource, Target};
pub use trigger::TriggerCause;

use crate::diagnostic::Diagnostic;
pub use crate::document::GrantList;
pub use crate::document::warnings::gap_warnings;
use crate::document::{Document, Gap, Inheritance, ItemType, RoleType};
use crate::pattern::TriggerPattern;
use crate::permission::{Catalogue, PermissionSet};
use crate::text::{NameMap, NameTable};

self_cell::self_cell! {
    /// A document, and the model that borrows its names and places.
    struct Lowered {
        owner: Document,
        #[covariant]
        dependent: Model,
    }
    impl {Debug}
}

/// A compiled policy. It never changes, and threads can share it.
#[derive(Debug)]
pub struct Policy {
    lowered: Lowered,
    pub(crate) catalogue: Arc<Catalogue>,
    /// The readers' warnings, then the compiler's.
    warnings: Vec<Diagnostic>,
    pub(crate) loaded: Loaded,
    pub(crate) holders: Holders,
    /// Every declared item and every folder above one. A folder comes before its contents.
    pub(crate) items: NameMap<ItemNode>,
    /// Whether any item is a multibranch project or an organisation folder.
    pub(crate) has_computed_folders: bool,
    /// Positions in `items` by case-folded name, built when a URL first spells an item another way.
    folded_items: OnceLock<NameMap<u32>>,
    /// Positions in `items`, each folder just before its contents, sorted when first asked for.
    #[cfg(feature = "whole")]
    pub(crate) tree_order: OnceLock<Vec<u32>>,
    /// In the document's order.
    agent_matrices: Vec<Option<Matrix>>,
    /// The members of each view, in the document's order.
    pub(crate) view_members: Vec<NameTable>,
    pub(crate) global_triggers: Option<Vec<TriggerPattern>>,
}

#[cfg(target_arch = "wasm32")]
const _: () = assert!(size_of::<CompiledRole>() == 64 && size_of::<holders::Holder>() == 64);

/// What a policy was loaded with, and an edited copy of it needs again.
#[derive(Debug, Default)]
#[cfg_attr(not(feature = "whole"), expect(dead_code, reason = "the core makes no edits"))]
pub(crate) struct Loaded {
    /// The paths of its files.
    pub files: Vec<String>,
    /// How many of its warnings are the readers'.
    pub reader_warnings: usize,
    /// The gaps that the caller added.
    pub gaps: Vec<Gap>,
}

/// A job or a folder.
#[derive(Debug, Default)]
pub(crate) struct ItemNode {
    pub parent: Option<u32>,
    pub is_folder: bool,
    pub item_type: Option<ItemType>,
    pub disabled: bool,
    pub matrix: Option<Matrix>,
    pub triggers: Option<Vec<TriggerPattern>>,
}

/// The matrix of an item or an agent.
#[derive(Debug)]
pub(crate) struct Matrix {
    pub inheritance: Inheritance,
    /// One row for each holder, sorted, with every check that it satisfies.
    pub rows: Vec<(HolderId, Arc<PermissionSet>)>,
    /// The positions of its rows, as written, among the model's grants.
    pub grants: Range<usize>,
}

impl Policy {
    /// The document, less the duplicate roles and templates that Jenkins drops.
    pub fn document(&self) -> &Document {
        self.lowered.borrow_owner()
    }

    #[inline(always)]
    pub(crate) fn model(&self) -> &Model<'_> {
        self.lowered.borrow_dependent()
    }

    /// The permissions that the policy knows.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// The paths of the files that had a say in it, in the order read.
    pub fn files(&self) -> &[String] {
        &self.loaded.files
    }

    /// What loading skipped or assumed.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The compiled roles of one type, in the document's order.
    #[inline(always)]
    pub(crate) fn roles(&self, kind: RoleType) -> &[CompiledRole] {
        let [global, items, agents] = &self.model().roles;
        match kind {
            RoleType::Global => global,
            RoleType::Items => items,
            RoleType::Agents => agents,
        }
    }
}
