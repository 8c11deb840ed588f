//! From needs to hints. Each hint lifts the whole refusal, and the narrowest comes first.

use super::permission::{Explainer, SHOWN};
use super::remedy::{Remedy, RemedyStep};
use crate::document::{Edit, Sid};
use crate::engine::holders::HolderId;
use crate::engine::model::{Grant, Origin};
use crate::engine::prerequisites::Need;
use crate::permission::Permission;

/// A change to an existing role or entry, which meets some of the needs.
pub(super) struct Offer<'a> {
    pub step: RemedyStep,
    pub meets: Vec<Need<'a>>,
}

impl<'a> Explainer<'a> {
    /// Notes that `step` meets `need`.
    pub fn offer(&mut self, need: Need<'a>, step: RemedyStep) {
        if step.edits.iter().any(|edit| self.is_ambiguous(edit)) {
            return;
        }
        match self.offers.iter_mut().find(|offer| offer.step.edits == step.edits) {
            Some(offer) => offer.meets.push(need),
            None => self.offers.push(Offer { step, meets: vec![need] }),
        }
    }

    /// Whether we may suggest giving this grant to more people. We never suggest Overall/Administer for a lesser need.
    pub fn is_safe_to_suggest(&self, grant: &Grant<'_>) -> bool {
        let catalogue = &self.policy.catalogue;
        let amounts_to_all = |each: Permission| each == Permission::ADMINISTER || catalogue.is_obsolete(each);
        self.needs.iter().any(|need| amounts_to_all(need.permission)) || !grant.held.iter().any(amounts_to_all)
    }

    /// Whether we may suggest adding to this grant. We do not where it is for visitors or for every logged-in user, or
    /// where its other holders would become administrators.
    pub fn may_widen(&self, grant: &Grant<'_>, need: Need<'_>) -> bool {
        let (policy, catalogue) = (self.policy, &self.policy.catalogue);
        let is_for = |id| policy.is_for(grant, policy.holders.identity(id));
        let is_total = need.permission == Permission::ADMINISTER || catalogue.is_obsolete(need.permission);
        !is_for(HolderId::VISITOR)
            && !is_for(HolderId::STRANGER)
            && (!is_total || self.other_holders(grant).is_empty())
            && self.is_safe_to_suggest(grant)
    }

    /// Those whom a grant is for besides the subject, quoted.
    pub fn other_holders(&self, grant: &Grant<'_>) -> String {
        let is_own = |sid: &Sid| self.policy.is_same_sid(sid, &self.planner().entry());
        let named = super::names_of(&mut grant.sids.iter().filter(|sid| !is_own(sid)));
        match (matches!(grant.origin, Origin::Role(..)) && !grant.audience.is_empty(), named.is_empty()) {
            (false, _) => named,
            (true, true) => "the group named like the role".into(),
            (true, false) => format!("{named} and the group named like the role"),
        }
    }

    /// What the subject gets with this grant beyond the needs, if anything.
    pub fn surplus(&self, grant: &Grant<'a>, need: Need<'_>) -> Option<String> {
        let all = self.counting(grant);
        let is_needed =
            |each: &Permission| self.needs.iter().any(|other| other.on() == need.on() && other.permission == *each);
        let is_exact = match grant.origin {
            origin if origin.is_global() => self.everywhere(&all).is_none(),
            Origin::Role(.., role) if role.applies_to.is_some() => false,
            Origin::Role(kind, _, role) => {
                role.pattern_text() == crate::pattern::literal_pattern(need.on().name())
                    && self.creates_anywhere(kind, &all).is_none()
                    && !need.item().is_some_and(|item| item.is_folder(self.policy))
            }
            Origin::Matrix(_) | Origin::Rule(..) => false,
        };
        (!is_exact || !all.iter().all(is_needed))
            .then(|| format!("gives {} {} {}", self.name, self.labels(&all), self.extent(grant.origin)))
    }

    /// The written permissions of a grant that count.
    pub fn counting(&self, grant: &Grant<'a>) -> Vec<Permission> {
        let mut all = Vec::new();
        for (kept, _) in self.policy.kept(grant) {
            if grant.held.contains(kept) && !all.contains(&kept) {
                all.push(kept);
            }
        }
        all
    }

    /// Turns the needs and the offers into hints. `first` are steps that every hint starts with.
    pub fn give_hints(&mut self, first: &[RemedyStep]) {
        let remedy = |steps: Vec<RemedyStep>| Remedy { steps: first.iter().cloned().chain(steps).collect() };
        let is_privileged = |need: &Need<'_>| self.policy.catalogue.is_privileged(need.permission);
        if self.is_visitor() && self.needs.iter().any(is_privileged) {
            let advice = "do this as a named user, since visitors should never hold that permission";
            return self.out.hint(remedy(vec![RemedyStep::advice(advice.into())]));
        }
        let least = match self.least_grant(&self.needs) {
            Ok(steps) => steps,
            Err(why) => return self.out.hint(remedy(vec![RemedyStep::advice(why.message.clone())])),
        };
        let (mut corrections, mut exact, mut wider) = (Vec::new(), Vec::new(), Vec::new());
        // Visitors are never offered an existing role: whatever is added to it later would be public.
        for Offer { step, meets } in self.offers.iter().filter(|_| !self.is_visitor()) {
            let is_met = |need: &Need<'_>| meets.iter().any(|met| met.is(*need));
            let rest: Vec<Need<'a>> = self.needs.iter().copied().filter(|need| !is_met(need)).collect();
            let Ok(mut steps) = self.least_grant(&rest) else { continue };
            steps.insert(0, step.clone());
            match step.edits.first() {
                _ if !step.side_effects.is_empty() => wider.push(steps),
                Some(Edit::ReplaceSid { .. }) => corrections.push(steps),
                _ => exact.push(steps),
            }
        }
        // A corrected name comes first: it opens no more than a new grant does, and it removes the cause.
        for group in [corrections, vec![least], exact, wider] {
            for steps in group {
                if self.out.remedies.len() <= SHOWN {
                    self.out.hint(remedy(steps));
                }
            }
        }
    }
}
