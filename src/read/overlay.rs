//! Adding a policy document to what other files say. Lists add up; a single value may be set only one way.

use crate::diagnostic::{Result, Span};
use crate::document::{Document, MatrixEntry, RoleType, Spanned};
use crate::read::loader::conflict;
use crate::text::Quoted;

const FIX: &str = "keep one of them";

/// `at` is where `extra` starts.
pub fn add(base: &mut Document, mut extra: Document, at: &Option<Span>) -> Result<()> {
    set(&mut base.strategy, extra.strategy, "the strategy")?;
    set(&mut base.instance_id, extra.instance_id, "`instanceId`")?;
    set(&mut base.trigger_restrictions, extra.trigger_restrictions, "`triggerRestrictions`")?;
    if base.allow_anonymous_read.zip(extra.allow_anonymous_read).is_some_and(|(first, second)| first != second) {
        let first = base.strategy.as_ref().and_then(|strategy| strategy.at.clone());
        return Err(conflict("`allowAnonymousRead` is set", FIX, &first, at));
    }
    base.allow_anonymous_read = base.allow_anonymous_read.or(extra.allow_anonymous_read);
    base.case_sensitive.users |= extra.case_sensitive.users;
    base.case_sensitive.groups |= extra.case_sensitive.groups;
    base.realm = base.realm.take().or(extra.realm);
    base.builds_run_as = base.builds_run_as.take().or(extra.builds_run_as);
    base.role_based_naming |= extra.role_based_naming;
    base.force_existing_jobs |= extra.force_existing_jobs;
    base.gaps.append(&mut extra.gaps);
    base.authorities_as_roles |= extra.authorities_as_roles;
    base.permissions.enable.append(&mut extra.permissions.enable);
    base.permissions.disable.append(&mut extra.permissions.disable);
    base.permissions.define.append(&mut extra.permissions.define);
    base.entries.append(&mut extra.entries);
    base.permission_templates.append(&mut extra.permission_templates);
    for kind in RoleType::ALL {
        base.roles.of_mut(kind).append(extra.roles.of_mut(kind));
    }
    for (name, members) in extra.groups.iter() {
        let group = base.groups.entry(name);
        keep_first_place(&mut group.at, &members.at);
        group.value.extend_from_slice(members);
    }
    for (name, added) in extra.items.iter() {
        let (item, what) = (base.items.entry(name), |key| format!("`{key}` of the item {}", Quoted(name)));
        if item.kind.zip(added.kind).is_some_and(|(first, second)| first != second) {
            return Err(conflict(&format!("{} is set", what("kind")), FIX, &item.at, &added.at));
        }
        keep_first_place(&mut item.at, &added.at);
        item.kind = item.kind.or(added.kind);
        item.item_type = item.item_type.or(added.item_type);
        item.disabled |= added.disabled;
        set(&mut item.inheritance, added.inheritance.clone(), &what("inheritance"))?;
        set(&mut item.trigger_restrictions, added.trigger_restrictions.clone(), &what("triggerRestrictions"))?;
        add_rows(&mut item.entries, added.entries.as_deref());
    }
    for (name, added) in extra.agents.iter() {
        let agent = base.agents.entry(name);
        keep_first_place(&mut agent.at, &added.at);
        let what = format!("`inheritance` of the agent {}", Quoted(name));
        set(&mut agent.inheritance, added.inheritance.clone(), &what)?;
        add_rows(&mut agent.entries, added.entries.as_deref());
    }
    for (name, added) in extra.views.iter() {
        let view = base.views.entry(name);
        keep_first_place(&mut view.at, &added.at);
        view.items.extend_from_slice(&added.items);
    }
    Ok(())
}

fn set<T: PartialEq>(slot: &mut Option<Spanned<T>>, added: Option<Spanned<T>>, what: &str) -> Result<()> {
    match (&slot, added) {
        (None, added) => *slot = added,
        (Some(first), Some(second)) if *first != second => {
            return Err(conflict(&format!("{what} is set"), FIX, &first.at, &second.at));
        }
        _ => {}
    }
    Ok(())
}

fn keep_first_place(slot: &mut Option<Span>, added: &Option<Span>) {
    if slot.is_none() {
        slot.clone_from(added);
    }
}

fn add_rows(slot: &mut Option<Vec<MatrixEntry>>, added: Option<&[MatrixEntry]>) {
    if let Some(added) = added {
        slot.get_or_insert_default().extend_from_slice(added);
    }
}
