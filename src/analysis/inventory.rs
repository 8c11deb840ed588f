//! What a policy knows of: its items and its permissions.

use serde::Serialize;

use crate::diagnostic::Result;
use crate::document::ItemKind;
use crate::engine::Policy;
use crate::pattern::{Match, RolePattern};
use crate::permission::Scope;
use crate::text::sort_by;

/// A declared item, or a folder above one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct KnownItem {
    /// The full name.
    pub name: String,
    /// As declared, or as follows from what is inside it.
    pub kind: ItemKind,
}

/// A permission of the catalogue.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct KnownPermission {
    /// The Java id.
    pub id: String,
    /// `Group/Name`. Absent for the generic permissions, which Jenkins never shows.
    #[serde(skip_serializing_if = "Option::is_none")]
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
        self.items_in_tree_order().map(|name| KnownItem { name: name.into(), kind: kind(name) }).collect()
    }

    /// The known items that a role pattern matches, in the order of [`known_items`](Self::known_items).
    pub fn matching_items(&self, pattern: &str) -> Result<Vec<&str>> {
        let pattern = RolePattern::new(pattern)?;
        Ok(self.items_in_tree_order().filter(|name| pattern.matches(name) == Match::Yes).collect())
    }

    /// The declared agents that a role pattern matches. The built-in node is among them, as the empty name.
    pub fn matching_agents(&self, pattern: &str) -> Result<Vec<String>> {
        let pattern = RolePattern::new(pattern)?;
        let names = [""].into_iter().chain(self.document().agents.names().names().filter(|name| !name.is_empty()));
        Ok(names.filter(|name| pattern.matches(name) == Match::Yes).map(str::to_owned).collect())
    }

    fn items_in_tree_order(&self) -> impl Iterator<Item = &str> {
        let names = self.items.names();
        let order = self.tree_order.get_or_init(|| {
            let key =
                |position| names.name(position).bytes().map(|byte| if byte == b'/' { 0 } else { u16::from(byte) + 1 });
            let mut order: Vec<u32> = (0..names.len() as u32).collect();
            sort_by(&mut order, |&a, &b| key(a).cmp(key(b)));
            order
        });
        order.iter().map(|&position| names.name(position))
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
