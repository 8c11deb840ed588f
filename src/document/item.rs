//! Jobs, folders, agents and views, and their matrices.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::{Sid, Spanned, SpannedString, is_default};
use crate::diagnostic::Span;

/// One row of a matrix. A sid may have several.
#[derive(Clone, Debug, PartialEq)]
pub struct MatrixEntry {
    /// Who the row is for.
    pub sid: Spanned<Sid>,
    /// Display names or ids.
    pub permissions: Vec<SpannedString>,
}

impl Serialize for MatrixEntry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("MatrixEntry", 2)?;
        object.serialize_field(self.sid.kind.key(), &self.sid.name)?;
        object.serialize_field("permissions", &self.permissions)?;
        object.end()
    }
}

named_enum! {
    /// Which other grants count beside a matrix's own.
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
    pub enum Inheritance {
        /// Those of the folder above, or at the top the global ones.
        Parent = "parent",
        /// The global ones.
        Global = "global",
        /// None.
        None = "none",
    }
    pub const ALL;
    pub fn name;
}

/// Whether an item can hold others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum ItemKind {
    /// Something that builds.
    Job,
    /// A folder, a multibranch project or an organisation folder.
    Folder,
}

/// What an item is in Jenkins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[expect(missing_docs, reason = "the rest are Jenkins' own words")]
pub enum ItemType {
    Freestyle,
    Pipeline,
    Maven,
    Matrix,
    /// A branch that is gone from source control, which unlike a live one can be deleted.
    DeadBranch,
    /// A multibranch Pipeline. Nobody may configure or delete its branches.
    Multibranch,
    /// Nobody may configure or delete its projects, or their views.
    OrganizationFolder,
    /// Any other plugin's job or folder.
    Other,
}

impl ItemType {
    /// Each, with its name in a document.
    pub const ALL: [(Self, &'static str); 8] = [
        (Self::Freestyle, "freestyle"),
        (Self::Pipeline, "pipeline"),
        (Self::Maven, "maven"),
        (Self::Matrix, "matrix"),
        (Self::DeadBranch, "deadBranch"),
        (Self::Multibranch, "multibranch"),
        (Self::OrganizationFolder, "organizationFolder"),
        (Self::Other, "other"),
    ];

    /// Whether it makes its own contents from source control.
    pub fn is_computed(self) -> bool {
        matches!(self, Self::Multibranch | Self::OrganizationFolder)
    }
}

/// A job or a folder.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Item {
    /// Where it is declared.
    #[serde(skip)]
    pub at: Option<Span>,
    /// Defaults to `folder` where something is declared inside it, else `job`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<ItemKind>,
    /// Left out for a plain folder, and for a job whose type is not known.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub item_type: Option<ItemType>,
    /// A disabled job is no `@BuildableJob`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub disabled: bool,
    /// The item has a matrix of its own once this or `entries` is given. Defaults to `parent`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inheritance: Option<Spanned<Inheritance>>,
    /// The item's own matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entries: Option<Vec<MatrixEntry>>,
    /// Folders only. Left out: no restriction at this level. Empty: nothing is allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trigger_restrictions: Option<Spanned<Vec<SpannedString>>>,
}

/// A node that builds run on.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Agent {
    /// Where it is declared.
    #[serde(skip)]
    pub at: Option<Span>,
    /// Defaults to `global`, which is also an agent's parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "\"global\" | \"none\""))]
    pub inheritance: Option<Spanned<Inheritance>>,
    /// The agent's own matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entries: Option<Vec<MatrixEntry>>,
}

/// A list view.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct View {
    /// Where it is declared.
    #[serde(skip)]
    pub at: Option<Span>,
    /// The full names of the items it lists.
    pub items: Vec<SpannedString>,
}
