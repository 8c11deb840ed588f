//! Lowers each strategy to the [model](super::model) of grants. Nothing else in the engine knows one from another.

mod azure;
mod folders;
mod matrix;
mod roles;
mod rules;
mod unused;

use std::sync::Arc;

use unused::Setting;

use super::ItemNode;
use super::model::{Model, PermissionFilter};
use crate::diagnostic::{Code, Result, Topic};
use crate::document::warnings::Warnings;
use crate::document::{Document, SpannedString, Strategy};
use crate::permission::{Catalogue, Permission, PermissionSet};
use crate::text::NameMap;

/// How one strategy is lowered.
struct Lowering {
    lower: fn(&mut Lowerer<'_, '_>) -> Result<()>,
    /// The settings that it uses. Any other gets a warning.
    uses: &'static [Setting],
}

fn lowering(strategy: Strategy) -> Lowering {
    match strategy {
        Strategy::Unsecured => rules::UNSECURED,
        Strategy::Legacy => rules::LEGACY,
        Strategy::LoggedInUsersCanDoAnything => rules::LOGGED_IN,
        Strategy::GlobalMatrix => matrix::GLOBAL,
        Strategy::ProjectMatrix => matrix::PROJECT,
        Strategy::AzureAdMatrix => azure::MATRIX,
        Strategy::FolderBased => folders::FOLDER_BASED,
        Strategy::RoleBased => roles::ROLE_BASED,
    }
}

/// The grants of the document's strategy.
pub(super) fn lower<'d>(
    document: &'d Document,
    catalogue: &Catalogue,
    items: &NameMap<ItemNode>,
    warnings: &mut Warnings,
) -> Result<Model<'d>> {
    let mut lowerer = Lowerer { document, catalogue, items, warnings, model: Model::default(), recent: Vec::new() };
    if let Some(strategy) = &document.strategy {
        (lowering(strategy.value).lower)(&mut lowerer)?;
    }
    Ok(lowerer.model)
}

pub(super) use unused::warn_of_unused;

/// Whether several roles of one name all count. Elsewhere Jenkins keeps the first.
pub(super) fn keeps_namesakes(document: &Document) -> bool {
    document.strategy.as_deref() == Some(&Strategy::FolderBased)
}

/// A model in the making.
struct Lowerer<'d, 'a> {
    document: &'d Document,
    catalogue: &'a Catalogue,
    items: &'a NameMap<ItemNode>,
    warnings: &'a mut Warnings,
    model: Model<'d>,
    /// The sets of permissions that were made last.
    recent: Vec<Arc<PermissionSet>>,
}

impl Lowerer<'_, '_> {
    /// Every check that grants of `names` satisfy. `dropped` is told of each permission that Jenkins does not keep.
    fn held(
        &mut self,
        names: &[SpannedString],
        filter: PermissionFilter,
        dropped: &dyn Fn(&mut Warnings, Permission, &SpannedString),
    ) -> Arc<PermissionSet> {
        let (catalogue, mut held) = (self.catalogue, PermissionSet::default());
        for name in names {
            match catalogue.find(name) {
                Some(permission) if filter.keeps(permission, catalogue) => catalogue.grant(permission, &mut held),
                Some(permission) => dropped(self.warnings, permission, name),
                None => {
                    let message = || catalogue.unknown(name);
                    self.warnings.warn_at(Code::UnknownPermission, &name.at, &message).add(Topic::Permission, name);
                }
            }
        }
        if matches!(filter, PermissionFilter::NotObsolete) {
            catalogue.leave_obsolete_to_administrators(&mut held);
        }
        self.shared(held)
    }

    /// Large policies repeat a few sets thousands of times, and a check is faster if it finds them in the cache.
    fn shared(&mut self, held: PermissionSet) -> Arc<PermissionSet> {
        const REMEMBERED: usize = 32;
        self.recent.iter().rev().take(REMEMBERED).find(|known| ***known == held).cloned().unwrap_or_else(|| {
            let held = Arc::new(held);
            self.recent.push(Arc::clone(&held));
            held
        })
    }
}
