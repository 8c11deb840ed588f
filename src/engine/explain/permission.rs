//! The explanation of a permission query: the verdict, what is missing, and the summary.

use super::Explanation;
use super::hints::Offer;
use super::remedy::{Remedy, RemedyStep};
use crate::diagnostic::{Code, Diagnostic, Result, Span, Topic};
use crate::document::{Affects, Edit, Sid, SidKind};
use crate::engine::decide::{Barrier, Decision};
use crate::engine::holders::{ANONYMOUS, EVERYONE, HolderId};
use crate::engine::model::{Audience, Grant, Origin, Rule, StrategyKind};
use crate::engine::prerequisites::Need;
use crate::engine::trace::{Event, Events};
use crate::engine::{Access, Policy, Resource, Subject, Target};
use crate::pattern::Budget;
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
    /// Where the permission that is asked about has to be granted.
    pub asked: Resource<&'a str>,
    /// The item that the query is about.
    pub asked_item: Option<&'a str>,
    /// Every grant that is missing, outermost first.
    pub needs: Vec<Need<'a>>,
    pub offers: Vec<Offer<'a>>,
    /// The needs that the subject has a grant for, which counts once the permission is enabled.
    pub written_but_disabled: Vec<(Permission, Resource<&'a str>)>,
    /// For the patterns that are matched after the verdict, to find what is missing and what nearly helps.
    pub budget: Budget,
    pub out: Explanation,
}

impl Policy {
    /// The answer to a permission query, with its reasons.
    pub fn explain<'a>(
        &'a self,
        subject: Subject<'a>,
        permission: &str,
        resource: Resource<&'a str>,
    ) -> Result<Explanation> {
        Explainer::new(self, subject)?.answer(subject, permission, resource)
    }

    /// The same for someone who is in `group` and nothing more, with advice about the group.
    pub fn explain_for_group(&self, group: &str, permission: &str, resource: Resource<&str>) -> Result<Explanation> {
        let member = self.any_member_of(&group);
        Explainer::new(self, member)?.about_group(group).answer(member, permission, resource)
    }

    pub(crate) fn is_visitors_group(&self, name: &str) -> bool {
        [ANONYMOUS, EVERYONE].contains(&&*self.holders.group_key(name))
    }

    pub(super) fn any_member_of<'a>(&self, group: &'a &'a str) -> Subject<'a> {
        match self.is_visitors_group(group) {
            true => Subject::Visitor,
            // No realm has a user whose name is a control character.
            false => Subject::StandIn { name: "\0", groups: std::slice::from_ref(group) },
        }
    }
}

impl<'a> Explainer<'a> {
    pub fn new(policy: &'a Policy, subject: Subject<'a>) -> Result<Self> {
        let who = policy.identify(subject)?.0;
        let (own_sid, groups, name) = match subject {
            Subject::User { name, groups } | Subject::StandIn { name, groups }
                if who.first() != Some(&HolderId::VISITOR) =>
            {
                let groups = [groups, &policy.declared_groups_of(name)].concat();
                (Sid::new(SidKind::User, name), groups, Quoted(name).to_string())
            }
            Subject::System => (Sid::new(SidKind::User, "SYSTEM"), Vec::new(), "SYSTEM".into()),
            _ => (Sid::new(SidKind::User, ANONYMOUS), Vec::new(), "a visitor".into()),
        };
        let (needs, offers, written_but_disabled, budget, out) = Default::default();
        let (asked, asked_item) = (Resource::Root, None);
        Ok(Self {
            policy,
            who,
            own_sid,
            groups,
            name,
            asked,
            asked_item,
            needs,
            offers,
            written_but_disabled,
            budget,
            out,
        })
    }

    /// Makes the words and the advice about the subject's one group.
    pub fn about_group(mut self, group: &str) -> Self {
        if !self.is_visitor() {
            (self.own_sid, self.name) = (Sid::new(SidKind::Group, group), format!("a member of {}", Quoted(group)));
            self.groups.clear();
        }
        self
    }

    /// Adds the gaps that could change the answer.
    pub fn mind_gaps(&mut self, subject: Subject<'_>, permission: &str, resource: Resource<&str>) -> Result<()> {
        let gaps = self.policy.gaps_on(Some(subject), permission, resource, false)?;
        gaps.iter().take(SHOWN).for_each(|gap| self.out.warn(gap.warning()));
        self.out.gaps = gaps.into_iter().cloned().collect();
        Ok(())
    }

    fn answer(mut self, subject: Subject<'_>, permission: &str, resource: Resource<&'a str>) -> Result<Explanation> {
        self.mind_gaps(subject, permission, resource)?;
        let (permission, target) = (self.policy.catalogue.resolve(permission)?, self.policy.locate(resource)?);
        self.explain(permission, target);
        if self.is_visitor() && !self.needs.is_empty() {
            let anyone = self.policy.holders.identity(HolderId::STRANGER);
            let is_enough = self.policy.access_for(anyone, permission, target) == Access::Allowed;
            self.out.advise(if is_enough { "log in" } else { "log in as a user who has this access" });
        }
        self.conclude(&[]);
        self.explain_override(permission, target);
        Ok(self.out)
    }

    /// Adds the hints, each of which starts with the steps `first`.
    pub fn conclude(&mut self, first: &[RemedyStep]) {
        match self.policy.model().kind {
            _ if self.needs.is_empty() => {}
            StrategyKind::Roles | StrategyKind::FolderRoles | StrategyKind::Matrix => self.give_hints(first),
            StrategyKind::Rules => self.hint_under_rules(),
            StrategyKind::Nothing => {
                self.out.advise("load the Jenkins files that this document adds to, or give it a `strategy`")
            }
        }
    }

    pub fn label(&self, permission: Permission) -> Printable<'a> {
        self.policy.catalogue.label(permission)
    }

    pub fn is_visitor(&self) -> bool {
        self.who.first() == Some(&HolderId::VISITOR)
    }

    pub fn strategy_at(&self) -> &'a Option<Span> {
        self.policy.document().strategy_at()
    }

    pub fn strategy_name(&self) -> &'static str {
        self.policy.document().strategy.as_ref().map_or("", |strategy| strategy.name())
    }

    /// " on the folder `team`"; nothing for Jenkins itself.
    pub fn on(&self, need: Need<'_>) -> String {
        match need.on() {
            Resource::Root => String::new(),
            on if need.item().is_some_and(|item| item.is_folder(self.policy)) => format!(" on the folder {on}"),
            on => format!(" on {on}"),
        }
    }

    /// Works out the steps, the summary and the needs.
    pub fn explain(&mut self, permission: Permission, target: Target<'a>) {
        let policy = self.policy;
        self.asked_item = policy.innermost_item(target).map(|item| item.name);
        // The verdict has a budget of its own, as it has in a plain check, so that the two agree.
        let budget = Budget::default();
        let mut decision = Decision::new(policy, &self.who, &budget, Events::new());
        let allowed = decision.on(target, permission);
        let mut events = decision.trace;
        // A view tries several ways to View/Read. Tell the one that worked, or else the plain one.
        let is_attempt = |(_, event): &(_, Event<'_>)| matches!(event, Event::ViewReadThrough(..));
        match allowed {
            true => drop(events.drain(..events.iter().rposition(is_attempt).unwrap_or(0))),
            false => events.truncate(events.iter().position(is_attempt).unwrap_or(events.len())),
        }
        let barrier = policy.barrier(&self.who, target, &Budget::default());
        self.out.allowed = allowed;
        self.out.access = Some(policy.access_for(&self.who, permission, target));

        let asked = Need::new(permission, target);
        let is_badge = asked.is_for_badge();
        if self.out.access != Some(Access::Allowed) {
            self.needs = policy.missing_grants(&self.who, asked, &self.budget);
        }
        let asked = Need { target: policy.where_granted(asked), ..asked };
        self.asked = asked.on();
        let redirection = match target.resource {
            on if on == asked.on() => None,
            on @ Resource::View(_) => Some(format!("{on} answers as its owner, {}, does", asked.on())),
            Resource::Agent("") => Some("on the built-in node, only a global grant gives Agent/Build".into()),
            _ => Some("under `folderBased`, only a global role gives Agent/Build".into()),
        };
        if let Some(message) = redirection {
            self.out.step("inheritance", message, &None);
        }
        let (reason, item) = (self.narrate(&events), policy.innermost_item(target));
        // The only near miss that the trace itself gives is a pattern out of steps, and that outweighs any other.
        let mut nearest_miss = self.near_miss_from(0);
        let last = self.needs.len().saturating_sub(1);
        for (_, need) in self.needs.clone().into_iter().enumerate().filter(|&(rank, _)| rank <= SHOWN || rank == last) {
            let first_new = self.out.steps.len();
            self.explain_need(need);
            if need.is(asked) {
                nearest_miss = nearest_miss.or_else(|| self.near_miss_from(first_new));
            }
        }
        if !allowed && permission == Permission::VIEW_READ && matches!(target.resource, Resource::View(_)) {
            let lead = "View/Configure there, or Job/Read on an item in the view, would also do";
            let message = match self.knows_contents_of(target) {
                true => format!("{lead}; {} has neither", self.name),
                false => format!("{lead}; what the view lists is not fully known, so Jenkins may allow this"),
            };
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
        if is_badge && barrier.is_some() {
            self.explain_badge(target.resource);
        }
        self.near_branch();
        #[cfg(feature = "whole")]
        self.mind_realm();
    }

    fn knows_contents_of(&self, view: Target<'_>) -> bool {
        let is_in_doubt = self.out.gaps.iter().any(|gap| gap.affects == Affects::Views);
        view.position.is_some() && !is_in_doubt && !self.policy.document().items_are_partial
    }

    fn explain_badge(&mut self, on: Resource<&str>) {
        let (name, rule) =
            (&self.name, "the status badge at `/buildStatus` needs Job/ViewStatus and no Read permission");
        self.out.summary = match self.out.allowed {
            true => format!("{name} can fetch the status badge of {on}, but cannot open its pages"),
            false => format!("{name} lacks Job/ViewStatus on {on}, which is all that its status badge needs"),
        };
        self.out.step("prerequisite", rule.into(), &None);
        if self.out.allowed {
            self.out.advise("change nothing, and link to the badge under `/buildStatus`, not under the job's own URL");
        }
    }

    /// A branch that is asked about by its name in Git, as if that held a folder.
    fn near_branch(&mut self) {
        let Some(asked) = self.asked_item.filter(|asked| self.policy.items.get(asked).is_none()) else { return };
        if let Some(branch) = self.policy.as_branch(asked) {
            let message = format!("a branch is one item, with `%2F` for each `/` in its name: {}", Quoted(&branch));
            // A grant on a folder that does not exist would lift nothing.
            if !std::mem::take(&mut self.needs).is_empty() {
                self.out.advise(&format!("ask about {}", Quoted(&branch)));
            }
            self.out.warn(Diagnostic::warning(Code::BranchAsFolder, message, &None).about(Topic::Item, &branch));
        }
    }

    fn near_miss_from(&self, first_step: usize) -> Option<String> {
        self.out.steps.iter().skip(first_step).find(|step| step.kind == "near-miss").map(|step| step.message.clone())
    }

    fn holds_everything(&self) -> bool {
        let gives_all = |grant: &Grant<'_>| matches!(grant.origin, Origin::Rule(rule, _) if rule.gives.is_none());
        self.who.first() == Some(&HolderId::SYSTEM) || self.policy.grants().first().is_some_and(gives_all)
    }

    fn explain_need(&mut self, need: Need<'a>) {
        let (policy, permission) = (self.policy, self.label(need.permission));
        let why =
            if need.permission == Permission::OVERALL_READ { ", without which Jenkins refuses every page" } else { "" };
        self.out.step("missing", format!("{} lacks {permission}{}{why}", self.name, self.on(need)), &None);
        match policy.model().kind {
            StrategyKind::Roles | StrategyKind::FolderRoles => self.near_roles(need),
            StrategyKind::Matrix => self.near_matrices(need),
            StrategyKind::Rules => self.near_rules(need),
            StrategyKind::Nothing => {
                self.out.step("near-miss", "the policy names no strategy, so it grants nothing".into(), &None);
            }
        }
    }

    fn near_rules(&mut self, need: Need<'a>) {
        let permission = self.label(need.permission);
        let holders = rule_among(self.policy.grants(), need.permission)
            .map_or("nobody, since Overall/Administer does not imply it", |rule| rule.holders);
        let message = format!("the strategy `{}` gives {permission} to {holders}", self.strategy_name());
        self.out.step("near-miss", message, self.strategy_at());
    }

    fn hint_under_rules(&mut self) {
        let (policy, needs) = (self.policy, self.needs.clone());
        let Some(asked) = needs.last() else { return };
        let opened_by = |grants| needs.iter().all(|need| rule_among(grants, need.permission).is_some());
        match rule_among(policy.grants(), asked.permission) {
            _ if self.is_visitor() && opened_by(&policy.model().dormant) => {
                let edit = Edit::Configure {
                    strategy: None,
                    allow_anonymous_read: Some(true),
                    role_based_naming: None,
                    instance_id: None,
                };
                let step = RemedyStep::edit("set `allowAnonymousRead`".into(), edit);
                let gain = "lets everyone who can reach Jenkins read every job, workspace and view";
                self.out.hint(Remedy { steps: vec![step.also(Some(gain.into()))] });
            }
            Some(rule) if rule.audience == Audience::LoggedIn => {}
            Some(rule) if asked.permission == Permission::ADMINISTER => self.out.advise(rule.way_in),
            _ => self.out.advise(&format!(
                "switch to a matrix or role-based strategy, where {} can be granted by itself",
                self.label(asked.permission)
            )),
        }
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
        let (lacking, verb, is_barred_at_itself) = match barrier {
            None if self.out.allowed => {
                return format!("{name} has {permission}{on}{}", because(reason.map(|reason| reason.full)));
            }
            None => return format!("{name} lacks {permission}{on}{}", because(nearest_miss)),
            Some(Barrier { need, .. }) if need.item().is_none() => {
                if (asked.permission, resource) == (Permission::OVERALL_READ, Resource::Root) {
                    return format!("{name} lacks Overall/Read{}", because(nearest_miss));
                }
                ("Overall/Read".into(), "use", false)
            }
            Some(Barrier { need, access }) => {
                let is_itself = need.on() == resource;
                let place = if is_itself { " on it".into() } else { self.on(need) };
                (format!("Job/Read{place}"), if access == Access::Hidden { "see" } else { "open" }, is_itself)
            }
        };
        let is_read = asked.permission.depends_on_parent() && asked.item().is_some();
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

fn rule_among(grants: &[Grant<'_>], permission: Permission) -> Option<&'static Rule> {
    grants.iter().find_map(|grant| match grant.origin {
        Origin::Rule(rule, _) if grant.held.contains(permission) => Some(rule),
        _ => None,
    })
}
