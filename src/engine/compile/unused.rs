//! Warnings for settings that the policy's strategy ignores.

use super::Compiler;
use crate::diagnostic::Place;
use crate::document::{Document, Inheritance, Located, MatrixEntry, RoleType, Strategy};

impl Compiler<'_> {
    pub(super) fn warn_of_unused(&mut self, document: &Document) {
        let strategy = document.strategy.as_deref().copied();
        let strategy_at = document.strategy.as_ref().map_or(&None, |strategy| &strategy.at);
        let restricts_triggers = document.trigger_restrictions.is_some()
            || document.items.values().iter().any(|item| item.trigger_restrictions.is_some());
        if strategy.is_none() && !restricts_triggers {
            self.warn("no-strategy", &None, &|| "the policy names no `strategy`, so it grants nothing".into());
        }

        let global_matrix = document.entries.first().map(|entry| &entry.sid.at);
        let items = document.items.values().iter().map(|item| matrix_place(&item.inheritance, &item.entries, &item.at));
        let agents =
            document.agents.values().iter().map(|agent| matrix_place(&agent.inheritance, &agent.entries, &agent.at));
        let role = RoleType::ALL.into_iter().find_map(|kind| document.roles.of(kind).first()).map(|role| &role.name.at);
        let template = document.permission_templates.first().map(|template| &template.name.at);
        let settings: [(&str, Option<&Place>, &[Strategy]); 6] = [
            ("the global matrix", global_matrix, &[Strategy::GlobalMatrix, Strategy::ProjectMatrix]),
            ("the matrices of items and agents", items.chain(agents).flatten().next(), &[Strategy::ProjectMatrix]),
            ("roles and templates", role.or(template), &[Strategy::RoleBased]),
            ("role-based naming", document.role_based_naming.then_some(strategy_at), &[Strategy::RoleBased]),
            ("`authoritiesAsRoles`", document.authorities_as_roles.then_some(strategy_at), &[Strategy::RoleBased]),
            (
                "`allowAnonymousRead`",
                document.allow_anonymous_read.map(|_| strategy_at),
                &[Strategy::LoggedInUsersCanDoAnything],
            ),
        ];
        for (what, at, users) in settings {
            let Some(at) = at.filter(|_| !strategy.is_some_and(|strategy| users.contains(&strategy))) else { continue };
            self.warn("ignored-setting", at, &|| {
                let needed = users.last().map_or("", |user| user.name());
                match strategy {
                    Some(strategy) => format!(
                        "the strategy `{}` ignores {what}; switch to `{needed}` or remove the setting",
                        strategy.name()
                    ),
                    None => format!("a policy with no strategy ignores {what}; add `strategy: {needed}`"),
                }
            });
        }
    }
}

fn matrix_place<'a>(
    inheritance: &'a Option<Located<Inheritance>>,
    entries: &'a Option<Vec<MatrixEntry>>,
    owner: &'a Place,
) -> Option<&'a Place> {
    let first_entry = entries.as_ref().map(|entries| entries.first().map_or(owner, |entry| &entry.sid.at));
    first_entry.or(inheritance.as_ref().map(|inheritance| &inheritance.at))
}
