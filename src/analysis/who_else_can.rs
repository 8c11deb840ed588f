//! Invariants: whether anyone beyond the expected sids holds a permission, on one resource or anywhere in a folder.

use serde::Serialize;

use crate::diagnostic::Result;
use crate::document::{Gap, ItemType, RoleType, Sid, SidKind};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED, HolderId};
use crate::engine::macros::Macro;
use crate::engine::model::Applies;
use crate::engine::{CompiledRole, Policy, Resource};
use crate::pattern::Match;
use crate::pattern::language::{Bound, Example, Languages};
use crate::permission::Permission;
use crate::text::{NameTable, name};

/// Who holds a permission and was not expected to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct OtherHolders {
    /// Sorted by name.
    pub holders: Vec<OtherHolder>,
    /// False where there may be more: a pattern could not be reasoned about, or there are `gaps`.
    pub complete: bool,
    /// The policy's gaps that could give the permission to someone else.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gaps: Vec<Gap>,
}

/// One sid, and one place where it holds the permission.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct OtherHolder {
    /// Who. An `either` is listed as the user or the group that holds it.
    pub sid: Sid,
    /// The resource asked about, a declared item inside it, or a made-up name that a role's pattern matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Resource"))]
    pub resource: Option<Resource<String>>,
}

impl Policy {
    /// The named sids that hold the permission and that `expected` does not take in. `within` extends an item to all
    /// that is or could be inside it.
    pub fn who_else_can(
        &self,
        expected: &[Sid],
        permission: &str,
        resource: Resource<&str>,
        within: bool,
    ) -> Result<OtherHolders> {
        let gaps: Vec<Gap> = self.gaps_on(None, permission, resource, within)?.into_iter().cloned().collect();
        let permission = self.catalogue.resolve(permission)?;
        let (mut inside, mut targets) = (NameTable::default(), vec![self.locate(resource)?]);
        // Undeclared names that could be folders. Jenkins' list is asked about one only by way of what is inside it.
        let mut folders = NameTable::default();
        let complete = match resource {
            // Whoever reads anything inside a folder reads the folder.
            Resource::Item(folder) if within => {
                folders.insert(folder);
                (permission == Permission::JOB_READ && self.needs_parent(permission))
                    || self.items_worth_asking(folder, permission, &mut inside, &mut folders)
            }
            _ => true,
        };
        targets.extend(inside.names().filter_map(|item| self.locate(Resource::Item(item)).ok()));

        let mut holders: Vec<OtherHolder> = Vec::new();
        for named in self.sids() {
            for (sid, who) in named.readings().zip(self.identities_of(&named)) {
                let is_listed = holders.iter().rev().take(2).any(|holder| holder.sid == sid);
                let as_folder = |name: &&str| self.holds(&who, permission, self.folder(name).target());
                let target = targets.iter().find(|&&target| self.holds(&who, permission, target));
                let place = target
                    .map(|target| target.resource)
                    .or_else(|| folders.names().find(as_folder).map(Resource::Item));
                if let Some(place) = place.filter(|_| !is_listed && !self.takes_in(expected, &sid, &who)) {
                    holders.push(OtherHolder { sid, resource: Some(place.owned()).filter(|on| *on != Resource::Root) });
                }
            }
        }
        Ok(OtherHolders { holders, complete: complete && gaps.is_empty(), gaps })
    }

    fn takes_in(&self, expected: &[Sid], sid: &Sid, who: &[HolderId]) -> bool {
        let holders = &self.holders;
        // The built-in sids take people in even where the policy grants them nothing.
        expected.iter().flat_map(Sid::readings).any(|expected| match expected.kind {
            SidKind::User if holders.user_key(&expected.name) == ANONYMOUS => true,
            SidKind::Group if holders.group_key(&expected.name) == AUTHENTICATED => {
                who.first() != Some(&HolderId::VISITOR)
            }
            _ => self.is_same_sid(&expected, sid) || holders.reaches(&expected, who),
        })
    }

    /// Adds the items inside `folder` on which someone could hold more than on the folder, and says whether that is all.
    fn items_worth_asking(
        &self,
        folder: &str,
        permission: Permission,
        items: &mut NameTable,
        folders: &mut NameTable,
    ) -> bool {
        let is_inside = |item: &&str| name::is_inside(item, folder);
        let known: Vec<&str> = self.items.names().names().filter(is_inside).collect();
        for (item, node) in self.items.iter() {
            if is_inside(&item) && (node.matrix.is_some() || node.item_type == Some(ItemType::DeadBranch)) {
                items.insert(item);
            }
        }
        let listed: Vec<&str> = self.view_members.iter().flat_map(NameTable::names).filter(is_inside).collect();
        let refuses = |item: &&str| self.refusing(permission, self.item(&format!("{item}/x"))).is_some();
        let refusing: Vec<&str> = known.iter().copied().chain([folder]).filter(refuses).collect();
        let (mut languages, mut complete) = (Languages::default(), true);
        for role in self.roles(RoleType::Items).iter().filter(|role| role.held.contains(permission)) {
            let applies = |item: &&&str| {
                role.on_item(self, self.item(item)) == Applies::Yes
                    && self.refusing(permission, self.item(item)).is_none()
            };
            let made_up = if role.condition == Macro::Folder { &mut *folders } else { &mut *items };
            match known.iter().chain(&listed).find(applies) {
                Some(item) => _ = items.insert(item),
                None => complete &= make_up(&mut languages, role, folder, &known, &refusing, made_up),
            }
        }
        complete
    }
}

/// Adds an undeclared name inside `folder` that the role applies to, if there is one. False if that cannot be told.
fn make_up(
    languages: &mut Languages,
    role: &CompiledRole,
    folder: &str,
    known: &[&str],
    refusing: &[&str],
    items: &mut NameTable,
) -> bool {
    // An undeclared name may be a job or a folder, and is in no view.
    if !matches!(role.condition, Macro::None | Macro::BuildableJob | Macro::Folder) {
        return true;
    }
    let valid = languages.start_inside(folder);
    let matching = known.iter().filter(|item| role.pattern.matches(item) == Match::Yes);
    let mut ruled_out: Vec<_> = matching.map(|item| languages.only(item)).collect();
    ruled_out.extend(refusing.iter().map(|folder| languages.subtree(folder)));
    let ruled_out = languages.any(&ruled_out);
    let among = languages.without(valid, ruled_out);
    match languages.examples(&role.pattern, Bound::Lower, among).first() {
        Some(Example::Name(item)) => {
            items.insert(item);
            name::check_full_name(item).is_ok()
        }
        _ => languages.examples(&role.pattern, Bound::Upper, among).is_empty(),
    }
}
