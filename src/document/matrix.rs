//! The matrices of Jenkins, its items and its agents, seen in one way whoever owns them.

use super::{Document, Inheritance, MatrixEntry, Resource};
use crate::diagnostic::{Span, Spanned};

/// What a document says of one owner's matrix.
#[derive(Clone, Copy, Debug)]
pub struct WrittenMatrix<'a> {
    /// Jenkins itself, an item or an agent.
    pub owner: Resource<&'a str>,
    /// Where the owner is declared; for Jenkins itself, where the strategy is.
    pub declared_at: &'a Option<Span>,
    /// Its inheritance, if that is written.
    pub written_inheritance: Option<&'a Spanned<Inheritance>>,
    /// Its rows, if a list of them is written.
    pub entries: Option<&'a [MatrixEntry]>,
}

impl<'a> WrittenMatrix<'a> {
    /// Whether the owner has a matrix at all.
    pub fn exists(self) -> bool {
        self.written_inheritance.is_some() || self.entries.is_some()
    }

    /// Its rows.
    pub fn rows(self) -> &'a [MatrixEntry] {
        self.entries.unwrap_or_default()
    }

    /// Its inheritance, or the default one.
    pub fn inheritance(self) -> Inheritance {
        let default = if matches!(self.owner, Resource::Item(_)) { Inheritance::Parent } else { Inheritance::Global };
        self.written_inheritance.map_or(default, |written| written.value)
    }
}

impl Document {
    /// The matrix of `owner`, which need not have one, or even be declared.
    pub fn matrix_of<'a>(&'a self, owner: Resource<&'a str>) -> WrittenMatrix<'a> {
        let parts = match owner {
            Resource::Root => Some((self.strategy_at(), None, Some(&self.entries))),
            Resource::Item(name) => {
                self.items.get(name).map(|item| (&item.at, item.inheritance.as_ref(), item.entries.as_ref()))
            }
            Resource::Agent(name) => {
                self.agents.get(name).map(|agent| (&agent.at, agent.inheritance.as_ref(), agent.entries.as_ref()))
            }
            Resource::View(_) => None,
        };
        let (declared_at, written_inheritance, entries) = parts.unwrap_or((&None, None, None));
        WrittenMatrix { owner, declared_at, written_inheritance, entries: entries.map(Vec::as_slice) }
    }

    /// The global matrix, then those of the items and the agents that have one.
    pub fn matrices(&self) -> std::vec::IntoIter<WrittenMatrix<'_>> {
        let mut all = vec![self.matrix_of(Resource::Root)];
        all.extend(self.items.names().names().map(|name| self.matrix_of(Resource::Item(name))));
        all.extend(self.agents.names().names().map(|name| self.matrix_of(Resource::Agent(name))));
        all.retain(|matrix| matrix.exists());
        all.into_iter()
    }
}
