//! One numbering for the permissions of two catalogues. Built-in permissions keep their numbers.

use crate::permission::{Catalogue, Permission, PermissionSet};

/// One catalogue in the shared numbering.
pub struct Numbering<'a> {
    catalogue: &'a Catalogue,
    /// By shared number: the name that asks for it, and what that name means here.
    meanings: Vec<(&'a str, Option<Permission>)>,
    is_unchanged: bool,
}

impl<'a> Numbering<'a> {
    /// Two permissions are the same if one name or id asks for both.
    pub fn of_both(old: &'a Catalogue, new: &'a Catalogue) -> [Self; 2] {
        let mut names: Vec<&str> = Vec::new();
        let mut extra_names = Vec::new();
        let mut shared = PermissionSet::default();
        for (permission, info) in old.iter() {
            let name = old.name(permission);
            let (by_name, by_id) = (new.find(name), new.find(&info.id));
            let differ = by_id.is_some() && by_id != by_name;
            names.push(if differ { &info.id } else { name });
            extra_names.extend(by_name.filter(|_| differ).map(|_| name));
            by_name.into_iter().chain(by_id).for_each(|permission| shared.insert(permission));
        }
        names.append(&mut extra_names);
        names.extend(new.iter().filter(|(each, _)| !shared.contains(*each)).map(|(each, _)| new.name(each)));
        [old, new].map(|catalogue| {
            let meanings: Vec<_> = names.iter().map(|&name| (name, catalogue.find(name))).collect();
            let own = |number| catalogue.info(Permission(number)).map(|_| Permission(number));
            let is_unchanged = (0..).zip(&meanings).all(|(number, (_, meaning))| *meaning == own(number));
            Self { catalogue, meanings, is_unchanged }
        })
    }

    pub fn name(&self, shared: Permission) -> &'a str {
        self.meanings.get(shared.0 as usize).map_or("", |(name, _)| name)
    }

    /// `None` for a permission that only the other policy defines.
    pub fn own(&self, shared: Permission) -> Option<Permission> {
        self.meanings.get(shared.0 as usize)?.1
    }

    /// Whether Jenkins shows it. The generic permissions have only an id.
    pub fn is_shown(&self, shared: Permission) -> bool {
        self.own(shared).and_then(|own| self.catalogue.info(own)).is_some_and(|info| !info.name.is_empty())
    }

    fn those(&self, test: &dyn Fn(Permission) -> bool) -> PermissionSet {
        let mut set = PermissionSet::default();
        for (number, (_, meaning)) in (0..).zip(&self.meanings) {
            if meaning.is_some_and(test) {
                set.insert(Permission(number));
            }
        }
        set
    }

    pub fn shared(&self, own: &PermissionSet) -> PermissionSet {
        if self.is_unchanged { own.clone() } else { self.those(&|permission| own.contains(permission)) }
    }

    /// It, and every check that a grant of it satisfies.
    pub fn implied_by(&self, shared: Permission) -> PermissionSet {
        let mut own = PermissionSet::default();
        if let Some(granted) = self.own(shared) {
            self.catalogue.grant(granted, &mut own);
        }
        let mut implied = self.shared(&own);
        implied.insert(shared);
        implied
    }

    /// The shown permissions whose grant satisfies a check of it, nearest first.
    pub fn implying(&self, shared: Permission) -> impl Iterator<Item = Permission> {
        let above = self.own(shared).into_iter().flat_map(|own| self.catalogue.chain(own).skip(1));
        let number = |own| self.meanings.iter().position(|(_, meaning)| *meaning == Some(own));
        let numbers = above.filter(|&own| self.catalogue.is_enabled(own)).filter_map(number);
        numbers.map(|number| Permission(number as u32)).filter(|&shared| self.is_shown(shared))
    }
}
