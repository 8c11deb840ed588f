//! Permissions: the catalogue, implication and scopes.

mod catalogue;
mod deprecated;
mod set;
mod settings;
#[cfg(feature = "whole")]
mod translated;

pub use catalogue::{Catalogue, PermissionInfo};
pub use set::PermissionSet;
pub use settings::{PermissionDefinition, PermissionSettings, SWITCHES};

/// A permission, by its position in a [`Catalogue`]. A built-in one has the same position in every catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Permission(pub u32);

macro_rules! well_known {
    ($($constant:ident = $position:literal $name:literal,)*) => {
        impl Permission {
            $(#[doc = $name] pub const $constant: Self = Self($position);)*
        }

        #[test]
        fn constants_point_at_their_rows() {
            let catalogue = Catalogue::standard();
            $(assert_eq!(catalogue.find($name), Some(Permission::$constant));)*
        }
    };
}

well_known! {
    ADMINISTER = 0 "Overall/Administer",
    OVERALL_READ = 3 "Overall/Read",
    GENERIC_READ = 8 "hudson.security.Permission.GenericRead",
    AGENT_CONFIGURE = 14 "Agent/Configure",
    AGENT_DELETE = 16 "Agent/Delete",
    AGENT_BUILD = 20 "Agent/Build",
    JOB_CREATE = 22 "Job/Create",
    JOB_DELETE = 23 "Job/Delete",
    JOB_CONFIGURE = 24 "Job/Configure",
    JOB_READ = 25 "Job/Read",
    JOB_DISCOVER = 26 "Job/Discover",
    JOB_BUILD = 28 "Job/Build",
    VIEW_CREATE = 35 "View/Create",
    VIEW_DELETE = 36 "View/Delete",
    VIEW_CONFIGURE = 37 "View/Configure",
    VIEW_READ = 38 "View/Read",
    JOB_VIEW_STATUS = 77 "Job/ViewStatus",
    TRIGGERS = 80 "Triggers/Configure",
}

impl Permission {
    /// Job/Read and Job/Discover, which inside a folder also depend on the folder.
    pub fn depends_on_parent(self) -> bool {
        self == Self::JOB_READ || self == Self::JOB_DISCOVER
    }
}

named_enum! {
    /// The kind of thing that a permission is about.
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
    pub enum Scope {
        /// Jenkins as a whole.
        Jenkins = "jenkins",
        /// Jenkins or a folder.
        ItemGroup = "itemGroup",
        /// A job or a folder.
        Item = "item",
        /// One build.
        Run = "run",
        /// An agent.
        Computer = "computer",
    }
    pub const ALL;
    pub fn name;
}

/// What a matrix is attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// Jenkins itself.
    Global,
    /// A folder.
    Folder,
    /// A job.
    Job,
    /// An agent.
    Agent,
}

impl Container {
    /// Whether a matrix here keeps a grant of this scope.
    pub fn keeps(self, scope: Scope) -> bool {
        match self {
            Self::Global => true,
            Self::Folder => matches!(scope, Scope::ItemGroup | Scope::Item | Scope::Run),
            Self::Job => matches!(scope, Scope::Item | Scope::Run),
            Self::Agent => scope == Scope::Computer,
        }
    }
}
