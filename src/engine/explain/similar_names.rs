//! How a name in an entry can be almost the name that the security realm reports.

use crate::document::{Sid, SidKind};
use crate::pattern::{Match, RolePattern, lower_case};
use crate::text::Quoted;

/// Why an entry that looks meant for someone is not theirs.
pub(super) struct Difference {
    /// Completes "…, but".
    pub why: String,
    /// Whether the name as written may be somebody else's.
    pub may_be_another: bool,
}

/// `None` if `written` does not look meant for `own`. Call it only where it does not match. `case_rule` is
/// what decides whether case matters.
pub(super) fn difference(written: &Sid, own: &Sid, case_rule: &str) -> Option<Difference> {
    let (name, own_name) = (lower_case(written.name.trim()), lower_case(&own.name));
    let (quoted, slip) = (Quoted(&own.name), |why: String| Some(Difference { why, may_be_another: false }));
    let without_prefix = ["user:", "group:", "either:"].iter().find_map(|prefix| name.strip_prefix(prefix));
    if without_prefix == Some(&own_name) {
        return slip("here that prefix is just part of the name".into());
    }
    let is_of_other_kind = written.kind != SidKind::Either && written.kind != own.kind;
    let why = if name == own_name {
        if is_of_other_kind {
            format!("{quoted} is a {}, not a {}", own.kind.key(), written.kind.key())
        } else if written.name.trim() != written.name {
            return slip("that name has stray spaces".into());
        } else {
            format!("that differs in case from {quoted} and {case_rule} is case-sensitive")
        }
    } else if is_of_other_kind {
        return None;
    } else if without_domain(&name) == own_name {
        format!("the realm reports {quoted}, without the domain")
    } else if without_domain(&own_name) == name {
        format!("the realm reports {quoted}, with the domain")
    } else if name.strip_prefix("role_") == Some(&own_name) || own_name.strip_prefix("role_") == Some(&name) {
        format!("that differs from {quoted} by the prefix `ROLE_`")
    } else if own.kind == SidKind::Group && is_same_slug(&name, &own_name) {
        format!("the realm spells that group {quoted}")
    } else if is_pattern_for(&name, &own_name) {
        return slip("a name in an entry is never a pattern".into());
    } else {
        return None;
    };
    Some(Difference { why, may_be_another: true })
}

/// `al` for `al@corp.example`, `corp\al` and `cn=al,ou=people`.
fn without_domain(name: &str) -> &str {
    let first_part = name.strip_prefix("cn=").or(name.strip_prefix("uid=")).and_then(|rest| rest.split(',').next());
    first_part.or(name.split_once('@').map(|(own, _)| own)).or(name.rsplit('\\').next()).unwrap_or(name)
}

/// Whether they differ only in separators, as `acme/Release Crew` and `acme*release-crew` do, or in a leading
/// organisation or path.
fn is_same_slug(name: &str, own: &str) -> bool {
    let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).collect::<String>();
    let written = letters(name);
    !written.is_empty() && (written == letters(own) || own.rsplit(['*', '/']).next().map(letters) == Some(written))
}

fn is_pattern_for(name: &str, own: &str) -> bool {
    let matches = |source: &str| RolePattern::new(source).is_ok_and(|pattern| pattern.matches(own) == Match::Yes);
    name.contains(['*', '|', '[', '+']) && (matches(name) || matches(&name.replace('*', ".*")))
}
