//! What the two policies do not know. A comparison of the rest tells the whole change only if that is the same in
//! both, and if no other change could take effect through it.

use super::model::Model;
use super::{Change, Diff, Effect};
use crate::diagnostic::{Code, Topic};
use crate::document::{Affects, Document, Gap, RoleType, Sid, SpannedString};
use crate::engine::model::{Grant, Origin};
use crate::engine::{Policy, Resource};
use crate::permission::PermissionSet;
use crate::text::{NameTable, Quoted};
use crate::write::{Format, canonical};

impl Policy {
    /// Whether what could not be settled is the same in both. Where it is written does not matter.
    pub fn has_same_gaps(&self, other: &Self) -> bool {
        let has_unnamed = self.gaps().iter().chain(other.gaps()).any(is_unnamed);
        // A later script undoes an earlier one, so among gaps that may affect anything the order counts.
        let in_order = |policy: &Self| {
            let ordered = policy.gaps().iter().filter(|gap| gap.affects == Affects::Anything);
            let mut keys: Vec<_> = ordered.filter(|gap| !has_unnamed || !gap.digest.is_empty()).map(Gap::key).collect();
            keys.dedup();
            keys
        };
        self.gaps_not_in(other).is_empty() && other.gaps_not_in(self).is_empty() && in_order(self) == in_order(other)
    }

    /// The gaps of this policy that `other` does not have.
    pub fn gaps_not_in(&self, other: &Self) -> Vec<&Gap> {
        let (mut own, mut theirs) = (left_to_pair(self, other), left_to_pair(other, self));
        own.retain(|gap| {
            let partner = theirs.iter().position(|their| stands_for(gap, their) || stands_for(their, gap));
            partner.map(|at| theirs.remove(at)).is_none()
        });
        own
    }
}

/// Earlier releases saved some gaps without saying which file or role they are about.
fn is_unnamed(gap: &Gap) -> bool {
    gap.digest.is_empty() && gap.about.is_empty()
}

/// The unnamed gaps, which thus pair with each other first, and then those whose key `other` lacks.
fn left_to_pair<'a>(policy: &'a Policy, other: &Policy) -> Vec<&'a Gap> {
    let keys: NameTable = other.gaps().iter().map(Gap::key).collect();
    let named = policy.gaps().iter().filter(|gap| !is_unnamed(gap) && keys.find(&gap.key()).is_none());
    policy.gaps().iter().filter(|gap| is_unnamed(gap)).chain(named).collect()
}

/// Whether an unnamed gap may be `gap`: it is of that kind, and does not quote only other names.
fn stands_for(unnamed: &Gap, gap: &Gap) -> bool {
    let is_quoted =
        |topic| gap.about.get(topic).is_some_and(|name| unnamed.message.contains(&Quoted(name).to_string()));
    is_unnamed(unnamed)
        && (gap.kind, gap.affects, gap.digest.as_str()) == (unnamed.kind, unnamed.affects, "")
        && (is_unnamed(gap) || !unnamed.message.contains('`') || Topic::ALL.into_iter().any(is_quoted))
}

/// Whether the policies differ in a way that changes no answer as things are read, and might through a gap. A grant
/// of Job/Read inside a folder that nobody can read is one, if a role with an unknown pattern may open the folder.
pub fn may_hide_a_change(model: &Model<'_>, changes: &[Change]) -> bool {
    let (old, next) = (model.old.policy, model.new.policy);
    let matters = |gap: &&Gap| match gap.affects {
        Affects::Creation => false,
        Affects::Views => model.old.has_macros || model.new.has_macros,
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
    let in_exact_case = open.contains(&Affects::Case);
    let [before, after] = [old, next].map(|policy| certain_grants(policy, in_exact_case));
    let shows = |effect| changes.iter().any(|change| change.effect == effect);
    let has_unread_matrices = open.contains(&Affects::Items) || open.contains(&Affects::Agents);
    (changes.is_empty() && !grants_mean_the_same(model, has_unread_matrices))
        || (!shows(Effect::Gained) && after.names().any(|grant| before.find(grant).is_none()))
        || (!shows(Effect::Lost) && before.names().any(|grant| after.find(grant).is_none()))
}

/// Whether one and the same grant would have the same effect in both policies.
fn grants_mean_the_same(model: &Model<'_>, has_unread_matrices: bool) -> bool {
    let policies = [model.old.policy, model.new.policy];
    let [old_rules, new_rules] = policies.map(|policy| {
        let rules = policy.model();
        let minds_matrices = has_unread_matrices && rules.has_own_matrices;
        (
            policy.holders.case_sensitive,
            rules.roles_limit_names,
            rules.has_full_sids,
            rules.read_ignores_parent,
            minds_matrices,
        )
    });
    let [old_groups, new_groups] = policies.map(|policy| {
        canonical::of(Document { groups: policy.document().groups.clone(), ..Document::default() }, &policy.catalogue)
            .groups
    });
    let has_macros = model.old.has_macros || model.new.has_macros;
    old_rules == new_rules
        && old_groups == new_groups
        && model.inheritance_changes.is_empty()
        && (model.macros_agree || !has_macros)
}

/// Each permission that someone is sure to be granted, with where and to whom. Role names and order play no part.
fn certain_grants(policy: &Policy, in_exact_case: bool) -> NameTable {
    let mut all = NameTable::default();
    let defaults: Vec<&Gap> = policy.gaps().iter().filter(|gap| gap.kind == Code::VariableDefault).collect();
    for grant in policy.grants() {
        // A default's digest covers its grant, which must not pass for a certain one here.
        let sure = grant.sids.iter().filter(|sid| !defaults.iter().any(|gap| gap.puts_in_doubt(grant, sid)));
        let name_of = |sid: Sid| match in_exact_case || sid.name.contains('$') {
            true => format!("{} {}", sid.kind.key(), sid.name),
            false => format!("{} {}", sid.kind.key(), policy.holders.key(sid.kind, &sid.name)),
        };
        let audience = grant.audience.iter().map(|audience| format!("exactly {}", audience.as_sid()));
        let (reach, held) = (reach_of(grant), with_optional(policy, grant));
        for who in sure.flat_map(|sid| sid.readings()).map(name_of).chain(audience) {
            for permission in held.iter() {
                all.intern(&[&reach, &who, policy.catalogue.name(permission)].join("\0"));
            }
        }
    }
    all
}

fn reach_of(grant: &Grant<'_>) -> String {
    match grant.origin {
        Origin::Role(kind @ (RoleType::Items | RoleType::Agents), _, role) => {
            let condition = if role.name.starts_with('@') { role.name.as_str() } else { "" };
            format!("{} {condition} {}", kind.key(), role.reach_key())
        }
        Origin::Matrix(Resource::Item(name)) => format!("item matrix {name}"),
        Origin::Matrix(Resource::Agent(name)) => format!("agent matrix {name}"),
        _ => String::new(),
    }
}

fn with_optional(policy: &Policy, grant: &Grant<'_>) -> PermissionSet {
    let mut held = PermissionSet::clone(&grant.held);
    let is_in_doubt = |name: &str| policy.gaps().iter().any(|gap| gap.about.get(Topic::Permission) == Some(name));
    let switched_off = policy.kept(grant).map(|(kept, _)| kept).filter(|&kept| !policy.catalogue.is_enabled(kept));
    for permission in switched_off.filter(|&kept| is_in_doubt(policy.catalogue.name(kept))) {
        held.insert(permission);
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
    let switched = Model::new(&old, &next).diff_as_read();
    diff.complete &= switched.complete;
    let is_optional = |name: &String| names.iter().flatten().any(|optional| optional.value == *name);
    for change in switched.changes {
        if change.permission.as_ref().is_some_and(is_optional) && !diff.changes.contains(&change) {
            diff.changes.push(Change { if_enabled: true, ..change });
        }
    }
}
