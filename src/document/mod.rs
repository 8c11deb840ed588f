//! The policy document: what every reader produces, and what the compiler and the writers consume.
//!
//! It holds what was written, with places. Whether a name or a pattern is valid is the compiler's business.

mod edit;
mod gap;
mod ignore;
mod item;
pub(crate) mod macros;
mod matrix;
mod realm;
mod resource;
mod role;
pub(crate) mod role_names;
pub(crate) mod schema;
mod sid;
pub(crate) mod warnings;

pub use edit::{Edit, GrantList, OldSpelling, RoleEdit};
pub use gap::{Affects, Gap};
pub use ignore::IgnoreComment;
pub use item::{Agent, Inheritance, Item, ItemKind, ItemType, MatrixEntry, View};
pub use matrix::WrittenMatrix;
pub use realm::{BuildUser, Realm, RealmKind};
pub use resource::Resource;
pub use role::{PermissionTemplate, Role, RoleType, Roles};
pub use schema::{is_document_key, read_json, read_value};
use serde::{Serialize, Serializer};
pub use sid::{ANONYMOUS, Sid, SidKind};

#[allow(deprecated)]
pub use crate::diagnostic::Located;
use crate::diagnostic::Span;
#[allow(deprecated)]
pub use crate::diagnostic::Text;
pub use crate::diagnostic::{Spanned, SpannedString};
use crate::permission::PermissionSettings;
pub use crate::syntax::Node;
pub use crate::syntax::encoding::Content;
use crate::text::NameMap;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The root key of JCasC, ignored by Jenkins, under which a policy document adds to it.
pub const EMBEDDED_DOCUMENT_KEY: &str = "x-jenkins-authz";

/// The format's version, of which there is one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Version;

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(1)
    }
}

/// The package's own format, as an object, JSON or YAML. Unknown keys are errors.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(rename = "PolicyDocument"))]
#[serde(rename_all = "camelCase")]
pub struct Document {
    /// The format's version.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "1"))]
    pub version: Version,
    /// Left out in a document that only adds to other files, or only restricts triggers (then nothing is granted).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<Spanned<Strategy>>,
    /// For `loggedInUsersCanDoAnything`. Defaults to true, as in Jenkins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allow_anonymous_read: Option<bool>,
    /// How the security realm compares names.
    #[serde(default, skip_serializing_if = "is_default")]
    pub case_sensitive: CaseSensitive,
    /// What else is known of the security realm. It shapes advice, and decides no answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub realm: Option<Realm>,
    /// Whom builds run as. Left out: SYSTEM, or not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub builds_run_as: Option<BuildUser>,
    /// The `jenkins-authz: ignore` comments in the files.
    #[serde(skip)]
    pub ignore_comments: Vec<IgnoreComment>,
    /// What `lint --fix` can respell in the files.
    #[serde(skip)]
    pub old_spellings: Vec<OldSpelling>,
    /// Changes to the catalogue of permissions.
    #[serde(default, skip_serializing_if = "PermissionSettings::is_empty")]
    pub permissions: PermissionSettings,
    /// Group name to member users; members are compared as user names are.
    #[serde(default, skip_serializing_if = "NameMap::is_empty")]
    pub groups: NameMap<Spanned<Vec<SpannedString>>>,
    /// The global matrix.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub entries: Vec<MatrixEntry>,
    /// The roles of `roleBased` or `folderBased`.
    #[serde(default, skip_serializing_if = "Roles::is_empty")]
    pub roles: Roles,
    /// Sets of permissions that item roles can name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub permission_templates: Vec<PermissionTemplate>,
    /// Whether item roles decide which names may be created.
    #[serde(default, skip_serializing_if = "is_default")]
    pub role_based_naming: bool,
    /// JCasC's setting of the same name, which decides no answer and is kept for export.
    #[serde(default, skip_serializing_if = "is_default")]
    pub force_existing_jobs: bool,
    /// A user in a group named exactly like a role holds that role (`treatUserAuthoritiesAsRoles`).
    #[serde(default, skip_serializing_if = "is_default")]
    pub authorities_as_roles: bool,
    /// By full name. Folders above a declared item exist without being declared.
    #[serde(default, skip_serializing_if = "NameMap::is_empty")]
    pub items: NameMap<Item>,
    /// The items are only those that JCasC's scripts declare, which is seldom all of them.
    #[serde(skip)]
    pub items_are_partial: bool,
    /// By name. The built-in node's is empty.
    #[serde(default, skip_serializing_if = "NameMap::is_empty")]
    pub agents: NameMap<Agent>,
    /// By name, `folder/name` for a folder's view.
    #[serde(default, skip_serializing_if = "NameMap::is_empty")]
    pub views: NameMap<View>,
    /// This Jenkins' id, as in `jenkins://<instance id>/…`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance_id: Option<SpannedString>,
    /// Ant patterns. Left out: everything is allowed. Empty: nothing is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trigger_restrictions: Option<Spanned<Vec<SpannedString>>>,
    /// What may decide access and could not be settled when the policy was read from Jenkins' files.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gaps: Vec<Gap>,
}

impl Document {
    /// The template whose permissions replace the role's own. Only an item role can have one.
    pub fn template_of(&self, kind: RoleType, role: &Role) -> Option<&PermissionTemplate> {
        let name = role.template_name.as_ref().filter(|_| kind == RoleType::Items)?;
        self.permission_templates.iter().find(|template| template.name == *name)
    }

    /// Where the strategy is chosen.
    pub fn strategy_at(&self) -> &Option<Span> {
        self.strategy.as_ref().map_or(&None, |strategy| &strategy.at)
    }
}

named_enum! {
    /// An authorization strategy.
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
    pub enum Strategy {
        /// Everything, for everyone.
        Unsecured = "unsecured",
        /// Everyone reads; the group `admin` administers.
        Legacy = "legacy",
        /// Logged-in users administer.
        LoggedInUsersCanDoAnything = "loggedInUsersCanDoAnything",
        /// One matrix for every resource.
        GlobalMatrix = "globalMatrix",
        /// A global matrix, and more on folders, jobs and agents.
        ProjectMatrix = "projectMatrix",
        /// The project matrix of the Entra ID plugin, whose rows may be `Name (object id)`.
        AzureAdMatrix = "azureAdMatrix",
        /// The Folder-based Authorization plugin, whose roles name their folders and agents.
        FolderBased = "folderBased",
        /// The Role Strategy plugin.
        RoleBased = "roleBased",
    }
    pub const ALL;
    pub fn name;
}

impl Strategy {
    /// Whether it has a matrix for Jenkins itself.
    pub fn has_global_matrix(self) -> bool {
        self == Self::GlobalMatrix || self.has_own_matrices()
    }

    /// Whether items and agents may have matrices too.
    pub fn has_own_matrices(self) -> bool {
        matches!(self, Self::ProjectMatrix | Self::AzureAdMatrix)
    }
}

/// How the security realm compares names. Both default to false, as in Jenkins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct CaseSensitive {
    /// Whether `Alice` and `alice` are two users.
    #[serde(default, skip_serializing_if = "is_default")]
    pub users: bool,
    /// Whether `Devs` and `devs` are two groups.
    #[serde(default, skip_serializing_if = "is_default")]
    pub groups: bool,
}
