//! A grant of Overall/RunScripts, Overall/UploadPlugins or Overall/ConfigureUpdateCenter.
//!
//! Jenkins itself now checks Overall/Administer for all three, and each amounts to it wherever a plugin still asks.
//! Roles drop them on loading; a matrix keeps them. Remove them. Reported once for each permission in matrices.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::permission::PermissionSet;

pub(super) const RULE: Rule = Rule { code: Code::ObsoletePermission, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let (policy, mut seen) = (context.policy, PermissionSet::default());
    for (permission, written) in context.grants.iter().flat_map(|grant| policy.kept(grant)) {
        if policy.catalogue.is_dangerous(permission) && !seen.contains(permission) {
            seen.insert(permission);
            findings
                .warn(
                    &written.at,
                    format!(
                        "{} is obsolete and amounts to Overall/Administer; remove its grants, or grant that",
                        policy.catalogue.label(permission)
                    ),
                )
                .add(Topic::Permission, policy.catalogue.name(permission));
        }
    }
}
