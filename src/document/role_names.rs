//! Names for new roles.

use crate::document::{Document, Edit, RoleEdit, RoleType};
/// A part of a role's name.
pub fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join("-")).filter(|slug| !slug.is_empty()).unwrap_or_else(|| "role".into())
}

/// `wanted`, with a number after it if it is taken.
pub fn free_name(wanted: &str, is_taken: &dyn Fn(&str) -> bool) -> String {
    let (mut name, mut number) = (wanted.to_owned(), 1u32);
    while is_taken(&name) {
        number += 1;
        name = format!("{wanted}-{number}");
    }
    name
}

impl Document {
    /// A name that no role of this type has, and that none of `edits` gives to a new one.
    pub(crate) fn free_role_name(&self, kind: RoleType, wanted: &str, edits: &[Edit]) -> String {
        free_name(wanted, &|name| {
            let is_added =
                |edit: &Edit| matches!(edit, Edit::Role(RoleEdit::AddRole { role, .. }) if role.name.value == name);
            self.roles.of(kind).iter().any(|role| role.name.value == name) || edits.iter().any(is_added)
        })
    }
}
