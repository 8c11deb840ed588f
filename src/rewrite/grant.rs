//! `grant`: plan the least grant, make it in the files, and check what it does.

use super::proof::unproved;
use super::text::Files;
use super::{Rewrite, Rewriter};
use crate::analysis::{Change, Diff, Effect};
use crate::diagnostic::{Code, Error, Result};
use crate::document::{ItemType, Sid, SidKind};
use crate::engine::holders::HolderId;
use crate::engine::least_grant::Planner;
use crate::engine::model::{Origin, StrategyKind};
use crate::engine::prerequisites::Need;
use crate::engine::{Policy, Resource, Subject, Target};
use crate::pattern::Budget;
use crate::permission::{Container, Permission};
use crate::text::{NameTable, Printable, name};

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
    /// Whether a grant further up will do, where none in these files fits.
    pub allow_wider: bool,
}

impl Policy {
    /// The holders of a user or of any member of a group.
    pub(super) fn holders_of(&self, sid: &Sid) -> Result<Vec<HolderId>> {
        super::apply::check_name(sid)?;
        let holders = self.identities_of(sid).pop().filter(|_| sid.kind != SidKind::Either);
        holders.ok_or_else(|| Error::new(Code::InvalidArgument, "say whether the name is a `user` or a `group`"))
    }
}

impl Rewriter<'_> {
    /// Adds what it takes for `sid` to use the permissions, Overall/Read and Job/Read on the way included, and gives
    /// nobody else anything.
    pub fn grant(&self, request: GrantRequest<'_>) -> Result<Rewrite> {
        let (policy, sid) = (self.policy, request.sid);
        let (asked, who) = (asked_for(policy, &request)?, policy.holders_of(sid)?);
        let (wanted, budget) = (asked.iter().flat_map(|&need| with_cut_off_items(policy, need)), Budget::default());
        let needs: Vec<Need<'_>> = wanted.flat_map(|need| policy.missing_grants(&who, need, &budget)).collect();
        let planner = Planner { policy, sid, asked: request.resource, may_reuse: true };
        let mut rewrite = match policy.model().kind {
            // An entry of folder-auth has no type, so it would also reach a namesake.
            StrategyKind::Nothing | StrategyKind::Rules | StrategyKind::FolderRoles if !needs.is_empty() => {
                return Err(Error::new(Code::InvalidEdit, "`grant` needs the strategy `roleBased` or a matrix"));
            }
            // A role that could be reused may be written in a way that cannot be edited.
            StrategyKind::Roles => self
                .carry_out(planner, &needs, &request)
                .or_else(|_| self.carry_out(Planner { may_reuse: false, ..planner }, &needs, &request))?,
            _ => self.carry_out(planner, &needs, &request)?,
        };
        let after = rewrite.policy.as_ref().unwrap_or(policy);
        check(after, &rewrite.diff, &request, &asked)?;
        if rewrite.files.is_empty() {
            rewrite.notes.push(format!("{sid} may do that already"));
        }
        if policy.model().roles_limit_names && asked.iter().any(|need| need.permission == Permission::JOB_CREATE) {
            rewrite.notes.push("a role with Job/Create must match the new item's full name too".into());
        }
        if let Some(mismatch) = policy.realm_mismatch(sid) {
            rewrite.notes.push(format!("{sid} may match nobody: {}", mismatch.rule));
        }
        rewrite.notes.append(&mut gap_notes(after, &request)?);
        Ok(rewrite)
    }

    fn carry_out<'a>(&self, planner: Planner<'a>, needs: &[Need<'a>], request: &GrantRequest<'_>) -> Result<Rewrite> {
        let (mut files, mut notes) = (Files::new(self.policy, self.source)?, Vec::new());
        let (_, edits) = planner.plan(needs, &mut |need, owners| {
            let owner = matrix_in_files(self.policy, &mut files, need, owners, request.allow_wider)?;
            notes.extend(overreach(self.policy, need, owner.resource, request.resource));
            Ok(owner)
        })?;
        Ok(Rewrite { notes, ..self.rewrite(edits)? })
    }
}

/// What is not known, and could make Jenkins' answer another than ours.
fn gap_notes(policy: &Policy, request: &GrantRequest<'_>) -> Result<Vec<String>> {
    const SHOWN: usize = 3;
    let names = policy.representative(request.sid);
    let groups: Vec<&str> = names.iter().skip(1).map(String::as_str).collect();
    let subject = names.first().map_or(Subject::Visitor, |name| Subject::StandIn { name, groups: &groups });
    let mut gaps = Vec::new();
    for permission in request.permissions {
        gaps.append(&mut policy.gaps_on(Some(subject), permission, request.resource, request.within)?);
    }
    let notes: NameTable =
        gaps.iter().map(|gap| format!("Jenkins may answer otherwise: {}", Printable(&gap.message))).collect();
    Ok(notes.names().take(SHOWN).map(str::to_owned).collect())
}

/// What is asked, if a grant can give it.
fn asked_for<'a>(policy: &Policy, request: &GrantRequest<'a>) -> Result<Vec<Need<'a>>> {
    let refuse = |message: String| Err(Error::new(Code::InvalidArgument, message));
    let (target, mut asked) = (policy.locate(request.resource)?, Vec::new());
    let container = match request.resource {
        _ if request.permissions.is_empty() => return refuse("name a permission to grant".into()),
        Resource::View(_) => return refuse("a view has no grants of its own; name its folder, or no item".into()),
        Resource::Item(_) => Container::Folder,
        Resource::Agent(_) => Container::Agent,
        Resource::Root => Container::Global,
    };
    for name in request.permissions {
        let permission = policy.catalogue.resolve(name)?;
        let (label, on) = (policy.catalogue.label(permission), request.resource);
        let need = Need { permission, target, within: request.within && container == Container::Folder };
        if !policy.catalogue.in_scope(permission, container) {
            return refuse(format!("{label} does not apply to {on}; grant it without naming a place"));
        }
        if policy.where_granted(need).resource != on && !request.allow_wider {
            let message = format!("only a global grant gives {label} on {on}, and that gives it on every agent");
            return Err(Error::new(Code::WiderThanAsked, message));
        }
        if !policy.counts(permission) {
            return refuse(format!(
                "{label} is switched off, so a grant of it does nothing; if your Jenkins has it on, say so with its plugins or system properties"
            ));
        }
        asked.push(need);
    }
    Ok(asked)
}

/// `need`, and if it is for all of a folder, the same on each item inside that does not inherit from the folder.
fn with_cut_off_items<'a>(policy: &'a Policy, need: Need<'a>) -> Vec<Need<'a>> {
    let mut all = vec![need];
    for item in policy.items.names().names().filter(|item| need.within && name::is_inside(item, need.on().name())) {
        let item = policy.item(item);
        if policy.item_level(item).inheritance_break(policy).is_some() {
            let fits = policy.catalogue.in_scope(need.permission, policy.container(Resource::Item(item.name)));
            let permission = if fits { need.permission } else { Permission::JOB_READ };
            all.push(Need { permission, target: item.target(), within: true });
        }
    }
    all
}

/// The nearest of `owners` whose matrix can be set in the files.
fn matrix_in_files<'a>(
    policy: &Policy,
    files: &mut Files<'_>,
    need: Need<'_>,
    owners: &[Target<'a>],
    allow_wider: bool,
) -> Result<Target<'a>> {
    let (document, label, mut lacking) = (policy.document(), policy.catalogue.label(need.permission), None);
    for &owner in owners {
        // A multibranch project writes its branches' files anew at each scan.
        let folder_type = owner.item().and_then(|item| item.parent(policy)?.node(policy)?.item_type);
        let lasts = !folder_type.is_some_and(ItemType::is_computed);
        if !(files.has_own_strategy()?
            || (lasts && files.is_read_by_jenkins(document.matrix_of(owner.resource).declared_at)?))
        {
            lacking = lacking.or(Some(owner.resource));
            continue;
        }
        let Some(lacking) = lacking.filter(|_| !allow_wider) else { return Ok(owner) };
        let message = format!(
            "the matrix of {lacking} cannot be set in these files, and {} would give {label} on more than was asked; \
             load JENKINS_HOME or the Job DSL that declares it",
            Origin::Matrix(owner.resource),
        );
        return Err(Error::new(Code::WiderThanAsked, message));
    }
    Err(Error::new(Code::CannotRewrite, format!("no matrix in these files can grant {label} on {}", need.on())))
}

/// What a row in the matrix of `owner` gives beyond what was `asked`.
fn overreach(policy: &Policy, need: Need<'_>, owner: Resource<&str>, asked: Resource<&str>) -> Option<String> {
    let label = policy.catalogue.label(need.permission);
    let beyond = match owner {
        Resource::Root if need.on() != Resource::Root => format!("the global matrix gives {label} everywhere"),
        Resource::Item(item) if need.within && name::is_within(item, asked.name()) => return None,
        Resource::Item(_) if owner != asked || policy.container(owner) == Container::Folder => {
            format!("a folder's matrix gives {label} on all that inherits from {owner}")
        }
        _ => return None,
    };
    Some(format!("this is wider than {asked}: {beyond}"))
}

/// That the request is allowed afterwards, and that nobody whom its entry does not reach has other access than before.
fn check(after: &Policy, diff: &Diff, request: &GrantRequest<'_>, asked: &[Need<'_>]) -> Result<()> {
    let (sid, target) = (request.sid, after.locate(request.resource)?);
    let who = after.holders_of(sid)?;
    for &need in asked {
        if !after.needs_for(Need { target, ..need }).iter().all(|each| after.holds(&who, each.permission, each.target))
        {
            let label = after.catalogue.label(need.permission);
            return Err(unproved(&format!("{sid} would still be refused {label}, and `explain` says why")));
        }
    }
    let own = after.holders.of_sid(sid);
    let is_theirs = |other: &Sid| {
        after.is_entry_for(other, sid)
            || after.identities_of(other).iter().flatten().any(|&holder| own.contains(&Some(holder)))
    };
    let is_meant =
        |change: &&Change| change.effect == Effect::Gained && change.sid.iter().chain(&change.with).any(is_theirs);
    match diff.changes.iter().find(|change| !is_meant(change)).and_then(|change| change.sid.as_ref()) {
        Some(other) => Err(unproved(&format!("it would also change the access of {other}"))),
        None => Ok(()),
    }
}
