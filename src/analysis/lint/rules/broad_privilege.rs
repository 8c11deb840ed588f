//! Power for people who were never named.
//!
//! An error for an unsecured instance, and where visitors may administer, configure, create, delete or touch
//! credentials. A warning where every logged-in user is an administrator: with sign-up or a public identity provider,
//! that is anyone. Grant these permissions to named groups.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::engine::holders::HolderId;
use crate::engine::model::{self, Origin};
use crate::permission::{Catalogue, Permission};
use crate::text::quoted_list;

pub(super) const RULE: Rule = Rule { code: Code::BroadPrivilege, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let policy = context.policy;
    let (visitor, anyone) = (policy.holders.identity(HolderId::VISITOR), policy.holders.identity(HolderId::STRANGER));
    for grant in context.grants {
        if let Origin::Rule(&model::Rule { risk: Some((severity, problem)), .. }, at) = grant.origin {
            findings.add(severity, at, format!("under this strategy {problem}; switch to a matrix or to roles"));
        }
    }
    let catalogue = &policy.catalogue;
    let gives_power = |granted: Permission| {
        catalogue.iter().any(|(implied, _)| catalogue.satisfies(granted, implied) && is_power(catalogue, implied))
    };
    for grant in
        context.grants.iter().filter(|grant| !grant.sids.is_empty() || matches!(grant.origin, Origin::Role(..)))
    {
        let held = &grant.held;
        let at = |who, permission| {
            grant
                .sids
                .iter()
                .find(|sid| policy.holders.reaches(sid, who))
                .map_or(grant.at(), |sid| context.place_of(grant, sid, permission))
        };
        if policy.is_for(grant, visitor) {
            let powers: Vec<Permission> = policy
                .kept(grant)
                .map(|(kept, _)| kept)
                .filter(|&kept| held.contains(kept) && gives_power(kept))
                .collect();
            if let Some(&first) = powers.first() {
                let powers = quoted_list(&mut powers.iter().map(|&power| catalogue.name(power)));
                let about = findings.add(
                    Severity::Error,
                    at(visitor, first),
                    format!("{} gives visitors {powers}; grant that to named users or groups", grant.origin),
                );
                grant.origin.describe(about).add(Topic::Permission, catalogue.name(first));
            }
        } else if held.contains(Permission::ADMINISTER) && policy.is_for(grant, anyone) {
            let message = format!(
                "{} gives every logged-in user Overall/Administer; grant it to named users or groups",
                grant.origin
            );
            let about = findings.warn(at(anyone, Permission::ADMINISTER), message);
            grant.origin.describe(about);
        }
    }
}

fn is_power(catalogue: &Catalogue, permission: Permission) -> bool {
    let (group, action) = catalogue.name(permission).rsplit_once('/').unwrap_or_default();
    group == "Credentials"
        || catalogue.is_dangerous(permission)
        || ["Administer", "Manage", "Configure", "Create", "Delete"].contains(&action)
}
