//! The Matrix Authorization plugin: one global matrix, and under `projectMatrix` more on items and agents.

use std::mem::{replace, take};

use super::{Lowerer, Lowering, Setting};
use crate::diagnostic::{Code, Result, SpannedString, Topic};
use crate::document::MatrixEntry;
use crate::document::warnings::Warnings;
use crate::engine::Resource;
use crate::engine::model::{Grant, Origin, OwnMatrix, PermissionFilter, StrategyKind};
use crate::permission::Container;

pub(super) const GLOBAL: Lowering = Lowering { lower: global, uses: &[Setting::GlobalMatrix] };
pub(super) const PROJECT: Lowering = Lowering { lower: project, uses: &[Setting::GlobalMatrix, Setting::OwnMatrices] };

fn global(lowerer: &mut Lowerer<'_, '_>) -> Result<()> {
    // The matrices of items and agents are ignored, and so is whatever is wrong with them.
    let warnings = take(lowerer.warnings);
    lowerer.own_matrices();
    _ = replace(lowerer.warnings, warnings);
    lowerer.model.matrices.clear();
    lowerer.model.dormant = take(&mut lowerer.model.grants);
    lowerer.model.kind = StrategyKind::Matrix;
    lowerer.rows(Resource::Root, &lowerer.document.entries);
    Ok(())
}

fn project(lowerer: &mut Lowerer<'_, '_>) -> Result<()> {
    (lowerer.model.kind, lowerer.model.has_own_matrices) = (StrategyKind::Matrix, true);
    lowerer.rows(Resource::Root, &lowerer.document.entries);
    lowerer.own_matrices();
    Ok(())
}

impl<'d> Lowerer<'d, '_> {
    fn own_matrices(&mut self) {
        for matrix in self.document.matrices().skip(1) {
            let (owner, first) = (matrix.owner, self.model.grants.len());
            self.rows(owner, matrix.rows());
            self.model.matrices.push(OwnMatrix {
                owner,
                inheritance: matrix.inheritance(),
                rows: first..self.model.grants.len(),
            });
        }
    }

    fn rows(&mut self, owner: Resource<&'d str>, entries: &'d [MatrixEntry]) {
        let (catalogue, container) = (self.catalogue, Container::of(owner, self.items));
        let (origin, filter) = (Origin::Matrix(owner), PermissionFilter::InScopeOf(container));
        let out_of_scope = |warnings: &mut Warnings, permission, written: &SpannedString| {
            let about = warnings.warn_at(Code::OutOfScope, &written.at, &|| {
                let name = catalogue.label(permission);
                let is_for_folders = container == Container::Job && catalogue.in_scope(permission, Container::Folder);
                let home = if is_for_folders { "on a folder (`kind: folder`)" } else { "in the global matrix" };
                format!("the matrix of {owner} drops {name}, which is outside its scope; grant it {home}")
            });
            origin.describe(about).add(Topic::Permission, catalogue.name(permission));
        };
        for MatrixEntry { sid, permissions } in entries {
            let (sids, held) = (std::slice::from_ref(sid), self.held(permissions, filter, &out_of_scope));
            self.model.grants.push(Grant {
                origin,
                sids,
                audience: Vec::new(),
                permissions,
                template: None,
                filter,
                held,
            });
        }
    }
}
