//! An explanation's hints as edits.

use serde::{Serialize, Serializer};

use super::Edit;
use crate::document::{Role, RoleEdit, Spanned, SpannedString};
use crate::engine::{Amendment, GrantList, Remedy, Resource};

impl Remedy {
    /// The edits that carry the hint out. There are none if some of it has to be done elsewhere, as logging in has.
    pub fn edits(&self) -> Vec<Edit> {
        let each = self.steps.iter().map(|step| edits_for(step.amendment.clone()?));
        each.collect::<Option<Vec<_>>>().into_iter().flatten().flatten().collect()
    }
}

/// One list of edits for each hint.
pub fn serialize_hints<S: Serializer>(remedies: &[Remedy], serializer: S) -> Result<S::Ok, S::Error> {
    remedies.iter().map(Remedy::edits).collect::<Vec<_>>().serialize(serializer)
}

fn edits_for(amendment: Amendment) -> Option<Vec<Edit>> {
    let text = |text: &String| SpannedString::from(text.as_str());
    let edit = match amendment {
        Amendment::Grant { owner, sid, permissions } => {
            Edit::AddPermissions { list: GrantList::Matrix(owner), sid: Some(sid), permissions }
        }
        Amendment::AddRole { kind, name, pattern, permissions, sid } => {
            let role = Role {
                name: text(&name),
                pattern: pattern.as_ref().map(text),
                permissions: permissions.iter().map(text).collect(),
                entries: vec![Spanned::new(sid, &None)],
                ..Role::default()
            };
            Edit::Role(RoleEdit::AddRole { kind, role, overwrite: false })
        }
        Amendment::AssignRole { kind, name, sid } => Edit::Role(RoleEdit::AssignRole { kind, name, sid }),
        Amendment::AddPermission { list, sid, permission } => {
            Edit::AddPermissions { list, sid, permissions: vec![permission] }
        }
        Amendment::SetPattern { kind, name, pattern, .. } => Edit::SetPattern { kind, name, pattern },
        Amendment::ReplaceSid { list, from, to, .. } => Edit::ReplaceSid { list, sid: from, to },
        Amendment::ReplacePermission { list, sid, from, to, .. } => {
            let add = Edit::AddPermissions { list: list.clone(), sid: sid.clone(), permissions: vec![to] };
            return Some(vec![add, Edit::RemovePermissions { list, sid, permissions: vec![from] }]);
        }
        Amendment::AllowAnonymousRead => Edit::Configure {
            strategy: None,
            allow_anonymous_read: Some(true),
            role_based_naming: None,
            instance_id: None,
        },
        Amendment::AddTriggerPattern { owner, pattern, .. } => {
            Edit::AddTrigger { folder: if let Resource::Item(folder) = owner { Some(folder) } else { None }, pattern }
        }
        // A system property or a plugin switches it on, and to only say so here would give a wrong answer.
        Amendment::EnablePermission { .. } => return None,
        Amendment::AddFolderRole { .. } => return None,
    };
    Some(vec![edit])
}
