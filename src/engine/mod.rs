//! The rules. A [`Policy`] is a document compiled for answering; it knows no file format.

mod compile;
mod create;
pub(crate) mod decide;
mod edit;
mod explain;
mod few;
pub mod grants;
pub mod holders;
pub mod macros;
mod query;
pub mod resource;
mod trace;
pub mod trigger;

use std::cell::OnceCell;
use std::rc::Rc;

pub use decide::Access;
pub use explain::{Explanation, Step};
use holders::{HolderId, Holders};
pub use holders::{Identity, Subject};
use macros::Macro;
pub use query::HeldRoles;
pub use resource::{Resource, Target};
pub use trigger::TriggerCause;

use crate::diagnostic::Diagnostic;
use crate::document::{Document, Inheritance, RoleType, Strategy};
use crate::pattern::{RolePattern, TriggerPattern};
use crate::permission::{Catalogue, PermissionSet};
use crate::text::{NameTable, Named};

/// A compiled policy. It never changes.
#[derive(Debug)]
pub struct Policy {
    pub(crate) document: Document,
    pub(crate) catalogue: Rc<Catalogue>,
    pub(crate) strategy: Option<Strategy>,
    /// The readers' warnings, then the compiler's.
    warnings: Vec<Diagnostic>,
    reader_warnings: usize,
    pub(crate) holders: Holders,
    /// By [`RoleType`], in the document's order. Empty unless the strategy is role-based.
    roles: [Vec<CompiledRole>; 3],
    /// Every declared item and every folder above one. A folder comes before its contents.
    pub(crate) items: Named<ItemNode>,
    /// Positions in `items` by case-folded name, built when a URL first spells an item another way.
    folded_items: OnceCell<Named<u32>>,
    /// Positions in `items`, each folder just before its contents, sorted when first asked for.
    pub(crate) tree_order: OnceCell<Vec<u32>>,
    /// In the document's order.
    pub(crate) agent_matrices: Vec<Option<Matrix>>,
    /// The members of each view, in the document's order.
    pub(crate) view_members: Vec<NameTable>,
    pub(crate) global_triggers: Option<Vec<TriggerPattern>>,
}

/// A role, ready to test. Like a holder, it is one cache line in wasm.
#[derive(Debug)]
#[repr(align(64))]
pub(crate) struct CompiledRole {
    /// Every check that it satisfies, after its template and implication. Roles with the same share it.
    pub held: Rc<PermissionSet>,
    pub pattern: RolePattern,
    pub condition: Macro,
    /// Its template's position in the document, where one replaces its permissions.
    pub template: Option<u32>,
}

#[cfg(target_arch = "wasm32")]
const _: () = assert!(size_of::<CompiledRole>() == 64 && size_of::<holders::Holder>() == 64);

/// A job or a folder.
#[derive(Debug, Default)]
pub(crate) struct ItemNode {
    pub parent: Option<u32>,
    pub is_folder: bool,
    pub disabled: bool,
    /// Only under the project matrix.
    pub matrix: Option<Matrix>,
    pub triggers: Option<Vec<TriggerPattern>>,
}

/// The matrix of an item or an agent.
#[derive(Debug)]
pub(crate) struct Matrix {
    pub inheritance: Inheritance,
    /// One row for each holder, sorted, with every check that it satisfies.
    pub rows: Vec<(HolderId, PermissionSet)>,
}

impl Policy {
    /// The document, less the duplicate roles and templates that Jenkins drops.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The permissions that the policy knows.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// What loading skipped or assumed.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The warnings about settings that may decide access and could not be read.
    pub(crate) fn unread(&self) -> impl Iterator<Item = &Diagnostic> {
        let codes = ["unresolved-variable", "incomplete-items", "incomplete-source"];
        self.warnings.iter().filter(move |warning| codes.contains(&warning.code))
    }

    /// Whether what could not be read is the same in both, so that a diff of the rest tells the whole change.
    pub fn has_same_gaps(&self, other: &Self) -> bool {
        let gaps = |policy: &Self| {
            let mut all = policy.document.unread.clone();
            policy.unread().for_each(|warning| _ = all.intern(&warning.message));
            all
        };
        gaps(self) == gaps(other)
    }

    /// The warnings that came with the document, which hold for an edited copy too.
    pub(crate) fn reader_warnings(&self) -> &[Diagnostic] {
        self.warnings.get(..self.reader_warnings).unwrap_or_default()
    }

    /// The compiled roles of one type, in the document's order.
    #[inline(always)]
    pub(crate) fn roles(&self, kind: RoleType) -> &[CompiledRole] {
        let [global, items, agents] = &self.roles;
        match kind {
            RoleType::Global => global,
            RoleType::Items => items,
            RoleType::Agents => agents,
        }
    }

    pub(crate) fn uses(&self, strategy: Strategy) -> bool {
        self.strategy == Some(strategy)
    }
}
