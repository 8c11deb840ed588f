//! Which permissions a JCasC export may name. One that Jenkins does not know stops it from starting.

use std::mem::take;

use super::canonical;
use crate::diagnostic::Indirection;
use crate::document::{MatrixEntry, SpannedString};
use crate::engine::Policy;
use crate::permission::{Container, Permission};
use crate::text::{NameTable, quoted_list};

/// Filters lists of permissions, and remembers what it left out.
pub(super) struct Loadable<'a> {
    policy: &'a Policy,
    /// The plugins that must be installed, since the source spells out a permission of theirs.
    named_providers: NameTable,
    unknown: NameTable,
    generic: NameTable,
    of_other_plugins: bool,
}

impl<'a> Loadable<'a> {
    pub fn new(policy: &'a Policy) -> Self {
        let mut named_providers = NameTable::default();
        named_providers.intern("core");
        for (permission, written) in policy.grants().iter().flat_map(|grant| policy.kept(grant)) {
            let is_spelt_out = written.at.as_ref().is_none_or(|at| at.via != Some(Indirection::Shorthand));
            if let Some(info) = policy.catalogue.info(permission).filter(|_| is_spelt_out) {
                named_providers.intern(info.provider);
            }
        }
        let (unknown, generic) = Default::default();
        Self { policy, named_providers, unknown, generic, of_other_plugins: false }
    }

    /// The permission of this name, if it is one of those that have only an id.
    pub fn generic(&self, name: &str) -> Option<Permission> {
        let catalogue = &self.policy.catalogue;
        catalogue.find(name).filter(|&found| catalogue.info(found).is_some_and(|info| info.name.is_empty()))
    }

    /// For global and agent roles, which take no template.
    pub fn spell_out_generic(&mut self, names: &mut Vec<SpannedString>) {
        let catalogue = &self.policy.catalogue;
        for written in take(names) {
            match self.generic(&written) {
                Some(generic) => {
                    self.generic.insert(&written);
                    let implied = catalogue.iter().filter(|(implied, info)| {
                        !info.name.is_empty() && info.enabled && catalogue.satisfies(generic, *implied)
                    });
                    names.extend(implied.map(|(_, info)| SpannedString::from(&*info.name)));
                }
                None => names.push(written),
            }
        }
        canonical::names(names);
    }

    /// Drops what would stop Jenkins from starting, or what it would keep from YAML and dropped where this came from.
    pub fn keep(&mut self, names: &mut Vec<SpannedString>, matrix: Option<Container>) {
        let catalogue = &self.policy.catalogue;
        names.retain(|name| match (catalogue.find(name).filter(|&found| found != Permission::TRIGGERS), matrix) {
            (Some(permission), Some(container)) if catalogue.in_scope(permission, container) => {
                let provider = catalogue.info(permission).map_or("", |info| info.provider);
                let is_installed = self.named_providers.find(provider).is_some();
                self.of_other_plugins |= !is_installed;
                is_installed
            }
            (Some(_), Some(_)) => false,
            // A role drops what it does not know, and Jenkins starts all the same.
            (Some(permission), None) => !catalogue.is_obsolete(permission),
            (None, _) => {
                self.unknown.insert(name);
                false
            }
        });
    }

    pub fn rows(&mut self, mut entries: Vec<MatrixEntry>, container: Container) -> Vec<MatrixEntry> {
        entries.iter_mut().for_each(|entry| self.keep(&mut entry.permissions, Some(container)));
        entries.retain(|entry| !entry.permissions.is_empty() && !entry.sid.name.is_empty());
        entries
    }

    /// A sentence for each kind of thing that was left out.
    pub fn notes(&self) -> Vec<String> {
        let lists = [
            (&self.unknown, "Left out, since Jenkins may not know them:"),
            (&self.generic, "Replaced by what they imply, since a role in YAML cannot name them:"),
        ];
        let listed = lists.into_iter().filter(|(names, _)| !names.is_empty());
        let mut notes: Vec<String> =
            listed.map(|(names, what)| format!("{what} {}.", quoted_list(&mut names.names()))).collect();
        if self.of_other_plugins {
            notes.push("Left out: the permissions of plugins that the source gives only by a shorthand such as `permissionAll`. Add those of the plugins that you have.".into());
        }
        notes
    }
}
