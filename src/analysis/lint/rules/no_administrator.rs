//! Nobody holds Overall/Administer.
//!
//! Once this loads, nobody can reach Jenkins' settings to undo it. Grant Overall/Administer globally to a user or a
//! group. It is only a warning where a variable or a script that could not be read may name one.
//! OpenShift's realm adds administrators to a matrix as they log in, so it is not reported there.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity};
use crate::document::{Affects, Gap, RealmKind};
use crate::engine::model::StrategyKind;

pub(super) const RULE: Rule = Rule { code: Code::NoAdministrator, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let has_grants = !matches!(policy.model().kind, StrategyKind::Nothing | StrategyKind::Rules);
    let is_filled_at_login = policy.model().kind != StrategyKind::Roles
        && policy.document().realm.as_ref().is_some_and(|realm| realm.kind == RealmKind::OpenShift);
    if has_grants && !is_filled_at_login && !policy.sids().iter().any(|sid| context.is_administrator(sid)) {
        let may_hide_one = |gap: &Gap| {
            matches!(gap.affects, Affects::Anything | Affects::Name | Affects::Permissions)
                && gap.kind != Code::OptionalPermission
        };
        let (severity, fix) = match policy.gaps().iter().any(may_hide_one) {
            true => (Severity::Warning, "grant it globally, unless a setting that could not be read does"),
            false => (Severity::Error, "grant it globally to a user or a group"),
        };
        let message = format!("nobody holds Overall/Administer, which locks everyone out of the settings; {fix}");
        findings.add(severity, context.strategy_at(), message);
    }
}
