//! A pattern for one folder that also takes in its neighbours.
//!
//! `Support.*` matches the folder `Support` and its contents, and `Support2` as well. Write `Support(/.*)?`. Reported
//! only where both items are known.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::document::RoleType;
use crate::pattern::Match;
use crate::text::{Quoted, name};

pub(super) const RULE: Rule = Rule { code: Code::PrefixOvermatch, check };

/// Enough to find the mistake, and few enough to try on every role.
const PAIRS: usize = 2_000;

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let is_folder = |name: &str| context.policy.items.get(name).is_some_and(|node| node.is_folder);
    // Each item with the first sibling whose name goes on from its own.
    let with_neighbour = |&item: &&'_ str| {
        let mut longer = context
            .items_starting(item)
            .iter()
            .take(PAIRS)
            .filter(|other| other.len() > item.len() && name::parent(other) == name::parent(item));
        Some((item.to_owned(), *longer.find(|other| is_folder(item) || is_folder(other))?))
    };
    let pairs: Vec<(String, &str)> = context.items_starting("").iter().filter_map(with_neighbour).take(PAIRS).collect();
    for role in
        context.pattern_roles().into_iter().filter(|role| role.kind == RoleType::Items && role.source.contains(".*"))
    {
        let matches = |name: &str| role.compiled.pattern.matches(name) == Match::Yes;
        // The pattern spells out this very name, and then takes anything.
        let is_overmatched = |(item, neighbour): &&(String, &str)| {
            let last = item.chars().next_back().map_or(0, char::len_utf8);
            matches(neighbour)
                && matches(item)
                && matches(&format!("{item}~"))
                && !matches(&format!("{}~", item.get(..item.len() - last).unwrap_or_default()))
        };
        if let Some((item, neighbour)) = pairs.iter().find(is_overmatched) {
            let (source, item, neighbour) = (Quoted(role.source), Quoted(item), Quoted(neighbour));
            let about = findings.warn(role.at, format!("the pattern {source} of {} takes in {neighbour} as well as {item}; for that folder alone, end its name with `(/.*)?` and not `.*`", role.origin));
            role.origin.describe(about);
        }
    }
}
