//! Load warnings as findings: which share a cause, which ask nothing of an admin, and what puts them right.

use super::{Findings, Fix};
use crate::diagnostic::{Code, Diagnostic, Severity, SpannedString, Topic};
use crate::document::{Edit, OldSpelling};
use crate::engine::Policy;
use crate::text::{NameTable, Quoted, nearest};

pub(super) fn add(policy: &Policy, findings: &mut Findings<'_>) {
    let mut fixed = NameTable::default();
    for warning in policy.warnings() {
        let (mut finding, permission) = (warning.clone(), warning.about.get(Topic::Permission).unwrap_or_default());
        let (cause, is_note) = match warning.code {
            // A Java id that is near no known one was put there by a plugin that the catalogue lacks.
            Code::UnknownPermission => match permission.rsplit_once('.') {
                Some((class, _)) if !permission.contains('/') && policy.catalogue.suggest(permission).is_none() => {
                    (class, true)
                }
                _ => (permission, false),
            },
            Code::OutOfScope if !permission.is_empty() => (permission, false),
            // Roles drop them, so they do no harm.
            Code::ObsoletePermission => ("", true),
            Code::UnknownMacro => (warning.about.get(Topic::Role).unwrap_or(&warning.message), false),
            Code::IncompleteView => (warning.message.as_str(), true),
            _ => (warning.message.as_str(), false),
        };
        if is_note {
            finding.severity = Severity::Note;
        }
        findings.push(cause, finding);
        findings.code = warning.code;
        if !findings.is_silenced(warning.code, &warning.location) {
            add_fixes(policy, warning, &mut fixed, findings);
        }
    }
}

/// Loading lists only so many places. So the first warning about a word gets the fixes for every use of that word, and
/// `fixed` has the words that are done.
fn add_fixes(policy: &Policy, warning: &Diagnostic, fixed: &mut NameTable, findings: &mut Findings<'_>) {
    let (spellings, word) =
        (&policy.document().old_spellings, warning.about.get(Topic::Permission).unwrap_or_default());
    match warning.code {
        Code::JenkinsRejects => {
            let Some(first) = spellings.iter().find(|old| old.at == warning.location) else { return };
            if fixed.insert(&format!("respell {}", first.now.as_deref().unwrap_or_default())) {
                for old in spellings.iter().filter(|old| old.now == first.now) {
                    findings.fix(&old.at, respelling(old));
                }
            }
        }
        Code::UnknownPermission | Code::ObsoletePermission if fixed.insert(word) => {
            let meant = if warning.code == Code::UnknownPermission { policy.catalogue.suggest(word) } else { None };
            for grant in policy.grants() {
                let is_written_out = |written: &&SpannedString| written.at.as_ref().is_some_and(|at| at.via.is_none());
                let Some(written) =
                    grant.permissions.iter().filter(is_written_out).find(|written| written.value == word)
                else {
                    continue;
                };
                let (safe, message, edits) = match meant {
                    Some(meant) => (false, format!("write {}", Quoted(meant)), grant.replacing(word, meant)),
                    None if warning.code == Code::ObsoletePermission => {
                        (true, "remove the obsolete permissions".into(), vec![grant.removing(word)])
                    }
                    None => return,
                };
                findings.fix(&written.at, Fix { safe, message, edits });
            }
        }
        _ => {}
    }
}

/// The fix that replaces an outdated spelling with the current one.
pub(crate) fn respelling(old: &OldSpelling) -> Fix {
    let message =
        old.now.as_ref().map_or("write `assignments` as `entries`".into(), |word| format!("write {}", Quoted(word)));
    Fix { safe: true, message, edits: old.at.iter().map(|at| Edit::Respell { location: at.clone() }).collect() }
}

/// Warns of the codes in `disabled` and in comments that do not exist.
pub(super) fn add_unknown_codes(policy: &Policy, disabled: &[&str], findings: &mut Findings<'_>) {
    let in_comments = policy.document().ignore_comments.iter().map(|comment| (comment.code.as_str(), &comment.code.at));
    let codes = || Code::ALL.iter().map(|code| code.name());
    for (name, at) in disabled.iter().map(|&name| (name, &None)).chain(in_comments) {
        if !name.is_empty() && !codes().any(|code| code == name) {
            let advice =
                nearest(name, &mut codes()).map(|code| format!("; did you mean `{code}`?")).unwrap_or_default();
            let message = format!("there is no code {}, so this switches nothing off{advice}", Quoted(name));
            findings.push(name, Diagnostic::warning(Code::UnknownCode, message, at));
        }
    }
}
