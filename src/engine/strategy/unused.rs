//! Warnings for settings that the policy's strategy ignores.

use super::lowering;
use crate::diagnostic::Code;
use crate::document::warnings::Warnings;
use crate::document::{Document, RoleType, Strategy};

/// A part of a document that only some strategies use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    GlobalMatrix,
    OwnMatrices,
    Roles,
    Templates,
    RoleBasedNaming,
    AuthoritiesAsRoles,
    AnonymousRead,
}

pub(in crate::engine) fn warn_of_unused(document: &Document, warnings: &mut Warnings) {
    let (strategy, strategy_at) = (document.strategy.as_deref().copied(), document.strategy_at());
    let restricts_triggers = document.trigger_restrictions.is_some()
        || document.items.values().iter().any(|item| item.trigger_restrictions.is_some());
    if strategy.is_none() && !restricts_triggers {
        warnings.warn_at(Code::NoStrategy, &None, &|| "the policy names no `strategy`, so it grants nothing".into());
    }

    let own_matrix = document.matrices().nth(1).map(|matrix| match (matrix.rows(), matrix.written_inheritance) {
        ([first, ..], _) => &first.sid.at,
        ([], Some(inheritance)) => &inheritance.at,
        ([], None) => matrix.declared_at,
    });
    let role = RoleType::ALL.into_iter().find_map(|kind| document.roles.of(kind).first()).map(|role| &role.name.at);
    let template = document.permission_templates.first().map(|template| &template.name.at);
    let written = [
        (Setting::GlobalMatrix, "the global matrix", document.entries.first().map(|entry| &entry.sid.at)),
        (Setting::OwnMatrices, "the matrices of items and agents", own_matrix),
        (Setting::Roles, "roles", role),
        (Setting::Templates, "templates", template),
        (Setting::RoleBasedNaming, "role-based naming", document.role_based_naming.then_some(strategy_at)),
        (Setting::AuthoritiesAsRoles, "`authoritiesAsRoles`", document.authorities_as_roles.then_some(strategy_at)),
        (Setting::AnonymousRead, "`allowAnonymousRead`", document.allow_anonymous_read.map(|_| strategy_at)),
    ];
    for (setting, what, at) in written {
        let uses_it = |strategy: &Strategy| lowering(*strategy).uses.contains(&setting);
        let Some(at) = at.filter(|_| !strategy.as_ref().is_some_and(uses_it)) else { continue };
        let mut usual = Strategy::ALL.into_iter().filter(|&strategy| strategy != Strategy::AzureAdMatrix);
        let needed = usual.rfind(uses_it).map_or("", Strategy::name);
        warnings.warn_at(Code::IgnoredSetting, at, &|| match strategy.map(Strategy::name) {
            Some(name) => format!("the strategy `{name}` ignores {what}; switch to `{needed}` or remove the setting"),
            None => format!("a policy with no strategy ignores {what}; add `strategy: {needed}`"),
        });
    }
}
