//! The Role Strategy plugin: roles with patterns, macros and templates.

use std::sync::Arc;

use super::{Lowerer, Lowering, Setting};
use crate::diagnostic::{Code, Error, Result, Topic};
use crate::document::{Role, RoleType, SpannedString};
use crate::engine::macros::Macro;
use crate::engine::model::{Audience, CompiledRole, Grant, Origin, PermissionFilter, StrategyKind};
use crate::pattern::RolePattern;
use crate::permission::PermissionSet;
use crate::text::{NameMap, Quoted};

pub(super) const ROLE_BASED: Lowering = Lowering {
    lower,
    uses: &[Setting::Roles, Setting::Templates, Setting::RoleBasedNaming, Setting::AuthoritiesAsRoles],
};

/// A template's permissions as written, and the checks that they satisfy.
type Template<'d> = (&'d [SpannedString], Arc<PermissionSet>);

fn lower(lowerer: &mut Lowerer<'_, '_>) -> Result<()> {
    let document = lowerer.document;
    lowerer.model.kind = StrategyKind::Roles;
    lowerer.model.roles_limit_names = document.role_based_naming;
    let (mut templates, mut patterns) = (NameMap::default(), NameMap::default());
    for template in &document.permission_templates {
        templates.insert(&template.name, (&template.permissions[..], lowerer.role_permissions(&template.permissions)));
    }
    for kind in RoleType::ALL {
        let mut compiled = Vec::with_capacity(document.roles.of(kind).len());
        lowerer.model.grants.reserve(compiled.capacity());
        for (position, role) in (0..).zip(document.roles.of(kind)) {
            let origin = Origin::Role(kind, position, role);
            let (pattern, condition) = (pattern_of(origin, role, &mut patterns)?, lowerer.macro_of(kind, role));
            let template = lowerer.template_of(origin, kind, role, &templates);
            let own = (&role.permissions[..], lowerer.role_permissions(&role.permissions));
            let (permissions, held) = template.cloned().unwrap_or(own);
            let held = if condition == Macro::Never { Arc::default() } else { held };
            let grant = lowerer.model.grants.len() as u32;
            compiled.push(CompiledRole { held: Arc::clone(&held), pattern, condition, grant });
            lowerer.model.grants.push(Grant {
                origin,
                sids: &role.entries,
                audience: document
                    .authorities_as_roles
                    .then_some(Audience::ExactGroup(&role.name))
                    .into_iter()
                    .collect(),
                permissions,
                template: template.and(role.template_name.as_ref()),
                filter: PermissionFilter::NotObsolete,
                held,
            });
        }
        if let Some(roles) = lowerer.model.roles.get_mut(kind as usize) {
            *roles = compiled;
        }
    }
    Ok(())
}

/// Roles with the same pattern share its compiled form.
fn pattern_of(origin: Origin<'_>, role: &Role, known: &mut NameMap<RolePattern>) -> Result<RolePattern> {
    if role.applies_to.is_some() {
        let message = format!("under `roleBased`, {origin} can have no `appliesTo`; give it a `pattern`");
        return Err(Error::new(Code::InvalidDocument, message).about(Topic::Role, &role.name).at(&role.name.at));
    }
    let source = role.pattern_text();
    if let Some(pattern) = known.get(source) {
        return Ok(pattern.clone());
    }
    let at = role.pattern_at();
    let pattern = RolePattern::new(source)
        .map_err(|error| error.within(format_args!("{origin}")).about(Topic::Role, &role.name).at(at))?;
    known.insert(source, pattern.clone());
    Ok(pattern)
}

impl<'d> Lowerer<'d, '_> {
    fn macro_of(&mut self, kind: RoleType, role: &Role) -> Macro {
        let (condition, problem) = Macro::of_role(&role.name, kind, self.document);
        if let Some(problem) = problem {
            let code = if condition == Macro::Never { Code::UnknownMacro } else { Code::UnknownView };
            self.warnings.warn_at(code, &role.name.at, &|| problem.clone()).add(Topic::Role, &role.name);
        }
        condition
    }

    fn template_of<'t>(
        &mut self,
        origin: Origin<'_>,
        kind: RoleType,
        role: &Role,
        templates: &'t NameMap<Template<'d>>,
    ) -> Option<&'t Template<'d>> {
        let name = role.template_name.as_ref()?;
        let template = templates.get(name).filter(|_| kind == RoleType::Items);
        if template.is_none() {
            let (code, why) = match kind {
                RoleType::Items => (Code::MissingTemplate, "there is no such template; define it or correct the name"),
                RoleType::Global | RoleType::Agents => (Code::IgnoredSetting, "templates apply to item roles only"),
            };
            let message =
                || format!("{origin} ignores the template {} and keeps its own permissions: {why}", Quoted(name));
            origin.describe(self.warnings.warn_at(code, &name.at, &message)).add(Topic::Template, name);
        }
        template
    }

    pub(super) fn role_permissions(&mut self, names: &[SpannedString]) -> Arc<PermissionSet> {
        let catalogue = self.catalogue;
        self.held(names, PermissionFilter::NotObsolete, &|warnings, permission, written| {
            let label = catalogue.label(permission);
            let message =
                || format!("roles drop the obsolete {label}; remove it, since only Overall/Administer gives it");
            warnings.warn_at(Code::ObsoletePermission, &written.at, &message).add(Topic::Permission, written);
        })
    }
}
