//! Files each grant under those who hold it, so that a check touches nobody else's.

use std::sync::Arc;

use crate::diagnostic::{Code, Result};
use crate::document::warnings::Warnings;
use crate::document::{Document, RoleType};
use crate::engine::holders::{HolderId, Holders, HoldersBuilder};
use crate::engine::model::{CompiledRole, Grant, Model, Origin, OwnMatrix};
use crate::engine::{ItemNode, Matrix, Resource};
use crate::permission::{Permission, PermissionSet};
use crate::text::{NameMap, name, sort_by};

struct Index<'a> {
    holders: HoldersBuilder,
    warnings: &'a mut Warnings,
}

/// The holders, and the matrix of each of the document's agents. Those of the items go into `items`.
pub(super) fn build(
    document: &Document,
    model: &Model<'_>,
    items: &mut NameMap<ItemNode>,
    warnings: &mut Warnings,
) -> Result<(Holders, Vec<Option<Matrix>>)> {
    let entries = model.grants.iter().map(|grant| grant.sids.len()).sum();
    let mut index = Index { holders: HoldersBuilder::new(document, model, entries), warnings };
    for grant in &model.grants {
        match grant.origin {
            Origin::Rule(..) | Origin::Matrix(Resource::Root) => {
                index.each_holder(grant, &mut |holders, id| holders.grant_globally(id, &grant.held))?
            }
            Origin::Role(kind, first, _) => {
                for (position, role) in (first..).zip(model.parts_of(kind, first)) {
                    index.role(model, grant, role, kind, position)?;
                }
            }
            Origin::Matrix(_) => {}
        }
    }
    let mut agents: Vec<Option<Matrix>> = document.agents.values().iter().map(|_| None).collect();
    for matrix in &model.matrices {
        let slot = match matrix.owner {
            Resource::Item(name) => items.get_mut(name).map(|node| &mut node.matrix),
            Resource::Agent(name) => document.agents.names().find(name).and_then(|at| agents.get_mut(at as usize)),
            Resource::Root | Resource::View(_) => None,
        };
        if let Some(slot) = slot {
            *slot = Some(index.matrix(model, matrix)?);
        }
    }
    for (group, members) in document.groups.iter() {
        name::check_length("a group", group).map_err(|error| error.at(&members.at))?;
        for member in members.iter() {
            name::check_length("a user", member).map_err(|error| error.at(&member.at))?;
            index.holders.add_member(group, member);
        }
    }
    Ok((index.holders.finish(), agents))
}

impl Index<'_> {
    fn each_holder(&mut self, grant: &Grant<'_>, visit: &mut dyn FnMut(&mut HoldersBuilder, HolderId)) -> Result<()> {
        for sid in grant.sids {
            name::check_length("a user or group", &sid.name).map_err(|error| error.at(&sid.at))?;
            if sid.name.is_empty() {
                let message = || "a grant to an empty name reaches nobody; name a user or group, or remove it".into();
                grant.origin.describe(self.warnings.warn_at(Code::EmptySid, &sid.at, &message));
                continue;
            }
            for id in self.holders.add_sid(sid) {
                let Some(id) = id else { continue };
                visit(&mut self.holders, id);
            }
        }
        for &audience in &grant.audience {
            self.holders.add_audience(audience).into_iter().flatten().for_each(|id| visit(&mut self.holders, id));
        }
        Ok(())
    }

    fn role(
        &mut self,
        model: &Model<'_>,
        grant: &Grant<'_>,
        role: &CompiledRole,
        kind: RoleType,
        position: u32,
    ) -> Result<()> {
        let creates = model.creates_everywhere(kind, role) && role.held.contains(Permission::JOB_CREATE);
        self.each_holder(grant, &mut |holders, id| {
            holders.assign(id, kind, position, creates);
            if kind == RoleType::Global {
                holders.grant_globally(id, &grant.held);
            }
        })
    }

    fn matrix(&mut self, model: &Model<'_>, matrix: &OwnMatrix<'_>) -> Result<Matrix> {
        let mut rows: Vec<(HolderId, Arc<PermissionSet>)> = Vec::with_capacity(matrix.rows.len());
        for grant in model.grants.get(matrix.rows.clone()).unwrap_or_default() {
            self.each_holder(grant, &mut |_, id| rows.push((id, Arc::clone(&grant.held))))?;
        }
        sort_by(&mut rows, |a, b| a.0.cmp(&b.0));
        rows.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                Arc::make_mut(&mut earlier.1).add_all(&later.1);
            }
            is_same
        });
        Ok(Matrix { inheritance: matrix.inheritance, rows, grants: matrix.rows.clone() })
    }
}
