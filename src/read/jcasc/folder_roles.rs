//! The settings of folder-auth in JCasC.

use crate::diagnostic::Result;
use crate::document::RoleType;
use crate::read::jcasc::attributes::Key::Exact;
use crate::read::jcasc::attributes::missing;
use crate::read::jcasc::roles::own_name;
use crate::read::loader::Loader;
use crate::read::loader::folder_roles::FolderRole;
use crate::syntax::Node;

pub fn read(loader: &mut Loader<'_>, node: &Node) -> Result<()> {
    let keys = RoleType::ALL.map(|kind| Exact(kind.folder_auth_keys().0));
    for (kind, list) in RoleType::ALL.into_iter().zip(loader.attributes(node, "the strategy's settings", keys)?) {
        let roles = loader.list(list)?.iter().map(|node| role(loader, kind, node)).collect::<Result<_>>()?;
        loader.add_folder_roles(kind, roles);
    }
    Ok(())
}

fn role(loader: &mut Loader<'_>, kind: RoleType, node: &Node) -> Result<FolderRole> {
    let [name, wrappers, sids, places] = match kind.folder_auth_keys().1 {
        Some(places) => loader.attributes(node, "a role", ["name", "permissions", "sids", places].map(Exact))?,
        None => {
            let [name, wrappers, sids] =
                loader.attributes(node, "a global role", ["name", "permissions", "sids"].map(Exact))?;
            [name, wrappers, sids, None]
        }
    };
    let mut permissions = Vec::new();
    for wrapper in loader.list(wrappers)? {
        let id = match wrapper.is_map() {
            true => {
                let [id] = loader.attributes(wrapper, "a permission", [Exact("id")])?;
                id.ok_or_else(|| missing("a permission", "id", &wrapper.at()))?
            }
            false => {
                loader.warnings.jenkins_rejects("a bare permission; put `id: ` before it", &wrapper.at());
                wrapper
            }
        };
        permissions.extend(loader.grant_name(id)?);
    }
    Ok(FolderRole {
        name: own_name(loader, name.ok_or_else(|| missing("a role", "name", &node.at()))?)?,
        permissions,
        sids: loader.grant_names(sids)?,
        places: loader.grant_names(places)?,
    })
}
