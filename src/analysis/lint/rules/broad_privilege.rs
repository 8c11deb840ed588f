//! Power for people who were never named.
//!
//! Power is a permission to administer, configure, create, delete, build or touch credentials. It is an error for
//! visitors to hold it, and for every logged-in user where anyone can get an account: with open sign-up, or with
//! github.com as the realm. Elsewhere it is a warning that every logged-in user is an administrator. Grant these
//! permissions to named users or groups.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::RealmKind;
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED, HolderId};
use crate::engine::model::{self, Audience, Origin};
use crate::permission::Permission;
use crate::text::sort_by;

pub(super) const RULE: Rule = Rule { code: Code::BroadPrivilege, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, catalogue) = (context.policy, &context.policy.catalogue);
    let (visitor, anyone) = (policy.holders.identity(HolderId::VISITOR), policy.holders.identity(HolderId::STRANGER));
    let open_door =
        policy.document().realm.as_ref().filter(|realm| realm.open_to_anyone).map(|realm| match realm.kind {
            RealmKind::Github => (", and anyone with a GitHub account can log in", ""),
            _ => (", and sign-up is open to anyone", "turn sign-up off, or "),
        });
    let (door, close_it) = open_door.unwrap_or_default();
    for grant in context.grants {
        if let Origin::Rule(&model::Rule { risk, audience, .. }, at) = grant.origin {
            let Some((severity, problem)) = risk else { continue };
            let is_open = audience == Audience::LoggedIn && open_door.is_some();
            let (severity, door, close_it) =
                if is_open { (Severity::Error, door, close_it) } else { (severity, "", "") };
            let message = format!("under this strategy {problem}{door}; {close_it}switch to a matrix or to roles");
            findings.add(severity, at, message);
            continue;
        }
        let (who, name, whom, door, close_it) = match policy.is_for(grant, visitor) {
            true => (visitor, ANONYMOUS, "visitors", "", ""),
            false if policy.is_for(grant, anyone) => (anyone, AUTHENTICATED, "every logged-in user", door, close_it),
            false => continue,
        };
        let is_public = name == ANONYMOUS || open_door.is_some();
        let mut granted: Vec<Permission> =
            policy.kept(grant).map(|(kept, _)| kept).filter(|&kept| grant.held.contains(kept)).collect();
        // Overall/Administer leads, since it is first in the catalogue.
        sort_by(&mut granted, Permission::cmp);
        for permission in granted {
            let severity = match permission {
                _ if is_public && catalogue.is_privileged(permission) => Severity::Error,
                Permission::ADMINISTER => Severity::Warning,
                _ => continue,
            };
            let entry = grant.sids.iter().find(|sid| policy.holders.reaches(sid, who));
            let at = entry.map_or(grant.at(), |sid| context.place_of(grant, sid, permission));
            let (origin, label) = (grant.origin, catalogue.label(permission));
            let message = format!("{origin} gives {whom} {label}{door}; {close_it}grant it to named users or groups");
            let about = origin.describe(findings.add_to(name, severity, at, message));
            about.add(Topic::Permission, catalogue.name(permission)).add(Topic::Name, name);
        }
    }
}
