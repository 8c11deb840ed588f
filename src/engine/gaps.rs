//! Which of a policy's gaps could change one answer.

use super::holders::HolderId;
use super::macros::Macro;
use super::model::{Grant, Origin};
use super::{Policy, Resource, Subject, Target};
use crate::diagnostic::{Code, Result, Topic};
use crate::document::{Affects, Gap, RoleType, Sid};
use crate::engine::prerequisites::Need;
use crate::pattern::{Budget, lower_case};
use crate::permission::Permission;
use crate::text::name;

struct Question<'a> {
    policy: &'a Policy,
    /// `None` is anyone at all.
    who: Option<&'a [HolderId]>,
    /// The user's name and groups, as given.
    names: Vec<&'a str>,
    asked: Need<'a>,
    budget: Budget,
}

impl Policy {
    /// What may decide access and could not be settled.
    pub fn gaps(&self) -> &[Gap] {
        &self.document().gaps
    }

    /// The gaps that could change this answer, or with no `subject` anyone's. `within` takes in a folder's contents.
    pub fn gaps_on(
        &self,
        subject: Option<Subject<'_>>,
        permission: &str,
        resource: Resource<&str>,
        within: bool,
    ) -> Result<Vec<&Gap>> {
        let identity = subject.map(|subject| self.identify(subject)).transpose()?;
        let who = identity.as_ref().map(|who| &who.0[..]);
        let within = within && matches!(resource, Resource::Item(_));
        let asked = Need { permission: self.catalogue.resolve(permission)?, target: self.locate(resource)?, within };
        let names = match subject {
            Some(Subject::System) => return Ok(Vec::new()),
            Some(Subject::User { name, groups }) => [groups, &[name]].concat(),
            _ => Vec::new(),
        };
        let question = Question { policy: self, who, names, asked, budget: Budget::default() };
        let needs = if self.gaps().is_empty() { Vec::new() } else { question.open_needs() };
        Ok(self.gaps().iter().filter(|gap| question.is_moved_by(gap, &needs)).collect())
    }
}

impl Gap {
    /// Whether the unknown value or permission is written in this role or row.
    pub(crate) fn is_in(&self, grant: &Grant<'_>) -> bool {
        let about = |topic| self.about.get(topic);
        if let Some(listed) = about(Topic::Permission) {
            return grant.permissions.iter().any(|name| **name == listed);
        }
        let is_there = match grant.origin {
            Origin::Role(kind, _, role) => {
                about(Topic::Role) == Some(&role.name) && about(Topic::RoleType).is_none_or(|own| own == kind.key())
            }
            _ if about(Topic::Role).or(about(Topic::Template)).is_some() => false,
            Origin::Matrix(Resource::Item(name)) => about(Topic::Item) == Some(name),
            Origin::Matrix(Resource::Agent(name)) => about(Topic::Agent) == Some(name),
            Origin::Matrix(_) => about(Topic::Item).or(about(Topic::Agent)).is_none(),
            Origin::Rule(..) => false,
        };
        matches!(self.affects, Affects::Name | Affects::Permissions | Affects::Pattern)
            && is_there
            && about(Topic::Name).is_none_or(|name| grant.sids.iter().any(|sid| sid.name == name))
    }

    /// Whether `grant` gives something to `sid` only by a variable's default, which Jenkins may not be using.
    pub(crate) fn puts_in_doubt(&self, grant: &Grant<'_>, sid: &Sid) -> bool {
        self.kind == Code::VariableDefault
            && (self.affects != Affects::Name || self.about.get(Topic::Name) == Some(&sid.name))
            && self.is_in(grant)
    }
}

impl<'a> Question<'a> {
    /// The needs of this question that could turn out otherwise, each with whether it is met now.
    fn open_needs(&self) -> Vec<(Need<'a>, bool)> {
        let (policy, asked) = (self.policy, self.asked);
        let needs = policy.prerequisites(asked.target).into_iter().chain([asked]);
        let Some(who) = self.who else {
            // Who holds a permission does not depend on prerequisites, but Job/Read takes the same on each folder.
            let counts =
                |need: &Need<'_>| need.is(asked) || (need.item().is_some() && policy.needs_parent(asked.permission));
            return needs.filter(counts).map(|need| (Need { permission: asked.permission, ..need }, false)).collect();
        };
        let mut needs: Vec<(Need<'a>, bool)> =
            needs.map(|need| (need, policy.holds_within(who, need.permission, need.target, &self.budget))).collect();
        let is_allowed = needs.iter().all(|(_, is_met)| *is_met);
        // A refusal stands if one of its causes is certain.
        let may_be_lifted = needs.iter().all(|&(need, is_met)| {
            is_met || self.is_given(need, false) || policy.gaps().iter().any(|gap| self.may_give(gap, need))
        });
        needs.retain(|&(need, is_met)| match is_met {
            true => (is_allowed || need.is(asked)) && !self.is_given(need, true),
            false => may_be_lifted || need.is(asked),
        });
        needs
    }

    /// Whether one of the subject's grants gives `need`, and if `surely` one that no gap leaves in doubt.
    fn is_given(&self, need: Need<'_>, surely: bool) -> bool {
        let (policy, who) = (self.policy, self.who.unwrap_or_default());
        let is_sure = |grant: &Grant<'_>, sid: &Sid| !policy.gaps().iter().any(|gap| gap.puts_in_doubt(grant, sid));
        policy.grants().iter().any(|grant| {
            grant.held.contains(need.permission)
                && policy.is_for(grant, who)
                && self.reaches(grant, need)
                && (!surely
                    || grant.sids.is_empty()
                    || grant.sids.iter().any(|sid| policy.holders.reaches(sid, who) && is_sure(grant, sid)))
        })
    }

    fn is_moved_by(&self, gap: &Gap, needs: &[(Need<'_>, bool)]) -> bool {
        let (policy, Need { permission, target, within }) = (self.policy, self.asked);
        let is_nested = policy.model().has_own_matrices;
        let is_named = |topic, name: &str| gap.about.get(topic).is_none_or(|own| own == name);
        let has_macro = || {
            let mut roles = policy.role_grants(RoleType::Items).zip(policy.roles(RoleType::Items));
            roles.any(|(grant, role)| role.condition != Macro::None && self.may_be_for(grant))
        };
        // No matrix, view or macro takes anything from an administrator.
        let is_administrator = || self.is_given(Need::new(Permission::ADMINISTER, Target::ROOT), true);
        match (gap.affects, target.asked_for(permission).resource) {
            (Affects::Anything, _) => true,
            // A view shows to whoever may configure it or read one of its items, so any of their grants may count.
            (Affects::Name | Affects::Permissions | Affects::Pattern, Resource::View(_))
                if permission == Permission::VIEW_READ =>
            {
                policy.grants().iter().any(|grant| gap.is_in(grant) && self.may_be_for(grant))
            }
            (Affects::Name | Affects::Permissions | Affects::Pattern, _) => needs.iter().any(|&(need, is_held)| {
                let is_ours = |grant: &Grant<'_>| {
                    let is_doubted = |sid: &Sid| {
                        gap.puts_in_doubt(grant, sid) && self.who.is_some_and(|who| policy.holders.reaches(sid, who))
                    };
                    grant.held.contains(need.permission)
                        && grant.sids.iter().any(|sid| is_doubted(sid))
                        && self.reaches(grant, need)
                };
                if is_held { policy.grants().iter().any(is_ours) } else { self.may_give(gap, need) }
            }),
            (Affects::Visitors, _) => {
                self.who.is_none_or(|who| who.first() == Some(&HolderId::VISITOR))
                    && policy.catalogue.satisfies(Permission::GENERIC_READ, permission)
            }
            (Affects::Creation, _) => permission == Permission::JOB_CREATE,
            (Affects::Case, _) if policy.model().has_exact_names => false,
            (Affects::Case, _) => policy.grants().iter().flat_map(|grant| grant.sids).any(|sid| {
                self.names.iter().any(|&name| sid.name != name && lower_case(&sid.name) == lower_case(name))
            }),
            (_, Resource::Root) => false,
            _ if is_administrator() => false,
            (Affects::Agents, Resource::Agent(name)) => is_nested && is_named(Topic::Agent, name),
            (Affects::Agents, _) | (_, Resource::Agent(_)) => false,
            (Affects::Views, Resource::View(name)) => {
                permission == Permission::VIEW_READ && is_named(Topic::View, name)
            }
            (Affects::Views, Resource::Item(_)) => has_macro(),
            (Affects::Items, Resource::Item(name) | Resource::View(name)) => {
                let is_near = |item| name::is_within(name, item) || (within && name::is_inside(item, name));
                (is_nested || has_macro()) && gap.about.get(Topic::Item).is_none_or(is_near)
            }
        }
    }

    /// Whether some way of closing the gap, and the others in its role or row, gives `need` to the subject.
    fn may_give(&self, gap: &Gap, need: Need<'_>) -> bool {
        let Need { permission, target, .. } = need;
        let (policy, catalogue) = (self.policy, &self.policy.catalogue);
        let implies = |granted: Permission| catalogue.chain(permission).any(|link| link == granted);
        let listed = |gap: &Gap| gap.about.get(Topic::Permission).map(|name| catalogue.find(name).is_some_and(implies));
        let may_give = |grant: &Grant<'_>| {
            let beside = |affects| policy.gaps().iter().filter(move |gap| gap.affects == affects && gap.is_in(grant));
            let may_hold = grant.held.contains(permission)
                || beside(Affects::Permissions).any(|gap| listed(gap) != Some(false))
                || (beside(Affects::Pattern).next().is_some() && policy.kept(grant).any(|(kept, _)| implies(kept)));
            // An unknown permission may be Overall/Administer, which no matrix shuts out.
            let may_reach = self.reaches(grant, need)
                || (grant.origin.is_global() && beside(Affects::Permissions).any(|gap| listed(gap).is_none()))
                || (beside(Affects::Pattern).next().is_some()
                    && match grant.origin {
                        Origin::Role(RoleType::Items, ..) => policy.innermost_item(target).is_some(),
                        Origin::Role(RoleType::Agents, ..) => matches!(target.resource, Resource::Agent(_)),
                        _ => true,
                    });
            may_hold && may_reach && self.may_be_for(grant)
        };
        listed(gap) != Some(false) && policy.grants().iter().filter(|grant| gap.is_in(grant)).any(may_give)
    }

    /// Whether the grant is the subject's, or has a name in it that could be theirs.
    fn may_be_for(&self, grant: &Grant<'_>) -> bool {
        self.who.is_none_or(|who| self.policy.is_for(grant, who))
            || self.policy.gaps().iter().any(|gap| gap.affects == Affects::Name && gap.is_in(grant))
    }

    /// Whether the grant applies where it is needed, or may somewhere in the folder that is asked about.
    fn reaches(&self, grant: &Grant<'_>, need: Need<'_>) -> bool {
        self.policy.applies(grant, need, &self.budget)
            || (need.within && self.policy.may_apply_inside(grant, need.on().name()))
    }
}
