//! What a request needs on the way to its own permission, and which of those grants someone lacks.

use super::holders::HolderId;
use super::model::{Grant, Origin, StrategyKind};
use super::resource::ItemRef;
use super::{Policy, Resource, Target};
use crate::document::RoleType;
use crate::pattern::{Budget, subtree_pattern};
use crate::permission::Permission;
use crate::text::name;

/// One permission on one resource.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need<'a> {
    pub permission: Permission,
    pub target: Target<'a>,
    /// Whether it is needed on everything inside the folder too.
    pub within: bool,
}

impl<'a> Need<'a> {
    pub fn new(permission: Permission, target: Target<'a>) -> Self {
        Self { permission, target, within: false }
    }

    pub fn on(self) -> Resource<&'a str> {
        self.target.resource
    }

    pub fn item(self) -> Option<ItemRef<'a>> {
        self.target.item()
    }

    /// Whether both are for one permission on one resource.
    pub fn is(self, other: Need<'_>) -> bool {
        self.permission == other.permission && self.on() == other.on()
    }

    /// A job's status badge has a URL of its own under `/buildStatus`, where Jenkins checks nothing else.
    pub fn is_for_badge(self) -> bool {
        self.permission == Permission::JOB_VIEW_STATUS && self.item().is_some()
    }
}

impl Policy {
    /// What Jenkins checks on the way to `target`: Overall/Read, then Job/Read on each item from the top down.
    pub(crate) fn prerequisites<'a>(&self, target: Target<'a>) -> Vec<Need<'a>> {
        let (mut all, mut next) = (Vec::with_capacity(4), self.innermost_item(target));
        while let Some(item) = next {
            all.push(Need::new(Permission::JOB_READ, item.target()));
            next = item.parent(self);
        }
        all.push(Need::new(Permission::OVERALL_READ, Target::ROOT));
        all.reverse();
        all
    }

    /// All that it takes to use `asked`, which itself comes last.
    pub(crate) fn needs_for<'a>(&self, asked: Need<'a>) -> Vec<Need<'a>> {
        let mut all = if asked.is_for_badge() { Vec::new() } else { self.prerequisites(asked.target) };
        for need in &mut all {
            need.within = asked.within && need.on() == asked.on();
        }
        all.push(asked);
        all
    }

    /// The grants that someone with these holders has to be given before they can use `asked`, outermost first.
    pub(crate) fn missing_grants<'a>(&self, who: &[HolderId], asked: Need<'a>, budget: &Budget) -> Vec<Need<'a>> {
        let mut missing: Vec<Need<'a>> = Vec::new();
        for need in self.needs_for(asked) {
            let is_held = !need.within && self.holds_within(who, need.permission, need.target, budget);
            let need = Need { target: self.where_granted(need), ..need };
            let implies_it = |earlier: &Need<'_>| {
                earlier.is(need)
                    || (earlier.on() == need.on() && self.catalogue.satisfies(earlier.permission, need.permission))
            };
            let gives_it = |grant: &Grant<'_>| {
                self.is_for(grant, who)
                    && self.gives(grant, need, budget)
                    && (!need.within || covers_contents(grant, need))
            };
            let is_met = is_held || self.comes_with_folder(need) || missing.iter().any(implies_it);
            if !is_met && !self.grants().iter().any(gives_it) {
                missing.push(need);
            }
        }
        missing
    }

    /// Where a grant has to be to meet `need`. A view has no grants of its own, and answers as its folder does.
    pub(crate) fn where_granted<'a>(&self, need: Need<'a>) -> Target<'a> {
        match need.on() {
            Resource::View(name) => self.owner_target(name),
            Resource::Agent(_)
                if need.permission == Permission::AGENT_BUILD && self.model().kind == StrategyKind::FolderRoles =>
            {
                Target::ROOT
            }
            _ => need.target.asked_for(need.permission),
        }
    }

    /// Whether Job/Read on the folder above is all that `need` takes. A role's pattern has to match each level, and a
    /// matrix that does not inherit needs a row of its own.
    fn comes_with_folder(&self, need: Need<'_>) -> bool {
        need.permission.depends_on_parent()
            && self.model().kind != StrategyKind::Roles
            && need.item().is_some_and(|item| {
                item.parent(self).is_some() && self.item_level(item).inheritance_break(self).is_none()
            })
    }
}

/// Whether a grant that applies to a folder is sure to apply to all that is or will be inside it.
fn covers_contents(grant: &Grant<'_>, folder: Need<'_>) -> bool {
    let Origin::Role(RoleType::Items, _, role) = grant.origin else { return true };
    let pattern = role.pattern_text();
    let is_for_whole_folder = || name::upwards(folder.on().name()).any(|level| subtree_pattern(level) == pattern);
    role.applies_to.is_some() || (!role.name.starts_with('@') && (pattern == ".*" || is_for_whole_folder()))
}
