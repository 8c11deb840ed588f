//! What a policy knows of: its items and its permissions.

use serde::Serialize;
use tsify::Tsify;

use crate::diagnostic::Result;
use crate::document::ItemKind;
use crate::engine::Policy;
use crate::pattern::{Match, RolePattern};
use crate::permission::Scope;
use crate::text::sort_by;

/// A declared item, or a folder above one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
pub struct KnownItem {
    /// The full name.
    pub name: String,
    /// As declared, or as follows from what is inside it.
    pub kind: ItemKind,
}

/// A permission of the catalogue.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct KnownPermission {
    /// The Java id.
    pub id: String,
    /// `Group/Name`. Absent for the generic permissions, which Jenkins never shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub name: Option<String>,
    /// The names, or failing that the ids, of the other permissions whose grant gives this one, nearest first.
    pub implied_by: Vec<String>,
    /// A disabled permission ignores its own grant and is still implied.
    pub enabled: bool,
    /// One of the three that amount to Administer, and that roles drop.
    pub obsolete: bool,
    /// What it is about.
    pub scopes: Vec<Scope>,
    /// `core`, a plugin's short name, or `policy`.
    pub provider: String,
}

impl Policy {
    /// Every declared item and every folder above one, each folder just before its contents.
    pub fn known_items(&self) -> Vec<KnownItem> {
        let kind = |name| {
            if self.items.get(name).is_some_and(|node| node.is_folder) { ItemKind::Folder } else { ItemKind::Job }
        };
        in_tree_order(self.items.names().names().collect())
            .into_iter()
            .map(|name| KnownItem { name: name.into(), kind: kind(name) })
            .collect()
    }

    /// The known items that a role pattern matches, in the order of [`known_items`](Self::known_items).
    pub fn matching_items(&self, pattern: &str) -> Result<Vec<String>> {
        let pattern = RolePattern::new(pattern)?;
        let matching = self.items.names().names().filter(|name| pattern.matches(name) == Match::Yes);
        Ok(in_tree_order(matching.collect()).into_iter().map(str::to_owned).collect())
    }

    /// The catalogue, built-in permissions first.
    pub fn known_permissions(&self) -> Vec<KnownPermission> {
        let catalogue = &self.catalogue;
        let describe = |(permission, info): (_, &crate::permission::PermissionInfo)| KnownPermission {
            id: info.id.to_string(),
            name: Some(info.name.to_string()).filter(|name| !name.is_empty()),
            implied_by: catalogue
                .chain(permission)
                .skip(1)
                .filter(|&above| catalogue.is_enabled(above))
                .map(|above| catalogue.name(above).to_owned())
                .collect(),
            enabled: info.enabled,
            obsolete: info.dangerous,
            scopes: info.scopes.clone(),
            provider: info.provider.into(),
        };
        catalogue.iter().map(describe).collect()
    }
}

fn in_tree_order(mut names: Vec<&str>) -> Vec<&str> {
    let slash_first = |byte: u8| if byte == b'/' { 0 } else { u16::from(byte) + 1 };
    sort_by(&mut names, |a, b| a.bytes().map(slash_first).cmp(b.bytes().map(slash_first)));
    names
}
