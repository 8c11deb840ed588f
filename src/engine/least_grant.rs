//! Plans the smallest edits that give one user or group the permissions that they lack.
//!
//! `grant` makes these edits in the files, and a refusal's hint puts the same ones into words.

use super::holders::{ANONYMOUS, split_full_sid};
use super::model::{Grant, Origin, StrategyKind};
use super::prerequisites::Need;
use super::{Policy, Resource, Target};
use crate::diagnostic::{Code, Error, Result, Span, SpannedString};
use crate::document::role_names::slug;
use crate::document::{Edit, GrantList, Role, RoleEdit, RoleType, Sid, SidKind};
use crate::pattern::{literal_pattern, subtree_pattern};
use crate::permission::{Container, Permission};

/// Plans the grants for one request.
#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    pub policy: &'a Policy,
    /// Who is to get them.
    pub sid: &'a Sid,
    /// What they asked about. Any other item among the needs is a folder on the way to it, or is inside it.
    pub asked: Resource<&'a str>,
    /// Whether an existing role may be used, where that gives nobody anything more.
    pub may_reuse: bool,
}

/// Some permissions in one matrix, or in one role.
pub(crate) struct Bundle<'a> {
    /// The owner of the matrix, or the first place where the role applies, with the need that led there.
    pub first: Need<'a>,
    /// The names of all the places where a role applies.
    pub names: Vec<&'a str>,
    pub permissions: Vec<Permission>,
}

/// Given a need and the owners of the matrices that could meet it, nearest first, says which to use.
pub(crate) type ChooseMatrix<'a, 'f> = &'f mut dyn FnMut(Need<'a>, &[Target<'a>]) -> Result<Target<'a>>;

impl<'a> Planner<'a> {
    /// One edit for each bundle. `needs` come outermost first.
    pub fn plan(self, needs: &[Need<'a>], choose: ChooseMatrix<'a, '_>) -> Result<(Vec<Bundle<'a>>, Vec<Edit>)> {
        let (has_roles, mut bundles, mut edits) = (self.policy.model().kind.has_roles(), Vec::new(), Vec::new());
        for &need in needs {
            let place = if has_roles { Some(need) } else { self.in_matrix(need, &bundles, choose)? };
            if let Some(need) = place {
                self.add(need, &mut bundles);
            }
        }
        // One role can open all the folders on the way.
        bundles.dedup_by(|next, bundle| {
            let joins = has_roles && self.is_only_on_the_way(bundle) && self.is_only_on_the_way(next);
            if joins {
                bundle.names.append(&mut next.names);
            }
            joins
        });
        for bundle in &bundles {
            let edit = match has_roles {
                true => self.reuse(bundle).unwrap_or_else(|| self.new_role(bundle, &edits)),
                false => self.new_row(bundle),
            };
            edits.push(edit);
        }
        Ok((bundles, edits))
    }

    /// The entry that reaches the user or group. Under `folderBased` entries have no type.
    pub fn entry(self) -> Sid {
        let is_untyped = self.policy.model().kind == StrategyKind::FolderRoles;
        Sid::new(if is_untyped { SidKind::Either } else { self.sid.kind }, &self.sid.name)
    }

    /// Puts a need into the bundle for its place, and leaves out whatever another permission there implies.
    fn add(self, need: Need<'a>, bundles: &mut Vec<Bundle<'a>>) {
        let catalogue = &self.policy.catalogue;
        let Some(bundle) = bundles.iter_mut().find(|bundle| bundle.first.on() == need.on()) else {
            let (names, permissions) = (vec![need.on().name()], vec![need.permission]);
            return bundles.push(Bundle { first: need, names, permissions });
        };
        if !self.implies(bundle, need.permission) {
            bundle.permissions.retain(|&other| !catalogue.satisfies(need.permission, other));
            bundle.permissions.push(need.permission);
        }
    }

    fn implies(self, bundle: &Bundle<'_>, needed: Permission) -> bool {
        bundle.permissions.iter().any(|&each| each == needed || self.policy.catalogue.satisfies(each, needed))
    }

    /// The need, moved to the matrix that is to meet it. `None` if a row that is planned already does.
    fn in_matrix(
        self,
        need: Need<'a>,
        planned: &[Bundle<'a>],
        choose: ChooseMatrix<'a, '_>,
    ) -> Result<Option<Need<'a>>> {
        let policy = self.policy;
        let mut owners = policy.deciding_matrices(need.permission, need.target);
        let decides = |bundle: &Bundle<'_>| owners.iter().any(|owner| owner.resource == bundle.first.on());
        if planned.iter().any(|bundle| decides(bundle) && self.implies(bundle, need.permission)) {
            return Ok(None);
        }
        owners.retain(|owner| {
            // An undeclared item may be a folder.
            let is_undeclared = owner.item().is_some_and(|item| item.node(policy).is_none());
            let container = if is_undeclared { Container::Folder } else { policy.container(owner.resource) };
            policy.catalogue.in_scope(need.permission, container)
        });
        if owners.is_empty() {
            let (on, label) = (need.on(), policy.catalogue.label(need.permission));
            let message =
                format!("no matrix that counts on {on} can grant {label}; ask about the place where Jenkins checks it");
            return Err(Error::new(Code::CannotRewrite, message));
        }
        Ok(Some(Need { target: choose(need, &owners)?, ..need }))
    }

    fn new_row(self, bundle: &Bundle<'_>) -> Edit {
        let (policy, owner, mut sid) = (self.policy, bundle.first.on(), self.sid.clone());
        // In Entra ID's matrix, a row for `Name (object id)` hides any row for that name or id alone.
        for row in policy.rows_of(owner).iter().filter(|_| policy.model().has_full_sids) {
            for entry in row.sids.iter().filter(|entry| split_full_sid(&entry.name).is_some()) {
                if policy.is_entry_for(entry, &Sid::new(entry.kind, &self.sid.name)) {
                    sid.name.clone_from(&entry.name);
                }
            }
        }
        let permissions = policy.catalogue.names(&bundle.permissions);
        Edit::AddPermissions { list: GrantList::Matrix(owner.owned()), sid: Some(sid), permissions }
    }

    /// Whether the bundle only opens a folder above what was asked, and no existing role does that.
    fn is_only_on_the_way(self, bundle: &Bundle<'_>) -> bool {
        bundle.first.item().is_some()
            && bundle.first.on() != self.asked
            && bundle.permissions == [Permission::JOB_READ]
            && self.reuse(bundle).is_none()
    }

    /// `earlier` are the edits so far, whose roles have taken their names.
    fn new_role(self, bundle: &Bundle<'_>, earlier: &[Edit]) -> Edit {
        let (policy, kind) = (self.policy, bundle.role_type());
        let innermost = slug(bundle.names.last().unwrap_or(&""));
        let purpose = match kind {
            RoleType::Global if bundle.permissions == [Permission::OVERALL_READ] => "login".into(),
            RoleType::Global => "global".into(),
            RoleType::Items if bundle.first.on() != self.asked => innermost + "-folder",
            RoleType::Items | RoleType::Agents => innermost,
        };
        let name = policy.document().free_role_name(kind, &format!("{}-{purpose}", slug(&self.sid.name)), earlier);
        let mut role = Role::new(&name, None, &policy.catalogue.names(&bundle.permissions), &[self.entry()]);
        match policy.model().kind {
            _ if kind == RoleType::Global => {}
            StrategyKind::FolderRoles => role.applies_to = Some(bundle.names.iter().map(|&name| name.into()).collect()),
            _ => role.pattern = Some(bundle.pattern().as_str().into()),
        }
        Edit::Role(RoleEdit::AddRole { kind, role, overwrite: false })
    }

    /// An edit to an existing role that meets the bundle, and gives nothing more to anyone.
    fn reuse(self, bundle: &Bundle<'_>) -> Option<Edit> {
        let (policy, kind, pattern) = (self.policy, bundle.role_type(), bundle.pattern());
        if !self.may_reuse || policy.model().kind != StrategyKind::Roles {
            return None;
        }
        let is_needed =
            |written: &SpannedString| policy.catalogue.find(written).is_some_and(|each| self.implies(bundle, each));
        for grant in policy.role_grants(kind) {
            let Origin::Role(.., role) = grant.origin else { continue };
            if (kind != RoleType::Global && role.pattern_text() != pattern) || !self.is_plain(grant, role) {
                continue;
            }
            if grant.audience.is_empty()
                && matches!(&role.entries[..], [only] if only.value == *self.sid && is_written_out(&only.at))
            {
                let permissions = policy.catalogue.names(&bundle.permissions);
                return Some(Edit::AddPermissions { list: grant.origin.list(), sid: None, permissions });
            }
            let is_exact = bundle.permissions.iter().all(|&each| grant.held.contains(each))
                && role.permissions.iter().all(is_needed);
            // Whatever is added to the role later would be public.
            if is_exact && policy.holders.key(self.sid.kind, &self.sid.name) != ANONYMOUS {
                let (name, sid) = (role.name.value.clone(), self.sid.clone());
                return Some(Edit::Role(RoleEdit::AssignRole { kind, name, sid }));
            }
        }
        None
    }

    /// Whether the role is safe to reuse: it has no macro, variable, alias or untyped entry. It has no template either,
    /// since a template may be widened later for another role.
    fn is_plain(self, grant: &Grant<'_>, role: &Role) -> bool {
        !role.name.starts_with('@')
            && role.template_name.is_none()
            && role.entries.iter().all(|entry| entry.kind != SidKind::Either)
            && role.permissions.iter().all(|name| is_written_out(&name.at))
            && is_written_out(role.pattern_at())
            && is_written_out(&role.name.at)
            && !self.policy.gaps().iter().any(|gap| gap.is_in(grant))
    }
}

fn is_written_out(at: &Option<Span>) -> bool {
    at.as_ref().is_none_or(|at| at.via.is_none())
}

impl Bundle<'_> {
    pub fn role_type(&self) -> RoleType {
        match self.first.on() {
            Resource::Item(_) => RoleType::Items,
            Resource::Agent(_) => RoleType::Agents,
            Resource::Root | Resource::View(_) => RoleType::Global,
        }
    }

    fn pattern(&self) -> String {
        let pattern_of = if self.first.within { subtree_pattern } else { literal_pattern };
        let patterns: Vec<String> = self.names.iter().map(|name| pattern_of(name)).collect();
        patterns.join("|")
    }
}
