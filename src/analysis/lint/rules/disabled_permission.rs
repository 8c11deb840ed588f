//! A grant of an optional permission that is switched off.
//!
//! Jenkins ignores it until a system property enables the permission. If your Jenkins sets that property, list the
//! permission under `permissions.enable` in a policy document. Reported once for each permission, and only where
//! nothing else in the grant implies it.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::permission::{PermissionSet, SWITCHES};

pub(super) const RULE: Rule = Rule { code: Code::DisabledPermission, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, mut seen) = (context.policy, PermissionSet::default());
    let catalogue = &policy.catalogue;
    for grant in context.grants {
        let held = &grant.held;
        for (permission, written) in policy.kept(grant) {
            if catalogue.is_enabled(permission) || held.contains(permission) || seen.contains(permission) {
                continue;
            }
            seen.insert(permission);
            let (name, label) = (catalogue.name(permission), catalogue.label(permission));
            let fix = match SWITCHES.iter().find(|(switched, _)| *switched == name) {
                Some((_, property)) => format!("start Jenkins with `-D{property}=true`, or remove the grants"),
                None => "take it out of `permissions.disable`, or remove the grants".into(),
            };
            let (severity, message) =
                match policy.gaps().iter().find(|gap| gap.about.get(Topic::Permission) == Some(name)) {
                    Some(gap) => (Severity::Note, gap.warning().message),
                    None => (Severity::Warning, format!("{label} is disabled, so grants of it are ignored; {fix}")),
                };
            findings.add(severity, &written.at, message).add(Topic::Permission, name);
        }
    }
}
