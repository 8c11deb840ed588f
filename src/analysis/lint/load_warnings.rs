//! Load warnings as findings: which share a cause, and which ask nothing of an admin.

use super::Findings;
use crate::diagnostic::{Code, Diagnostic, Severity, Topic};
use crate::engine::Policy;
use crate::text::{Quoted, nearest};

pub(super) fn add(policy: &Policy, findings: &mut Findings) {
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
    }
}

/// Warns of the codes in `disabled` and in comments that do not exist.
pub(super) fn add_unknown_codes(policy: &Policy, disabled: &[&str], findings: &mut Findings) {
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
