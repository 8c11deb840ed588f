//! The explanation of a permission query: the verdict, what is missing, and the summary.

use super::Explanation;
use crate::diagnostic::{Place, Result};
use crate::document::{Sid, SidKind};
use crate::engine::decide::{Barrier, Decision};
use crate::engine::holders::{ANONYMOUS, HolderId};
use crate::engine::model::{Grant, Origin, Style};
use crate::engine::resource::ItemRef;
use crate::engine::trace::{Event, Events};
use crate::engine::{Access, Policy, Resource, Subject, Target};
use crate::permission::Permission;
use crate::text::{Printable, Quoted};

/// How many of each kind of near miss, and how many unreadable folders, are spelt out.
pub(super) const SHOWN: usize = 3;

/// Builds the explanation of one query.
pub(super) struct Explainer<'a> {
    pub policy: &'a Policy,
    pub who: Vec<HolderId>,
    /// The sid that an edit would name, to reach this subject and as few others as can be.
    pub own_sid: Sid,
    /// The subject's groups as given, and those of the document.
    pub groups: Vec<&'a str>,
    /// As in a sentence: "`alice`", "a visitor".
    pub name: String,
    /// The item that the query is about.
    pub asked_item: Option<&'a str>,
    pub out: Explanation,
}

/// One permission that is needed and has no grant, on Jenkins, an item or an agent.
#[derive(Clone, Copy)]
pub(super) struct Need<'a> {
    pub permission: Permission,
    pub on: Resource<&'a str>,
    /// The same as `on`, for an item.
    pub item: Option<ItemRef<'a>>,
}

impl Policy {
    /// The answer to a permission query, with its reasons.
    pub fn explain<'a>(
        &'a self,
        subject: Subject<'a>,
        permission: &str,
        resource: Resource<&'a str>,
    ) -> Result<Explanation> {
        let who = self.identify(subject)?.0;
        let gaps = self.gaps_on(Some(subject), permission, resource, false)?;
        let (permission, target) = (self.catalogue.resolve(permission)?, self.locate(resource)?);
        let (own_sid, groups, name) = match subject {
            Subject::User { name, groups } | Subject::StandIn { name, groups }
                if who.first() != Some(&HolderId::VISITOR) =>
            {
                (
                    Sid::new(SidKind::User, name),
                    [groups, &self.declared_groups_of(name)].concat(),
                    Quoted(name).to_string(),
                )
            }
            Subject::System => (Sid::new(SidKind::User, "SYSTEM"), Vec::new(), "SYSTEM".into()),
            _ => (Sid::new(SidKind::User, ANONYMOUS), Vec::new(), "a visitor".into()),
        };
        let asked_item = self.innermost_item(target).map(|item| item.name);
        let mut explainer =
            Explainer { policy: self, who, own_sid, groups, name, asked_item, out: Explanation::default() };
        explainer.explain(permission, target);
        explainer.explain_override(permission, target);
        gaps.iter().take(SHOWN).for_each(|gap| explainer.out.warn(gap.warning()));
        explainer.out.gaps = gaps.into_iter().cloned().collect();
        Ok(explainer.out)
    }
}

impl<'a> Explainer<'a> {
    pub fn label(&self, permission: Permission) -> Printable<'a> {
        self.policy.catalogue.label(permission)
    }

    pub fn is_visitor(&self) -> bool {
        self.who.first() == Some(&HolderId::VISITOR)
    }

    pub fn strategy_at(&self) -> &'a Place {
        self.policy.document().strategy_at()
    }

    pub fn strategy_name(&self) -> &'static str {
        self.policy.document().strategy.as_ref().map_or("", |strategy| strategy.name())
    }

    /// " on the folder `team`"; nothing for Jenkins itself.
    pub fn on(&self, need: Need<'_>) -> String {
        match need.on {
            Resource::Root => String::new(),
            on if need.item.is_some_and(|item| item.is_folder(self.policy)) => format!(" on the folder {on}"),
            on => format!(" on {on}"),
        }
    }

    fn explain(&mut self, permission: Permission, target: Target<'a>) {
        let policy = self.policy;
        let mut decision = Decision::new(policy, &self.who, Events::new());
        let allowed = decision.on(target, permission);
        let mut events = decision.trace;
        // A view tries several ways to View/Read. Tell the one that worked, or else the plain one.
        let is_attempt = |(_, event): &(_, Event<'_>)| matches!(event, Event::ViewReadThrough(..));
        match allowed {
            true => drop(events.drain(..events.iter().rposition(is_attempt).unwrap_or(0))),
            false => events.truncate(events.iter().position(is_attempt).unwrap_or(events.len())),
        }
        let barrier = policy.barrier(&self.who, target);
        self.out.allowed = allowed;
        self.out.access = Some(policy.meets(&self.who, permission, target));

        if let Resource::View(name) = target.resource {
            let owner = policy.owner(name).map_or(Resource::Root, |folder| Resource::Item(folder.name));
            self.out.step("inheritance", format!("{} answers as its owner, {owner}, does", target.resource), &None);
        }
        let reason = self.narrate(&events);
        let item = policy.innermost_item(target);
        let on = match target.resource {
            Resource::View(_) => item.map_or(Resource::Root, |folder| Resource::Item(folder.name)),
            resource => resource,
        };
        let asked = Need { permission, on, item };
        let needs = self.needs(asked, allowed, barrier.is_some());
        // The only near miss that the trace itself gives is a pattern out of steps, and that outweighs any other.
        let mut nearest_miss = self.near_miss_from(0);
        if self.is_visitor() && !needs.is_empty() {
            self.out.hint("log in".into());
        }
        for &need in &needs {
            let first_new = self.out.steps.len();
            self.explain_need(need);
            if (need.permission, need.on) == (permission, on) {
                nearest_miss = nearest_miss.or_else(|| self.near_miss_from(first_new));
            }
        }
        if !allowed && permission == Permission::VIEW_READ && matches!(target.resource, Resource::View(_)) {
            let message = format!(
                "View/Configure there, or Job/Read on an item in the view, would also do; {} has neither",
                self.name
            );
            self.out.step("near-miss", message, &None);
        }
        if barrier.is_none() && allowed && target.resource != Resource::Root && !self.holds_everything() {
            let levels = match item {
                None => String::new(),
                Some(item) if item.parent(policy).is_none() => format!(", and Job/Read on {}", Quoted(item.name)),
                Some(item) => format!(", and Job/Read on {} and each folder above it", Quoted(item.name)),
            };
            self.out.step("prerequisite", format!("{} also has Overall/Read{levels}", self.name), &None);
        }
        self.out.summary = self.summary(asked, target.resource, barrier, reason, nearest_miss);
    }

    fn near_miss_from(&self, first_step: usize) -> Option<String> {
        self.out.steps.iter().skip(first_step).find(|step| step.kind == "near-miss").map(|step| step.message.clone())
    }

    fn holds_everything(&self) -> bool {
        let gives_all = |grant: &Grant<'_>| matches!(grant.origin, Origin::Rule(rule, _) if rule.gives.is_none());
        self.who.first() == Some(&HolderId::SYSTEM) || self.policy.grants().first().is_some_and(gives_all)
    }

    /// Every place where a grant has to be added before the request would be allowed, outermost first.
    fn needs(&self, asked: Need<'a>, allowed: bool, is_barred: bool) -> Vec<Need<'a>> {
        let mut needs = Vec::new();
        if !self.policy.holds(&self.who, Permission::OVERALL_READ, Target::ROOT) {
            needs.push(Need { permission: Permission::OVERALL_READ, on: Resource::Root, item: None });
        }
        let levels: Vec<ItemRef<'a>> = asked.item.into_iter().flat_map(|item| item.upwards(self.policy)).collect();
        let lacking = |permission: Permission| {
            let from_the_top = levels.iter().rev().filter(move |&&level| self.needs_own_grant(level, permission));
            from_the_top.take(SHOWN).map(move |&level| Need {
                permission,
                on: Resource::Item(level.name),
                item: Some(level),
            })
        };
        if is_barred {
            needs.extend(lacking(Permission::JOB_READ));
        }
        // Job/Read along the way is the same as, or implies, a missing Job/Read or Job/Discover.
        let is_covered = match asked.item {
            Some(_) => asked.permission.depends_on_parent() && needs.iter().any(|need| need.item.is_some()),
            None => asked.permission == Permission::OVERALL_READ && asked.on == Resource::Root,
        };
        if !allowed && !is_covered {
            needs.push(asked);
        }
        needs
    }

    /// Whether Job/Read on `item` fails for want of a grant there, and not only because of the folders above.
    fn needs_own_grant(&self, item: ItemRef<'a>, permission: Permission) -> bool {
        let mut decision = Decision::new(self.policy, &self.who, Events::new());
        if decision.on_item(item, permission) {
            return false;
        }
        let is_top = item.parent(self.policy).is_none();
        let mut here = decision.trace.iter().filter(|(on, _)| *on == Resource::Item(item.name));
        let defers = here.any(|(_, event)| match event {
            Event::NeedsParent(_) | Event::ReadIsParents => true,
            Event::NoMatrix => !is_top,
            _ => false,
        });
        !defers && (is_top || matches!(self.policy.model().style, Style::Roles | Style::NestedMatrices))
    }

    fn explain_need(&mut self, need: Need<'a>) {
        let (policy, permission) = (self.policy, self.label(need.permission));
        let why =
            if need.permission == Permission::OVERALL_READ { ", without which Jenkins refuses every page" } else { "" };
        self.out.step("missing", format!("{} lacks {permission}{}{why}", self.name, self.on(need)), &None);
        match policy.model().style {
            Style::Roles => self.near_roles(need),
            Style::GlobalMatrix | Style::NestedMatrices => self.near_matrices(need),
            Style::Rules => self.near_rules(need),
            Style::Nothing => {
                self.out.step("near-miss", "the policy names no strategy, so it grants nothing".into(), &None);
                self.out.hint("load the Jenkins files that this document adds to, or give it a `strategy`".into());
            }
        }
    }

    fn near_rules(&mut self, need: Need<'a>) {
        let (policy, permission) = (self.policy, self.label(need.permission));
        let rule_among = |grants: &[Grant<'_>]| {
            grants.iter().find_map(|grant| match grant.origin {
                Origin::Rule(rule, _) if grant.held.contains(need.permission) => Some(rule),
                _ => None,
            })
        };
        let (holders, hint) = match rule_among(policy.grants()) {
            Some(rule) => (rule.holders, rule_among(&policy.model().dormant).unwrap_or(rule).way_in),
            None => ("nobody, since Overall/Administer does not imply it", "switch to a matrix or role-based strategy"),
        };
        let message = format!("the strategy `{}` gives {permission} to {holders}", self.strategy_name());
        self.out.step("near-miss", message, self.strategy_at());
        self.out.hint(hint.into());
    }

    fn summary(
        &self,
        asked: Need<'_>,
        resource: Resource<&str>,
        barrier: Option<Barrier<'_>>,
        reason: Option<super::steps::Reason>,
        nearest_miss: Option<String>,
    ) -> String {
        let (name, permission) = (&self.name, self.label(asked.permission));
        let on = if resource == Resource::Root { String::new() } else { format!(" on {resource}") };
        let because = |reason: Option<String>| reason.map(|reason| format!(": {reason}")).unwrap_or_default();
        let is_barred_at_itself =
            matches!(barrier, Some(Barrier::ItemRead(item, _)) if Resource::Item(item.name) == resource);
        let (lacking, verb) = match barrier {
            None if self.out.allowed => {
                return format!("{name} has {permission}{on}{}", because(reason.map(|reason| reason.full)));
            }
            None => return format!("{name} lacks {permission}{on}{}", because(nearest_miss)),
            Some(Barrier::OverallRead)
                if (asked.permission, resource) == (Permission::OVERALL_READ, Resource::Root) =>
            {
                return format!("{name} lacks Overall/Read{}", because(nearest_miss));
            }
            Some(Barrier::OverallRead) => ("Overall/Read".into(), "use"),
            Some(Barrier::ItemRead(item, access)) => {
                let place =
                    self.on(Need { permission: Permission::JOB_READ, on: Resource::Item(item.name), item: Some(item) });
                let place = if is_barred_at_itself { " on it" } else { &place };
                (format!("Job/Read{place}"), if access == Access::Hidden { "see" } else { "open" })
            }
        };
        let is_read = asked.permission.depends_on_parent() && asked.item.is_some();
        match (reason, nearest_miss) {
            (Some(reason), _) => {
                format!("{name} cannot {verb} {resource}: {}, but {name} lacks {lacking}", reason.brief)
            }
            (None, Some(miss)) if is_read && is_barred_at_itself => {
                format!("{name} cannot {verb} {resource}: {miss}")
            }
            (None, _) if is_read => format!("{name} cannot {verb} {resource}: {name} lacks {lacking}"),
            (None, _) => format!("{name} cannot {verb} {resource}: {name} lacks {lacking}, and {permission} too"),
        }
    }
}
