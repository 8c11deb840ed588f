//! A pattern for one folder that also takes in its neighbours.
//!
//! `Support.*` matches the folder `Support` and its contents, and `Support2` as well. Write `Support(/.*)?`. Reported
//! only where both items are known.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::document::RoleType;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: "prefix-overmatch", check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let is_folder = |name: &str| context.policy.items.get(name).map(|node| node.is_folder);
    for role in context.pattern_roles().into_iter().filter(|role| role.kind == RoleType::Items) {
        let (prefix, Some(head)) =
            (role.compiled.pattern.literal_prefix(), role.source.trim_end_matches('$').strip_suffix(".*"))
        else {
            continue;
        };
        if head.trim_start_matches('^').replace('\\', "") != prefix {
            continue;
        }
        let Some(names_folder) = is_folder(prefix) else { continue };
        let mut neighbours = context
            .items_starting(prefix)
            .iter()
            .filter(|item| item.as_bytes().get(prefix.len()).is_some_and(|&next| next != b'/'));
        if let Some(neighbour) = neighbours.find(|item| names_folder || is_folder(item) == Some(true)) {
            let (source, meant) = (Quoted(role.source), format!("{head}(/.*)?"));
            findings.warn(
                role.at,
                format!(
                    "the pattern {source} of {} takes in {} as well as {}; for that folder alone write {}",
                    role.origin,
                    Quoted(neighbour),
                    Quoted(prefix),
                    Quoted(&meant)
                ),
            );
        }
    }
}
