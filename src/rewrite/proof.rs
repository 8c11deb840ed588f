//! Whether the edited text, loaded again, says what the edit meant.
//!
//! It compares settings and not answers. Equal settings give equal answers whatever a variable's value turns out to
//! be, so this holds beside a gap too, where a diff of answers cannot be complete.

use crate::diagnostic::{Code, Error, Result, Severity};
use crate::document::{Document, Inheritance, MatrixEntry, Role, RoleType, Spanned, SpannedString, Strategy};
use crate::engine::{Policy, Resource};
use crate::text::{Quoted, sort_by};

pub fn unproved(what: &str) -> Error {
    Error::new(Code::UnprovedEdit, format!("the edit is not offered, since {what}; make it by hand"))
}

pub fn check(old: &Policy, wanted: &Document, loaded: &Policy) -> Result<()> {
    if let Some(part) = first_difference(old, wanted, loaded.document()) {
        return Err(unproved(&format!("the edited text does not say what was meant about {part}")));
    }
    let rejected = |policy: &Policy| policy.warnings().iter().filter(|each| each.severity == Severity::Error).count();
    let unread =
        |policy: &Policy| policy.gaps().iter().filter(|gap| gap.has_warning() && gap.stand_in().is_none()).count();
    match () {
        () if rejected(loaded) > rejected(old) => Err(unproved("Jenkins would refuse the edited text")),
        () if unread(loaded) > unread(old) => Err(unproved("less of the edited text can be read than before")),
        () => Ok(()),
    }
}

fn first_difference(policy: &Policy, a: &Document, b: &Document) -> Option<String> {
    let settings = |document: &Document| {
        let is_open = document.strategy.as_deref() == Some(&Strategy::LoggedInUsersCanDoAnything);
        let visitors_read = is_open && document.allow_anonymous_read != Some(false);
        (visitors_read, document.case_sensitive, document.role_based_naming, document.authorities_as_roles)
    };
    if a.strategy != b.strategy || a.instance_id != b.instance_id || settings(a) != settings(b) {
        return Some("the strategy".into());
    }
    if a.groups.len() != b.groups.len() || a.groups.iter().any(|(name, members)| b.groups.get(name) != Some(members)) {
        return Some("the groups".into());
    }
    let templates = |document: &Document| {
        let all = document.permission_templates.iter();
        sorted(all.map(|template| format!("{:?}", (&template.name.value, names(policy, &template.permissions)))))
    };
    if templates(a) != templates(b) {
        return Some("the templates".into());
    }
    for kind in RoleType::ALL {
        let (ours, theirs) = (a.roles.of(kind), b.roles.of(kind));
        // Nearly all are the same and in the same order, which is quick to see.
        let same = ours.iter().zip(theirs).take_while(|(a, b)| is_same_role(policy, a, b)).count();
        let rest = |roles: &[Role]| sorted(roles.iter().skip(same).map(|role| role_facts(policy, role)));
        if rest(ours) != rest(theirs) {
            return Some(ours.get(same).or(theirs.get(same)).map_or_else(String::new, |role| {
                format!("the {} {} or one after it", kind.noun(), Quoted(&role.name))
            }));
        }
    }
    if rows(policy, &a.entries) != rows(policy, &b.entries) {
        return Some("the global matrix".into());
    }
    if triggers(&a.trigger_restrictions) != triggers(&b.trigger_restrictions) {
        return Some("the trigger restrictions".into());
    }
    let items = a.items.names().names().chain(b.items.names().names()).map(Resource::Item);
    let agents = a.agents.names().names().chain(b.agents.names().names()).map(Resource::Agent);
    items
        .chain(agents)
        .find(|&owner| own_facts(policy, a, owner) != own_facts(policy, b, owner))
        .map(|at| at.to_string())
}

fn sorted(all: impl Iterator<Item = String>) -> Vec<String> {
    let mut all: Vec<String> = all.collect();
    sort_by(&mut all, String::cmp);
    all.dedup();
    all
}

fn names(policy: &Policy, permissions: &[SpannedString]) -> Vec<String> {
    sorted(permissions.iter().map(|name| policy.catalogue.display_name(name).to_owned()))
}

fn triggers(patterns: &Option<Spanned<Vec<SpannedString>>>) -> Option<Vec<String>> {
    patterns.as_ref().map(|all| sorted(all.iter().map(|pattern| pattern.value.clone())))
}

fn is_same_role(policy: &Policy, a: &Role, b: &Role) -> bool {
    (&a.name, a.pattern_text(), &a.applies_to, &a.template_name, &a.permissions, &a.entries)
        == (&b.name, b.pattern_text(), &b.applies_to, &b.template_name, &b.permissions, &b.entries)
        || role_facts(policy, a) == role_facts(policy, b)
}

fn role_facts(policy: &Policy, role: &Role) -> String {
    let holders = sorted(role.entries.iter().map(|sid| format!("{} {}", sid.kind.key(), sid.name)));
    let template = role.template_name.as_deref();
    format!("{:?}", (&role.name.value, role.reach_key(), template, names(policy, &role.permissions), holders))
}

fn rows(policy: &Policy, rows: &[MatrixEntry]) -> Vec<String> {
    let grants = rows.iter().flat_map(|row| row.permissions.iter().map(move |name| (&row.sid, name)));
    sorted(
        grants.map(|(sid, name)| format!("{} {}\n{}", sid.kind.key(), policy.catalogue.display_name(name), sid.name)),
    )
}

/// An item's or an agent's matrix, if it has one, and its trigger restrictions.
type OwnFacts = (Option<(Inheritance, Vec<String>)>, Option<Vec<String>>);

fn own_facts(policy: &Policy, document: &Document, owner: Resource<&str>) -> OwnFacts {
    let (own, default) = match owner {
        Resource::Item(name) => {
            let item = document.items.get(name);
            (item.map(|item| (&item.inheritance, &item.entries, &item.trigger_restrictions)), Inheritance::Parent)
        }
        Resource::Agent(name) => {
            (document.agents.get(name).map(|agent| (&agent.inheritance, &agent.entries, &None)), Inheritance::Global)
        }
        Resource::Root | Resource::View(_) => (None, Inheritance::Global),
    };
    let Some((inheritance, entries, patterns)) = own else { return (None, None) };
    let matrix = (inheritance.is_some() || entries.is_some()).then(|| {
        (inheritance.as_deref().copied().unwrap_or(default), rows(policy, entries.as_deref().unwrap_or_default()))
    });
    (matrix, triggers(patterns))
}
