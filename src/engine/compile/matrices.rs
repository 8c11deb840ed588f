//! The global matrix, and those of items and agents.

use super::Compiler;
use crate::diagnostic::Result;
use crate::document::{Document, Inheritance, Located, MatrixEntry, Strategy};
use crate::engine::holders::HolderId;
use crate::engine::{ItemNode, Matrix, Resource};
use crate::permission::{Container, PermissionSet};
use crate::text::{Named, name, sort_by};

impl Compiler<'_> {
    /// Gives holders and items the matrices that the strategy uses, and returns the agents'.
    pub(super) fn matrices(&mut self, document: &Document, items: &mut Named<ItemNode>) -> Result<Vec<Option<Matrix>>> {
        for (agent_name, agent) in document.agents.iter() {
            name::check_length("an agent", agent_name).map_err(|error| error.at(&agent.at))?;
        }
        let strategy = document.strategy.as_deref();
        if matches!(strategy, Some(Strategy::GlobalMatrix | Strategy::ProjectMatrix)) {
            for (id, held) in self.rows(&document.entries, Container::Global, Resource::Root)? {
                self.holders.holder(id).into_iter().for_each(|holder| holder.global_mut().add_all(&held));
            }
        }
        if strategy != Some(&Strategy::ProjectMatrix) {
            return Ok(Vec::new());
        }
        for (full_name, item) in document.items.iter() {
            let node = items.entry(full_name);
            let container = if node.is_folder { Container::Folder } else { Container::Job };
            node.matrix = self.matrix(&item.inheritance, &item.entries, container, Resource::Item(full_name))?;
        }
        let agents = document.agents.iter();
        agents
            .map(|(name, agent)| {
                self.matrix(&agent.inheritance, &agent.entries, Container::Agent, Resource::Agent(name))
            })
            .collect()
    }

    fn matrix(
        &mut self,
        inheritance: &Option<Located<Inheritance>>,
        entries: &Option<Vec<MatrixEntry>>,
        container: Container,
        owner: Resource<&str>,
    ) -> Result<Option<Matrix>> {
        if inheritance.is_none() && entries.is_none() {
            return Ok(None);
        }
        let rows = self.rows(entries.as_deref().unwrap_or_default(), container, owner)?;
        let default = if container == Container::Agent { Inheritance::Global } else { Inheritance::Parent };
        Ok(Some(Matrix { inheritance: inheritance.as_deref().copied().unwrap_or(default), rows }))
    }

    fn rows(
        &mut self,
        entries: &[MatrixEntry],
        container: Container,
        owner: Resource<&str>,
    ) -> Result<Vec<(HolderId, PermissionSet)>> {
        let catalogue = self.catalogue;
        let mut rows: Vec<(HolderId, PermissionSet)> = Vec::with_capacity(entries.len());
        for entry in entries {
            let mut held = PermissionSet::default();
            for written in &entry.permissions {
                match self.permission(written) {
                    Some(permission) if catalogue.in_scope(permission, container) => {
                        catalogue.grant(permission, &mut held)
                    }
                    Some(permission) => self.warn("out-of-scope", &written.at, &|| {
                        let name = catalogue.label(permission);
                        let is_for_folders =
                            container == Container::Job && catalogue.in_scope(permission, Container::Folder);
                        let home = if is_for_folders { "on a folder (`kind: folder`)" } else { "in the global matrix" };
                        format!("the matrix of {owner} drops {name}, which is outside its scope; grant it {home}")
                    }),
                    None => {}
                }
            }
            if self.is_someone(&entry.sid)? {
                rows.extend(self.holders.add_sid(&entry.sid).map(|id| (id, held.clone())));
            }
        }
        sort_by(&mut rows, |a, b| a.0.cmp(&b.0));
        rows.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1.add_all(&later.1);
            }
            is_same
        });
        Ok(rows)
    }
}
