//! Taking one permission from a user or a group, or everything.

use super::proof::unproved;
use super::{Edit, Rewrite, Rewriter};
use crate::analysis::Effect;
use crate::diagnostic::{Code, Error, Result, Topic};
use crate::document::role_names::slug;
use crate::document::{Affects, Gap, Role, RoleEdit, RoleType, Sid, SidKind, Spanned, SpannedString};
use crate::engine::holders::HolderId;
use crate::engine::model::{Grant, Origin, StrategyKind};
use crate::engine::prerequisites::Need;
use crate::engine::{GrantList, Policy, Resource};
use crate::pattern::{Budget, literal_pattern, subtree_pattern};
use crate::permission::Permission;
use crate::text::{Printable, Quoted, quoted_list};

const NOTES_SHOWN: usize = 20;

impl Policy {
    fn has_administrator(&self) -> bool {
        let is_real = |sid: &Sid| !sid.name.is_empty() && self.realm_mismatch(sid).is_none_or(|rule| !rule.is_certain);
        let is_for_someone =
            |grant: &Grant<'_>| matches!(grant.origin, Origin::Rule(..)) || grant.sids.iter().any(|sid| is_real(sid));
        self.global_grants().any(|grant| grant.held.contains(Permission::ADMINISTER) && is_for_someone(grant))
    }
}

impl Rewriter<'_> {
    /// Takes a permission from the entries that name `sid`, or with none removes all those entries. The notes say what
    /// they keep in other ways.
    pub fn revoke(&self, sid: &Sid, permission: Option<&str>, resource: Resource<&str>) -> Result<Rewrite> {
        let policy = self.policy;
        policy.holders_of(sid)?;
        let target = policy.locate(resource)?;
        let taken =
            permission.map(|name| policy.catalogue.resolve(name)).transpose()?.map(|found| Need::new(found, target));
        let edits = match taken {
            Some(_) if policy.model().kind == StrategyKind::FolderRoles => {
                let message = "under `folderBased`, `revoke` can only remove a name everywhere";
                return Err(Error::new(Code::InvalidEdit, message));
            }
            Some(taken) => taking(policy, sid, taken)?,
            None if resource == Resource::Root => offboarding(policy, sid),
            None => return Err(Error::new(Code::InvalidArgument, "to revoke in one place, name the permission too")),
        };
        if policy.has_administrator() && !policy.edit(&edits)?.has_administrator() {
            let message = format!("{sid} is the last administrator; grant Overall/Administer to someone else first");
            return Err(Error::new(Code::LastAdministrator, message));
        }
        let mut rewrite = self.rewrite(edits)?;
        if let Some(change) = rewrite.diff.changes.iter().find(|change| change.effect == Effect::Gained) {
            let who = change.sid.as_ref().map_or_else(|| "someone".to_owned(), Sid::to_string);
            return Err(unproved(&format!("{who} would gain access by it")));
        }
        let after = rewrite.policy.as_ref().unwrap_or(policy);
        if taken.is_none() && !offboarding(after, sid).is_empty() {
            return Err(unproved(&format!("an entry would still name {sid}")));
        }
        rewrite.notes = notes(after, sid, taken)?;
        if rewrite.files.is_empty() {
            let what = if taken.is_some() { "gives that to" } else { "names" };
            rewrite.notes.insert(0, format!("no entry {what} {sid}"));
        }
        Ok(rewrite)
    }
}

/// Every entry goes, also those that the strategy ignores today.
fn offboarding(policy: &Policy, sid: &Sid) -> Vec<Edit> {
    let (document, mut edits) = (policy.document(), Vec::new());
    let mut remove = |list: &dyn Fn() -> GrantList, entries: &mut dyn Iterator<Item = &Spanned<Sid>>| {
        let own = entries.filter(|entry| policy.is_entry_for(entry, sid));
        edits.extend(own.map(|entry| Edit::RemoveSid { list: list(), sid: entry.value.clone() }));
    };
    for kind in RoleType::ALL {
        for role in document.roles.of(kind) {
            remove(&|| GrantList::Role(kind, role.name.value.clone()), &mut role.entries.iter());
        }
    }
    for matrix in document.matrices() {
        remove(&|| GrantList::Matrix(matrix.owner.owned()), &mut matrix.rows().iter().map(|row| &row.sid));
    }
    edits
}

/// To take a permission on Jenkins itself is to take it everywhere.
fn gives(policy: &Policy, grant: &Grant<'_>, taken: Need<'_>) -> bool {
    // Role-based naming lets a role's Job/Create count everywhere, but it makes only names that the pattern matches.
    let is_by_name = taken.permission == Permission::JOB_CREATE && policy.model().roles_limit_names;
    let applies = || match taken.on() {
        Resource::Item(item) if is_by_name => {
            policy.may_reach(grant, Permission::JOB_READ, item, &mut Default::default())
        }
        on => on == Resource::Root || policy.applies(grant, taken, &Budget::default()),
    };
    grant.held.contains(taken.permission) && applies()
}

fn taking(policy: &Policy, sid: &Sid, taken: Need<'_>) -> Result<Vec<Edit>> {
    let (permission, resource) = (taken.permission, taken.on());
    let (mut edits, label) = (Vec::new(), policy.catalogue.label(permission));
    for grant in policy.grants().iter().filter(|grant| gives(policy, grant, taken)) {
        let own: Vec<&Sid> =
            grant.sids.iter().map(|entry| &entry.value).filter(|entry| policy.is_entry_for(entry, sid)).collect();
        let Some(&first) = own.first() else { continue };
        let refuse = |why: String| {
            Err(Error::new(Code::InvalidEdit, format!("{} gives {sid} {label} {why}", grant.origin)).at(grant.at()))
        };
        let implies = |&(other, _): &(Permission, &SpannedString)| {
            other != permission && grant.held.contains(other) && policy.catalogue.satisfies(other, permission)
        };
        if let Some((wider, _)) = policy.kept(grant).find(implies) {
            return refuse(format!("through {}; revoke that instead", policy.catalogue.label(wider)));
        }
        let permissions = vec![policy.catalogue.name(permission).to_owned()];
        match grant.origin {
            origin if origin.is_global() && resource != Resource::Root => {
                return refuse(format!(
                    "everywhere, so it cannot be taken on {resource} alone; revoke it without naming a place"
                ));
            }
            Origin::Matrix(owner) if resource != Resource::Root && owner != resource => {
                return refuse(format!(
                    "on all that inherits from it, so it cannot be taken on {resource} alone; revoke it on {owner}"
                ));
            }
            Origin::Matrix(owner) => edits.push(Edit::RemovePermissions {
                list: GrantList::Matrix(owner.owned()),
                sid: Some(first.clone()),
                permissions,
            }),
            Origin::Role(kind, _, role) => {
                let is_in_doubt = policy.gaps().iter().any(|gap| {
                    gap.is_in(grant) && (gap.affects != Affects::Name && gap.about.get(Topic::Permission).is_none())
                });
                if is_in_doubt || role.name.starts_with('@') {
                    return refuse("by a variable or a macro, so the role cannot be split; change it by hand".into());
                }
                split_role(policy, (kind, role, grant), &own, taken, &mut edits);
            }
            Origin::Rule(..) => {}
        }
    }
    Ok(edits)
}

/// Takes the one permission from `own`, and leaves them the rest of the role and everyone else all of it.
fn split_role(
    policy: &Policy,
    (kind, role, grant): (RoleType, &Role, &Grant<'_>),
    own: &[&Sid],
    taken: Need<'_>,
    edits: &mut Vec<Edit>,
) {
    let permission = taken.permission;
    let (list, name) = (|| grant.origin.list(), policy.catalogue.name(permission));
    let holders: Vec<Sid> = own.iter().map(|&sid| sid.clone()).collect();
    let add_role = |edits: &mut Vec<Edit>, ending: &str, pattern: Option<&str>, permissions: &[String]| {
        let wanted = format!("{}-{}{ending}", slug(&role.name), slug(own.first().map_or("", |sid| &sid.name)));
        let role = Role::new(&policy.document().free_role_name(kind, &wanted, edits), pattern, permissions, &holders);
        edits.push(Edit::Role(RoleEdit::AddRole { kind, role, overwrite: false }));
    };
    let pattern = (kind != RoleType::Global).then(|| role.pattern_text());
    if role.entries.len() == own.len() && grant.template.is_none() && grant.audience.is_empty() {
        edits.push(Edit::RemovePermissions { list: list(), sid: None, permissions: vec![name.to_owned()] });
    } else {
        edits.extend(own.iter().map(|&sid| Edit::RemoveSid { list: list(), sid: sid.clone() }));
        let rest: Vec<Permission> =
            policy.kept(grant).map(|(kept, _)| kept).filter(|&kept| kept != permission).collect();
        if !rest.is_empty() {
            add_role(edits, "", pattern, &policy.catalogue.names(&rest));
        }
    }
    if let (Resource::Item(place) | Resource::Agent(place), Some(pattern)) = (taken.on(), pattern) {
        let exact = literal_pattern(place);
        // As with a folder's matrix, what is taken on a folder is taken on its contents.
        let all = if kind == RoleType::Items { subtree_pattern(place) } else { exact.clone() };
        if pattern != exact && pattern != all {
            add_role(edits, "-elsewhere", Some(&format!("(?!{all}$)(?:{pattern})")), &[name.to_owned()]);
        }
    }
}

/// What `sid` keeps under the new policy, and what the files cannot tell.
fn notes(policy: &Policy, sid: &Sid, taken: Option<Need<'_>>) -> Result<Vec<String>> {
    let who: Vec<HolderId> = policy.holders_of(sid)?;
    let is_kept = |grant: &&Grant<'_>| {
        policy.is_for(grant, &who) && taken.map_or(!grant.held.is_empty(), |taken| gives(policy, grant, taken))
    };
    let mut kept = policy.grants().iter().filter(is_kept);
    let describe = |grant: &Grant<'_>| {
        let names = quoted_list(&mut policy.kept(grant).map(|(kept, _)| policy.catalogue.name(kept)));
        let what = taken.map_or(names, |taken| policy.catalogue.label(taken.permission).to_string());
        match (grant.origin, grant.sids.iter().find(|entry| policy.holders.reaches(entry, &who))) {
            (Origin::Rule(rule, _), _) => format!("{sid} keeps access, since {}", rule.says),
            (origin, Some(entry)) => format!("{sid} keeps {what} through {}, in {origin}", entry.value),
            (origin, None) => format!("{sid} keeps {what} through {origin}"),
        }
    };
    let mut notes: Vec<String> = kept.by_ref().take(NOTES_SHOWN).map(describe).collect();
    let more = kept.count();
    if more > 0 {
        notes.push(format!("{sid} keeps access through {more} more grants"));
    }
    if sid.kind == SidKind::User && policy.realm_may_give_groups() {
        notes.push(format!(
            "the security realm may put {} in groups that these files do not list; remove them there too",
            Quoted(&sid.name)
        ));
    }
    let may_name_them =
        |gap: &&Gap| matches!(gap.affects, Affects::Name | Affects::Anything | Affects::Items | Affects::Agents);
    let mut unknown = policy.gaps().iter().filter(may_name_them);
    if let Some(gap) = unknown.next() {
        let more = Some(unknown.count()).filter(|&more| more > 0).map(|more| format!(" (and {more} more like it)"));
        let (message, more) = (Printable(&gap.message), more.unwrap_or_default());
        notes.push(format!("they may also be named where it cannot be seen: {message}{more}"));
    }
    Ok(notes)
}
