//! Changes in what may trigger what. Each is reported at the highest level that turns the upstream away.

use super::Change;
use super::model::Direction;
use super::report::Report;
use super::side::Namespace;
use crate::engine::{Policy, Resource, TriggerCause};
use crate::pattern::TriggerPattern;
use crate::pattern::language::{Example, Language, Languages};
use crate::text::{NameTable, name};

/// The restrictions of a folder; `None` for the global ones.
fn restrictions<'a>(policy: &'a Policy, folder: Option<&str>) -> Option<&'a [TriggerPattern]> {
    match folder {
        Some(folder) => policy.items.get(folder)?.triggers.as_deref(),
        None => policy.global_triggers.as_deref(),
    }
}

/// The upstreams that pass every level above `downstream`.
fn passing(policy: &Policy, downstream: &str, languages: &mut Languages) -> Language {
    let levels: Vec<Language> =
        policy.levels_above(downstream).map(|level| languages.triggers(level.patterns)).collect();
    languages.all(&levels)
}

pub fn compare(direction: Direction<'_>, report: &mut Report) {
    for folder in [None].into_iter().chain(direction.refusing.policy.items.names().names().map(Some)) {
        if let Some(patterns) = restrictions(direction.refusing.policy, folder) {
            compare_level(direction, folder, patterns, report);
        }
    }
}

fn compare_level(direction: Direction<'_>, folder: Option<&str>, rejecting: &[TriggerPattern], report: &mut Report) {
    let (allowing, refusing) = (direction.allowing.policy, direction.refusing.policy);
    let ids =
        allowing.document().instance_id.as_ref().zip(refusing.document().instance_id.as_ref()).filter(|(a, b)| a != b);
    let unchanged: NameTable = rejecting.iter().filter_map(TriggerPattern::path).collect();
    let is_new = |pattern: &&TriggerPattern| pattern.path().is_some_and(|path| unchanged.find(path).is_none());
    // Each new pattern is a question of its own. So is having no restriction here, and so is a new instance id.
    let mut questions: Vec<(Option<&TriggerPattern>, TriggerCause)> = match restrictions(allowing, folder) {
        Some(patterns) => {
            patterns.iter().filter(is_new).map(|pattern| (Some(pattern), TriggerCause::BuildStep)).collect()
        }
        None => vec![(None, TriggerCause::BuildStep)],
    };
    questions.extend(ids.map(|_| (None, TriggerCause::TriggerRemoteJob)));
    if questions.is_empty() {
        return;
    }
    let downstream = downstream_in(direction, folder);
    let mut shown = NameTable::default();
    for (pattern, via) in questions {
        report.tidy();
        if !report.may_search() {
            return;
        }
        let languages = &mut report.regions.languages;
        let asked = pattern.map_or(Language::ANYTHING, |pattern| languages.triggers(std::slice::from_ref(pattern)));
        let allowed = [asked, passing(allowing, &downstream, languages)];
        let above = folder.map_or(Language::ANYTHING, |folder| passing(refusing, folder, languages));
        let here = languages.triggers(rejecting);
        let mut sides = [languages.all(&allowed), languages.without(above, here)];
        let ids = ids.filter(|_| via == TriggerCause::TriggerRemoteJob);
        if let Some((allowing_id, refusing_id)) = ids {
            sides = [languages.of_instance(sides[0], allowing_id), languages.of_instance(sides[1], refusing_id)];
        }
        let changed = languages.all(&sides);
        for remote in [false, true].into_iter().filter(|&remote| !(remote && ids.is_some())) {
            let answer = |policy: &Policy, upstream: &str| policy.trigger_allowed(&[upstream], &downstream, via).ok();
            match report.regions.languages.upstream_example(changed, remote) {
                Example::None => {}
                Example::Name(upstream)
                    if (answer(allowing, &upstream), answer(refusing, &upstream)) == (Some(true), Some(false)) =>
                {
                    if shown.insert(&upstream) {
                        report.push(Change {
                            upstream: Some(upstream),
                            pattern: pattern
                                .and_then(TriggerPattern::path)
                                .filter(|path| path.contains(['*', '?']))
                                .map(as_written),
                            via: ids.map(|_| via),
                            ..Change::new(direction.effect, Resource::Item(&downstream))
                        });
                    }
                }
                Example::Name(_) | Example::Unknown => report.complete = false,
            }
        }
    }
}

fn as_written(path: &str) -> String {
    path.strip_prefix("jenkins:/").map_or_else(|| path.into(), |rest| format!("jenkins://{rest}"))
}

/// A declared job directly in `folder`, or a made-up one.
fn downstream_in(direction: Direction<'_>, folder: Option<&str>) -> String {
    let declared = &direction.model.declared;
    let inside =
        folder.map_or(declared.starting_with(Namespace::Items, ""), |folder| declared.inside(Namespace::Items, folder));
    let is_job = |name: &str| direction.allowing.policy.items.get(name).is_some_and(|node| !node.is_folder);
    match (inside.iter().find(|name| name::parent(name) == folder && is_job(name)), folder) {
        (Some(&job), _) => job.into(),
        (None, Some(folder)) => format!("{folder}/x"),
        (None, None) => "x".into(),
    }
}
