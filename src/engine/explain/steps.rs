//! A decision's trace in words.

use super::permission::Explainer;
use crate::diagnostic::{Diagnostic, Place};
use crate::document::{Located, RoleType, Sid, SidKind, Strategy};
use crate::engine::Resource;
use crate::engine::grants::{Grant, Origin};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED, EVERYONE, HolderId};
use crate::engine::macros::Macro;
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

    pub fn inheritance_at(&self, owner: Resource<&str>) -> &'a Place {
        let document = &self.policy.document;
        let written = match owner {
            Resource::Item(name) => document.items.get(name).map(|item| (&item.inheritance, &item.at)),
            Resource::Agent(name) => document.agents.get(name).map(|agent| (&agent.inheritance, &agent.at)),
            _ => None,
        };
        written.map_or(&None, |(inheritance, at)| inheritance.as_ref().map_or(at, |inheritance| &inheritance.at))
    }

    pub fn out_of_steps(&mut self, kind: RoleType, position: u32, on: Resource<&str>) {
        let Some(Grant { origin: origin @ Origin::Role(.., role), .. }) = self.policy.role_grant(kind, position) else {
            return;
        };
        let at = &role.pattern.as_ref().unwrap_or(&role.name).at;
        let message =
            format!("the pattern of {origin} ran out of its step budget on {on}, so the role grants nothing there");
        self.out.warn(Diagnostic::warning(
            "pattern-budget",
            format!("{message}; Jenkins may differ, so simplify the pattern"),
            at,
        ));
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
        let (candidates, needed): (Vec<Grant<'a>>, _) = match source {
            Source::Global if policy.uses(Strategy::RoleBased) => (held_roles(RoleType::Global).collect(), checked),
            Source::Global if policy.uses(Strategy::GlobalMatrix) || policy.uses(Strategy::ProjectMatrix) => {
                (policy.matrix_grants(Resource::Root).collect(), checked)
            }
            Source::Global | Source::Everything => return Some(self.narrate_strategy(holder, checked)),
            Source::Administrator => {
                let message = "no matrix locks out a global administrator".into();
                self.out.step("inheritance", message, &None);
                (policy.matrix_grants(Resource::Root).collect(), Permission::ADMINISTER)
            }
            Source::OwnMatrix => (policy.matrix_grants(on).collect(), checked),
            Source::Role(kind, position) => (policy.role_grant(kind, position).into_iter().collect(), checked),
            Source::CreatesSomewhere => {
                let message = "under role-based naming, Job/Create in any item role holds everywhere; the new item's name must still match";
                self.out.step("inheritance", message.into(), &None);
                let is_plain =
                    |grant: &Grant<'_>| matches!(grant.origin, Origin::Role(.., role) if !role.name.starts_with('@'));
                (held_roles(RoleType::Items).filter(is_plain).collect(), checked)
            }
        };
        let grant = candidates
            .into_iter()
            .find(|grant| policy.is_for(grant, &[holder]) && policy.held_through(grant).contains(needed))?;
        // Roles turn a check for a dangerous permission into one for Administer.
        let is_role = matches!(grant.origin, Origin::Role(..));
        let needed = if is_role && policy.catalogue.is_dangerous(needed) { Permission::ADMINISTER } else { needed };
        let mut nearest_first = policy.catalogue.chain(needed).filter(|&link| policy.catalogue.is_enabled(link));
        let (granted, written) = nearest_first.find_map(|link| policy.kept(&grant).find(|(kept, _)| *kept == link))?;

        let (origin, label) = (grant.origin, self.label(granted));
        let sid = grant.sids.iter().find(|sid| policy.holders.reaches(sid, &[holder]));
        let to = sid.map_or("the group of the same name".into(), |sid| sid.value.to_string());
        let what = if granted == checked { "it".into() } else { format!("{label}, which implies it,") };
        let mut reason =
            Reason { full: format!("{origin} grants {what} to {to}"), brief: format!("{origin} grants {label}") };
        match (origin, source) {
            (Origin::Role(kind, position, role), Source::Role(..)) => {
                let (pattern, compiled) = (Quoted(role.pattern_text()), policy.roles(kind).get(position as usize)?);
                let condition = if compiled.condition == Macro::None { "" } else { ", and its macro holds" };
                self.out.step(
                    "grant",
                    format!("{origin} grants {label}; its pattern {pattern} matches {on}{condition}"),
                    &role.name.at,
                );
                if let Some(template) = role.template_name.as_ref().filter(|_| compiled.template.is_some()) {
                    self.out.step(
                        "template",
                        format!("{origin} has its permissions from the template {}", Quoted(template)),
                        &written.at,
                    );
                }
                reason.brief = format!("role {} matches it", Quoted(&role.name));
            }
            (Origin::Role(.., role), _) => self.out.step("grant", format!("{origin} grants {label}"), &role.name.at),
            (Origin::Matrix(_), _) => self.out.step("grant", format!("{origin} grants {label} to {to}"), &written.at),
        }
        self.narrate_sid(origin, sid, holder);
        self.narrate_implication(granted, checked);
        Some(reason)
    }

    fn narrate_strategy(&mut self, holder: HolderId, checked: Permission) -> Reason {
        let policy = self.policy;
        let administers =
            policy.holders.get(holder).is_some_and(|holder| holder.global.contains(Permission::ADMINISTER));
        let granted = if administers { Permission::ADMINISTER } else { Permission::GENERIC_READ };
        let is_system = self.who.first() == Some(&HolderId::SYSTEM);
        let rule = match (policy.strategy, administers) {
            _ if is_system => "SYSTEM holds every permission",
            (Some(Strategy::Unsecured), _) => "the strategy `unsecured` allows everyone everything",
            (Some(Strategy::Legacy), true) => "the strategy `legacy` gives the group `admin` Overall/Administer",
            (Some(Strategy::Legacy), false) => "the strategy `legacy` lets everyone read",
            (_, true) => "the strategy `loggedInUsersCanDoAnything` gives every logged-in user Overall/Administer",
            (_, false) => "`allowAnonymousRead` lets visitors read",
        };
        self.out.step("grant", rule.into(), if is_system { &None } else { self.strategy_at() });
        if holder != HolderId::NOBODY {
            self.narrate_implication(granted, checked);
        }
        Reason { full: rule.into(), brief: rule.into() }
    }

    /// How the grant reaches the subject.
    fn narrate_sid(&mut self, origin: Origin<'_>, sid: Option<&Located<Sid>>, holder: HolderId) {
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
