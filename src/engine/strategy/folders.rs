//! The Folder-based Authorization plugin (folder-auth): roles that name their folders and agents.

use std::sync::Arc;

use super::{Lowerer, Lowering, Setting};
use crate::diagnostic::{Code, Error, Result, Span, Topic};
use crate::document::{Role, RoleType, SidKind, SpannedString};
use crate::engine::macros::Macro;
use crate::engine::model::{CompiledRole, Grant, Origin, PermissionFilter, StrategyKind};
use crate::limits;
use crate::pattern::{MATCHES_NOTHING, RolePattern, literal_pattern, subtree_pattern};
use crate::permission::{Permission, PermissionSet};
use crate::text::{Quoted, name};

pub(super) const FOLDER_BASED: Lowering = Lowering { lower, uses: &[Setting::Roles] };

fn lower(lowerer: &mut Lowerer<'_, '_>) -> Result<()> {
    let (document, model) = (lowerer.document, &mut lowerer.model);
    model.kind = StrategyKind::FolderRoles;
    (model.has_exact_names, model.read_ignores_parent, model.counts_disabled) = (true, true, true);
    let mut assignments = 0usize;
    for kind in RoleType::ALL {
        let mut compiled = Vec::new();
        for role in document.roles.of(kind) {
            let origin = Origin::Role(kind, compiled.len() as u32, role);
            check_shape(origin, role)?;
            let names = role.applies_to.as_deref().unwrap_or_default();
            assignments = assignments.saturating_add(names.len().saturating_mul(role.entries.len()));
            if assignments > limits::FOLDER_ASSIGNMENTS {
                let message = format!("the roles give more than {} folders to sids", limits::FOLDER_ASSIGNMENTS);
                return Err(Error::new(Code::LimitExceeded, message).at(&role.name.at));
            }
            let (held, grant) = (lowerer.folder_role_permissions(kind, role), lowerer.model.grants.len() as u32);
            // Even a role that applies nowhere is compiled once.
            for name in names.iter().map(Some).chain(names.is_empty().then_some(None)) {
                let pattern = lowerer.pattern_for(origin, kind, name)?;
                compiled.push(CompiledRole { held: Arc::clone(&held), pattern, condition: Macro::None, grant });
            }
            let (sids, permissions, filter) = (&role.entries, &role.permissions, PermissionFilter::NotObsolete);
            let audience = Vec::new();
            lowerer.model.grants.push(Grant { origin, sids, audience, permissions, template: None, filter, held });
        }
        if let Some(roles) = lowerer.model.roles.get_mut(kind as usize) {
            *roles = compiled;
        }
    }
    Ok(())
}

/// To pass over a setting that the plugin does not have would give other answers than its author meant.
fn check_shape(origin: Origin<'_>, role: &Role) -> Result<()> {
    let typed = role.entries.iter().find(|sid| sid.kind != SidKind::Either);
    let (problem, at): (_, &Option<Span>) = match (role.pattern.as_ref().or(role.template_name.as_ref()), typed) {
        (Some(setting), _) => ("can have no pattern or template", &setting.at),
        (_, Some(sid)) => ("cannot tell a user from a group; write `either`", &sid.at),
        _ if role.applies_to.is_some() == origin.is_global() => {
            (if origin.is_global() { "can have no `appliesTo`" } else { "needs `appliesTo`" }, &role.name.at)
        }
        _ => return Ok(()),
    };
    let message = format!("under `folderBased`, {origin} {problem}");
    Err(Error::new(Code::InvalidDocument, message).about(Topic::Role, &role.name).at(at))
}

impl Lowerer<'_, '_> {
    fn pattern_for(&mut self, origin: Origin<'_>, kind: RoleType, name: Option<&SpannedString>) -> Result<RolePattern> {
        let Some(name) = name else { return RolePattern::new(MATCHES_NOTHING) };
        if kind == RoleType::Items && name::check_full_name(name).is_err() {
            let message = || format!("{origin} names {}, which no item can be; write it as `team/app`", Quoted(name));
            origin.describe(self.warnings.warn_at(Code::PatternMatchesNothing, &name.at, &message));
            return RolePattern::new(MATCHES_NOTHING);
        }
        let pattern = if kind == RoleType::Items { subtree_pattern(name) } else { literal_pattern(name) };
        RolePattern::new(&pattern).map_err(|error| error.at(&name.at))
    }

    fn folder_role_permissions(&mut self, kind: RoleType, role: &Role) -> Arc<PermissionSet> {
        let (catalogue, mut held) = (self.catalogue, PermissionSet::clone(&self.role_permissions(&role.permissions)));
        for written in &role.permissions {
            match catalogue.find(written) {
                Some(Permission::AGENT_BUILD) if kind == RoleType::Agents => {
                    let message = || "folder-auth lets builds run on an agent only through a global role".into();
                    self.warnings.warn_at(Code::JenkinsIgnores, &written.at, &message).add(Topic::Role, &role.name);
                }
                Some(granted) if !catalogue.is_enabled(granted) => {
                    let implied = catalogue.iter().filter(|(each, _)| catalogue.chain(*each).any(|up| up == granted));
                    implied.for_each(|(each, _)| held.insert(each));
                }
                _ => {}
            }
        }
        // The queue checks it on the node, and the plugin attaches agent roles to the node's computer alone.
        if kind == RoleType::Agents {
            held.remove(Permission::AGENT_BUILD);
        }
        catalogue.leave_obsolete_to_administrators(&mut held);
        self.shared(held)
    }
}
