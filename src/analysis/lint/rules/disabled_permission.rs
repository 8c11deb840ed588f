//! A grant of an optional permission that is switched off.
//!
//! Jenkins ignores it until a system property enables the permission. If your Jenkins sets that property, list the
//! permission under `permissions.enable` in a policy document. Reported once for each permission, and only where
//! nothing else in the grant implies it.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::permission::PermissionSet;

pub(super) const RULE: Rule = Rule { code: Code::DisabledPermission, check };

const PROPERTIES: [(&str, &str); 7] = [
    ("SystemRead", "jenkins.security.SystemReadPermission"),
    ("ExtendedRead", "hudson.security.ExtendedReadPermission"),
    ("WipeOut", "hudson.security.WipeOutPermission"),
    ("Artifacts", "hudson.security.ArtifactsPermission"),
    ("UseOwn", "com.cloudbees.plugins.credentials.UseOwnPermission"),
    ("UseItem", "com.cloudbees.plugins.credentials.UseItemPermission"),
    ("Roles", "com.michelin.cio.hudson.plugins.rolestrategy.RoleBasedAuthorizationStrategy.useItemAndAgentRoles"),
];

fn check(context: &Context<'_>, findings: &mut Findings) {
    let (policy, mut seen) = (context.policy, PermissionSet::default());
    let catalogue = &policy.catalogue;
    for grant in context.grants {
        let held = &grant.held;
        for (permission, written) in policy.kept(grant) {
            if catalogue.is_enabled(permission) || held.contains(permission) || seen.contains(permission) {
                continue;
            }
            seen.insert(permission);
            let fix = match PROPERTIES.iter().find(|(ending, _)| catalogue.name(permission).ends_with(ending)) {
                Some((_, property)) => {
                    format!(
                        "start Jenkins with `-D{property}=true` and list it under `permissions.enable` in a policy document"
                    )
                }
                None => "take it out of `permissions.disable`, or remove the grants".into(),
            };
            findings
                .warn(
                    &written.at,
                    format!("{} is disabled, so grants of it are ignored; {fix}", catalogue.label(permission)),
                )
                .add(Topic::Permission, policy.catalogue.name(permission));
        }
    }
}
