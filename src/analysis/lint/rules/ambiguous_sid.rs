//! Entries that do not say whether they are for a user or a group.
//!
//! Whoever can register a user named like the group gets the group's grants. Say `user` or `group`; in XML and in the
//! string form, start the grant with `USER:` or `GROUP:`. It is a note where nothing can be confused: for Jenkins' own
//! names such as `anonymous`, and in a realm that has no groups. Under `folderBased`, whose entries have no type, it
//! is one note.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::{Sid, SidKind};
use crate::engine::Policy;
use crate::engine::holders::ANONYMOUS;
use crate::engine::model::StrategyKind;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::AmbiguousSid, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let untyped = context.entries().filter(|(_, sid)| sid.kind == SidKind::Either);
    let may_clash = |sid: &Sid| policy.realm_may_give_groups() && !policy.is_built_in(sid);
    let (risky, harmless): (Vec<_>, Vec<_>) = untyped.partition(|(_, sid)| may_clash(sid));
    if policy.model().kind == StrategyKind::FolderRoles {
        let message =
            "folder-auth gives a group's roles to any user of that name too; make sure that nobody can take one";
        if let Some((_, sid)) = risky.first() {
            findings.add(Severity::Note, &sid.at, message.into());
        }
        return;
    }
    let severity = if risky.is_empty() { Severity::Note } else { Severity::Warning };
    for (grant, sid) in risky.into_iter().chain(harmless) {
        let name = Quoted(&sid.name);
        let message =
            format!("the entry for {name} matches both a user and a group of that name; say `user` or `group`");
        grant.origin.describe(findings.add_to("", severity, &sid.at, message)).add(Topic::Name, &sid.name);
        if let Some(kind) = evident_kind(policy, sid) {
            findings.fix(&sid.at, super::entry_fix(grant, sid, Sid::new(kind, &sid.name)));
        }
    }
}

/// The type of an untyped entry, where only one makes sense.
fn evident_kind(policy: &Policy, sid: &Sid) -> Option<SidKind> {
    if sid.name.eq_ignore_ascii_case(ANONYMOUS) {
        Some(SidKind::User)
    } else if policy.is_built_in(sid) || policy.document().groups.get(&sid.name).is_some() {
        Some(SidKind::Group)
    } else {
        (!policy.realm_may_give_groups()).then_some(SidKind::User)
    }
}
