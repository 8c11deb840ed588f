//! The one procedure behind every permission answer and its explanation.

use serde::Serialize;

use super::holders::HolderId;
use super::inheritance::{Inherits, Level};
use super::model::Applies;
use super::resource::{ItemRef, Resource, Target};
use super::trace::{Event, NoTrace, Source, Trace};
use super::{Matrix, Policy};
use crate::document::RoleType;
use crate::engine::prerequisites::Need;
use crate::pattern::Budget;
use crate::permission::Permission;

/// What a request would meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Access {
    /// Jenkins would serve it.
    Allowed,
    /// 403, or a login page for a visitor.
    Forbidden,
    /// 404.
    Hidden,
}

/// The first [prerequisite](super::prerequisites) that a request lacks, and what the request meets there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Barrier<'a> {
    pub need: Need<'a>,
    pub access: Access,
}

impl Policy {
    /// What the access control list of `target` answers for someone with these holders.
    pub(crate) fn holds(&self, who: &[HolderId], permission: Permission, target: Target<'_>) -> bool {
        self.holds_within(who, permission, target, &Budget::default())
    }

    /// The same for the binding's plain check and `filter`, where each further call would add a tenth to the time.
    #[cfg(target_arch = "wasm32")]
    #[inline(always)]
    pub(crate) fn holds_inline(&self, who: &[HolderId], permission: Permission, target: Target<'_>) -> bool {
        Decision::new(self, who, &Budget::default(), NoTrace).on(target, permission)
    }

    /// Like `holds`, but spends from `budget`.
    pub(crate) fn holds_within(
        &self,
        who: &[HolderId],
        permission: Permission,
        target: Target<'_>,
        budget: &Budget,
    ) -> bool {
        Decision::new(self, who, budget, NoTrace).on(target, permission)
    }

    /// What a request for `target` that needs `permission` would meet.
    pub(crate) fn access_for(&self, who: &[HolderId], permission: Permission, target: Target<'_>) -> Access {
        let budget = Budget::default();
        match self.barrier(who, target, &budget) {
            Some(barrier) => barrier.access,
            None if self.holds_within(who, permission, target, &budget) => Access::Allowed,
            None => Access::Forbidden,
        }
    }

    /// What stops a request for `target` before its own permission is checked.
    pub(crate) fn barrier<'a>(&self, who: &[HolderId], target: Target<'a>, budget: &Budget) -> Option<Barrier<'a>> {
        let mut decision = Decision::new(self, who, budget, NoTrace);
        // The prerequisites run from the top down, so each folder above the one at hand has passed already.
        decision.are_folders_open = true;
        let need = self.prerequisites(target).into_iter().find(|need| !decision.on(need.target, need.permission))?;
        let is_hidden = need.item().is_some() && !self.holds_within(who, Permission::JOB_DISCOVER, need.target, budget);
        Some(Barrier { need, access: if is_hidden { Access::Hidden } else { Access::Forbidden } })
    }
}

/// One subject's questions to one policy.
pub(super) struct Decision<'a, 'w, T> {
    policy: &'a Policy,
    who: &'w [HolderId],
    budget: &'w Budget,
    /// Whether the subject is known to have Job/Read on every folder above the item that is asked about.
    are_folders_open: bool,
    pub trace: T,
}

impl<'a, 'w, T: Trace<'a>> Decision<'a, 'w, T> {
    #[inline(always)]
    pub fn new(policy: &'a Policy, who: &'w [HolderId], budget: &'w Budget, trace: T) -> Self {
        Self { policy, who, budget, are_folders_open: false, trace }
    }

    #[inline(always)]
    pub fn on(&mut self, target: Target<'a>, permission: Permission) -> bool {
        if let Some(item) = target.item() {
            return self.on_item(item, permission);
        }
        match target.asked_for(permission).resource {
            Resource::Agent(name) => self.on_agent(name, target, permission),
            Resource::View(name) => self.on_view(name, target.position, permission),
            Resource::Root | Resource::Item(_) => self.globally(permission),
        }
    }

    fn on_item(&mut self, item: ItemRef<'a>, permission: Permission) -> bool {
        if self.policy.has_computed_folders && self.policy.refusing(permission, item).is_some() {
            return self.is_system() && self.globally(permission);
        }
        let inherited = match self.policy.model().has_own_matrices && !self.is_system() {
            true => self.by_matrices(self.policy.item_level(item), permission),
            false => self.globally(permission),
        };
        inherited
            || (self.by_role(RoleType::Items, item.name, Some(item), permission)
                && self.folder_agrees(item, permission))
    }

    #[inline(never)]
    fn on_agent(&mut self, name: &'a str, target: Target<'a>, permission: Permission) -> bool {
        if self.policy.overriding(permission, target).is_some() {
            return (permission == Permission::AGENT_CONFIGURE || self.is_system())
                && self.globally(Permission::ADMINISTER);
        }
        let inherited = match self.policy.level(target) {
            Some(level) if level.matrix.is_some() && !self.is_system() => self.by_matrices(level, permission),
            _ => self.globally(permission),
        };
        inherited || self.by_role(RoleType::Agents, name, None, permission)
    }

    #[inline(never)]
    fn on_view(&mut self, name: &'a str, position: Option<u32>, permission: Permission) -> bool {
        let policy = self.policy;
        let owner = policy.owner(name);
        if self.on_owner(owner, permission) {
            return true;
        }
        if permission != Permission::VIEW_READ {
            return false;
        }
        let view = Resource::View(name);
        self.trace.note(view, Event::ViewReadThrough(Permission::VIEW_CONFIGURE, view));
        if self.on_owner(owner, Permission::VIEW_CONFIGURE) {
            return true;
        }
        let members = position.and_then(|position| policy.view_members.get(position as usize));
        members.into_iter().flat_map(|members| members.names()).any(|member| {
            self.trace.note(view, Event::ViewReadThrough(Permission::JOB_READ, Resource::Item(member)));
            self.on_item(policy.item(member), Permission::JOB_READ)
        })
    }

    /// On a folder, or on Jenkins itself for what is at the top.
    fn on_owner(&mut self, owner: Option<ItemRef<'a>>, permission: Permission) -> bool {
        match owner {
            Some(folder) => self.on_item(folder, permission),
            None => self.globally(permission),
        }
    }

    #[inline(always)]
    fn is_system(&self) -> bool {
        self.who.first() == Some(&HolderId::SYSTEM)
    }

    #[inline(always)]
    fn granted(&mut self, on: Resource<&'a str>, source: Source, holder: HolderId, permission: Permission) -> bool {
        self.trace.note(on, Event::Granted(source, holder, permission));
        true
    }

    #[inline(always)]
    fn globally(&mut self, permission: Permission) -> bool {
        if self.is_system() {
            return self.granted(Resource::Root, Source::System, HolderId::NOBODY, permission);
        }
        for &id in self.who {
            let Some(holder) = self.policy.holders.get(id) else { continue };
            if holder.global.contains(permission) {
                return self.granted(Resource::Root, Source::Global, id, permission);
            }
            if holder.creates_somewhere && permission == Permission::JOB_CREATE {
                return self.granted(Resource::Root, Source::CreatesSomewhere, id, permission);
            }
        }
        false
    }

    /// Inside a folder, a grant of Job/Read or Job/Discover counts only with the same permission on the folder.
    #[inline(always)]
    fn folder_agrees(&mut self, item: ItemRef<'a>, permission: Permission) -> bool {
        if !self.policy.needs_parent(permission) || self.are_folders_open {
            return true;
        }
        let Some(folder) = item.parent(self.policy) else { return true };
        self.trace.note(Resource::Item(item.name), Event::NeedsParent(permission));
        self.on_item(folder, permission)
    }

    /// By a role of the item, or with no `item` of the agent, of this name.
    #[inline(always)]
    fn by_role(&mut self, kind: RoleType, name: &'a str, item: Option<ItemRef<'a>>, permission: Permission) -> bool {
        let (policy, on) = (self.policy, if item.is_some() { Resource::Item(name) } else { Resource::Agent(name) });
        let roles = policy.roles(kind);
        for &id in self.who {
            for &position in policy.holders.roles(id, kind) {
                let Some(role) = roles.get(position as usize) else { continue };
                if !role.held.contains(permission) {
                    continue;
                }
                match role.on(policy, name, item, self.budget) {
                    Applies::Yes => return self.granted(on, Source::Role(kind, position), id, permission),
                    Applies::OutOfSteps => self.trace.note(on, Event::OutOfSteps(kind, position)),
                    Applies::PatternDiffers | Applies::MacroFails => {}
                }
            }
        }
        false
    }

    /// By the matrix of `level`, those that it inherits from, and the global grants if they reach it.
    #[inline(never)]
    fn by_matrices(&mut self, mut level: Level<'a>, permission: Permission) -> bool {
        while let Some(next) = level.next(self.policy) {
            let event = match level.matrix {
                None => Event::NoMatrix,
                Some(_) if !level.has_say_in(permission) => Event::ReadIsParents,
                Some(matrix) if self.by_own_matrix(level.owner, matrix, permission) => return true,
                Some(_) => Event::ToParent,
            };
            self.trace.note(level.owner, event);
            level = next;
        }
        let Some(matrix) = level.matrix else {
            self.trace.note(level.owner, Event::NoMatrix);
            return self.globally(permission);
        };
        (self.by_own_matrix(level.owner, matrix, permission) || self.past_last_matrix(&level, permission))
            && level.item.is_none_or(|item| self.folder_agrees(item, permission))
    }

    fn by_own_matrix(&mut self, on: Resource<&'a str>, matrix: &Matrix, permission: Permission) -> bool {
        for &id in self.who {
            let row = matrix.rows.binary_search_by_key(&id, |row| row.0).ok().and_then(|row| matrix.rows.get(row));
            if row.is_some_and(|(_, held)| held.contains(permission)) {
                return self.granted(on, Source::OwnMatrix, id, permission);
            }
        }
        false
    }

    /// What the global matrix adds to a matrix that has no folder to inherit from.
    fn past_last_matrix(&mut self, level: &Level<'a>, permission: Permission) -> bool {
        let on = level.owner;
        if !matches!(level.inherits, Inherits::Nothing) {
            self.trace.note(on, Event::ToGlobal);
            return self.globally(permission);
        }
        self.trace.note(on, Event::CutOff);
        let administers =
            |id: &&HolderId| self.policy.holders.get(**id).is_some_and(|h| h.global.contains(Permission::ADMINISTER));
        match self.who.iter().find(administers) {
            Some(&id) if self.policy.catalogue.satisfies(Permission::ADMINISTER, permission) => {
                self.granted(on, Source::Administrator, id, permission)
            }
            _ => false,
        }
    }
}
