//! The settings of folder-auth in XML.

use crate::diagnostic::{Code, Error, Result};
use crate::document::{RoleType, SpannedString};
use crate::read::home::text;
use crate::read::loader::folder_roles::FolderRole;
use crate::read::loader::{Loader, invalid};
use crate::read::parse::xml::Element;
use crate::text::Quoted;

pub fn read(loader: &mut Loader<'_>, strategy: &Element<'_>) -> Result<()> {
    for kind in RoleType::ALL {
        let (list, places) = kind.folder_auth_keys();
        let mut roles = Vec::new();
        for role in members(strategy, &[strategy], list)? {
            let above = [strategy, strategy.child(list).unwrap_or(strategy), role];
            let mut permissions = Vec::new();
            let holder = follow(&above, role.child("permissionWrappers"))?;
            for wrapper in holder.last().map_or(&[][..], |set| &set.children) {
                let path = follow(&holder, Some(wrapper))?;
                permissions.push(required_text(path.last().unwrap_or(&wrapper), "id")?);
            }
            let mut names = |key: &str| -> Result<Vec<SpannedString>> {
                let strings = members(role, &above, key)?;
                if let Some(other) = strings.iter().find(|member| member.name != "string") {
                    return Err(invalid(format!("`{key}` can hold only `string` elements"), &other.at()));
                }
                let names: Vec<SpannedString> = strings.iter().map(text).collect();
                names.iter().for_each(|name| loader.check_for_placeholder(name, &name.at));
                Ok(names)
            };
            let (sids, places) = (names("sids")?, places.map(names).transpose()?.unwrap_or_default());
            roles.push(FolderRole { name: required_text(role, "name")?, permissions, sids, places });
        }
        loader.add_folder_roles(kind, roles);
    }
    Ok(())
}

fn required_text(element: &Element<'_>, key: &str) -> Result<SpannedString> {
    let missing = || invalid(format!("the element {} needs `{key}`", Quoted(element.name)), &element.at());
    element.child(key).map(text).ok_or_else(missing)
}

/// The members of the set `key` of `owner`, to which `path` leads.
fn members<'e, 'a>(owner: &'e Element<'a>, path: &[&'e Element<'a>], key: &str) -> Result<&'e [Element<'a>]> {
    let path = follow(path, owner.child(key))?;
    Ok(path.last().map_or(&[], |set| &set.children))
}

/// The path to `child` of the last element of `path`, or to what it refers to; empty if there is no child.
///
/// XStream writes an object once, and then as `reference="../../a/b[2]"`. Roles often share their permissions.
fn follow<'e, 'a>(path: &[&'e Element<'a>], child: Option<&'e Element<'a>>) -> Result<Vec<&'e Element<'a>>> {
    let Some(child) = child else { return Ok(Vec::new()) };
    let mut path = [path, &[child]].concat();
    let Some(reference) = child.attribute("reference")? else { return Ok(path) };
    let lost = || Error::new(Code::InvalidConfiguration, "this `reference` leads to nothing in the strategy");
    for step in reference.split('/') {
        let (name, number) = step.strip_suffix(']').and_then(|step| step.split_once('[')).unwrap_or((step, "1"));
        let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let here = *path.last().ok_or_else(|| lost().at(&reference.at))?;
        match index.and_then(|index| here.children.iter().filter(|each| each.name == name).nth(index)) {
            Some(next) => path.push(next),
            None if step == ".." && path.len() > 1 => _ = path.pop(),
            None => return Err(lost().at(&reference.at)),
        }
    }
    Ok(path)
}
