//! Edits, applied to the document. Where the REST API would quietly do nothing useful, its edits fail here.
//!
//! What an edit leaves alone keeps its place, which is how the text is found again.

use super::Edit;
use crate::diagnostic::{Code, Error, Indirection, Result};
use crate::document::{
    Document, Inheritance, ItemKind, MatrixEntry, PermissionTemplate, Role, RoleEdit, RoleType, Sid, Spanned,
    SpannedString,
};
use crate::engine::model::StrategyKind;
use crate::engine::{GrantList, Policy, Resource};
use crate::pattern::RolePattern;
use crate::permission::Container;
use crate::text::{Quoted, name, nearest};

type OwnMatrix<'a> = (&'a mut Option<Spanned<Inheritance>>, &'a mut Option<Vec<MatrixEntry>>);

fn invalid(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidEdit, message)
}

impl Policy {
    /// A new policy with all the edits applied, or the first edit's error. No text changes.
    pub fn edit(&self, edits: &[Edit]) -> Result<Self> {
        let reader_warnings = self.warnings().iter().take(self.loaded.reader_warnings).cloned().collect();
        Self::compile(self.edited_document(edits)?, reader_warnings)
    }

    pub(super) fn edited_document(&self, edits: &[Edit]) -> Result<Document> {
        let mut draft = Draft { policy: self, document: self.document().clone() };
        for (number, edit) in (1..).zip(edits) {
            draft.apply(edit.clone()).map_err(|error| error.in_edit(number))?;
        }
        Ok(draft.document)
    }
}

struct Draft<'a> {
    policy: &'a Policy,
    document: Document,
}

impl Draft<'_> {
    fn apply(&mut self, edit: Edit) -> Result<()> {
        let policy = self.policy;
        match edit {
            Edit::Role(edit) => self.edit_role(edit)?,
            Edit::ChangeRole { kind, name, role } => self.change_role(kind, &name, role)?,
            Edit::SetPattern { kind, name, pattern } => {
                RolePattern::new(&pattern)?;
                self.role(kind, &name)?.pattern = Some(SpannedString::from(pattern.as_str()));
            }
            Edit::RenameTemplate { name, to } => self.rename_template(&name, &to)?,
            Edit::AddPermissions { list, sid, permissions } => self.add_permissions(&list, sid, &permissions)?,
            Edit::RemovePermissions { list, sid, permissions } => {
                let stays = |written: &SpannedString| {
                    !permissions
                        .iter()
                        .any(|name| policy.catalogue.display_name(name) == policy.catalogue.display_name(written))
                };
                let GrantList::Matrix(owner) = &list else {
                    return self.permissions(&list).map(|all| all.retain(stays));
                };
                let sid = sid.ok_or_else(needs_sid)?;
                self.existing_rows(owner)?.retain_mut(|row| {
                    let is_theirs = policy.is_same_sid(&row.sid, &sid);
                    row.permissions.retain(|written| !is_theirs || stays(written));
                    !is_theirs || !row.permissions.is_empty()
                });
            }
            Edit::RemoveSid { list: GrantList::Matrix(owner), sid } => {
                self.existing_rows(&owner)?.retain(|row| !policy.is_same_sid(&row.sid, &sid));
            }
            Edit::RemoveSid { list, sid } => self.holders(&list)?.retain(|entry| !policy.is_same_sid(entry, &sid)),
            Edit::ReplaceSid { list, sid, to } => {
                check_name(&to)?;
                let entries: Vec<&mut Spanned<Sid>> = match &list {
                    GrantList::Matrix(owner) => self.existing_rows(owner)?.iter_mut().map(|row| &mut row.sid).collect(),
                    _ => self.holders(&list)?.iter_mut().collect(),
                };
                for entry in entries.into_iter().filter(|entry| policy.is_same_sid(entry, &sid)) {
                    // Only a change of type can be made where the entry stands.
                    *entry = Spanned::new(to.clone(), if entry.name == to.name { &entry.at } else { &None });
                }
            }
            Edit::SetInheritance { list, inheritance } => {
                let is_default =
                    matches!((&list, inheritance), (GrantList::Matrix(Resource::Agent(_)), Inheritance::Parent));
                let (own, entries) = self.own_matrix(&list)?;
                own.get_or_insert(Spanned::new(inheritance, &None)).value =
                    if is_default { Inheritance::Global } else { inheritance };
                entries.get_or_insert_default();
            }
            Edit::RemoveMatrix { list } => {
                let (inheritance, entries) = self.own_matrix(&list)?;
                (*inheritance, *entries) = (None, None);
            }
            Edit::RestrictTriggers { folder, on } => {
                let patterns = self.triggers(folder)?;
                *patterns = on.then(|| patterns.take().unwrap_or_default());
            }
            Edit::AddTrigger { folder, pattern } => {
                crate::pattern::TriggerPattern::new(&pattern)?;
                let patterns = &mut self.triggers(folder)?.get_or_insert_default().value;
                if !patterns.iter().any(|known| known.value == pattern) {
                    patterns.push(SpannedString::from(pattern.as_str()));
                }
            }
            Edit::RemoveTrigger { folder, pattern } => {
                self.triggers(folder)?.iter_mut().for_each(|all| all.value.retain(|known| known.value != pattern));
            }
            Edit::Configure { strategy, allow_anonymous_read, role_based_naming, instance_id } => {
                let document = &mut self.document;
                if let Some(strategy) = strategy {
                    document.strategy = Some(Spanned::new(strategy, document.strategy_at()));
                }
                document.allow_anonymous_read = allow_anonymous_read.or(document.allow_anonymous_read);
                document.role_based_naming = role_based_naming.unwrap_or(document.role_based_naming);
                if let Some(id) = instance_id {
                    document.instance_id = (!id.is_empty()).then(|| SpannedString::from(id.as_str()));
                }
            }
            Edit::Respell { location } => {
                let before = self.document.old_spellings.len();
                self.document.old_spellings.retain(|old| {
                    !old.at.as_ref().is_some_and(|at| {
                        (&at.file, at.line, at.column) == (&location.file, location.line, location.column)
                    })
                });
                if self.document.old_spellings.len() == before {
                    return Err(invalid("there is no outdated spelling here").at(&Some(location)));
                }
            }
        }
        Ok(())
    }

    fn edit_role(&mut self, edit: RoleEdit) -> Result<()> {
        let (policy, kind) = (self.policy, self.policy.model().kind);
        let is_for_templates = matches!(edit, RoleEdit::AddTemplate { .. } | RoleEdit::RemoveTemplate { .. });
        if !kind.has_roles() || (is_for_templates && kind != StrategyKind::Roles) {
            return Err(invalid("these edits are for `roleBased`, which is not the policy's strategy"));
        }
        match edit {
            RoleEdit::AddRole { kind, role, overwrite } => {
                check_not_empty("a role", &role.name)?;
                role.entries.iter().try_for_each(|sid| check_name(sid))?;
                RolePattern::new(role.pattern_text())?;
                if let Some(template) = role.template_name.as_ref().filter(|_| kind == RoleType::Items) {
                    self.template(template)?;
                }
                let roles = self.document.roles.of_mut(kind);
                let existing = roles.iter_mut().find(|other| other.name == role.name);
                check_permissions(policy, &role.permissions, existing.as_ref().map_or(&[], |old| &old.permissions))?;
                match existing {
                    None => roles.push(role),
                    Some(old) if overwrite => *old = role,
                    Some(_) => return Err(exists(kind.noun(), &role.name)),
                }
            }
            RoleEdit::RemoveRole { kind, name } => {
                self.role(kind, &name)?;
                self.document.roles.of_mut(kind).retain(|role| role.name.value != name);
            }
            RoleEdit::AssignRole { kind, name, sid } => {
                check_name(&sid)?;
                let entries = &mut self.role(kind, &name)?.entries;
                if !entries.iter().any(|entry| entry.value == sid) {
                    entries.push(Spanned::new(sid, &None));
                }
            }
            RoleEdit::UnassignRole { kind, name, sid } => {
                self.apply(Edit::RemoveSid { list: GrantList::Role(kind, name), sid })?
            }
            RoleEdit::DeleteSid { kind, sid } => {
                for role in self.document.roles.of_mut(kind) {
                    role.entries.retain(|entry| !policy.is_same_sid(entry, &sid));
                }
            }
            RoleEdit::AddTemplate { name, permissions, overwrite } => {
                check_not_empty("a template", &name)?;
                let existing = self.template(&name).ok();
                check_permissions(policy, &permissions, existing.as_ref().map_or(&[], |old| &old.permissions))?;
                let template = PermissionTemplate { name: name.as_str().into(), permissions };
                match existing {
                    None => self.document.permission_templates.push(template),
                    Some(old) if overwrite => *old = template,
                    Some(_) => return Err(exists("template", &name)),
                }
            }
            RoleEdit::RemoveTemplate { name } => {
                self.template(&name)?;
                let uses_it = |role: &&Role| role.template_name.as_deref() == Some(&name);
                if let Some(role) = self.document.roles.items.iter().find(uses_it) {
                    let (role, name) = (Quoted(&role.name), Quoted(&name));
                    return Err(invalid(format!("item role {role} uses the template {name}; change the role first")));
                }
                self.document.permission_templates.retain(|template| template.name.value != name);
            }
        }
        Ok(())
    }

    fn role(&mut self, kind: RoleType, name: &str) -> Result<&mut Role> {
        named(self.document.roles.of_mut(kind), |role| &role.name, name, Code::UnknownRole, kind.noun())
    }

    fn template(&mut self, name: &str) -> Result<&mut PermissionTemplate> {
        named(&mut self.document.permission_templates, |each| &each.name, name, Code::UnknownTemplate, "template")
    }

    fn change_role(&mut self, kind: RoleType, name: &str, mut role: Role) -> Result<()> {
        let new_name = role.name.value.clone();
        role.name.at.clone_from(&self.role(kind, name)?.name.at);
        if new_name != name && self.role(kind, &new_name).is_ok() {
            return Err(invalid(format!("the {} {} exists; choose another name", kind.noun(), Quoted(&new_name))));
        }
        self.role(kind, name)?.name.value = new_name;
        self.edit_role(RoleEdit::AddRole { kind, role, overwrite: true })
    }

    fn rename_template(&mut self, name: &str, to: &str) -> Result<()> {
        self.template(name)?;
        let Document { permission_templates: templates, roles, .. } = &mut self.document;
        if to.is_empty() || (to != name && templates.iter().any(|template| template.name.value == to)) {
            return Err(invalid(format!("a template cannot be renamed {}; choose a name that is free", Quoted(to))));
        }
        let uses = roles.items.iter_mut().flat_map(|role| &mut role.template_name);
        for each in templates.iter_mut().map(|template| &mut template.name).chain(uses) {
            if each.value == name {
                to.clone_into(&mut each.value);
            }
        }
        Ok(())
    }

    fn holders(&mut self, list: &GrantList) -> Result<&mut Vec<Spanned<Sid>>> {
        match list {
            GrantList::Role(kind, name) => Ok(&mut self.role(*kind, name)?.entries),
            _ => Err(invalid("a template has no users or groups")),
        }
    }

    /// Those of a role or a template.
    fn permissions(&mut self, list: &GrantList) -> Result<&mut Vec<SpannedString>> {
        match list {
            GrantList::Role(kind, name) => Ok(&mut self.role(*kind, name)?.permissions),
            GrantList::Template(name) => Ok(&mut self.template(name)?.permissions),
            GrantList::Matrix(_) => Err(needs_sid()),
        }
    }

    fn add_permissions(&mut self, list: &GrantList, sid: Option<Sid>, names: &[String]) -> Result<()> {
        let (policy, catalogue) = (self.policy, &self.policy.catalogue);
        for name in names {
            let permission = catalogue.resolve(name)?;
            // Only a folder's matrix keeps it, and nothing says that this item is a job.
            if let GrantList::Matrix(Resource::Item(item)) = list
                && policy.items.get(item).is_none()
                && !catalogue.in_scope(permission, Container::Job)
            {
                self.document.items.entry(item).kind = Some(ItemKind::Folder);
            }
        }
        let held = match (list, sid) {
            (GrantList::Matrix(owner), Some(sid)) => self.row(list, owner, sid)?,
            _ => self.permissions(list)?,
        };
        for name in names.iter().map(|name| policy.catalogue.display_name(name)) {
            if !held.iter().any(|written| policy.catalogue.display_name(written) == name) {
                held.push(SpannedString::from(name));
            }
        }
        Ok(())
    }

    /// The permissions in the row of `sid`, which is added if there is none.
    fn row(&mut self, list: &GrantList, owner: &Resource<String>, sid: Sid) -> Result<&mut Vec<SpannedString>> {
        check_name(&sid)?;
        let policy = self.policy;
        let rows = match owner {
            Resource::Root if self.document.strategy.as_ref().is_some_and(|known| known.has_global_matrix()) => {
                &mut self.document.entries
            }
            Resource::Root => return Err(invalid("the policy's strategy has no matrix")),
            _ => self.own_matrix(list)?.1.get_or_insert_default(),
        };
        // In Jenkins a variable may name someone else than it does here.
        let is_certain = |row: &MatrixEntry| {
            row.sid.at.as_ref().is_none_or(|at| at.via != Some(Indirection::Variable)) || row.sid.name.contains("${")
        };
        let position = rows.iter().position(|row| policy.is_same_sid(&row.sid, &sid) && is_certain(row));
        let position = position.unwrap_or_else(|| {
            rows.push(MatrixEntry { sid: Spanned::new(sid, &None), permissions: Vec::new() });
            rows.len() - 1
        });
        rows.get_mut(position).map(|row| &mut row.permissions).ok_or_else(needs_sid)
    }

    fn own_matrix(&mut self, list: &GrantList) -> Result<OwnMatrix<'_>> {
        if !self.document.strategy.as_ref().is_some_and(|strategy| strategy.has_own_matrices()) {
            return Err(invalid("the policy's strategy has no matrices on items or agents"));
        }
        match list {
            GrantList::Matrix(Resource::Item(item)) => {
                name::check_full_name(item)?;
                let item = self.document.items.entry(item);
                Ok((&mut item.inheritance, &mut item.entries))
            }
            GrantList::Matrix(Resource::Agent(agent)) => {
                let agent = self.document.agents.entry(agent);
                Ok((&mut agent.inheritance, &mut agent.entries))
            }
            _ => Err(invalid("this is for the matrix of an item or an agent")),
        }
    }

    fn existing_rows(&mut self, owner: &Resource<String>) -> Result<&mut Vec<MatrixEntry>> {
        let rows = match owner {
            Resource::Item(name) => self.document.items.get_mut(name).and_then(|item| item.entries.as_mut()),
            Resource::Agent(name) => self.document.agents.get_mut(name).and_then(|agent| agent.entries.as_mut()),
            Resource::Root | Resource::View(_) => Some(&mut self.document.entries),
        };
        rows.ok_or_else(|| invalid(format!("{} has no matrix with entries", owner.borrowed())))
    }

    fn triggers(&mut self, folder: Option<String>) -> Result<&mut Option<Spanned<Vec<SpannedString>>>> {
        let Some(folder) = folder else { return Ok(&mut self.document.trigger_restrictions) };
        name::check_full_name(&folder)?;
        Ok(&mut self.document.items.entry(&folder).trigger_restrictions)
    }
}

fn needs_sid() -> Error {
    invalid("an edit to the permissions in a matrix needs a `sid`")
}

fn exists(noun: &str, name: &str) -> Error {
    invalid(format!("the {noun} {} exists; set `overwrite` to replace it", Quoted(name)))
}

/// The role or template of this name, or an error with the nearest name.
fn named<'d, T>(all: &'d mut [T], name_of: fn(&T) -> &str, name: &str, code: Code, noun: &str) -> Result<&'d mut T> {
    let position = all.iter().position(|each| name_of(each) == name);
    let near = position.is_none().then(|| nearest(name, &mut all.iter().map(name_of))).flatten();
    let advice = near.map(|near| format!("; did you mean {}?", Quoted(near))).unwrap_or_default();
    let found = position.and_then(|position| all.get_mut(position));
    found.ok_or_else(|| Error::new(code, format!("there is no {noun} {}{advice}", Quoted(name))))
}

/// An unknown one that was there `before` may stay: it is probably a plugin's, and the edit is about something else.
fn check_permissions(policy: &Policy, names: &[SpannedString], before: &[SpannedString]) -> Result<()> {
    match names.iter().find(|name| policy.catalogue.find(name).is_none() && !before.contains(name)) {
        Some(name) => Err(Error::new(Code::UnknownPermission, policy.catalogue.unknown(name))),
        None => Ok(()),
    }
}

pub(super) fn check_name(sid: &Sid) -> Result<()> {
    name::check_length("a user or group", &sid.name)?;
    check_not_empty("a user or group", &sid.name)
}

fn check_not_empty(what: &str, name: &str) -> Result<()> {
    if name.is_empty() { Err(Error::new(Code::InvalidName, format!("the name of {what} is empty"))) } else { Ok(()) }
}
