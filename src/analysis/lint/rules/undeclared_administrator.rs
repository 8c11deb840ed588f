//! An administrator who is none of the users that JCasC creates.
//!
//! With Jenkins' own user database, nobody can log in under that name unless the account already exists in
//! JENKINS_HOME, and with sign-up open anyone can register it. Correct the name, or add the user under
//! `securityRealm.local.users`. It is a note where sign-up is off and another administrator is declared.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::{Sid, SidKind, Spanned};
use crate::engine::model::Grant;
use crate::permission::Permission;
use crate::text::{NameTable, Quoted};

pub(super) const RULE: Rule = Rule { code: Code::UndeclaredAdministrator, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let Some((realm, users)) = policy.document().realm.as_ref().and_then(|realm| Some((realm, realm.users.as_ref()?)))
    else {
        return;
    };
    let declared: NameTable = users.iter().map(|user| policy.holders.user_key(user)).collect();
    let is_unknown = |(grant, sid): (&Grant<'_>, &Spanned<Sid>)| {
        grant.held.contains(Permission::ADMINISTER) && policy.holders.is_stand_in(&sid.name)
    };
    let has_another = context.entries().any(is_unknown)
        || users.iter().any(|user| context.is_administrator(&Sid::new(SidKind::User, user)));
    let (severity, risk) = match (realm.open_to_anyone, has_another) {
        (true, _) => (Severity::Warning, "anyone can sign up under that name"),
        (false, false) => (Severity::Warning, "nobody can administer Jenkins"),
        (false, true) => (Severity::Note, "the entry does nothing"),
    };
    for (grant, sid) in context.entries() {
        let is_named_user =
            sid.kind != SidKind::Group && !policy.is_built_in(sid) && !policy.holders.is_stand_in(&sid.name);
        let administers = grant.origin.is_global() && grant.held.contains(Permission::ADMINISTER);
        if administers && is_named_user && declared.find(&policy.holders.user_key(&sid.name)).is_none() {
            let message = format!(
                "the administrator {} is not among the realm's `users`, so {risk} unless that account already exists; \
                 correct the name or declare the user",
                Quoted(&sid.name)
            );
            findings.add_to("", severity, &sid.at, message).add(Topic::Name, &sid.name);
        }
    }
}
