//! The explanation of whether someone may create an item of a given name.

use super::Explanation;
use super::permission::{Explainer, SHOWN};
use crate::diagnostic::Result;
use crate::document::RoleType;
use crate::engine::macros::Macro;
use crate::engine::model::Origin;
use crate::engine::prerequisites::Need;
use crate::engine::{Access, Policy, Resource, Subject};
use crate::permission::Permission;
use crate::text::{Quoted, name};

impl Policy {
    /// The answer of [`can_create`](Self::can_create), with its reasons. `access` also minds the way to the folder.
    pub fn explain_create<'a>(&'a self, subject: Subject<'a>, full_name: &'a str) -> Result<Explanation> {
        self.tell_of_creating(Explainer::new(self, subject)?, subject, full_name)
    }

    /// The same for someone who is in `group` and nothing more, with advice about the group.
    pub fn explain_create_for_group(&self, group: &str, full_name: &str) -> Result<Explanation> {
        let member = self.any_member_of(&group);
        self.tell_of_creating(Explainer::new(self, member)?.about_group(group), member, full_name)
    }

    fn tell_of_creating<'a>(
        &'a self,
        mut explainer: Explainer<'a>,
        subject: Subject<'_>,
        full_name: &'a str,
    ) -> Result<Explanation> {
        let allowed = self.can_create(subject, full_name)?;
        let parent = self.owner_target(full_name);
        explainer.mind_gaps(subject, "hudson.model.Item.Create", parent.resource)?;
        explainer.explain(Permission::JOB_CREATE, parent);
        let (lead, has_create) = (format!("{} may", explainer.name), explainer.out.allowed);
        let mut reason = std::mem::take(&mut explainer.out.summary);
        if self.model().roles_limit_names {
            let naming = explainer.explain_naming(full_name, allowed);
            if !allowed && has_create {
                reason = naming;
            }
        }
        if !allowed && explainer.out.access == Some(Access::Allowed) {
            explainer.out.access = Some(Access::Forbidden);
        }
        let not = if explainer.out.access == Some(Access::Allowed) { "" } else { " not" };
        explainer.out.summary = format!("{lead}{not} create {}: {reason}", Quoted(full_name));
        explainer.out.allowed = allowed;
        explainer.conclude(&[]);
        if !allowed && !self.model().roles_limit_names {
            let place = name::parent(full_name).map_or("at the top".into(), |folder| format!("in {}", Quoted(folder)));
            explainer.out.step("prerequisite", format!("Job/Create allows any name {place}"), &None);
        }
        Ok(explainer.out)
    }
}

impl<'a> Explainer<'a> {
    /// Adds a step for each of the subject's roles that creates, and returns the gist of a refusal.
    fn explain_naming(&mut self, full_name: &'a str, allowed: bool) -> String {
        let (policy, quoted) = (self.policy, Quoted(full_name));
        let item = policy.item(full_name);
        let mut gist = None;
        let roles = policy.role_grants(RoleType::Items).zip(policy.roles(RoleType::Items));
        let own =
            roles.filter(|(grant, _)| grant.held.contains(Permission::JOB_CREATE) && policy.is_for(grant, &self.who));
        let mut own: Vec<_> = own
            .map(|(grant, role)| (policy.role_applies(RoleType::Items, role, item.target(), &self.budget), grant, role))
            .collect();
        crate::text::sort_by(&mut own, |a, b| b.0.cmp(&a.0));
        for (matches, grant, compiled) in own.into_iter().filter(|own| own.0 || !allowed).take(SHOWN) {
            let origin @ Origin::Role(.., role) = grant.origin else { continue };
            let (pattern, at) = (Quoted(role.pattern_text()), role.pattern_at());
            let message = match (matches, allowed) {
                (true, true) => format!("the name {quoted} matches the pattern {pattern} of {origin}"),
                _ if compiled.condition != Macro::None => format!("{origin} is a macro, which allows no names"),
                (false, _) => format!("the name does not match the pattern {pattern} of {origin}"),
                (true, false) => format!(
                    "{origin} matches the name, but naming counts only a role that lists Job/Create itself and names the \
                     user or their group in exactly their case"
                ),
            };
            self.out.step(if allowed { "grant" } else { "near-miss" }, message.clone(), at);
            gist.get_or_insert(message);
        }
        if !allowed {
            // A role for this one name gives Job/Create on the folder too, and allows no other name.
            self.needs.retain(|need| need.permission != Permission::JOB_CREATE);
            self.offers.retain(|offer| offer.meets.iter().all(|need| need.permission != Permission::JOB_CREATE));
            self.needs.push(Need::new(Permission::JOB_CREATE, item.target()));
            self.asked = Resource::Item(full_name);
        }
        gist.unwrap_or_else(|| "under role-based naming, a role of theirs with Job/Create must match the name".into())
    }
}
