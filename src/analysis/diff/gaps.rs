//! What the two policies do not know. A comparison of the rest tells the whole change only if that is the same in
//! both, and if no other change could take effect through it.

use super::{Change, Diff, Effect};
use crate::diagnostic::{Code, Topic};
use crate::document::{Affects, Gap, RoleType, Sid, SpannedString};
use crate::engine::Policy;
use crate::engine::macros::Macro;
use crate::engine::model::{Grant, Origin};
use crate::permission::PermissionSet;
use crate::text::{NameMap, NameTable};
use crate::write::Format;

impl Policy {
    /// Whether what could not be settled is the same in both. Where it is written does not matter.
    pub fn has_same_gaps(&self, other: &Self) -> bool {
        // A later script undoes an earlier one, so among gaps that may affect anything the order counts.
        let in_order = |policy: &Self, other: &Self| {
            let mut keys = keys_against(policy, other);
            keys.retain(|(gap, _)| gap.affects == Affects::Anything);
            let mut keys: Vec<String> = keys.into_iter().map(|(_, key)| key).collect();
            keys.dedup();
            keys
        };
        self.gaps_not_in(other).is_empty()
            && other.gaps_not_in(self).is_empty()
            && in_order(self, other) == in_order(other, self)
    }

    /// The gaps of this policy that `other` does not have.
    pub fn gaps_not_in(&self, other: &Self) -> Vec<&Gap> {
        let (mut theirs, mut own) = (NameTable::default(), keys_against(self, other));
        for (_, key) in keys_against(other, self) {
            theirs.intern(&key);
        }
        own.retain(|(_, key)| theirs.find(key).is_none());
        own.into_iter().map(|(gap, _)| gap).collect()
    }
}

/// Each gap with its key. Earlier releases saved some gaps with no digest and without saying which file or role they
/// are about. Where `other` has such a gap, ours of that kind leave the name out too.
fn keys_against<'a>(policy: &'a Policy, other: &Policy) -> Vec<(&'a Gap, String)> {
    let is_unnamed = |gap: &&Gap| gap.digest.is_empty() && gap.about.is_empty();
    let unnamed: Vec<&Gap> = other.gaps().iter().filter(is_unnamed).collect();
    let mut keys = Vec::new();
    for gap in policy.gaps() {
        let is_alike = |saved: &&&Gap| gap.digest.is_empty() && (saved.kind, saved.affects) == (gap.kind, gap.affects);
        keys.push((gap, unnamed.iter().find(is_alike).unwrap_or(&gap).key()));
    }
    keys
}

/// Whether the policies differ in a way that changes no answer as things are read, and might through a gap. A grant
/// of Job/Read inside a folder that nobody can read is one, if a role with an unknown pattern may open the folder.
pub fn may_hide_a_change(old: &Policy, next: &Policy, changes: &[Change]) -> bool {
    let has_macros = |policy: &Policy| policy.roles(RoleType::Items).iter().any(|role| role.condition != Macro::None);
    let matters = |gap: &&Gap| match gap.affects {
        Affects::Creation => false,
        Affects::Views => has_macros(old) || has_macros(next),
        _ => gap.kind != Code::UnknownPermission,
    };
    let open: Vec<Affects> = next.gaps().iter().filter(matters).map(|gap| gap.affects).collect();
    if open.is_empty() {
        return false;
    }
    // A script can look at anything, a role's name included.
    if changes.is_empty() && open.contains(&Affects::Anything) {
        return old.export_settings(Format::Document) != next.export_settings(Format::Document);
    }
    let has_unread_matrices = open.contains(&Affects::Items) || open.contains(&Affects::Agents);
    let [before, after] =
        [old, next].map(|policy| Facts::of(policy, has_unread_matrices, open.contains(&Affects::Case)));
    let shows = |effect| changes.iter().any(|change| change.effect == effect);
    (changes.is_empty() && before.settings != after.settings)
        || (!shows(Effect::Gained) && !before.gives_all_of(&after))
        || (!shows(Effect::Lost) && !after.gives_all_of(&before))
}

/// A policy with its spelling taken away: role names, the order of entries, permissions that others imply.
struct Facts {
    /// By who and where, the names of the permissions.
    grants: NameMap<NameTable>,
    settings: NameTable,
}

impl Facts {
    fn of(policy: &Policy, with_style: bool, in_exact_case: bool) -> Self {
        let mut facts = Self { grants: NameMap::default(), settings: NameTable::default() };
        let defaults: Vec<&Gap> = policy.gaps().iter().filter(|gap| gap.kind == Code::VariableDefault).collect();
        for grant in policy.grants() {
            // A default's digest covers its grant, which must not pass for a certain one here.
            let is_sure = |sid: &Sid| !defaults.iter().any(|gap| gap.doubts(grant, sid));
            let sids = grant.sids.iter().filter(|sid| is_sure(sid)).flat_map(|sid| sid.readings());
            let name_of = |sid: Sid| match in_exact_case || sid.name.contains('$') {
                true => format!("{} {}", sid.kind.key(), sid.name),
                false => format!("{} {}", sid.kind.key(), policy.holders.key(sid.kind, &sid.name)),
            };
            let audience = grant.audience.iter().map(|audience| format!("{audience:?}"));
            let (reach, held) = (reach_of(grant), with_optional(policy, grant));
            for who in sids.map(name_of).chain(audience) {
                let names = facts.grants.entry(&format!("{reach}\n{who}"));
                held.iter().for_each(|permission| _ = names.intern(policy.catalogue.name(permission)));
            }
        }
        let mut add = |fact: String| _ = facts.settings.intern(&fact);
        let (document, model) = (policy.document(), policy.model());
        let case = policy.holders.case_sensitive;
        add(format!("{} {} {} {}", case.users, case.groups, model.roles_limit_names, model.has_full_sids));
        add(format!("lone reads {}", model.read_ignores_parent));
        add(if with_style { format!("style {}", model.kind as u8) } else { String::new() });
        for level in model.matrices.iter().filter_map(|matrix| policy.level(policy.locate(matrix.owner).ok()?)) {
            level.inheritance_break(policy).into_iter().for_each(|mode| add(format!("{} {}", mode as u8, level.owner)));
        }
        let pairs = |name: &str, members: &[SpannedString]| {
            members.iter().map(|member| format!("{name}\n{}", member.value)).collect::<Vec<_>>()
        };
        document.groups.iter().flat_map(|(name, members)| pairs(name, members)).for_each(&mut add);
        if policy.roles(RoleType::Items).iter().any(|role| role.condition != Macro::None) {
            document.views.iter().flat_map(|(name, view)| pairs(name, &view.items)).for_each(&mut add);
            policy.items.iter().for_each(|(name, node)| add(format!("{} {} {name}", node.is_folder, node.disabled)));
        }
        facts
    }

    fn gives_all_of(&self, other: &Self) -> bool {
        other.grants.iter().all(|(key, names)| {
            names.names().all(|name| self.grants.get(key).is_some_and(|own| own.find(name).is_some()))
        })
    }
}

fn reach_of(grant: &Grant<'_>) -> String {
    match grant.origin {
        Origin::Role(kind, _, role) if !grant.origin.is_global() => {
            let condition = if role.name.starts_with('@') { role.name.as_str() } else { "" };
            format!("{} {condition} {}", kind.key(), role.reach_key())
        }
        Origin::Matrix(owner) => {
            if grant.origin.is_global() {
                String::new()
            } else {
                format!("{owner:?}")
            }
        }
        Origin::Role(..) | Origin::Rule(..) => String::new(),
    }
}

fn with_optional(policy: &Policy, grant: &Grant<'_>) -> PermissionSet {
    let mut held = PermissionSet::clone(&grant.held);
    let is_in_doubt = |name: &str| policy.gaps().iter().any(|gap| gap.about.get(Topic::Permission) == Some(name));
    for (permission, _) in policy.kept(grant).filter(|(kept, _)| !policy.catalogue.is_enabled(*kept)) {
        if is_in_doubt(policy.catalogue.name(permission)) {
            held.insert(permission);
        }
    }
    held
}

/// Adds the changes that show only if the optional permissions which nothing settles are on.
pub fn add_optional_changes(old: &Policy, next: &Policy, diff: &mut Diff) {
    let optional = |policy: &Policy| -> Vec<SpannedString> {
        let gaps = policy.gaps().iter().filter(|gap| gap.kind == Code::OptionalPermission);
        gaps.filter_map(|gap| gap.about.get(Topic::Permission).map(SpannedString::from)).collect()
    };
    let names = [old, next].map(optional);
    let with_them_on = |policy: &Policy, names: &[SpannedString]| {
        let mut document = policy.document().clone();
        document.permissions.enable.extend_from_slice(names);
        Policy::compile(document, Vec::new()).ok()
    };
    if names.iter().all(Vec::is_empty) {
        return;
    }
    let Some((old, next)) = with_them_on(old, &names[0]).zip(with_them_on(next, &names[1])) else { return };
    let switched = old.diff_as_read(&next);
    diff.complete &= switched.complete;
    let is_optional = |name: &String| names.iter().flatten().any(|optional| optional.value == *name);
    for change in switched.changes {
        if change.permission.as_ref().is_some_and(is_optional) && !diff.changes.contains(&change) {
            diff.changes.push(Change { if_enabled: true, ..change });
        }
    }
}
