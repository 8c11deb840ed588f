//! Near misses under the matrix strategies.

use super::permission::{Explainer, SHOWN};
use crate::engine::Resource;
use crate::engine::model::{Grant, Origin};
use crate::engine::prerequisites::Need;
use crate::permission::Permission;
use crate::text::name;

/// Why a matrix at or above a resource has no say in it.
#[derive(Clone, Copy)]
enum Ignored<'a> {
    /// The strategy has one matrix only.
    ByStrategy,
    /// This item or agent inherits nothing.
    CutOffAt(Resource<&'a str>),
    /// This item inherits from the global matrix, and not from its folders.
    SkippedAt(Resource<&'a str>),
}

impl<'a> Explainer<'a> {
    pub fn near_matrices(&mut self, need: Need<'a>) {
        let policy = self.policy;
        let matrices = self.matrices_above(need);
        let mut others: Vec<&'a Grant<'a>> = Vec::new();
        for &(owner, ignored) in &matrices {
            let is_own = |grant: &&Grant<'_>| matches!(grant.origin, Origin::Matrix(its) if its == owner);
            for grant in policy.rows_of(owner).iter().chain(policy.model().dormant.iter().filter(is_own)) {
                match (policy.is_for(grant, &self.who), grant.held.contains(need.permission), ignored) {
                    (true, true, Some(ignored)) => self.near_inheritance(grant, need, ignored),
                    (true, false, None) => self.near_permission(grant, need),
                    (false, true, None) => {
                        self.near_name(grant, need);
                        others.push(grant);
                    }
                    _ => {}
                }
            }
        }
        self.near_catalogue(need);
        if let Some(first) = others.first() {
            let holders = super::names_of(&mut others.iter().flat_map(|grant| grant.sids));
            let (label, there) = (self.label(need.permission), if need.on() == Resource::Root { "" } else { "there " });
            let message = format!("{label} is granted {there}only to {holders}");
            self.out.step("near-miss", message, first.at());
        }
        if need.permission.depends_on_parent() {
            self.near_ignored_read(need);
        }
    }

    /// The resource's own matrix, those of the folders above it and the global one.
    fn matrices_above(&self, need: Need<'a>) -> Vec<(Resource<&'a str>, Option<Ignored<'a>>)> {
        let policy = self.policy;
        let deciding = policy.deciding_matrices(Permission::JOB_BUILD, need.target);
        let why_ignored = match deciding.as_slice() {
            _ if !policy.model().has_own_matrices => Ignored::ByStrategy,
            [.., last, root] if root.resource == Resource::Root => Ignored::SkippedAt(last.resource),
            all => Ignored::CutOffAt(all.last().map_or(Resource::Root, |last| last.resource)),
        };
        let mut owners = vec![need.on()];
        while let Some(&owner) = owners.last().filter(|&&owner| owner != Resource::Root) {
            let folder = name::parent(owner.name()).filter(|_| need.item().is_some());
            owners.push(folder.map_or(Resource::Root, Resource::Item));
        }
        let is_ignored = |owner| !deciding.iter().any(|each| each.resource == owner);
        owners.into_iter().map(|owner| (owner, is_ignored(owner).then_some(why_ignored))).collect()
    }

    fn near_inheritance(&mut self, grant: &Grant<'a>, need: Need<'_>, ignored: Ignored<'a>) {
        let (why, at) = match ignored {
            Ignored::ByStrategy => {
                (format!("the strategy `{}` ignores that matrix", self.strategy_name()), self.strategy_at())
            }
            Ignored::CutOffAt(owner) => (format!("inheritance is cut off at {owner}"), self.inheritance_at(owner)),
            Ignored::SkippedAt(owner) => {
                (format!("{owner} inherits from the global matrix only"), self.inheritance_at(owner))
            }
        };
        let Some(sid) = grant.sids.first() else { return };
        let message = format!("{} grants {} to {}, but {why}", grant.origin, self.label(need.permission), sid.value);
        self.out.step("near-miss", message, at);
    }

    /// A grant of Job/Read further down, where people expect it to open the folders above.
    fn near_ignored_read(&mut self, need: Need<'a>) {
        let (policy, Resource::Item(folder)) = (self.policy, need.on()) else { return };
        let Some(asked) = self.asked_item else { return };
        let below = name::upwards(asked).take_while(|level| level.len() > folder.len());
        let grants = below.flat_map(|level| policy.rows_of(Resource::Item(level)));
        let own: Vec<&Grant<'a>> = grants
            .filter(|grant| policy.is_for(grant, &self.who) && grant.held.contains(need.permission))
            .take(SHOWN)
            .collect();
        for grant in own {
            let (origin, label, on) = (grant.origin, self.label(need.permission), need.on());
            let message = format!("{origin} grants {label}, but that does not open the folder {on}");
            self.out.step("near-miss", message, grant.at());
        }
    }
}
