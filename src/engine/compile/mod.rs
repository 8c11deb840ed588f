//! From a document to a [`Policy`]: check names and patterns, intern sids, and warn of what has no effect.

mod matrices;
mod roles;
mod tree;
mod unused;

use super::Policy;
use super::holders::{HolderId, HoldersBuilder};
use crate::diagnostic::{Diagnostic, Place, Result, code};
use crate::document::{Document, Located, Sid, Strategy, Text};
use crate::permission::{Catalogue, Permission};
use crate::text::name;

/// How often one kind of warning is spelt out, so that one mistake made everywhere does not bury the rest.
const WARNINGS_OF_A_KIND: usize = 200;

struct Compiler<'a> {
    catalogue: &'a Catalogue,
    holders: HoldersBuilder,
    warnings: Vec<Diagnostic>,
    counts: Vec<(&'static str, usize)>,
}

impl Policy {
    /// Compiles a document. `warnings` are those of whatever read it.
    pub fn compile(mut document: Document, mut warnings: Vec<Diagnostic>) -> Result<Self> {
        let reader_warnings = warnings.len();
        let catalogue = Catalogue::new(&document.permissions, &mut warnings)?;
        let holders = HoldersBuilder::new(document.case_sensitive);
        let mut compiler = Compiler { catalogue: &catalogue, holders, warnings, counts: Vec::new() };
        let strategy = document.strategy.as_deref().copied();

        compiler.warn_of_unused(&document);
        compiler.drop_duplicates(&mut document);
        let mut items = compiler.item_tree(&document)?;
        let view_members = tree::view_members(&document)?;
        let global_triggers = compiler.triggers(&document.trigger_restrictions)?;
        tree::check_instance_id(&document)?;
        let agent_matrices = compiler.matrices(&document, &mut items)?;
        let roles = compiler.roles(&document)?;
        compiler.simple_strategy(&document);
        compiler.memberships(&document)?;

        let (holders, warnings) = compiler.finish();
        let holders = holders.finish();
        Ok(Self {
            document,
            catalogue,
            strategy,
            warnings,
            reader_warnings,
            holders,
            roles,
            items,
            folded_items: Default::default(),
            tree_order: Default::default(),
            agent_matrices,
            view_members,
            global_triggers,
        })
    }
}

impl Compiler<'_> {
    fn warn(&mut self, code: &'static str, at: &Place, message: &dyn Fn() -> String) {
        let known = self.counts.iter_mut().find(|(counted, _)| *counted == code);
        let count = known.map(|(_, count)| std::mem::replace(count, *count + 1));
        if count.is_none() {
            self.counts.push((code, 1));
        }
        if count < Some(WARNINGS_OF_A_KIND) {
            self.warnings.push(Diagnostic::warning(code, message(), at));
        }
    }

    fn finish(mut self) -> (HoldersBuilder, Vec<Diagnostic>) {
        for (code, count) in self.counts.into_iter().filter(|(_, count)| *count > WARNINGS_OF_A_KIND) {
            let message = format!("{} more warnings of this kind are not listed", count - WARNINGS_OF_A_KIND);
            self.warnings.push(Diagnostic::warning(code, message, &None));
        }
        (self.holders, self.warnings)
    }

    /// The permission that a grant names; an unknown one grants nothing.
    fn permission(&mut self, name: &Text) -> Option<Permission> {
        let catalogue = self.catalogue;
        let found = catalogue.find(name);
        if found.is_none() {
            self.warn(code::UNKNOWN_PERMISSION, &name.at, &|| catalogue.unknown(name));
        }
        found
    }

    /// Whether a grant to `sid` can reach anyone.
    fn is_someone(&mut self, sid: &Located<Sid>) -> Result<bool> {
        name::check_length("a user or group", &sid.name).map_err(|error| error.at(&sid.at))?;
        if sid.name.is_empty() {
            self.warn("empty-sid", &sid.at, &|| {
                "a grant to an empty name reaches nobody; name a user or group, or remove it".into()
            });
        }
        Ok(!sid.name.is_empty())
    }

    fn grant_globally(&mut self, id: HolderId, permission: Permission) {
        if let Some(holder) = self.holders.holder(id) {
            self.catalogue.grant(permission, holder.global_mut());
        }
    }

    fn simple_strategy(&mut self, document: &Document) {
        match document.strategy.as_deref() {
            Some(Strategy::LoggedInUsersCanDoAnything) => {
                self.grant_globally(HolderId::STRANGER, Permission::ADMINISTER);
                if document.allow_anonymous_read != Some(false) {
                    self.grant_globally(HolderId::VISITOR, Permission::GENERIC_READ);
                }
            }
            Some(Strategy::Legacy) => {
                self.grant_globally(HolderId::STRANGER, Permission::GENERIC_READ);
                self.grant_globally(HolderId::VISITOR, Permission::GENERIC_READ);
                let administrators = self.holders.add_exact_group("admin");
                self.grant_globally(administrators, Permission::ADMINISTER);
            }
            _ => {}
        }
    }

    fn memberships(&mut self, document: &Document) -> Result<()> {
        for (group, members) in document.groups.iter() {
            name::check_length("a group", group).map_err(|error| error.at(&members.at))?;
            for member in members.iter() {
                name::check_length("a user", member).map_err(|error| error.at(&member.at))?;
                self.holders.add_member(group, member);
            }
        }
        Ok(())
    }
}
