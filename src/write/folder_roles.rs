//! The settings of folder-auth in JCasC.

use super::canonical;
use super::loadable::Loadable;
use super::yaml::{Map, Yaml, one};
use crate::document::{Role, RoleType, Roles};
use crate::text::NameMap;

pub(super) fn write(mut roles: Roles, loadable: &mut Loadable<'_>) -> Yaml {
    let mut settings = Map::default();
    for kind in RoleType::ALL {
        // Of roles with the same name, permissions and sids Jenkins keeps one, so that one has to name all the places.
        let mut distinct = NameMap::<Role>::default();
        for mut role in std::mem::take(roles.of_mut(kind)) {
            loadable.keep(&mut role.permissions, None);
            role.entries.retain(|sid| !sid.name.is_empty());
            let places = role.applies_to.take().unwrap_or_default();
            let merged = distinct.get_or_insert_with(&fields(&role, None).render(), || role);
            let all = merged.applies_to.get_or_insert_default();
            all.extend(places);
            canonical::names(all);
        }
        let (list, places) = kind.folder_auth_keys();
        settings = settings.with(list, Yaml::list(distinct.values(), |role| fields(role, places)));
    }
    settings.done()
}

fn fields(role: &Role, places_key: Option<&str>) -> Yaml {
    let places = Yaml::of(role.applies_to.as_deref().unwrap_or_default());
    let named = Map::default().with("name", Yaml::text(&role.name));
    match places_key {
        Some(key) => named.with(key, places),
        None => named,
    }
    .with("permissions", Yaml::list(&role.permissions, |id| one("id", Yaml::text(id))))
    .with("sids", Yaml::list(&role.entries, |sid| Yaml::text(&sid.name)))
    .done()
}
