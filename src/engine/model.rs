//! What every strategy comes down to: grants. A grant gives some permissions to some people somewhere.
//!
//! There are three sorts. A *rule* is built into a strategy and holds everywhere. A *row* of a matrix holds on the
//! matrix's owner and on what [inherits](super::inheritance) from it. A *role* holds on the names that it matches.
//! Deciding reads this model and never asks which strategy made it. Advice asks its [`StrategyKind`].

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Policy;
use super::macros::Macro;
use super::resource::{ItemRef, Resource};
use crate::diagnostic::{About, Span, Spanned, SpannedString, Topic};
use crate::document::{Edit, GrantList, Inheritance, Role, RoleType, Sid};
use crate::pattern::{Budget, Match, RolePattern};
use crate::permission::{Catalogue, Container, Permission, PermissionSet};
use crate::text::Quoted;

/// One policy's strategy, lowered.
#[derive(Debug, Default)]
pub(crate) struct Model<'d> {
    /// Every grant that counts, those that hold everywhere first.
    pub grants: Vec<Grant<'d>>,
    /// Grants that another setting would make count. Only explanations look at them.
    pub dormant: Vec<Grant<'d>>,
    /// The matrices of items and agents.
    pub matrices: Vec<OwnMatrix<'d>>,
    /// By [`RoleType`], in the document's order. A role that names several places is here once for each.
    pub roles: [Vec<CompiledRole>; 3],
    pub kind: StrategyKind,
    /// Whether items and agents may have matrices of their own.
    pub has_own_matrices: bool,
    /// Whether item roles decide which names may be created.
    pub roles_limit_names: bool,
    /// Whether `Name (object id)` is whoever has that id.
    pub has_full_sids: bool,
    /// Whether names are compared in exact case, whatever the realm says.
    pub has_exact_names: bool,
    /// Whether Job/Read and Job/Discover count inside a folder without the same on the folder.
    pub read_ignores_parent: bool,
    /// Whether a grant of a disabled permission counts.
    pub counts_disabled: bool,
}

/// What an admin edits to change who has access, and so which advice fits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum StrategyKind {
    /// There is no strategy, and nothing is granted.
    #[default]
    Nothing,
    /// The strategy has only its own rules.
    Rules,
    /// A global matrix, and perhaps more.
    Matrix,
    /// Roles with patterns.
    Roles,
    /// Roles that name their folders and agents, and whose entries have no type.
    FolderRoles,
}

impl StrategyKind {
    pub fn has_roles(self) -> bool {
        matches!(self, Self::Roles | Self::FolderRoles)
    }
}

/// The matrix of an item or an agent.
#[derive(Debug)]
pub(crate) struct OwnMatrix<'d> {
    pub owner: Resource<&'d str>,
    pub inheritance: Inheritance,
    /// Positions among the model's grants.
    pub rows: Range<usize>,
}

/// Some permissions for some people: a rule, a row of a matrix or a role.
#[derive(Clone, Debug)]
pub(crate) struct Grant<'d> {
    pub origin: Origin<'d>,
    /// Who it is for, as written.
    pub sids: &'d [Spanned<Sid>],
    /// Who else it is for, though no entry says so.
    pub audience: Vec<Audience<'d>>,
    /// The permissions as written; a template's, where one replaces the role's.
    pub permissions: &'d [SpannedString],
    /// The template's name in the role, where one does.
    pub template: Option<&'d SpannedString>,
    /// Which of the written permissions Jenkins keeps.
    pub filter: PermissionFilter,
    /// Every check that it satisfies where it applies. Grants with the same share it.
    pub held: Arc<PermissionSet>,
}

/// Which sort a grant is of, and where it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin<'d> {
    /// It comes with the strategy, which is chosen at this place.
    Rule(&'static Rule, &'d Option<Span>),
    /// In the matrix of Jenkins, an item or an agent.
    Matrix(Resource<&'d str>),
    /// In the role of this type that is first compiled at this position.
    Role(RoleType, u32, &'d Role),
}

/// A grant that is built into a strategy.
#[derive(Debug)]
pub(crate) struct Rule {
    /// A clause that states it: "the strategy `legacy` lets everyone read".
    pub says: &'static str,
    pub audience: Audience<'static>,
    /// `None` is every permission, even one that is disabled.
    pub gives: Option<Permission>,
    /// Completes "the strategy gives Job/Build to …".
    pub holders: &'static str,
    /// The hint for someone who would like it to apply to them.
    pub way_in: &'static str,
    /// Why it is too generous, if it is.
    #[cfg_attr(not(feature = "whole"), expect(dead_code, reason = "it is for lint"))]
    pub risk: Option<(crate::diagnostic::Severity, &'static str)>,
}

/// People who are reached without an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Audience<'d> {
    /// Logged in or not.
    Everyone,
    LoggedIn,
    Visitors,
    /// The members of a group of exactly this spelling, whatever the realm says about case.
    ExactGroup(&'d str),
    /// The user of exactly this spelling.
    ExactUser(&'d str),
}

/// Which written permissions count.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PermissionFilter {
    /// Those that a matrix here can grant.
    InScopeOf(Container),
    /// All but the three obsolete ones, which Administer gives instead.
    NotObsolete,
}

impl PermissionFilter {
    pub fn keeps(self, permission: Permission, catalogue: &Catalogue) -> bool {
        match self {
            Self::InScopeOf(container) => catalogue.in_scope(permission, container),
            Self::NotObsolete => !catalogue.is_obsolete(permission),
        }
    }
}

/// A role, ready to test. Like a holder, it is one cache line in wasm.
#[derive(Debug)]
#[repr(align(64))]
pub(crate) struct CompiledRole {
    /// The same as its grant's.
    pub held: Arc<PermissionSet>,
    pub pattern: RolePattern,
    pub condition: Macro,
    /// Its position among the model's grants.
    pub grant: u32,
}

/// Whether a role holds on some name, and if not why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Applies {
    Yes,
    PatternDiffers,
    /// The pattern matches, and the macro in the role's name does not hold.
    MacroFails,
    OutOfSteps,
}

impl CompiledRole {
    /// Whether it holds on the item or the agent of this name. An agent has no `item`.
    #[inline(always)]
    pub fn on(&self, policy: &Policy, name: &str, item: Option<ItemRef<'_>>, budget: &Budget) -> Applies {
        match self.pattern.matches_within(name, budget) {
            Match::No => Applies::PatternDiffers,
            Match::OutOfSteps => Applies::OutOfSteps,
            Match::Yes if self.condition.holds(policy, item) => Applies::Yes,
            Match::Yes => Applies::MacroFails,
        }
    }
}

impl Model<'_> {
    /// Under role-based naming, Job/Create in an item role holds everywhere, and the pattern limits only the new name.
    pub fn creates_everywhere(&self, kind: RoleType, role: &CompiledRole) -> bool {
        self.roles_limit_names && kind == RoleType::Items && role.condition == Macro::None
    }

    /// The compiled forms of the role that starts at `position`: one, or one for each place that it names.
    pub fn parts_of(&self, kind: RoleType, position: u32) -> &[CompiledRole] {
        let rest = self.roles.get(kind as usize).and_then(|roles| roles.get(position as usize..)).unwrap_or_default();
        rest.chunk_by(|a, b| a.grant == b.grant).next().unwrap_or_default()
    }
}

impl<'d> Grant<'d> {
    /// The edit that adds a permission to it, or to its template if it has one.
    pub fn adding(&self, permission: &str) -> Edit {
        let (list, sid) = self.permission_list();
        Edit::AddPermissions { list, sid, permissions: vec![permission.into()] }
    }

    /// The opposite edit.
    pub fn removing(&self, written: &str) -> Edit {
        let (list, sid) = self.permission_list();
        Edit::RemovePermissions { list, sid, permissions: vec![written.into()] }
    }

    /// The edits that put one permission in place of another. Adding comes first, since a row that is emptied goes.
    pub fn replacing(&self, written: &str, permission: &str) -> Vec<Edit> {
        vec![self.adding(permission), self.removing(written)]
    }

    /// Where its permissions are written; for a matrix, also whose row it is.
    fn permission_list(&self) -> (GrantList, Option<Sid>) {
        match (self.template, self.origin) {
            (Some(template), _) => (GrantList::Template(template.value.clone()), None),
            (None, Origin::Matrix(_)) => (self.origin.list(), self.sids.first().map(|sid| sid.value.clone())),
            (None, _) => (self.origin.list(), None),
        }
    }

    /// The place of the strategy, the row's sid or the role's name.
    pub fn at(&self) -> &'d Option<Span> {
        match self.origin {
            Origin::Rule(_, at) => at,
            Origin::Matrix(_) => self.sids.first().map_or(&None, |sid| &sid.at),
            Origin::Role(.., role) => &role.name.at,
        }
    }
}

impl Origin<'_> {
    /// The role or the matrix, as an edit names it.
    pub fn list(self) -> GrantList {
        match self {
            Self::Role(kind, _, role) => GrantList::Role(kind, role.name.value.clone()),
            Self::Matrix(owner) => GrantList::Matrix(owner.owned()),
            Self::Rule(..) => GrantList::Matrix(Resource::Root),
        }
    }

    /// Whether it is for Jenkins as a whole, and not for some items or agents.
    pub fn is_global(self) -> bool {
        matches!(self, Self::Rule(..) | Self::Matrix(Resource::Root) | Self::Role(RoleType::Global, ..))
    }

    /// Adds the role, or the owner of the matrix, to what a diagnostic is about.
    pub fn describe(self, about: &mut About) -> &mut About {
        match self {
            Self::Role(.., role) => about.add(Topic::Role, &role.name),
            Self::Matrix(Resource::Item(name)) => about.add(Topic::Item, name),
            Self::Matrix(Resource::Agent(name)) => about.add(Topic::Agent, name),
            Self::Matrix(Resource::Root | Resource::View(_)) | Self::Rule(..) => about,
        }
    }
}

/// As in a message: "item role `devs`", "the matrix of `team`".
impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(..) => f.write_str("the strategy"),
            Self::Matrix(Resource::Root) => f.write_str("the global matrix"),
            Self::Matrix(resource) => write!(f, "the matrix of {resource}"),
            Self::Role(RoleType::Items, _, role) if role.applies_to.is_some() => {
                write!(f, "folder role {}", Quoted(&role.name))
            }
            Self::Role(kind, _, role) => write!(f, "{} {}", kind.noun(), Quoted(&role.name)),
        }
    }
}
