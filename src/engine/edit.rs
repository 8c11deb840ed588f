//! Edits to roles and templates. Where the plugin's REST API would quietly do nothing useful, these fail.

use super::Policy;
use super::model::StrategyKind;
use crate::diagnostic::{Code, Error, Result};
use crate::document::{Document, PermissionTemplate, Role, RoleEdit, RoleType, Spanned, SpannedString};
use crate::pattern::RolePattern;
use crate::text::{Quoted, nearest};

impl Policy {
    /// Makes one edit to `document`, which is a copy of this policy's.
    pub(crate) fn edit_roles(&self, document: &mut Document, edit: RoleEdit) -> Result<()> {
        Editor { policy: self, document }.apply(edit)
    }
}

pub fn role_named<'d>(document: &'d mut Document, kind: RoleType, name: &str) -> Result<&'d mut Role> {
    let roles = document.roles.of_mut(kind);
    let names = || roles.iter().map(|role| role.name.as_str());
    let position = names().position(|known| known == name);
    let missing = unknown(Code::UnknownRole, kind.noun(), name, &mut names().filter(|_| position.is_none()));
    position.and_then(|position| roles.get_mut(position)).ok_or(missing)
}

struct Editor<'a> {
    policy: &'a Policy,
    document: &'a mut Document,
}

impl Editor<'_> {
    fn apply(&mut self, edit: RoleEdit) -> Result<()> {
        let policy = self.policy;
        if policy.model().kind != StrategyKind::Roles {
            return Err(Error::new(
                Code::InvalidEdit,
                "these edits are for `roleBased`, which is not the policy's strategy",
            ));
        }
        match edit {
            RoleEdit::AddRole { kind, role, overwrite } => {
                self.check_role(kind, &role)?;
                let roles = self.document.roles.of_mut(kind);
                let existing = roles.iter().position(|other| other.name == role.name);
                check_free(existing, overwrite, kind.noun(), &role.name)?;
                put(roles, existing, role);
            }
            RoleEdit::RemoveRole { kind, name } => {
                self.role(kind, &name)?;
                self.document.roles.of_mut(kind).retain(|role| role.name.value != name);
            }
            RoleEdit::AssignRole { kind, name, sid } => {
                check_not_empty("a user or group", &sid.name)?;
                let entries = &mut self.role(kind, &name)?.entries;
                if !entries.iter().any(|entry| entry.value == sid) {
                    entries.push(Spanned::new(sid, &None));
                }
            }
            RoleEdit::UnassignRole { kind, name, sid } => {
                self.role(kind, &name)?.entries.retain(|entry| !policy.is_same_sid(entry, &sid))
            }
            RoleEdit::DeleteSid { kind, sid } => {
                for role in self.document.roles.of_mut(kind) {
                    role.entries.retain(|entry| !policy.is_same_sid(entry, &sid));
                }
            }
            RoleEdit::AddTemplate { name, permissions, overwrite } => {
                let template = PermissionTemplate { name: SpannedString::from(name.as_str()), permissions };
                check_not_empty("a template", &template.name)?;
                let existing = self.template(&template.name).ok();
                let replaced = existing.and_then(|position| self.document.permission_templates.get(position));
                self.check_permissions(&template.permissions, replaced.map_or(&[], |replaced| &replaced.permissions))?;
                check_free(existing, overwrite, "template", &template.name)?;
                put(&mut self.document.permission_templates, existing, template);
            }
            RoleEdit::RemoveTemplate { name } => {
                let position = self.template(&name)?;
                if let Some(role) =
                    self.document.roles.items.iter().find(|role| role.template_name.as_deref() == Some(&name))
                {
                    let message = format!(
                        "item role {} uses the template {}; change the role first",
                        Quoted(&role.name),
                        Quoted(&name)
                    );
                    return Err(Error::new(Code::InvalidEdit, message));
                }
                self.document.permission_templates.remove(position);
            }
        }
        Ok(())
    }

    fn role(&mut self, kind: RoleType, name: &str) -> Result<&mut Role> {
        role_named(self.document, kind, name)
    }

    fn template(&self, name: &str) -> Result<usize> {
        let names = || self.document.permission_templates.iter().map(|template| template.name.as_str());
        names()
            .position(|known| known == name)
            .ok_or_else(|| unknown(Code::UnknownTemplate, "template", name, &mut names()))
    }

    fn check_role(&self, kind: RoleType, role: &Role) -> Result<()> {
        check_not_empty("a role", &role.name)?;
        role.entries.iter().try_for_each(|sid| check_not_empty("a user or group", &sid.name))?;
        RolePattern::new(role.pattern_text())?;
        if let Some(template) = role.template_name.as_ref().filter(|_| kind == RoleType::Items) {
            self.template(template)?;
        }
        let replaced = self.document.roles.of(kind).iter().find(|other| other.name == role.name);
        self.check_permissions(&role.permissions, replaced.map_or(&[], |replaced| &replaced.permissions))
    }

    /// One that was there `before` may stay: it is probably a plugin's, and the edit is about something else.
    fn check_permissions(&self, names: &[SpannedString], before: &[SpannedString]) -> Result<()> {
        let catalogue = &self.policy.catalogue;
        match names.iter().find(|name| catalogue.find(name).is_none() && !before.contains(name)) {
            Some(name) => Err(Error::new(Code::UnknownPermission, catalogue.unknown(name))),
            None => Ok(()),
        }
    }
}

fn put<T>(list: &mut Vec<T>, position: Option<usize>, value: T) {
    match position.and_then(|position| list.get_mut(position)) {
        Some(slot) => *slot = value,
        None => list.push(value),
    }
}

fn check_free(existing: Option<usize>, overwrite: bool, noun: &str, name: &str) -> Result<()> {
    match existing.is_none() || overwrite {
        true => Ok(()),
        false => Err(Error::new(
            Code::InvalidEdit,
            format!("the {noun} {} exists; set `overwrite` to replace it", Quoted(name)),
        )),
    }
}

fn check_not_empty(what: &str, name: &str) -> Result<()> {
    if name.is_empty() { Err(Error::new(Code::InvalidName, format!("the name of {what} is empty"))) } else { Ok(()) }
}

fn unknown(code: Code, noun: &str, name: &str, known: &mut dyn Iterator<Item = &str>) -> Error {
    let advice = nearest(name, known).map(|near| format!("; did you mean {}?", Quoted(near))).unwrap_or_default();
    Error::new(code, format!("there is no {noun} {}{advice}", Quoted(name)))
}
