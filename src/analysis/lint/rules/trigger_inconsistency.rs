//! A folder that accepts an upstream which a level above it rejects.
//!
//! A trigger has to pass every level, so a folder can only narrow what is allowed above it. Add the upstream to the
//! level above, or narrow the folder's patterns. The finding gives an example name.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::pattern::trigger_example;
use crate::text::Quoted;

pub(super) const RULE: Rule = Rule { code: Code::TriggerInconsistency, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    for (folder, node) in policy.items.iter() {
        let (Some(patterns), Some(written)) =
            (&node.triggers, policy.document().items.get(folder).and_then(|item| item.trigger_restrictions.as_ref()))
        else {
            continue;
        };
        let conflict =
            policy.levels_above(folder).find_map(|above| Some((trigger_example(patterns, above.patterns)?, above)));
        if let Some((upstream, above)) = conflict {
            let accepting = patterns.iter().zip(written.iter()).find(|(pattern, _)| pattern.matches(&upstream));
            let (quoted, upstream, level) = (Quoted(folder), Quoted(&upstream), above.describe());
            let message = format!(
                "the folder {quoted} accepts triggers from {upstream}, but {level} above it does not; allow them there too, or narrow this pattern"
            );
            findings.warn(accepting.map_or(&written.at, |(_, pattern)| &pattern.at), message).add(Topic::Item, folder);
        }
    }
}
