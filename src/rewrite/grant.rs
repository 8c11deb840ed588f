//! The least that lets one user or group do something.

use super::proof::unproved;
use super::role_names::{free_name, slug};
use super::text::Files;
use super::{Edit, Rewrite, Rewriter};
use crate::analysis::{Change, Effect};
use crate::diagnostic::{Code, Error, Result};
use crate::document::{ItemType, Role, RoleEdit, RoleType, Sid, SidKind, Spanned, SpannedString, Strategy};
use crate::engine::holders::HolderId;
use crate::engine::model::{Applies, Grant, Origin, StrategyKind};
use crate::engine::{Access, GrantList, Policy, Resource, Subject};
use crate::pattern::literal_pattern;
use crate::permission::{Container, Permission};
use crate::text::{NameTable, Printable, Quoted, name};

/// Who is to get what, and where.
#[derive(Clone, Copy, Debug)]
pub struct GrantRequest<'a> {
    /// A user or a group.
    pub sid: &'a Sid,
    /// Display names or ids.
    pub permissions: &'a [&'a str],
    /// Jenkins itself, an item or an agent.
    pub resource: Resource<&'a str>,
    /// Whether everything inside the folder is meant too.
    pub within: bool,
    /// Whether a matrix further up will do, where the files lack the one that fits.
    pub allow_wider: bool,
}

/// Some permissions on one resource, and with `within` on all that is inside it.
struct Need<'a> {
    on: Resource<&'a str>,
    within: bool,
    permissions: Vec<Permission>,
}

impl Rewriter<'_> {
    /// Adds what `access` needs to say allowed, Overall/Read and Job/Read on the way included, for `sid` alone.
    pub fn grant(&self, request: GrantRequest<'_>) -> Result<Rewrite> {
        let policy = self.policy;
        let asked =
            request.permissions.iter().map(|name| policy.catalogue.resolve(name)).collect::<Result<Vec<_>>>()?;
        check_request(policy, &request, &asked)?;
        let granting = Granting { policy, who: policy.holders_of(request.sid)?, request };
        let (needs, mut notes) = (granting.needs(&asked), Vec::new());
        let mut rewrite = if policy.document().strategy.as_deref() == Some(&Strategy::RoleBased) {
            // A role that could be reused may be written in a way that cannot be edited.
            self.rewrite(granting.by_roles(&needs, true)).or_else(|_| self.rewrite(granting.by_roles(&needs, false)))?
        } else if matches!(policy.model().kind, StrategyKind::GlobalMatrix | StrategyKind::NestedMatrices) {
            self.rewrite(granting.by_matrices(&needs, &mut Files::new(policy, self.source)?, &mut notes)?)?
        } else if needs.is_empty() {
            self.rewrite(Vec::new())?
        } else {
            return Err(Error::new(Code::InvalidEdit, "`grant` needs the strategy `roleBased` or a matrix"));
        };
        granting.check(&rewrite, &asked)?;
        if rewrite.files.is_empty() {
            notes.push(format!("{} may do that already", request.sid));
        }
        notes.extend(
            policy
                .realm_mismatch(request.sid)
                .map(|mismatch| format!("{} may match nobody: {}", request.sid, mismatch.rule)),
        );
        notes.extend(doubts(rewrite.policy.as_ref().unwrap_or(policy), &request)?);
        rewrite.notes = notes;
        Ok(rewrite)
    }
}

/// What is not known, and could make Jenkins' answer another than ours.
fn doubts(policy: &Policy, request: &GrantRequest<'_>) -> Result<Vec<String>> {
    const SHOWN: usize = 3;
    let names = policy.representative(request.sid);
    let groups: Vec<&str> = names.iter().skip(1).map(String::as_str).collect();
    let subject = names.first().map_or(Subject::Visitor, |name| Subject::StandIn { name, groups: &groups });
    let mut messages = NameTable::default();
    for permission in request.permissions {
        for gap in policy.gaps_on(Some(subject), permission, request.resource, request.within)? {
            messages.insert(&gap.message);
        }
    }
    Ok(messages
        .names()
        .take(SHOWN)
        .map(|message| format!("Jenkins may answer otherwise: {}", Printable(message)))
        .collect())
}

fn check_request(policy: &Policy, request: &GrantRequest<'_>, asked: &[Permission]) -> Result<()> {
    let refuse = |message: String| Err(Error::new(Code::InvalidArgument, message));
    policy.locate(request.resource)?;
    let container = match request.resource {
        _ if asked.is_empty() => return refuse("name a permission to grant".into()),
        Resource::View(_) => return refuse("a view has no grants of its own; name its folder, or no item".into()),
        Resource::Item(_) => Container::Folder,
        Resource::Agent(_) => Container::Agent,
        Resource::Root => Container::Global,
    };
    for &permission in asked {
        let label = policy.catalogue.label(permission);
        if !policy.catalogue.in_scope(permission, container) {
            return refuse(format!("{label} does not apply to {}; grant it without naming a place", request.resource));
        }
        if !policy.catalogue.is_enabled(permission) {
            return refuse(format!(
                "{label} is switched off, so a grant of it does nothing; if your Jenkins has it on, say so with its plugins or system properties"
            ));
        }
    }
    Ok(())
}

struct Granting<'a> {
    policy: &'a Policy,
    who: Vec<HolderId>,
    request: GrantRequest<'a>,
}

fn pattern_for(need: &Need<'_>) -> Option<String> {
    let (Resource::Item(name) | Resource::Agent(name)) = need.on else { return None };
    Some(literal_pattern(name) + if need.within { "(/.*)?" } else { "" })
}

impl<'a> Granting<'a> {
    /// What is missing, from Jenkins itself down to the resource.
    fn needs(&self, asked: &[Permission]) -> Vec<Need<'a>> {
        let GrantRequest { resource, within, .. } = self.request;
        let need = |on, permission| Need { on, within: within && on == resource, permissions: vec![permission] };
        let mut needs = vec![need(Resource::Root, Permission::OVERALL_READ)];
        match resource {
            Resource::Item(item) => {
                needs.extend(name::downwards(item).map(|level| need(Resource::Item(level), Permission::JOB_READ)))
            }
            Resource::Agent(_) => needs.push(Need { on: resource, within, permissions: Vec::new() }),
            Resource::Root | Resource::View(_) => {}
        }
        needs.last_mut().into_iter().for_each(|last| last.permissions.extend(asked));
        if let (Resource::Item(folder), true) = (resource, within) {
            // A matrix inside that does not inherit from the folder needs its own rows.
            let cut_off = self.policy.items.names().names().filter(|item| {
                name::upwards(item).skip(1).any(|above| above == folder)
                    && self.policy.model().kind == StrategyKind::NestedMatrices
                    && self.policy.item_level(self.policy.item(item)).inheritance_break(self.policy).is_some()
            });
            for on in cut_off.map(Resource::Item) {
                let fits = |each: &Permission| self.policy.catalogue.in_scope(*each, self.policy.container(on));
                let permissions =
                    [Permission::JOB_READ].into_iter().chain(asked.iter().copied()).filter(fits).collect();
                needs.push(Need { on, within, permissions });
            }
        }
        for need in &mut needs {
            let mut missing: Vec<Permission> = Vec::new();
            for &permission in need.permissions.iter().filter(|&&each| !self.is_given(need, each)) {
                if !missing.iter().any(|&other| self.policy.catalogue.satisfies(other, permission)) {
                    missing.retain(|&other| !self.policy.catalogue.satisfies(permission, other));
                    missing.push(permission);
                }
            }
            need.permissions = missing;
        }
        needs.retain(|need| !need.permissions.is_empty());
        needs
    }

    fn is_given(&self, need: &Need<'_>, permission: Permission) -> bool {
        let covers_contents = |grant: &Grant<'_>| match (grant.origin, need.on) {
            (Origin::Role(RoleType::Items, _, role), Resource::Item(folder)) => {
                let mut whole = name::upwards(folder).map(|level| literal_pattern(level) + "(/.*)?");
                !role.name.starts_with('@')
                    && (role.pattern_text() == ".*" || whole.any(|all| all == role.pattern_text()))
            }
            _ => true,
        };
        // To a macro, an undeclared name is a folder where the request is for something inside it.
        let reaches = |grant: &Grant<'_>| match (grant.origin, need.on) {
            (Origin::Role(RoleType::Items, position, _), Resource::Item(folder))
                if need.on != self.request.resource =>
            {
                let role = self.policy.roles(RoleType::Items).get(position as usize);
                role.is_some_and(|role| role.on_item(self.policy, self.policy.folder(folder)) == Applies::Yes)
            }
            _ => self.policy.reaches(grant, permission, need.on),
        };
        self.policy.grants().iter().any(|grant| {
            grant.held.contains(permission)
                && self.policy.is_for(grant, &self.who)
                && reaches(grant)
                && (!need.within || covers_contents(grant))
        })
    }

    fn names(&self, permissions: &[Permission]) -> Vec<String> {
        permissions.iter().map(|&each| self.policy.catalogue.name(each).to_owned()).collect()
    }

    fn by_roles(&self, needs: &[Need<'_>], may_reuse: bool) -> Vec<Edit> {
        let (sid, mut taken) = (self.request.sid, Vec::<String>::new());
        let mut edit_for = |need: &Need<'_>| {
            let (kind, place) = match need.on {
                Resource::Item(item) if need.on != self.request.resource => (RoleType::Items, slug(item) + "-folder"),
                Resource::Item(item) => (RoleType::Items, slug(item)),
                Resource::Agent(agent) => (RoleType::Agents, slug(agent)),
                _ if need.permissions == [Permission::OVERALL_READ] => (RoleType::Global, "login".into()),
                _ => (RoleType::Global, "global".into()),
            };
            let pattern = pattern_for(need);
            let reused = self
                .policy
                .role_grants(kind)
                .filter(|_| may_reuse)
                .find_map(|grant| self.reuse(grant, need, pattern.as_deref()));
            reused.unwrap_or_else(|| {
                let roles = self.policy.document().roles.of(kind);
                let is_taken =
                    |name: &str| roles.iter().map(|role| &role.name.value).chain(&taken).any(|other| other == name);
                let name = free_name(&format!("{}-{place}", slug(&sid.name)), &is_taken);
                let role = Role {
                    name: SpannedString::from(name.as_str()),
                    pattern: pattern.as_deref().map(SpannedString::from),
                    permissions: self
                        .names(&need.permissions)
                        .iter()
                        .map(|name| SpannedString::from(name.as_str()))
                        .collect(),
                    entries: vec![Spanned::new(sid.clone(), &None)],
                    ..Role::default()
                };
                taken.push(name);
                Edit::Role(RoleEdit::AddRole { kind, role, overwrite: false })
            })
        };
        needs.iter().map(&mut edit_for).collect()
    }

    /// An edit to this role that meets the need, and gives nothing more to anyone.
    fn reuse(&self, grant: &Grant<'_>, need: &Need<'_>, pattern: Option<&str>) -> Option<Edit> {
        let (policy, sid) = (self.policy, self.request.sid);
        let Origin::Role(kind, _, role) = grant.origin else { return None };
        let is_untyped = role.entries.iter().any(|entry| entry.kind == SidKind::Either);
        let mut places = role.permissions.iter().chain(&role.pattern).map(|text| &text.at).chain([&role.name.at]);
        if pattern.is_some_and(|pattern| pattern != role.pattern_text())
            || role.name.starts_with('@')
            || is_untyped
            || places.any(|at| at.as_ref().is_some_and(|at| at.via.is_some()))
            || policy.gaps().iter().any(|gap| gap.is_in(grant))
        {
            return None;
        }
        // A template may come to give more, for the sake of its other roles.
        let name = role.template_name.is_none().then(|| role.name.value.clone())?;
        if grant.audience.is_empty()
            && matches!(&role.entries[..], [only] if only.value == *sid && only.at.as_ref().is_some_and(|at| at.via.is_none()))
        {
            return Some(Edit::AddPermissions {
                list: GrantList::Role(kind, name),
                sid: None,
                permissions: self.names(&need.permissions),
            });
        }
        let is_needed = |written: &SpannedString| {
            let permission = policy.catalogue.find(written);
            permission
                .is_some_and(|listed| need.permissions.iter().any(|&needed| policy.catalogue.satisfies(needed, listed)))
        };
        (need.permissions.iter().all(|&needed| grant.held.contains(needed)) && role.permissions.iter().all(is_needed))
            .then(|| Edit::Role(RoleEdit::AssignRole { kind, name, sid: sid.clone() }))
    }

    fn by_matrices(&self, needs: &[Need<'a>], files: &mut Files<'_>, notes: &mut Vec<String>) -> Result<Vec<Edit>> {
        let (policy, mut planned) = (self.policy, Vec::<(Resource<&str>, Permission)>::new());
        for need in needs {
            for &permission in &need.permissions {
                let owners = policy.deciding_matrices(permission, need.on);
                if !planned
                    .iter()
                    .any(|(owner, given)| owners.contains(owner) && policy.catalogue.satisfies(*given, permission))
                {
                    let owner = self.matrix_for(need, permission, &owners, files)?;
                    notes.extend(self.overreach(need, permission, owner));
                    planned.push((owner, permission));
                }
            }
        }
        let edit = |(owner, permission): (Resource<&str>, Permission)| Edit::AddPermissions {
            list: GrantList::Matrix(owner.owned()),
            sid: Some(self.spelling_in(owner)),
            permissions: self.names(&[permission]),
        };
        Ok(planned.into_iter().map(edit).collect())
    }

    /// In Entra ID's matrix, a row for `Name (object id)` hides any row for that name or id alone.
    fn spelling_in(&self, owner: Resource<&str>) -> Sid {
        let sid = self.request.sid;
        let written = self
            .policy
            .rows_of(owner)
            .iter()
            .flat_map(|row| row.sids)
            .rfind(|other| other.kind == sid.kind && self.policy.is_entry_for(other, sid));
        written.filter(|_| self.policy.model().has_full_sids).map_or(sid, |other| other).clone()
    }

    /// The nearest of `owners` that can grant it, and whose matrix is in the files.
    fn matrix_for(
        &self,
        need: &Need<'a>,
        permission: Permission,
        owners: &[Resource<&'a str>],
        files: &mut Files<'_>,
    ) -> Result<Resource<&'a str>> {
        let (policy, document, mut lacking) = (self.policy, self.policy.document(), None);
        for &owner in owners {
            let (container, at) = match owner {
                // Nothing says that an undeclared item is no folder.
                Resource::Item(name) if policy.items.get(name).is_none() => (Container::Folder, &None),
                Resource::Item(name) => {
                    (policy.container(owner), document.items.get(name).map_or(&None, |item| &item.at))
                }
                Resource::Agent(name) => (Container::Agent, document.agents.get(name).map_or(&None, |agent| &agent.at)),
                Resource::Root | Resource::View(_) => (Container::Global, document.strategy_at()),
            };
            if !policy.catalogue.in_scope(permission, container) {
                continue;
            }
            // A multibranch project writes its branches' files anew at each scan.
            let is_computed = |folder: &str| {
                policy.items.get(folder).and_then(|node| node.item_type).is_some_and(ItemType::is_computed)
            };
            let lasts = !matches!(owner, Resource::Item(item) if name::parent(item).is_some_and(is_computed));
            if files.has_own_strategy()? || (lasts && files.is_read_by_jenkins(at)?) {
                let Some(lacking) = lacking.filter(|_| !self.request.allow_wider) else { return Ok(owner) };
                let message = format!(
                    "the matrix of {lacking} cannot be set in these files, and {} would give {} on more than was asked; load \
                     JENKINS_HOME or the Job DSL that declares it, or accept that with `allowWider` or `--wider`",
                    Origin::Matrix(owner),
                    policy.catalogue.label(permission),
                );
                return Err(Error::new(Code::WiderThanAsked, message));
            }
            lacking = lacking.or(Some(owner));
        }
        let label = policy.catalogue.label(permission);
        Err(Error::new(Code::CannotRewrite, format!("no matrix in these files can grant {label} on {}", need.on)))
    }

    /// What a row in the matrix of `owner` gives beyond the need.
    fn overreach(&self, need: &Need<'_>, permission: Permission, owner: Resource<&str>) -> Option<String> {
        let (label, asked) = (self.policy.catalogue.label(permission), self.request.resource);
        match owner {
            Resource::Root if need.on == Resource::Root => None,
            Resource::Root => Some(format!("this is wider than {asked}: the global matrix gives {label} everywhere")),
            Resource::Item(folder)
                if owner != asked || (!need.within && self.policy.container(owner) == Container::Folder) =>
            {
                Some(format!(
                    "this is wider than {asked}: a folder's matrix gives {label} on all that inherits from {}",
                    Quoted(folder)
                ))
            }
            _ => None,
        }
    }

    /// That the request is allowed afterwards, and that nobody else's access has changed.
    fn check(&self, rewrite: &Rewrite, asked: &[Permission]) -> Result<()> {
        let (after, sid) = (rewrite.policy.as_ref().unwrap_or(self.policy), self.request.sid);
        let (who, target) = (after.holders_of(sid)?, after.locate(self.request.resource)?);
        if let Some(&refused) = asked.iter().find(|&&each| after.access_for(&who, each, target) != Access::Allowed) {
            let label = self.policy.catalogue.label(refused);
            return Err(unproved(&format!("{sid} would still be refused {label}, and `explain` says why")));
        }
        let own = after.holders.of_sid(sid);
        let is_theirs = |other: &Sid| {
            after.is_entry_for(other, sid)
                || after.identities_of(other).iter().flatten().any(|&holder| own.contains(&Some(holder)))
        };
        let is_meant =
            |change: &&Change| change.effect == Effect::Gained && change.sid.iter().chain(&change.with).any(is_theirs);
        match rewrite.diff.changes.iter().find(|change| !is_meant(change)).and_then(|change| change.sid.as_ref()) {
            Some(other) => Err(unproved(&format!("it would also change the access of {other}"))),
            None => Ok(()),
        }
    }
}
