//! Job/Create in an item role, without role-based naming.
//!
//! Creating is checked on the folder that will hold the new item, so the role lets nobody create at the top level, and
//! inside a folder that it matches it allows any name. Set `projectNamingStrategy: roleBased`. Reported once.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::document::RoleType;
use crate::engine::model::StrategyKind;
use crate::permission::Permission;
use crate::text::quoted_list;

pub(super) const RULE: Rule = Rule { code: Code::CreateWithoutNaming, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let item_roles = context.roles().filter(|(grant, kind, _)| {
        policy.model().kind == StrategyKind::Roles
            && *kind == RoleType::Items
            && !grant.sids.is_empty()
            && !policy.document().role_based_naming
    });
    let creating: Vec<_> = item_roles
        .filter_map(|(grant, _, role)| {
            Some((role.name.as_str(), policy.kept(grant).find(|(kept, _)| *kept == Permission::JOB_CREATE)?.1))
        })
        .collect();
    if let Some((first, written)) = creating.first() {
        let names = quoted_list(&mut creating.iter().map(|(name, _)| *name));
        findings.warn(&written.at, format!("Job/Create in an item role ({names}) does not work at the top level and puts no limit on new names; switch on role-based naming (`projectNamingStrategy: roleBased`)")).add(Topic::Role, first);
    }
}
