//! A decision's trace in words.

use super::permission::Explainer;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::document::{RoleType, Sid, SidKind, Spanned};
use crate::engine::Resource;
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED, EVERYONE, HolderId};
use crate::engine::macros::Macro;
use crate::engine::model::{Grant, Origin, Rule};
use crate::engine::trace::{Event, Events, Source};
use crate::permission::Permission;
use crate::text::Quoted;

/// The grant that answered, as part of a summary.
pub(super) struct Reason {
    /// For an allow: "item role `devs` grants it to group `devs`".
    pub full: String,
    /// For a grant that something else defeats: "role `devs` matches it".
    pub brief: String,
}

impl<'a> Explainer<'a> {
    /// Adds a step for each event, and returns the grant on the resource itself, if it has one.
    pub fn narrate(&mut self, events: &Events<'a>) -> Option<Reason> {
        let mut reason = None;
        for &(on, event) in events {
            let folder = match on {
                Resource::Item(name) => crate::text::name::parent(name),
                _ => None,
            };
            let above = folder.map_or("the global matrix".into(), |folder| format!("the folder {}", Quoted(folder)));
            let message = match event {
                Event::Granted(source, holder, permission) => {
                    reason = reason.or(self.narrate_grant(on, source, holder, permission));
                    continue;
                }
                Event::OutOfSteps(kind, position) => {
                    self.out_of_steps(kind, position, on);
                    continue;
                }
                Event::NoMatrix => format!("{on} has no matrix of its own, so it answers as {above} does"),
                Event::ToParent => {
                    format!("the matrix of {on} has no such grant for {}, and inherits from {above}", self.name)
                }
                Event::ToGlobal => {
                    format!("the matrix of {on} has no such grant for {}, and inherits the global one", self.name)
                }
                Event::CutOff => {
                    format!("the matrix of {on} has no such grant for {}, and inherits nothing", self.name)
                }
                Event::ReadIsParents => format!("{on} inherits, so {above} alone decides who sees it"),
                Event::NeedsParent(permission) => {
                    format!("{} on {on} counts only with the same on {above}", self.label(permission))
                }
                Event::ViewReadThrough(permission, through) => {
                    format!("View/Read follows from {} on {through}", self.label(permission))
                }
            };
            self.out.step("inheritance", message, self.inheritance_at(on));
        }
        reason
    }

    pub fn inheritance_at(&self, owner: Resource<&'a str>) -> &'a Option<Span> {
        let matrix = self.policy.document().matrix_of(owner);
        matrix.written_inheritance.map_or(matrix.declared_at, |inheritance| &inheritance.at)
    }

    pub fn out_of_steps(&mut self, kind: RoleType, position: u32, on: Resource<&str>) {
        let Some(&Grant { origin: origin @ Origin::Role(.., role), .. }) = self.policy.role_grant(kind, position)
        else {
            return;
        };
        let at = role.pattern_at();
        let message =
            format!("the pattern of {origin} ran out of its step budget on {on}, so the role grants nothing there");
        let warning = format!("{message}; Jenkins may differ, so simplify the pattern");
        self.out.warn(Diagnostic::warning(Code::PatternBudget, warning, at));
        self.out.step("near-miss", message, at);
    }

    fn narrate_grant(
        &mut self,
        on: Resource<&'a str>,
        source: Source,
        holder: HolderId,
        checked: Permission,
    ) -> Option<Reason> {
        let policy = self.policy;
        let held_roles =
            |kind| policy.holders.roles(holder, kind).iter().filter_map(move |&role| policy.role_grant(kind, role));
        let (candidates, needed): (Vec<&'a Grant<'a>>, _) = match source {
            Source::System => return Some(self.narrate_rule("SYSTEM holds every permission", &None)),
            Source::Global => (policy.global_grants().collect(), checked),
            Source::Administrator => {
                let message = "no matrix locks out a global administrator".into();
                self.out.step("inheritance", message, &None);
                (policy.global_grants().collect(), Permission::ADMINISTER)
            }
            Source::OwnMatrix => (policy.rows_of(on).iter().collect(), checked),
            Source::Role(kind, position) => (policy.role_grant(kind, position).into_iter().collect(), checked),
            Source::CreatesSomewhere => {
                let message = "under role-based naming, Job/Create in any item role holds everywhere; the new item's name must still match";
                self.out.step("inheritance", message.into(), &None);
                let is_plain =
                    |grant: &&Grant<'_>| matches!(grant.origin, Origin::Role(.., role) if !role.name.starts_with('@'));
                (held_roles(RoleType::Items).filter(is_plain).collect(), checked)
            }
        };
        let grant =
            candidates.into_iter().find(|grant| policy.is_for(grant, &[holder]) && grant.held.contains(needed))?;
        if let Origin::Rule(Rule { says, gives, .. }, at) = grant.origin {
            let reason = self.narrate_rule(says, at);
            gives.iter().for_each(|&granted| self.narrate_implication(granted, checked));
            return Some(reason);
        }
        // Roles turn a check for a dangerous permission into one for Administer.
        let is_role = matches!(grant.origin, Origin::Role(..));
        let needed = if is_role && policy.catalogue.is_obsolete(needed) { Permission::ADMINISTER } else { needed };
        let mut nearest_first = policy.catalogue.chain(needed).filter(|&link| policy.counts(link));
        let (granted, written) = nearest_first.find_map(|link| policy.kept(grant).find(|(kept, _)| *kept == link))?;

        let (origin, label) = (grant.origin, self.label(granted));
        let sid = grant.sids.iter().find(|sid| policy.holders.reaches(sid, &[holder]));
        let to = sid.map_or("the group of the same name".into(), |sid| sid.value.to_string());
        let what = if granted == checked { "it".into() } else { format!("{label}, which implies it,") };
        let mut reason =
            Reason { full: format!("{origin} grants {what} to {to}"), brief: format!("{origin} grants {label}") };
        match (origin, source) {
            (Origin::Role(_, first, role), Source::Role(_, position)) if role.applies_to.is_some() => {
                let named = role.applies_to.as_ref()?.get(position.checked_sub(first)? as usize)?;
                let inside = if matches!(on, Resource::Item(_)) { " and everything in it" } else { "" };
                self.out.step("grant", format!("{origin} grants {label} on {}{inside}", Quoted(named)), &named.at);
            }
            (Origin::Role(kind, position, role), Source::Role(..)) => {
                let (pattern, compiled) = (Quoted(role.pattern_text()), policy.roles(kind).get(position as usize)?);
                let condition = if compiled.condition == Macro::None { "" } else { ", and its macro holds" };
                let message = format!("{origin} grants {label}; its pattern {pattern} matches {on}{condition}");
                self.out.step("grant", message, &role.name.at);
                if let Some(template) = grant.template {
                    let message = format!("{origin} has its permissions from the template {}", Quoted(template));
                    self.out.step("template", message, &written.at);
                }
                reason.brief = format!("role {} matches it", Quoted(&role.name));
            }
            (Origin::Role(.., role), _) => self.out.step("grant", format!("{origin} grants {label}"), &role.name.at),
            (Origin::Matrix(_) | Origin::Rule(..), _) => {
                self.out.step("grant", format!("{origin} grants {label} to {to}"), &written.at)
            }
        }
        self.narrate_sid(origin, sid, holder);
        self.narrate_implication(granted, checked);
        Some(reason)
    }

    fn narrate_rule(&mut self, says: &str, at: &Option<Span>) -> Reason {
        self.out.step("grant", says.into(), at);
        Reason { full: says.into(), brief: says.into() }
    }

    /// How the grant reaches the subject.
    fn narrate_sid(&mut self, origin: Origin<'_>, sid: Option<&Spanned<Sid>>, holder: HolderId) {
        let (holders, name) = (&self.policy.holders, &self.name);
        let Some(sid) = sid else {
            let message = format!("{name} is in a group named like {origin}, and `authoritiesAsRoles` is on");
            return self.out.step("sid", message, &None);
        };
        let is = |built_in: Option<HolderId>| built_in == Some(holder);
        let through = if is(holders.user(ANONYMOUS)) || is(holders.group(EVERYONE)) {
            ", which stands for everyone, logged in or not".into()
        } else if is(holders.group(AUTHENTICATED)) {
            ", which is every logged-in user".into()
        } else if self.is_visitor() {
            ", which is every visitor".into()
        } else if sid.kind != SidKind::User && is(holders.group(&sid.name)) {
            format!(", and {name} is in that group")
        } else if sid.name != self.own_sid.name {
            format!(", which is {name}, since the realm ignores case")
        } else {
            String::new()
        };
        match origin {
            Origin::Role(..) => {
                self.out.step("sid", format!("{origin} is assigned to {}{through}", sid.value), &sid.at)
            }
            Origin::Rule(..) => {}
            Origin::Matrix(_) if through.is_empty() => {}
            Origin::Matrix(_) => self.out.step("sid", format!("that entry is for {}{through}", sid.value), &sid.at),
        }
    }

    fn narrate_implication(&mut self, granted: Permission, checked: Permission) {
        let catalogue = &self.policy.catalogue;
        let mut chain: Vec<Permission> = catalogue.chain(checked).take_while(|&link| link != granted).collect();
        if !catalogue.satisfies(granted, checked) {
            chain.truncate(1);
        }
        if chain.is_empty() {
            return;
        }
        let short = |link: Permission| {
            let label = self.label(link).to_string();
            label.strip_prefix("hudson.security.Permission.").map_or_else(|| label.clone(), str::to_owned)
        };
        let links: Vec<String> = chain.into_iter().rev().map(short).collect();
        self.out.step("implication", format!("{} implies {}", short(granted), links.join(", which implies ")), &None);
    }
}
