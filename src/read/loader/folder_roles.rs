//! What JCasC and XML share about the roles of folder-auth.

use crate::diagnostic::{Code, Topic};
use crate::document::{Affects, Gap, Role, RoleType, Sid, SidKind, Spanned, SpannedString};
use crate::read::loader::{Loader, has_stand_in};
use crate::text::{NameMap, NameTable, Quoted, sort_by};

/// A role as the plugin stores it.
pub struct FolderRole {
    pub name: SpannedString,
    pub permissions: Vec<SpannedString>,
    pub sids: Vec<SpannedString>,
    /// Its folders or agents.
    pub places: Vec<SpannedString>,
}

impl FolderRole {
    /// What the plugin's set of roles compares, which leaves out the folders and agents.
    fn identity(&self) -> String {
        let sorted = |texts: &[SpannedString]| {
            let mut names: Vec<String> = texts.iter().map(|text| text.value.clone()).collect();
            sort_by(&mut names, String::cmp);
            names.dedup();
            names
        };
        format!("{:?}", (&self.name.value, sorted(&self.permissions), sorted(&self.sids)))
    }
}

impl Loader<'_> {
    pub fn add_folder_roles(&mut self, kind: RoleType, roles: Vec<FolderRole>) {
        let (mut seen, mut namesakes) = (NameTable::default(), NameMap::<(usize, bool)>::default());
        for role in roles {
            let (count, has_unknown) = namesakes.entry(&role.name);
            *count += 1;
            *has_unknown |= role.permissions.iter().chain(&role.sids).any(|text| has_stand_in(text, &text.at));
            let name = Quoted(&role.name);
            if *count > 1 && *has_unknown {
                let message =
                    format!("Jenkins drops this role {name} if a variable makes it equal to another of that name");
                let gap = Gap::new(Code::NotModelled, Affects::Anything, message, "rename it", &role.name.at);
                self.warnings.gap(gap.about(Topic::Role, &role.name));
            }
            if !seen.insert(&role.identity()) {
                let cause = "an earlier one has the same name, permissions and sids";
                let message = format!("Jenkins drops this role {name}, since {cause}; merge the two");
                self.warnings.jenkins_ignores(message, &role.name.at);
                continue;
            }
            let permissions = role.permissions.iter().map(|id| self.folder_permission(id)).collect();
            let untyped =
                |sid: SpannedString| Spanned { value: Sid { kind: SidKind::Either, name: sid.value }, at: sid.at };
            self.document.roles.of_mut(kind).push(Role {
                name: role.name,
                applies_to: (kind != RoleType::Global).then_some(role.places),
                permissions,
                entries: role.sids.into_iter().map(untyped).collect(),
                ..Role::default()
            });
        }
    }

    fn folder_permission(&mut self, id: &SpannedString) -> SpannedString {
        let fix = match self.catalogue.find(id) {
            Some(known) if self.catalogue.is_obsolete(known) => Some("remove it, since it is obsolete"),
            None if !has_stand_in(id, &id.at) => Some("correct it, unless a plugin provides it"),
            _ => None,
        };
        if let Some(fix) = fix {
            self.warnings.jenkins_rejects(&format!("the permission {} in this role; {fix}", Quoted(id)), &id.at);
        }
        self.permission(id, &id.at)
    }
}
