//! Near misses and hints under the matrix strategies.

use super::permission::{Explainer, Gap, SHOWN};
use crate::document::{Inheritance, Strategy};
use crate::engine::Resource;
use crate::engine::grants::{Grant, Origin};
use crate::text::quoted_list;

/// Why a matrix at or above a resource has no say in it.
#[derive(Clone, Copy)]
enum Ignored<'a> {
    /// The strategy is `globalMatrix`.
    ByStrategy,
    /// This item or agent inherits nothing.
    CutOffAt(Resource<&'a str>),
    /// This item inherits from the global matrix, and not from its folders.
    SkippedAt(Resource<&'a str>),
}

impl<'a> Explainer<'a> {
    pub fn near_matrices(&mut self, gap: Gap<'a>) {
        let policy = self.policy;
        let matrices = self.matrices_above(gap);
        let mut others: Vec<Grant<'a>> = Vec::new();
        for &(owner, ignored) in &matrices {
            for grant in policy.matrix_grants(owner) {
                match (policy.is_for(&grant, &self.who), policy.held_through(&grant).contains(gap.permission), ignored)
                {
                    (true, true, Some(ignored)) => self.near_inheritance(&grant, gap, ignored),
                    (true, false, None) => self.near_permission(&grant, gap),
                    (false, true, None) => {
                        self.near_name(&grant, gap);
                        others.push(grant);
                    }
                    _ => {}
                }
            }
        }
        let grantable = self.grantable(gap, false);
        if let Some(first) = others.first() {
            let holders = quoted_list(&mut others.iter().flat_map(|grant| grant.sids).map(|sid| sid.name.as_str()));
            let message = format!(
                "{} is granted {}only to {holders}",
                self.label(gap.permission),
                if gap.on == Resource::Root { "" } else { "there " }
            );
            self.out.step("near-miss", message, first.at());
        }
        let usable = matrices.iter().filter(|(owner, ignored)| {
            ignored.is_none() && policy.catalogue.in_scope(grantable, policy.container(*owner))
        });
        match usable.map(|(owner, _)| Origin::Matrix(*owner)).next() {
            Some(matrix) => self.out.hint(format!("grant {} to {} in {matrix}", self.label(grantable), self.own_sid)),
            None => self.out.hint(format!(
                "grant {} to {} in the global matrix, and let {} inherit it",
                self.label(grantable),
                self.own_sid,
                gap.on
            )),
        }
        if gap.permission.depends_on_parent() {
            self.near_ignored_read(gap);
        }
    }

    /// The resource's own matrix, those of the folders above it and the global one.
    fn matrices_above(&self, gap: Gap<'a>) -> Vec<(Resource<&'a str>, Option<Ignored<'a>>)> {
        let policy = self.policy;
        let owners: Vec<(Resource<&'a str>, Option<Inheritance>)> = match (gap.item, gap.on) {
            (Some(item), _) => {
                let inheritance =
                    |node: &crate::engine::ItemNode| node.matrix.as_ref().map(|matrix| matrix.inheritance);
                item.upwards(policy)
                    .map(|level| (Resource::Item(level.name), level.node(policy).and_then(inheritance)))
                    .collect()
            }
            (None, Resource::Agent(name)) => {
                vec![(gap.on, policy.document.agents.get(name).and_then(|agent| agent.inheritance.as_deref().copied()))]
            }
            _ => Vec::new(),
        };
        let mut ignored = policy.uses(Strategy::GlobalMatrix).then_some(Ignored::ByStrategy);
        let mut matrices = Vec::new();
        for (owner, inheritance) in owners {
            matrices.push((owner, ignored));
            ignored = ignored.or(match inheritance {
                Some(Inheritance::None) => Some(Ignored::CutOffAt(owner)),
                Some(Inheritance::Global) => Some(Ignored::SkippedAt(owner)),
                _ => None,
            });
        }
        matrices.push((Resource::Root, ignored.filter(|ignored| matches!(ignored, Ignored::CutOffAt(_)))));
        matrices
    }

    fn near_inheritance(&mut self, grant: &Grant<'a>, gap: Gap<'_>, ignored: Ignored<'a>) {
        let (why, hint, at) = match ignored {
            Ignored::ByStrategy => (
                "the strategy `globalMatrix` ignores that matrix".into(),
                "switch to the strategy `projectMatrix`".into(),
                self.strategy_at(),
            ),
            Ignored::CutOffAt(owner) => (
                format!("inheritance is cut off at {owner}"),
                format!("let {owner} inherit"),
                self.inheritance_at(owner),
            ),
            Ignored::SkippedAt(owner) => (
                format!("{owner} inherits from the global matrix only"),
                format!("let {owner} inherit from its folder"),
                self.inheritance_at(owner),
            ),
        };
        let Some(sid) = grant.sids.first() else { return };
        self.out.step(
            "near-miss",
            format!("{} grants {} to {}, but {why}", grant.origin, self.label(gap.permission), sid.value),
            at,
        );
        self.out.hint(hint);
    }

    /// A grant of Job/Read further down, where people expect it to open the folders above.
    fn near_ignored_read(&mut self, gap: Gap<'a>) {
        let (policy, Resource::Item(folder)) = (self.policy, gap.on) else { return };
        let Some(asked) = self.asked_item.filter(|_| policy.uses(Strategy::ProjectMatrix)) else { return };
        let below = crate::text::name::upwards(asked).take_while(|level| level.len() > folder.len());
        let grants = below.flat_map(|level| policy.matrix_grants(Resource::Item(level)));
        let own: Vec<Grant<'a>> = grants
            .filter(|grant| policy.is_for(grant, &self.who) && policy.held_through(grant).contains(gap.permission))
            .take(SHOWN)
            .collect();
        for grant in own {
            let message = format!(
                "{} grants {}, but that does not open the folder {}",
                grant.origin,
                self.label(gap.permission),
                gap.on
            );
            self.out.step("near-miss", message, grant.at());
        }
    }
}
