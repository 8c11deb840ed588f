//! An entry for a name that the security realm never reports.
//!
//! | Realm | Rule |
//! |---|---|
//! | Jenkins' own | It has no groups. |
//! | GitHub | A team is the group `organisation*team-slug`. There are no groups unless `oauthScopes` has `read:org`, `admin:org`, `user` or `repo`. |
//! | Entra | A user is their object id, alone or as `Name (object id)`. Their principal name matches only as a group. |
//! | OpenID Connect | There are no groups without `groupsFieldName`. |
//! | SAML | Without `groupsAttributeName`, groups come only from one default attribute. |
//! | LDAP | A group is its common name, and also `ROLE_NAME` in upper case unless `disableRolePrefixing` is set. |
//! | Active Directory | A group is its common name, with no domain and no `ROLE_`. |

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::permission::Permission;

pub(super) const RULE: Rule = Rule { code: Code::RealmMismatch, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    // Administrators first: their entries are the ones that lock everyone out.
    let (first, rest): (Vec<_>, Vec<_>) =
        context.entries().partition(|(grant, _)| grant.held.contains(Permission::ADMINISTER));
    for (grant, sid) in first.into_iter().chain(rest) {
        let Some(mismatch) = context.policy.realm_mismatch(sid) else { continue };
        let verb = if mismatch.is_certain { "matches" } else { "may match" };
        let fix = mismatch.meant.as_ref().map(|meant| format!("; write {meant}")).unwrap_or_default();
        let message = format!("{} {verb} nobody: {}{fix}", sid.value, mismatch.rule);
        let about = findings.add_to(mismatch.rule, Severity::Warning, &sid.at, message);
        grant.origin.describe(about).add(Topic::Name, &sid.name);
        if let Some(meant) = mismatch.meant.filter(|_| mismatch.is_certain) {
            findings.fix(&sid.at, super::entry_fix(grant, sid, meant));
        }
    }
}
