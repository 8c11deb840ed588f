//! The Matrix Authorization plugin's settings in JCasC.

use crate::diagnostic::Result;
use crate::document::{Affects, Inheritance, SidKind, Spanned};
use crate::permission::Container;
use crate::read::jcasc::attributes::Key::{AnyCase, Exact};
use crate::read::jcasc::attributes::{Unsure, missing};
use crate::read::loader::{Loader, Matrix, inheritance_named, invalid};
use crate::syntax::{Node, Value};
use crate::text::Quoted;

pub fn global(loader: &mut Loader<'_>, node: &Node) -> Result<Matrix> {
    let keys = ["entries", "permissions", "grantedPermissions"].map(AnyCase);
    let [entries, permissions, granted] = loader.attributes(node, "a matrix", keys)?;
    let mut matrix = Matrix::default();
    add_entries(loader, &mut matrix, entries)?;
    add_strings(loader, &mut matrix, permissions)?;
    add_strings(loader, &mut matrix, granted)?;
    Ok(matrix)
}

/// The matrix among an item's or an agent's properties.
pub fn among(loader: &mut Loader<'_>, properties: Option<&Node>, container: Container) -> Result<Option<Matrix>> {
    let mut found = None;
    for property in loader.list(properties)? {
        let bare = [property.clone(), property.with(Value::Null)];
        let pairs = if property.is_map() { property.entries().pairs } else { smallvec::smallvec![&bare] };
        for [key, node] in pairs {
            let symbol = key.text().to_ascii_lowercase();
            let name = symbol.strip_prefix("azuread").unwrap_or(&symbol);
            if !name.starts_with("authorizationmatrix") {
                loader.check_is_not_near(key, &["authorizationMatrix"], "a list of properties")?;
            } else if loader.takes_matrix(name != symbol, &key.at()) {
                if found.is_some() {
                    return Err(invalid("there is a second matrix among these properties; merge the two", &key.at()));
                }
                found = Some(own(loader, node, container)?);
            }
        }
    }
    Ok(found)
}

fn own(loader: &mut Loader<'_>, node: &Node, container: Container) -> Result<Matrix> {
    let keys = ["entries", "permissions", "inheritanceStrategy"].map(AnyCase);
    let [entries, permissions, inheritance] = loader.attributes(node, "a matrix", keys)?;
    let mut matrix = Matrix::default();
    add_entries(loader, &mut matrix, entries)?;
    matrix.rows.iter_mut().for_each(|row| loader.bring_into_scope(&mut row.permissions, container));
    add_strings(loader, &mut matrix, permissions)?;
    let affects = if container == Container::Agent { Affects::Agents } else { Affects::Items };
    let unsure = Unsure::of(affects, "this matrix inherits nothing").around(Some(node));
    matrix.inheritance =
        match inheritance.map(|node| loader.setting_choice(node, "the inheritance strategy", unsure)).transpose()? {
            None => None,
            Some(choice) => Some(match choice.name {
                Ok(name) => {
                    let fix = "use `inheriting`, `inheritingGlobal` or `nonInheriting`";
                    let unknown =
                        || invalid(format!("unknown inheritance strategy {}; {fix}", Quoted(&name)), &name.at);
                    Spanned::new(inheritance_named(&name).ok_or_else(unknown)?, &name.at)
                }
                Err(variable) => Spanned::new(Inheritance::None, &variable.at),
            }),
        };
    Ok(matrix)
}

/// The one kind of sid that an entry gives, of a user, a group and either.
pub fn only_sid<'n>(entry: &Node, given: [Option<&'n Node>; 3], either: &str) -> Result<(SidKind, &'n Node)> {
    let mut given = SidKind::ALL.into_iter().zip(given).filter_map(|(kind, node)| Some((kind, node?)));
    match (given.next(), given.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(invalid(format!("an entry needs exactly one of `user`, `group` and `{either}`"), &entry.at())),
    }
}

fn add_entries(loader: &mut Loader<'_>, matrix: &mut Matrix, entries: Option<&Node>) -> Result<()> {
    for entry in loader.list(entries)? {
        let given = loader.attributes(entry, "a matrix entry", ["user", "group", "userOrGroup"].map(AnyCase))?;
        let (kind, row) = only_sid(entry, given, "userOrGroup")?;
        add_row(loader, matrix, kind, row)?;
    }
    Ok(())
}

fn add_row(loader: &mut Loader<'_>, matrix: &mut Matrix, kind: SidKind, row: &Node) -> Result<()> {
    let [name, permissions] =
        loader.attributes(row, "a `name` with `permissions`", ["name", "permissions"].map(Exact))?;
    let name = loader.grant_name(name.ok_or_else(|| missing("a matrix entry", "name", &row.at()))?)?;
    if permissions.is_none() {
        loader
            .warnings
            .jenkins_rejects("a matrix entry without `permissions`; add them or remove the entry", &row.at());
    }
    let written = loader.grant_names(permissions)?;
    let permissions = written.iter().map(|name| loader.required_permission(name, &name.at)).collect();
    if let Some(name) = name {
        matrix.add(kind, &name, &name.at, permissions);
    }
    Ok(())
}

fn add_strings(loader: &mut Loader<'_>, matrix: &mut Matrix, grants: Option<&Node>) -> Result<()> {
    for grant in loader.list(grants)? {
        if grant.get("name").is_some() {
            let problem = "grants written as `name` and `permissions`; move them to `entries`, under `user` or `group`";
            loader.warnings.jenkins_rejects(problem, &grant.at());
            add_row(loader, matrix, SidKind::Either, grant)?;
        } else if grant.is_map() {
            return Err(invalid("a grant is one string; quote it, and put no space after its colons", &grant.at()));
        } else if let Some(grant) = loader.grant_name(grant)? {
            loader.add_grant(matrix, &grant);
        }
    }
    Ok(())
}
