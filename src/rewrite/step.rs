//! One thing to do to the text, in terms that every format has. Each goes with the place that it is done at.

use crate::diagnostic::{Code, Error};
use crate::document::{Inheritance, PermissionTemplate, Role, RoleType, Sid, SidKind, Strategy};
use crate::engine::Resource;
use crate::write::yaml::Yaml;

/// Who gets which permissions, by display name.
pub type Row<'a> = (&'a Sid, Vec<&'a str>);

#[derive(Clone)]
pub enum Step<'a> {
    /// At any setting. It changes nothing, and finds the lines around it that a patch may show.
    Show,
    /// At what is removed, or at its name.
    Remove(Part),
    /// At the name of a role of this type, or at the strategy.
    AddRoles(RoleType, Vec<&'a Role>),
    /// At the name of a template, or at the strategy.
    AddTemplates(Vec<&'a PermissionTemplate>),
    /// At the name of a role or a template: one of its texts, by its key.
    SetText(&'static str, Option<&'a str>),
    /// At the name of a role or a template.
    AddPermissions(Vec<&'a str>),
    /// At the name of a role.
    AddHolders(Vec<&'a Sid>),
    /// At a role's entry.
    RetypeHolder(SidKind),
    /// At the sid of a row, or at one of its permissions.
    RetypeRow(SidKind),
    /// At the sid of a row.
    ExtendRow(Row<'a>),
    /// At the strategy, or at the owner's declaration.
    Matrix(MatrixChange<'a>),
    /// At the strategy: the old one, and the new.
    SetStrategy(Strategy, Strategy),
    /// At the strategy.
    SetAnonymousRead(bool),
    /// At the strategy.
    SetNaming(bool),
    /// Anywhere in a file that has a policy document, or can take one: what is under these keys.
    SetInDocument(Vec<&'a str>, Option<Yaml>),
    /// Likewise: more members for the list under these keys.
    AddInDocument(Vec<&'a str>, Vec<Yaml>),
    /// At a word: its new spelling. `None` is a role's `assignments`, which become `entries`.
    Respell(Option<&'a str>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// A role or a template.
    Definition,
    /// A role's entry.
    Holder,
    /// A permission or a trigger pattern.
    Member,
    /// The row of a matrix that a sid or a permission is in.
    Row,
}

#[derive(Clone)]
pub struct MatrixChange<'a> {
    pub owner: Resource<&'a str>,
    pub is_folder: bool,
    /// Whether it is Entra ID's kind of matrix.
    pub is_azure: bool,
    pub new_rows: Vec<Row<'a>>,
    /// Set where it changes.
    pub inheritance: Option<Inheritance>,
    pub is_removed: bool,
}

/// The text cannot take the edit. `why` completes "this cannot be edited, since …".
pub fn cannot(why: &str) -> Error {
    Error::new(Code::CannotRewrite, format!("this cannot be edited, since {why}"))
}

pub fn unexpected() -> Error {
    cannot("it is not written in a form that can be changed safely; change it by hand")
}

/// The type of a grant that is written as one string, or of a `sid` element.
pub fn type_word(kind: SidKind) -> String {
    kind.key().to_ascii_uppercase()
}

/// `GROUP:Job/Build:devs`. An untyped grant has no prefix, as in every version of the plugin.
pub fn grant_string(sid: &Sid, permission: &str) -> String {
    format!("{}{permission}:{}", type_prefix(sid.kind), sid.name)
}

pub fn type_prefix(kind: SidKind) -> String {
    if kind == SidKind::Either { String::new() } else { type_word(kind) + ":" }
}

/// The length of the type that a grant's string starts with.
pub fn prefix_length(grant: &str) -> usize {
    ["USER:", "GROUP:", "EITHER:"].iter().find(|prefix| grant.starts_with(**prefix)).map_or(0, |prefix| prefix.len())
}
