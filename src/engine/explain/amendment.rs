//! A deprecated form of a hint's edits, kept for programs that were written against it.
#![allow(deprecated)]

use crate::diagnostic::{Span, SpannedString};
use crate::document::{Edit, GrantList, Resource, RoleEdit, RoleType, Sid};

#[derive(Clone, Debug, PartialEq)]
#[deprecated = "use `Edit`"]
#[expect(missing_docs, reason = "`Edit` describes them")]
pub enum Amendment {
    Grant { owner: Resource<String>, sid: Sid, permissions: Vec<String> },
    AddRole { kind: RoleType, name: String, pattern: Option<String>, permissions: Vec<String>, sid: Sid },
    AddFolderRole { kind: RoleType, name: String, applies_to: Vec<String>, permissions: Vec<String>, sid: Sid },
    AssignRole { kind: RoleType, name: String, sid: Sid },
    AddPermission { list: GrantList, sid: Option<Sid>, permission: String },
    SetPattern { kind: RoleType, name: String, pattern: String, at: Option<Span> },
    ReplaceSid { list: GrantList, from: Sid, to: Sid, at: Option<Span> },
    ReplacePermission { list: GrantList, sid: Option<Sid>, from: String, to: String, at: Option<Span> },
    EnablePermission { permission: String },
    AllowAnonymousRead,
    AddTriggerPattern { owner: Resource<String>, pattern: String, list_at: Option<Span> },
}

impl Amendment {
    pub(super) fn of(edits: &[Edit], at: &Option<Span>) -> Option<Self> {
        let values = |texts: &[SpannedString]| texts.iter().map(|text| text.value.clone()).collect();
        let at = at.clone();
        Some(match (edits.first()?.clone(), edits.get(1)) {
            (
                Edit::AddPermissions { list, sid, permissions: to },
                Some(Edit::RemovePermissions { permissions, .. }),
            ) => Self::ReplacePermission { list, sid, from: permissions.concat(), to: to.concat(), at },
            (Edit::AddPermissions { list: GrantList::Matrix(owner), sid, permissions }, _) => {
                Self::Grant { owner, sid: sid?, permissions }
            }
            (Edit::AddPermissions { list, sid, permissions }, _) => match <[String; 1]>::try_from(permissions) {
                Ok([permission]) => Self::AddPermission { list, sid, permission },
                Err(_) => return None,
            },
            (Edit::Role(RoleEdit::AddRole { kind, role, .. }), _) => {
                let (name, permissions, sid) =
                    (role.name.value, values(&role.permissions), role.entries.first()?.value.clone());
                match role.applies_to {
                    Some(places) => Self::AddFolderRole { kind, name, applies_to: values(&places), permissions, sid },
                    None => {
                        Self::AddRole { kind, name, pattern: role.pattern.map(|text| text.value), permissions, sid }
                    }
                }
            }
            (Edit::Role(RoleEdit::AssignRole { kind, name, sid }), _) => Self::AssignRole { kind, name, sid },
            (Edit::SetPattern { kind, name, pattern }, _) => Self::SetPattern { kind, name, pattern, at },
            (Edit::ReplaceSid { list, sid, to }, _) => Self::ReplaceSid { list, from: sid, to, at },
            (Edit::AddTrigger { folder, pattern }, _) => {
                Self::AddTriggerPattern { owner: folder.map_or(Resource::Root, Resource::Item), pattern, list_at: at }
            }
            (Edit::Configure { .. }, _) => Self::AllowAnonymousRead,
            _ => return None,
        })
    }
}
