//! Warnings for settings that the policy's strategy ignores.

use super::lowering;
use crate::diagnostic::{Code, Span};
use crate::document::{Document, Inheritance, MatrixEntry, RoleType, Spanned, Strategy};
use crate::engine::warnings::Warnings;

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
        warnings.warn(Code::NoStrategy, &None, &|| "the policy names no `strategy`, so it grants nothing".into());
    }

    let items = document.items.values().iter().map(|item| matrix_place(&item.inheritance, &item.entries, &item.at));
    let agents =
        document.agents.values().iter().map(|agent| matrix_place(&agent.inheritance, &agent.entries, &agent.at));
    let role = RoleType::ALL.into_iter().find_map(|kind| document.roles.of(kind).first()).map(|role| &role.name.at);
    let template = document.permission_templates.first().map(|template| &template.name.at);
    let written = [
        (Setting::GlobalMatrix, "the global matrix", document.entries.first().map(|entry| &entry.sid.at)),
        (Setting::OwnMatrices, "the matrices of items and agents", items.chain(agents).flatten().next()),
        (Setting::Roles, "roles", role),
        (Setting::Templates, "templates", template),
        (Setting::RoleBasedNaming, "role-based naming", document.role_based_naming.then_some(strategy_at)),
        (Setting::AuthoritiesAsRoles, "`authoritiesAsRoles`", document.authorities_as_roles.then_some(strategy_at)),
        (Setting::AnonymousRead, "`allowAnonymousRead`", document.allow_anonymous_read.map(|_| strategy_at)),
    ];
    for (setting, what, at) in written {
        let uses_it = |strategy: &Strategy| lowering(*strategy).uses.contains(&setting);
        let Some(at) = at.filter(|_| !strategy.as_ref().is_some_and(uses_it)) else { continue };
        let needed = Strategy::ALL.into_iter().rfind(uses_it).map_or("", Strategy::name);
        warnings.warn(Code::IgnoredSetting, at, &|| match strategy.map(Strategy::name) {
            Some(name) => format!("the strategy `{name}` ignores {what}; switch to `{needed}` or remove the setting"),
            None => format!("a policy with no strategy ignores {what}; add `strategy: {needed}`"),
        });
    }
}

fn matrix_place<'a>(
    inheritance: &'a Option<Spanned<Inheritance>>,
    entries: &'a Option<Vec<MatrixEntry>>,
    owner: &'a Option<Span>,
) -> Option<&'a Option<Span>> {
    let first_entry = entries.as_ref().map(|entries| entries.first().map_or(owner, |entry| &entry.sid.at));
    first_entry.or(inheritance.as_ref().map(|inheritance| &inheritance.at))
}
