//! Near misses that roles and matrices share: a name that is almost the subject's, and a permission that is written
//! down and does not count.

use super::permission::Explainer;
use super::remedy::RemedyStep;
use super::similar_names::difference;
use crate::diagnostic::SpannedString;
use crate::document::{Edit, Sid, SidKind};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};
use crate::engine::least_grant::Planner;
use crate::engine::model::{Grant, Origin};
use crate::engine::prerequisites::Need;
use crate::permission::Permission;
use crate::text::Quoted;

impl<'a> Explainer<'a> {
    /// For a grant that would do and is not the subject's: an entry that looks meant for them.
    pub fn near_name(&mut self, grant: &Grant<'a>, need: Need<'a>) {
        let built_in = if self.is_visitor() { ANONYMOUS } else { AUTHENTICATED };
        let groups = self.groups.iter().copied().chain([built_in]).map(|group| Sid::new(SidKind::Group, group));
        let own: Vec<Sid> = [self.own_sid.clone()].into_iter().chain(groups).collect();
        let case_rule = if self.policy.model().has_exact_names { "this strategy" } else { "the realm" };
        let found = grant
            .sids
            .iter()
            .find_map(|sid| own.iter().find_map(|meant| Some((sid, meant, difference(sid, meant, case_rule)?))));
        let Some((sid, meant, difference)) = found else { return };
        let (origin, permission) = (grant.origin, self.label(need.permission));
        let message = format!("{origin} grants {permission} to {}, but {}", sid.value, difference.why);
        self.out.step("near-miss", message, &sid.at);

        let is_for_others = *meant != self.own_sid;
        let is_privileged = grant.held.iter().any(|each| self.policy.catalogue.is_privileged(each));
        // Correcting the name would hand over its other rows as well.
        let has_more_rows = matches!(origin, Origin::Matrix(owner) if
            self.policy.rows_of(owner).iter().filter(|row| row.sids.first() == Some(sid)).count() > 1);
        if has_more_rows
            || !self.is_safe_to_suggest(grant)
            || (is_for_others && meant.name == built_in && is_privileged)
        {
            return;
        }
        let gain = match is_for_others {
            true => {
                Some(format!("gives all of {meant} {} {}", self.labels(&self.counting(grant)), self.extent(origin)))
            }
            false => self.surplus(grant, need),
        };
        let to = Planner { sid: meant, ..self.planner() }.entry();
        let message = format!("in {origin}, change {} to {to}", sid.value);
        let edit = Edit::ReplaceSid { list: origin.list(), sid: sid.value.clone(), to };
        let step = RemedyStep::correction(message, vec![edit], &sid.at);
        let loss = difference.may_be_another.then(|| format!("takes it from {}, if there is one", sid.value));
        self.offer(need, step.also(gain).also(loss));
    }

    /// For a grant that is the subject's and applies: a permission in it that would do, if it counted.
    pub fn near_permission(&mut self, grant: &Grant<'a>, need: Need<'a>) {
        let (policy, origin) = (self.policy, grant.origin);
        let catalogue = &policy.catalogue;
        let would_do = |permission: Permission| catalogue.chain(need.permission).any(|link| link == permission);
        for written in grant.permissions {
            let Some(permission) = catalogue.find(written) else {
                // Finding the nearest name is slow, so only where the last part is nearly right.
                let last_part = |name: &'a str| name.rsplit(['/', '.']).next().unwrap_or_default();
                let wanted = last_part(catalogue.name(need.permission));
                if crate::text::nearest(last_part(written), &mut [wanted].into_iter()).is_some()
                    && catalogue.suggest(written).and_then(|name| catalogue.find(name)) == Some(need.permission)
                {
                    let message = format!("{origin} lists {}, which is no known permission", Quoted(written));
                    self.out.step("near-miss", message, &written.at);
                    self.offer_permission(grant, need, Some(written));
                }
                continue;
            };
            if !would_do(permission) {
                continue;
            }
            let label = self.label(permission);
            let is_kept = policy.kept(grant).any(|(kept, _)| kept == permission);
            let why = match origin {
                Origin::Role(..) if !is_kept => "roles drop that obsolete permission",
                Origin::Matrix(_) if !is_kept => "that is outside the matrix's scope",
                _ if !policy.counts(permission) => {
                    self.written_but_disabled.push((permission, need.on()));
                    "that permission is disabled, so grants of it are ignored"
                }
                _ => continue,
            };
            self.out.step("near-miss", format!("{origin} lists {label}, but {why}"), &written.at);
        }
    }

    /// Offers to put the needed permission into a grant of the subject's, in place of a misspelt one if there is one.
    pub fn offer_permission(&mut self, grant: &Grant<'a>, need: Need<'a>, misspelt: Option<&SpannedString>) {
        let (catalogue, label) = (&self.policy.catalogue, self.label(need.permission));
        let counts = self.policy.counts(need.permission) && grant.filter.keeps(need.permission, catalogue);
        // A template is shared with roles that have other patterns and other holders.
        if !counts || !self.may_widen(grant, need) || (grant.template.is_some() && misspelt.is_none()) {
            return;
        }
        let (origin, permission) = (grant.origin, catalogue.name(need.permission));
        let others = self.other_holders(grant);
        let and_others = if others.is_empty() { others } else { format!(" and {others}") };
        let (place, gain) = match grant.template {
            Some(template) => (
                format!("the template {}", Quoted(template)),
                format!("gives {label} to the holders of every role with that template"),
            ),
            None => (origin.to_string(), format!("gives {}{and_others} {label} {}", self.name, self.extent(origin))),
        };
        let step = match misspelt {
            Some(written) => {
                let message = format!("in {place}, change {} to {label}", Quoted(written));
                RemedyStep::correction(message, grant.replacing(written, permission), &written.at)
            }
            None => RemedyStep::edit(format!("add {label} to {place}"), grant.adding(permission)),
        };
        self.offer(need, step.also(Some(gain)));
    }

    /// Says where a permission is beyond grants, or where an administrator would be surprised to lack it.
    pub fn near_catalogue(&mut self, need: Need<'_>) {
        let (catalogue, label) = (&self.policy.catalogue, self.label(need.permission));
        let message = if !catalogue.chain(need.permission).any(|link| self.policy.counts(link)) {
            format!("{label} is disabled and nothing implies it, so nobody holds it")
        } else if !catalogue.satisfies(Permission::ADMINISTER, need.permission)
            && self.policy.holds(&self.who, Permission::ADMINISTER, crate::engine::Target::ROOT)
        {
            format!("{} holds Overall/Administer, which does not imply {label}", self.name)
        } else {
            return;
        };
        self.out.step("near-miss", message, &None);
    }
}
