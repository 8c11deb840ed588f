//! What two policies answer differently. `docs/diff.md` describes the method.
//!
//! Grants only add, so whoever gains access gains it through a grant that the other policy does not give them. Each
//! such grant is followed to the resources where nothing in the other policy makes up for it. A loss is a gain with
//! the policies swapped. The model here only proposes changes; the engine confirms each one.

mod compare;
mod folders;
mod gaps;
mod lone_reads;
mod model;
mod overrides;
mod people;
mod permissions;
mod regions;
mod report;
mod search;
mod side;
mod subjects;
mod triggers;
mod views;

use model::Model;
use report::Report;
use serde::Serialize;

use crate::diagnostic::Code;
use crate::document::Sid;
use crate::engine::prerequisites::Need;
use crate::engine::{Policy, Resource, TriggerCause};
use crate::pattern::Budget;
use crate::permission::Permission;

/// The differences in effective access between two policies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Diff {
    /// Visitors first, then every logged-in user, groups, users, views and triggers.
    pub changes: Vec<Change>,
    /// False where changes may be missing.
    pub complete: bool,
    /// Why it is not complete.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubts: Vec<Doubt>,
}

/// Why a diff may lack changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Doubt {
    /// A pattern was beyond the method, or a budget ran out.
    Pattern,
    /// The two policies differ in what could not be settled.
    GapsDiffer,
    /// They differ in a way that changes no answer as things are read, and may through a gap that both have.
    ThroughGap,
    /// One of them is a snapshot that could not see everything.
    NotVisible,
}

/// Which way an answer changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Effect {
    /// Refused before, allowed after.
    Gained,
    /// Allowed before, refused after.
    Lost,
}

/// One question that the two policies answer differently. It stands for all that follow from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Change {
    /// Which way the answer changes.
    pub effect: Effect,
    /// For a permission change: a user (`anonymous` is a visitor), or any user in a group.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sid: Option<Sid>,
    /// Set where the change shows only for someone who is all of these as well.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<Sid>,
    /// For a permission change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permission: Option<String>,
    /// A declared resource, or a made-up name that shows the change. Left out for Jenkins itself. For a trigger, the
    /// downstream.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Resource"))]
    pub resource: Option<Resource<String>>,
    /// Up to ten more declared items or agents that show the same change for the same reason.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also_on: Vec<String>,
    /// The role or trigger pattern that allows it, in the policy that does. The name shown is then only an example.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
    /// For a trigger change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upstream: Option<String>,
    /// Set where a trigger change shows only with this cause, because the instance id differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub via: Option<TriggerCause>,
    /// Set where the permission is optional and nothing says whether it is on. The change is real only if it is.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub if_enabled: bool,
    /// For a gain that `sid` alone cannot use: the first thing on the way that they lack. A group may supply it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lacks: Option<Prerequisite>,
}

/// Something that Jenkins checks on the way to a resource.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Prerequisite {
    /// Overall/Read or Job/Read.
    pub permission: String,
    /// For Job/Read, the job or folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub item: Option<String>,
}

impl Change {
    /// A text that is the same only for the same effect on the same permission and resource, for `sid`.
    fn key(&self, sid: Option<&Sid>) -> String {
        let on = self.resource.as_ref().map_or(Resource::Root, Resource::borrowed);
        let (kind, name) = sid.map_or(("", ""), |sid| (sid.kind.key(), &sid.name));
        let (effect, permission, place) =
            (self.effect as u8, self.permission.as_deref().unwrap_or_default(), on.name());
        format!("{effect} {kind} {name}\0{permission}\0{on} {place}")
    }

    fn new(effect: Effect, resource: Resource<&str>) -> Self {
        let resource = (resource != Resource::Root).then(|| resource.owned());
        let (sid, with, permission, also_on, pattern, upstream, via, if_enabled, lacks) = Default::default();
        Self { effect, sid, with, permission, resource, also_on, pattern, upstream, via, if_enabled, lacks }
    }
}

impl Policy {
    /// What `has_permission` and `trigger_allowed` answer differently under `next`.
    pub fn diff(&self, next: &Policy) -> Diff {
        let model = Model::new(self, next);
        let mut diff = model.diff_as_read();
        gaps::add_optional_changes(self, next, &mut diff);
        diff.doubts.extend((!diff.complete).then_some(Doubt::Pattern));
        if !self.has_same_gaps(next) {
            diff.doubts.push(Doubt::GapsDiffer);
        } else if gaps::may_hide_a_change(&model, &diff.changes) {
            diff.doubts.push(Doubt::ThroughGap);
        }
        let mut all_gaps = self.gaps().iter().chain(next.gaps());
        diff.doubts.extend(all_gaps.any(|gap| gap.kind == Code::NotVisible).then_some(Doubt::NotVisible));
        diff.complete = diff.doubts.is_empty();
        for change in diff.changes.iter_mut().filter(|change| change.effect == Effect::Gained) {
            change.lacks = next.first_lack(change);
        }
        diff
    }

    fn first_lack(&self, gain: &Change) -> Option<Prerequisite> {
        let (sid, permission) =
            (gain.sid.as_ref().filter(|_| gain.with.is_empty())?, self.catalogue.find(gain.permission.as_ref()?)?);
        let target = self.locate(gain.resource.as_ref().map_or(Resource::Root, Resource::borrowed)).ok()?;
        let need = self.barrier(self.identities_of(sid).first()?, target, &Budget::default())?.need;
        // Job/Discover is for those who cannot read the item.
        let is_no_obstacle = Need::new(permission, target).is_for_badge()
            || (permission == Permission::JOB_DISCOVER && need.item().is_some());
        let item = need.item().map(|item| item.name.to_owned());
        (!is_no_obstacle).then(|| Prerequisite { permission: self.catalogue.name(need.permission).into(), item })
    }
}

impl Model<'_> {
    /// The changes, with every gap taken as loading took it.
    fn diff_as_read(&self) -> Diff {
        let mut report = Report::new(self);
        subjects::compare_everyone(self, &mut report);
        for direction in self.directions() {
            lone_reads::compare(direction, &mut report);
            overrides::compare(direction, &mut report);
            views::compare(direction, &mut report);
        }
        for direction in self.directions() {
            triggers::compare(direction, &mut report);
        }
        report.finish(self)
    }
}
