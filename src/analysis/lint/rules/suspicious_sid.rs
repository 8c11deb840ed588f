//! A name that is probably not the one that was meant.
//!
//! A misspelt `anonymous` or `authenticated`; `authenticated` as a user; a `USER:` or `GROUP:` prefix where it is just
//! part of the name; stray spaces or invisible characters; and names that differ only in case, which are two people in
//! a case-sensitive realm (a warning) and one in any other (a note).

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Severity, Topic};
use crate::document::{Sid, SidKind};
use crate::engine::Policy;
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};
use crate::pattern::lower_case;
use crate::text::{NameMap, NameTable, Quoted, is_unprintable};

pub(super) const RULE: Rule = Rule { code: Code::SuspiciousSid, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let (mut seen, mut spellings) = (NameTable::default(), NameMap::<&Sid>::default());
    for sid in context.grants.iter().flat_map(|grant| grant.sids) {
        if !seen.insert(&format!("{}:{}", sid.kind.key(), sid.name)) {
            continue;
        }
        if let Some(problem) = problem_with(policy, sid) {
            findings.warn(&sid.at, format!("{} {problem}", sid.value)).add(Topic::Name, &sid.name);
        } else if let Some(other) = spellings.insert(&format!("{}:{}", sid.kind.key(), lower_case(&sid.name)), sid) {
            let (severity, effect) = if policy.is_same_sid(sid, other) {
                (Severity::Note, "the same")
            } else {
                (Severity::Warning, "someone else")
            };
            let (own, other) = (&sid.value, Quoted(&other.name));
            let message =
                format!("{own} differs only in case from {other}, and is {effect} to this realm; use one spelling");
            findings.add(severity, &sid.at, message).add(Topic::Name, &sid.name);
        }
    }
}

fn problem_with(policy: &Policy, sid: &Sid) -> Option<String> {
    let (name, holders) = (sid.name.as_str(), &policy.holders);
    if let Some((prefix, rest)) = name.split_once(':')
        && let Some(kind) = SidKind::ALL.into_iter().find(|kind| kind.key().eq_ignore_ascii_case(prefix))
    {
        return Some(format!("has the prefix as part of its name; make it {}", Sid::new(kind, rest)));
    }
    if name.trim() != name || name.contains(is_unprintable) {
        return Some("has stray spaces or invisible characters in its name; remove them".into());
    }
    let key = if sid.kind == SidKind::User { holders.user_key(name) } else { holders.group_key(name) };
    if sid.kind == SidKind::User && key == AUTHENTICATED {
        return Some("is one user of that name; for every logged-in user make it a group".into());
    }
    if key == "unauthenticated" {
        return Some("is an ordinary name; a visitor is `anonymous`".into());
    }
    let is_near = |built_in: &str| {
        name.len().abs_diff(built_in.len()) <= 2 && strsim::osa_distance(&lower_case(name), built_in) <= 2
    };
    let meant = [ANONYMOUS, AUTHENTICATED].into_iter().find(|&built_in| key != built_in && is_near(built_in))?;
    Some(format!("is an ordinary name; did you mean `{meant}`?"))
}
