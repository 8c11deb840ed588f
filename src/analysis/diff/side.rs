//! One policy as a list of grants, whatever its strategy. A grant gives some permissions wherever it reaches.

use super::people::{Person, PersonId};
use super::permissions::Numbering;
use crate::document::{Inheritance, RoleType, SidKind};
use crate::engine::holders::HolderId;
use crate::engine::inheritance::Level;
use crate::engine::macros::Macro;
use crate::engine::{CompiledRole, Policy, Resource, Target};
use crate::pattern::Budget;
use crate::permission::{Permission, PermissionSet};
use crate::text::{sort_by, starting_with};

/// Items and agents have names of their own, so an item and an agent may share one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Items,
    Agents,
}

/// Where a grant may apply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site<'a> {
    Root,
    Item(&'a str),
    /// An item with something inside it. If it is not declared, macros now take it for a folder.
    Folder(&'a str),
    Agent(&'a str),
}

impl Namespace {
    pub const BOTH: [Self; 2] = [Self::Items, Self::Agents];

    pub fn site(self, name: &str) -> Site<'_> {
        if self == Self::Items { Site::Item(name) } else { Site::Agent(name) }
    }
}

impl<'a> Site<'a> {
    pub fn named(self) -> Option<(Namespace, &'a str)> {
        match self {
            Self::Root => None,
            Self::Item(name) | Self::Folder(name) => Some((Namespace::Items, name)),
            Self::Agent(name) => Some((Namespace::Agents, name)),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Reach<'a> {
    /// Everywhere but in a matrix that inherits nothing.
    Global,
    /// Everywhere: what a global administrator keeps even there.
    Administrator,
    /// The owner of a matrix and what inherits from it.
    Row(Namespace, &'a str),
    /// The role, and its name.
    Role(Namespace, &'a CompiledRole, &'a str),
}

impl<'a> Reach<'a> {
    /// Its namespace, and a text that all the names it reaches start with. `None` if it is not confined.
    pub fn bounds(self) -> Option<(Namespace, &'a str)> {
        match self {
            Self::Global | Self::Administrator => None,
            Self::Row(namespace, owner) => Some((namespace, owner)),
            Self::Role(namespace, role, _) => Some((namespace, role.pattern.literal_prefix())),
        }
    }

    /// False only if no name that one reaches is at or above a name that the other does.
    pub fn may_meet(self, other: Self) -> bool {
        let meet = |((namespace, a), (other_namespace, b)): ((Namespace, &str), (Namespace, &str))| {
            namespace == other_namespace && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
        };
        self.bounds().zip(other.bounds()).is_none_or(meet)
    }

    pub fn is_macro(self) -> bool {
        matches!(self, Self::Role(_, role, _) if role.condition != Macro::None)
    }
}

pub struct Grant<'a> {
    pub reach: Reach<'a>,
    /// Grants of either policy with the same number reach the same resources.
    pub extent: u32,
    /// In the shared numbering.
    pub held: PermissionSet,
    /// Whether a group, or every logged-in user, has it.
    pub is_for_group: bool,
}

/// Names in order, so that those with one prefix are together.
#[derive(Default)]
pub struct Sorted<'a>([Vec<&'a str>; 2]);

impl<'a> Sorted<'a> {
    pub fn new(mut items_and_agents: [Vec<&'a str>; 2]) -> Self {
        for names in &mut items_and_agents {
            sort_by(names, |a, b| a.cmp(b));
            names.dedup();
        }
        Self(items_and_agents)
    }

    pub fn starting_with(&self, namespace: Namespace, prefix: &str) -> &[&'a str] {
        let [items, agents] = &self.0;
        starting_with(if namespace == Namespace::Items { items } else { agents }, prefix)
    }

    /// The items at any depth in `folder`.
    pub fn inside(&self, namespace: Namespace, folder: &str) -> &[&'a str] {
        if namespace == Namespace::Items { self.starting_with(namespace, &format!("{folder}/")) } else { &[] }
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }
}

pub struct Side<'a> {
    pub policy: &'a Policy,
    pub is_new: bool,
    pub permissions: Numbering<'a>,
    pub grants: Vec<Grant<'a>>,
    /// By holder, positions in `grants`, in the order of their extents.
    by_holder: Vec<Vec<u32>>,
    /// The items and agents whose matrix does not inherit from the level above.
    pub inheritance_breaks: Sorted<'a>,
    pub has_macros: bool,
}

fn level<'a>(policy: &'a Policy, namespace: Namespace, name: &'a str) -> Option<Level<'a>> {
    match namespace {
        Namespace::Items => Some(policy.item_level(policy.item(name))),
        Namespace::Agents => policy.level(policy.locate(Resource::Agent(name)).ok()?),
    }
}

/// The items, or the agents, that have a matrix.
fn matrix_owners(policy: &Policy, namespace: Namespace) -> impl Iterator<Item = &str> {
    policy.model().matrices.iter().filter_map(move |matrix| match (matrix.owner, namespace) {
        (Resource::Item(name), Namespace::Items) | (Resource::Agent(name), Namespace::Agents) => Some(name),
        _ => None,
    })
}

/// How the matrix of `name` departs from plain inheritance, if it does.
pub fn inheritance_break_at(policy: &Policy, namespace: Namespace, name: &str) -> Option<Inheritance> {
    level(policy, namespace, name)?.inheritance_break(policy)
}

impl<'a> Side<'a> {
    /// Every grant has extent 0 until `number_extents`.
    pub fn new(policy: &'a Policy, is_new: bool, permissions: Numbering<'a>) -> Self {
        let inheritance_breaks = Sorted::new(Namespace::BOTH.map(|namespace| {
            matrix_owners(policy, namespace)
                .filter(|name| inheritance_break_at(policy, namespace, name).is_some())
                .collect()
        }));
        let (grants, by_holder) = (Vec::new(), Vec::new());
        let mut side = Self { policy, is_new, permissions, grants, by_holder, inheritance_breaks, has_macros: false };
        side.add_holders_and_roles();
        Namespace::BOTH.into_iter().for_each(|namespace| side.add_rows(namespace));
        side
    }

    fn add(&mut self, reach: Reach<'a>, held: PermissionSet, holder: Option<HolderId>) {
        if let Some(grants) = holder.and_then(|holder| self.by_holder.get_mut(holder.0 as usize)) {
            grants.push(self.grants.len() as u32);
        }
        self.has_macros |= reach.is_macro();
        self.grants.push(Grant { reach, extent: 0, held, is_for_group: false });
    }

    fn add_holders_and_roles(&mut self) {
        let policy = self.policy;
        let kinds = [(RoleType::Items, Namespace::Items), (RoleType::Agents, Namespace::Agents)];
        for (kind, namespace) in kinds {
            for role in policy.roles(kind) {
                self.add(Reach::Role(namespace, role, policy.name_of(role)), self.permissions.shared(&role.held), None);
            }
        }
        let first_agent_role = policy.roles(RoleType::Items).len() as u32;
        for (id, holder) in (0..).map(HolderId).map_while(|id| Some((id, policy.holders.get(id)?))) {
            let mut roles = policy.holders.roles(id, RoleType::Items).to_vec();
            policy.holders.roles(id, RoleType::Agents).iter().for_each(|role| roles.push(first_agent_role + role));
            self.by_holder.push(roles);
            let mut held = self.permissions.shared(&holder.global);
            if holder.creates_somewhere {
                held.insert(Permission::JOB_CREATE);
            }
            if held.contains(Permission::ADMINISTER) && policy.catalogue.is_enabled(Permission::ADMINISTER) {
                self.add(Reach::Administrator, self.permissions.implied_by(Permission::ADMINISTER), Some(id));
            }
            if !held.is_empty() {
                self.add(Reach::Global, held, Some(id));
            }
        }
    }

    fn add_rows(&mut self, namespace: Namespace) {
        for owner in matrix_owners(self.policy, namespace) {
            let Some(level @ Level { matrix: Some(matrix), .. }) = level(self.policy, namespace, owner) else {
                continue;
            };
            for (holder, held) in &matrix.rows {
                let mut held = self.permissions.shared(held);
                if !level.has_say_in(Permission::JOB_READ) {
                    held.remove_all(&parent_dependent());
                }
                self.add(Reach::Row(namespace, owner), held, Some(*holder));
            }
        }
    }

    pub fn number_extents(&mut self, number: &mut dyn FnMut(Reach<'a>) -> u32) {
        self.grants.iter_mut().for_each(|grant| grant.extent = number(grant.reach));
        let extent = |position: &u32| self.grants.get(*position as usize).map(|grant| grant.extent);
        for positions in self.by_holder.iter_mut().filter(|positions| positions.len() > 1) {
            sort_by(positions, |a, b| extent(a).cmp(&extent(b)));
        }
    }

    pub fn mark_group_grants(&mut self, people: &[Person<'_>]) {
        let mut holders = self.identity(people, &[]);
        for group in people.iter().filter(|person| person.kind == SidKind::Group) {
            holders.extend_from_slice(self.policy.holders.identity(self.holder(group)));
        }
        for &position in holders.iter().filter_map(|holder| self.by_holder.get(holder.0 as usize)).flatten() {
            if let Some(grant) = self.grants.get_mut(position as usize) {
                grant.is_for_group = true;
            }
        }
    }

    pub fn holder(&self, person: &Person<'_>) -> HolderId {
        let [old, new] = person.holders;
        if self.is_new { new } else { old }
    }

    /// The holders of a logged-in user who is all of `subject`, or of the visitor.
    pub fn identity(&self, people: &[Person<'_>], subject: &[PersonId]) -> Vec<HolderId> {
        let holders_of = |kind| {
            let members = subject.iter().filter_map(|&id| people.get(id as usize));
            members.filter(move |person| person.kind == kind).map(|person| self.holder(person))
        };
        let user = holders_of(SidKind::User).next().unwrap_or(HolderId::STRANGER);
        let mut identity = Vec::with_capacity(8);
        self.policy.holders.combine(user, holders_of(SidKind::Group), &mut identity);
        if user != HolderId::VISITOR && !identity.contains(&HolderId::STRANGER) {
            identity.push(HolderId::STRANGER);
        }
        identity
    }

    /// The positions of a holder's grants.
    pub fn positions(&self, holder: HolderId) -> &[u32] {
        self.by_holder.get(holder.0 as usize).map_or(&[], Vec::as_slice)
    }

    pub fn grants_of(&self, holders: &[HolderId]) -> Vec<&Grant<'a>> {
        let positions = holders.iter().flat_map(|&holder| self.positions(holder));
        positions.filter_map(|&position| self.grants.get(position as usize)).collect()
    }

    /// Takes out of `held` what these holders have through grants of this extent.
    pub fn remove_held(&self, holders: &[HolderId], extent: u32, held: &mut PermissionSet) {
        let grant = |position: &u32| self.grants.get(*position as usize);
        for positions in holders.iter().map(|&holder| self.positions(holder)) {
            let first =
                positions.partition_point(|position| grant(position).is_some_and(|grant| grant.extent < extent));
            let same = positions
                .iter()
                .skip(first)
                .map_while(|position| grant(position).filter(|grant| grant.extent == extent));
            same.for_each(|grant| held.remove_all(&grant.held));
        }
    }

    /// Whether a grant applies at `site`, leaving aside that Job/Read also needs the folders above.
    pub fn reaches(&self, reach: Reach<'_>, site: Site<'_>) -> bool {
        let Some((namespace, name)) = site.named() else { return reach.bounds().is_none() };
        if reach.bounds().is_some_and(|(own_namespace, prefix)| own_namespace != namespace || !name.starts_with(prefix))
        {
            return false;
        }
        // Job/Build stands for any permission that an inheriting matrix can give.
        let decides =
            |owner| self.target(site).is_some_and(|at| self.policy.matrix_decides(owner, Permission::JOB_BUILD, at));
        match reach {
            Reach::Administrator => true,
            Reach::Global => self.inheritance_breaks.is_empty() || decides(Resource::Root),
            Reach::Row(Namespace::Items, owner) => decides(Resource::Item(owner)),
            Reach::Row(Namespace::Agents, owner) => decides(Resource::Agent(owner)),
            Reach::Role(_, role, _) => self.target(site).is_some_and(|target| {
                let kind = if namespace == Namespace::Items { RoleType::Items } else { RoleType::Agents };
                self.policy.role_applies(kind, role, target, &Budget::default())
            }),
        }
    }

    fn target<'s>(&self, site: Site<'s>) -> Option<Target<'s>> {
        match site {
            Site::Root => None,
            Site::Item(name) => Some(self.policy.item(name).target()),
            Site::Folder(name) => Some(self.policy.folder(name).target()),
            Site::Agent(name) => self.policy.locate(Resource::Agent(name)).ok(),
        }
    }

    /// The permissions that the grants at `site` do not decide: it refuses them, or leaves them to Jenkins itself.
    pub fn overridden(&self, site: Site<'_>) -> impl Iterator<Item = Permission> {
        let may_override = self.policy.has_computed_folders || matches!(site, Site::Agent(_));
        let target = may_override.then(|| self.target(site)).flatten();
        let on_agents = [Permission::AGENT_CONFIGURE, Permission::AGENT_DELETE, Permission::AGENT_BUILD];
        Permission::REFUSABLE.into_iter().chain(on_agents).filter(move |&permission| {
            target.is_some_and(|target| {
                self.policy.overriding(permission, target).is_some()
                    || target.asked_for(permission).resource == Resource::Root
            })
        })
    }

    /// Whether one of these holders' grants gives `permission` at `site`.
    pub fn gives(&self, holders: &[HolderId], permission: Permission, site: Site<'_>) -> bool {
        self.grants_of(holders).iter().any(|grant| grant.held.contains(permission) && self.reaches(grant.reach, site))
    }

    /// The engine's answer. A permission that this policy does not define is not held.
    pub fn answers(&self, holders: &[HolderId], permission: Permission, resource: Resource<&str>) -> bool {
        let asked = self.permissions.own(permission).zip(self.policy.locate(resource).ok());
        asked.is_some_and(|(permission, target)| self.policy.holds(holders, permission, target))
    }
}

/// Job/Read and Job/Discover.
pub fn parent_dependent() -> PermissionSet {
    let mut set = PermissionSet::default();
    set.insert(Permission::JOB_READ);
    set.insert(Permission::JOB_DISCOVER);
    set
}
