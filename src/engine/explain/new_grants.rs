//! The [least grant](crate::engine::least_grant) in words, with all that it changes beyond the request.

use super::permission::Explainer;
use super::remedy::RemedyStep;
use crate::diagnostic::Result;
use crate::document::{Edit, GrantList, Role, RoleEdit, RoleType};
use crate::engine::Resource;
use crate::engine::holders::HolderId;
use crate::engine::least_grant::{Bundle, Planner};
use crate::engine::model::{Audience, Grant, Origin, StrategyKind};
use crate::engine::prerequisites::Need;
use crate::permission::{Container, Permission, Scope};
use crate::text::{NameTable, Printable, Quoted, quoted_list};

impl<'a> Explainer<'a> {
    pub fn planner(&self) -> Planner<'_> {
        Planner { policy: self.policy, sid: &self.own_sid, asked: self.asked, may_reuse: true }
    }

    /// The steps that meet `needs`. The error says why no grant can.
    pub fn least_grant(&self, needs: &[Need<'a>]) -> Result<Vec<RemedyStep>> {
        let (policy, mut steps, mut to_grant) = (self.policy, Vec::new(), Vec::new());
        for &(mut need) in needs {
            if policy.model().kind.has_roles() && policy.catalogue.is_obsolete(need.permission) {
                need.permission = Permission::ADMINISTER;
            }
            if !policy.counts(need.permission) {
                steps.push(self.enable(need.permission));
            }
            if !self.written_but_disabled.contains(&(need.permission, need.on())) {
                to_grant.push(need);
            }
        }
        steps.dedup_by(|later, earlier| later.message == earlier.message);
        let (bundles, edits) =
            self.planner().plan(&to_grant, &mut |need, owners| Ok(*owners.first().unwrap_or(&need.target)))?;
        for (bundle, edit) in bundles.iter().zip(edits) {
            let step = RemedyStep::edit(self.instruction(bundle, &edit), edit).also(self.beyond_the_request(bundle));
            let step = step.also(self.note_newly_visible_items(bundle)).also(self.reaches_namesake());
            let administers = bundle.permissions.contains(&Permission::ADMINISTER)
                && needs.iter().all(|need| need.permission != Permission::ADMINISTER);
            let step = step.also(self.reaches_everyone());
            steps.push(step.also(administers.then(|| "makes them an administrator".into())));
        }
        Ok(steps)
    }

    fn reaches_everyone(&self) -> Option<String> {
        self.is_visitor().then(|| "opens it to everyone who can reach Jenkins, logged in or not".into())
    }

    fn enable(&self, permission: Permission) -> RemedyStep {
        let (policy, label) = (self.policy, self.label(permission));
        let listing = policy.grants().iter().filter(|grant| policy.kept(grant).any(|(kept, _)| kept == permission));
        let mut names = NameTable::default();
        for grant in listing {
            grant.sids.iter().for_each(|sid| _ = names.insert(&sid.name));
            for audience in &grant.audience {
                if let Audience::ExactGroup(group) = audience {
                    names.insert(group);
                }
            }
        }
        let holders = quoted_list(&mut names.names());
        // It is no edit: to list the permission here and not switch it on in Jenkins would make our answers wrong.
        let mut step = RemedyStep::advice(format!("enable {label} in Jenkins, and list it under `permissions.enable`"));
        #[allow(deprecated)]
        step.amendment
            .replace(super::Amendment::EnablePermission { permission: policy.catalogue.name(permission).into() });
        step.also((!holders.is_empty()).then(|| format!("makes every grant of it to {holders} count")))
    }

    fn instruction(&self, bundle: &Bundle<'_>, edit: &Edit) -> String {
        let (labels, entry, noun) =
            (self.labels(&bundle.permissions), self.planner().entry(), bundle.role_type().noun());
        match edit {
            Edit::AddPermissions { sid: Some(sid), .. } => {
                let (owner, level) = (bundle.first.on(), self.policy.level(bundle.first.target));
                match level.is_some_and(|level| level.matrix.is_none()) {
                    true => format!("grant {labels} to {sid} in a new matrix on {owner} that inherits"),
                    false => format!("grant {labels} to {sid} in {}", Origin::Matrix(owner)),
                }
            }
            Edit::AddPermissions { list: GrantList::Role(_, name), .. } => {
                format!("add {labels} to {noun} {}, which only {entry} holds", Quoted(name))
            }
            Edit::Role(RoleEdit::AssignRole { name, .. }) => format!("assign {noun} {} to {entry}", Quoted(name)),
            Edit::Role(RoleEdit::AddRole { role: Role { pattern: Some(pattern), .. }, .. }) => {
                // A pattern that is cut short would be of no use, so it is not `Quoted`.
                format!("give {entry} a new {noun} with the pattern `{}` and only {labels}", Printable(pattern))
            }
            _ if bundle.role_type() == RoleType::Global => format!("give {entry} a new {noun} with only {labels}"),
            _ => {
                let noun = if bundle.role_type() == RoleType::Items { "folder role" } else { noun };
                format!(
                    "give {entry} a new {noun} on {} with only {labels}",
                    quoted_list(&mut bundle.names.iter().copied())
                )
            }
        }
    }

    /// Where else the bundle's permissions come to hold.
    fn beyond_the_request(&self, bundle: &Bundle<'_>) -> Option<String> {
        let (policy, permissions) = (self.policy, &bundle.permissions);
        let (labels, on) = (self.labels(permissions), quoted_list(&mut bundle.names.iter().copied()));
        let Some(item) = bundle.first.item() else {
            return self.everywhere(permissions).filter(|_| bundle.first.on() == Resource::Root);
        };
        match policy.model().kind {
            StrategyKind::Roles => self.creates_anywhere(RoleType::Items, permissions),
            StrategyKind::FolderRoles => {
                let is_job = item.node(policy).is_some_and(|node| !node.is_folder);
                (!is_job).then(|| format!("gives {labels} on everything in {on}"))
            }
            _ => {
                let may_hold_items = item.is_folder(policy) || permissions.iter().any(|&each| !self.is_for_jobs(each));
                may_hold_items.then(|| format!("gives {labels} on everything in {on} that inherits from it"))
            }
        }
    }

    fn is_for_jobs(&self, permission: Permission) -> bool {
        self.policy.catalogue.in_scope(permission, Container::Job)
    }

    /// What a global grant of these covers besides Jenkins itself.
    pub fn everywhere(&self, permissions: &[Permission]) -> Option<String> {
        let catalogue = &self.policy.catalogue;
        let is_local =
            |permission: &Permission| catalogue.info(*permission).is_none_or(|info| info.scopes != [Scope::Jenkins]);
        let local: Vec<Permission> = permissions.iter().copied().filter(is_local).collect();
        let place = match *local.first()? {
            first if catalogue.in_scope(first, Container::Agent) => "on every agent",
            first if self.is_for_jobs(first) => "on every job and folder",
            _ => "at the top and in every folder",
        };
        let cuts_off = self.policy.model().has_own_matrices;
        Some(format!("gives {} {place}{}", self.labels(&local), if cuts_off { " that inherits" } else { "" }))
    }

    pub fn creates_anywhere(&self, kind: RoleType, permissions: &[Permission]) -> Option<String> {
        let creates = permissions.iter().any(|&each| self.policy.catalogue.satisfies(each, Permission::JOB_CREATE));
        (creates && kind == RoleType::Items && self.policy.model().roles_limit_names)
            .then(|| "shows New Item everywhere, though a new name must match the pattern".into())
    }

    /// Job/Read inside a folder counts only with Job/Read on the folder. So opening a folder can also show other items
    /// in it, on which the subject has had a grant all along.
    fn note_newly_visible_items(&self, bundle: &Bundle<'_>) -> Option<String> {
        let (policy, opened) = (self.policy, bundle.first.on());
        let opens_folder = opened == Resource::Root || bundle.first.item().is_some_and(|item| item.is_folder(policy));
        if !opens_folder
            || !bundle.permissions.contains(&Permission::JOB_READ)
            || !policy.needs_parent(Permission::JOB_READ)
        {
            return None;
        }
        let mut names = Vec::new();
        for grant in policy.grants().iter().filter(|grant| grant.held.contains(Permission::JOB_DISCOVER)) {
            let name = match grant.origin {
                Origin::Role(RoleType::Items, _, role) => role.name.as_str(),
                Origin::Matrix(Resource::Item(item))
                    if policy.item_level(policy.item(item)).inheritance_break(policy).is_some() =>
                {
                    item
                }
                _ => continue,
            };
            if self.is_for_subject_or_members(grant)
                && (opened == Resource::Root || policy.may_apply_inside(grant, opened.name()))
            {
                names.push(name);
            }
        }
        let source = if policy.model().kind == StrategyKind::Roles { "roles" } else { "matrices" };
        let names = quoted_list(&mut names.into_iter());
        (!names.is_empty()).then(|| format!("lets what their {source} ({names}) already grant in {opened} take effect"))
    }

    fn is_for_subject_or_members(&self, grant: &Grant<'_>) -> bool {
        // A grant to visitors reaches every logged-in user too.
        self.policy.is_for(grant, &self.who)
            || (self.is_visitor() && self.policy.is_for(grant, self.policy.holders.identity(HolderId::STRANGER)))
    }

    /// "Job/Read and Job/Build".
    pub fn labels(&self, permissions: &[Permission]) -> String {
        let mut labels: Vec<String> = permissions.iter().map(|&each| self.label(each).to_string()).collect();
        match labels.pop() {
            Some(last) if !labels.is_empty() => format!("{} and {last}", labels.join(", ")),
            last => last.unwrap_or_default(),
        }
    }

    /// Where a grant applies, as in "gives Job/Build …".
    pub fn extent(&self, origin: Origin<'_>) -> String {
        match origin {
            _ if origin.is_global() => "everywhere".into(),
            Origin::Role(kind, _, Role { applies_to: Some(names), .. }) => {
                let inside = if kind == RoleType::Items { " and everything inside" } else { "" };
                format!("on {}{inside}", quoted_list(&mut names.iter().map(|name| name.as_str())))
            }
            Origin::Role(.., role) => format!("on all that {} matches", Quoted(role.pattern_text())),
            Origin::Matrix(owner) => format!("on {owner} and what inherits from it"),
            Origin::Rule(..) => String::new(),
        }
    }
}
