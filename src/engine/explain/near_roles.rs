//! Near misses under roles, and the changes to existing roles that would do.

use std::cmp::Reverse;

use super::permission::{Explainer, SHOWN};
use super::remedy::RemedyStep;
use crate::document::{Edit, Role, RoleEdit, RoleType};
use crate::engine::macros::Macro;
use crate::engine::model::{Applies, Grant, Origin};
use crate::engine::prerequisites::Need;
use crate::engine::{CompiledRole, Resource};
use crate::pattern::{Match, RolePattern, literal_pattern};
use crate::text::{Printable, Quoted, sort_by};

/// A role, and how it stands to one need.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    grant: &'a Grant<'a>,
    role: &'a Role,
    compiled: &'a CompiledRole,
    is_global: bool,
}

/// The roles that fail one of three tests: being the subject's, applying here, and having the permission.
#[derive(Default)]
struct Misses<'a> {
    not_held: Vec<Candidate<'a>>,
    not_applying: Vec<Candidate<'a>>,
    not_granting: Vec<Candidate<'a>>,
}

impl<'a> Explainer<'a> {
    pub fn near_roles(&mut self, need: Need<'a>) {
        let Misses { not_held, not_applying, not_granting } = self.sort_roles(need);
        let permission = self.label(need.permission);
        // The likeliest mistakes come first, since the summary quotes the first.
        for candidate in &not_granting {
            self.near_permission(candidate.grant, need);
            self.near_template(candidate, need);
        }
        for candidate in &not_held {
            self.near_name(candidate.grant, need);
        }
        self.near_catalogue(need);
        let (related, unrelated): (Vec<_>, Vec<_>) =
            not_applying.iter().take(SHOWN).partition(|candidate| resemblance(candidate, need) > 2);
        related.into_iter().for_each(|candidate| self.near_pattern(candidate, need));

        let local = not_granting.iter().filter(|candidate| {
            candidate.is_global == (need.on() == Resource::Root) && candidate.compiled.condition != Macro::Never
        });
        for Candidate { grant: grant @ Grant { origin, .. }, role, .. } in local.take(SHOWN - 1) {
            let applies =
                if need.on() == Resource::Root { String::new() } else { format!(" matches {} but", need.on()) };
            let message = format!("{} holds {origin}, which{applies} does not grant {permission}", self.name);
            self.out.step("near-miss", message, &role.name.at);
            self.offer_permission(grant, need, None);
        }
        // Pointing at an administrators' role is no help to someone who needs one permission.
        let suggested: Vec<_> =
            not_held.iter().filter(|candidate| self.is_safe_to_suggest(candidate.grant)).take(SHOWN).collect();
        for (rank, &Candidate { grant, role, is_global, .. }) in suggested.into_iter().enumerate() {
            let origin = grant.origin;
            let applies = if is_global { String::new() } else { format!(" matches {} and", need.on()) };
            let holders = match self.other_holders(grant) {
                names if names.is_empty() => "it is assigned to nobody".into(),
                names => format!("it is assigned to {names}"),
            };
            let message =
                format!("{origin}{applies} grants {permission}, but {} does not hold it; {holders}", self.name);
            self.out.step("near-miss", message, &role.name.at);
            let Origin::Role(kind, ..) = origin else { continue };
            let assign =
                Edit::Role(RoleEdit::AssignRole { kind, name: role.name.value.clone(), sid: self.planner().entry() });
            if rank == 0 || self.offers.iter().any(|offer| offer.step.edits.first() == Some(&assign)) {
                let step = RemedyStep::edit(format!("assign {origin} to {}", self.planner().entry()), assign);
                self.offer(need, step.also(self.surplus(grant, need)).also(self.reaches_namesake()));
            }
        }
        unrelated.into_iter().for_each(|candidate| self.near_pattern(candidate, need));
    }

    fn sort_roles(&self, need: Need<'a>) -> Misses<'a> {
        let policy = self.policy;
        let mut misses = Misses::default();
        let local = match need.on() {
            Resource::Item(_) => Some(RoleType::Items),
            Resource::Agent(_) => Some(RoleType::Agents),
            _ => None,
        };
        for kind in local.into_iter().chain([RoleType::Global]) {
            for (grant, compiled) in policy.role_grants(kind).zip(policy.roles(kind)) {
                let Origin::Role(.., role) = grant.origin else { continue };
                let (is_global, is_held) = (kind == RoleType::Global, policy.is_for(grant, &self.who));
                let grants = match compiled.condition {
                    Macro::Never => {
                        policy.kept(grant).any(|(kept, _)| policy.catalogue.satisfies(kept, need.permission))
                    }
                    _ => compiled.held.contains(need.permission),
                };
                let applies = || policy.role_applies(kind, compiled, need.target, &self.budget);
                let list = match (is_held, grants) {
                    (true, true) if !applies() => &mut misses.not_applying,
                    (true, false) if applies() => &mut misses.not_granting,
                    (false, true) if applies() => &mut misses.not_held,
                    _ => continue,
                };
                list.push(Candidate { grant, role, compiled, is_global });
            }
        }
        // The role made for this place first, then the one that gives least.
        let power = |candidate: &Candidate<'_>| {
            (candidate.is_global, Reverse(resemblance(candidate, need)), candidate.compiled.held.iter().count())
        };
        sort_by(&mut misses.not_held, |a, b| power(a).cmp(&power(b)));
        sort_by(&mut misses.not_applying, |a, b| resemblance(b, need).cmp(&resemblance(a, need)));
        misses.not_applying.dedup_by_key(|candidate| candidate.compiled.grant);
        misses
    }

    /// A role of the subject's that has the permission and does not apply here.
    fn near_pattern(&mut self, candidate: &Candidate<'a>, need: Need<'a>) {
        let Candidate { grant: grant @ &Grant { origin, .. }, role, compiled, .. } = *candidate;
        let (name, on, source) = (need.on().name(), need.on(), role.pattern_text());
        let mut at = &role.name.at;
        let why = match (&compiled.condition, compiled.on(self.policy, name, need.item(), &self.budget), origin) {
            _ if role.applies_to.is_some() => self.names_other_places(role, need),
            (Macro::Never, ..) => "its macro is unknown or misplaced".into(),
            (_, Applies::OutOfSteps, Origin::Role(kind, position, _)) => return self.out_of_steps(kind, position, on),
            (Macro::Folder, Applies::MacroFails, _) => format!("{on} is not known to be a folder"),
            (Macro::BuildableJob, Applies::MacroFails, _) => format!("{on} is a folder or disabled"),
            (_, Applies::MacroFails, _) => format!("{on} is in none of its views"),
            _ => {
                at = role.pattern.as_ref().map_or(at, |pattern| &pattern.at);
                let any_case = format!("(?i){source}");
                let differs_in_case = RolePattern::new(&any_case)
                    .is_ok_and(|wider| wider.matches_within(name, &self.budget) == Match::Yes);
                let is_branch = name.contains("%2F")
                    && compiled.pattern.matches_within(&name.replace("%2F", "/"), &self.budget) == Match::Yes;
                // Only a slip of spelling is worth mending here. To add a name would give the whole role on it.
                if (differs_in_case || is_branch) && compiled.condition == Macro::None && self.may_widen(grant, need) {
                    self.offer_name_in_pattern(candidate, need);
                }
                let slip = match (differs_in_case, is_branch) {
                    (true, _) => ", which differs in case",
                    (_, true) => ", since a `/` in a branch's name is `%2F` in the item's",
                    _ => "",
                };
                format!("its pattern {} does not match {on}{slip}", Quoted(source))
            }
        };
        let message = format!("{} holds {origin}, which grants {}, but {why}", self.name, self.label(need.permission));
        self.out.step("near-miss", message, at);
    }

    fn offer_name_in_pattern(&mut self, &Candidate { grant, role, .. }: &Candidate<'a>, need: Need<'a>) {
        let Origin::Role(kind, ..) = grant.origin else { return };
        let pattern = format!("{}|{}", literal_pattern(need.on().name()), role.pattern_text());
        let message = format!("change the pattern of {} to `{}`", grant.origin, Printable(&pattern));
        let others = self.other_holders(grant);
        let and_others = if others.is_empty() { others } else { format!(" and {others}") };
        let gain = format!("gives {}{and_others} {} on {}", self.name, self.labels(&self.counting(grant)), need.on());
        let edit = Edit::SetPattern { kind, name: role.name.value.clone(), pattern };
        self.offer(need, RemedyStep::correction(message, vec![edit], role.pattern_at()).also(Some(gain)));
    }

    fn near_template(&mut self, candidate: &Candidate<'a>, need: Need<'_>) {
        let catalogue = &self.policy.catalogue;
        let Some(template) = candidate.grant.template else {
            return;
        };
        let mut own = candidate.role.permissions.iter().filter_map(|name| catalogue.find(name));
        if let Some(listed) = own.find(|&listed| catalogue.satisfies(listed, need.permission)) {
            let (origin, label, name) = (candidate.grant.origin, self.label(listed), Quoted(template));
            let message = format!("{origin} lists {label}, but the template {name} replaces its permissions");
            self.out.step("near-miss", message, &template.at);
        }
    }
}

/// How many characters the role's pattern and the name start with alike, as a guess at whether it was meant for it.
fn resemblance(candidate: &Candidate<'_>, need: Need<'_>) -> usize {
    let pattern = candidate.compiled.pattern.source().trim_start_matches("(?i)").trim_start_matches(['^', '(']);
    pattern.bytes().zip(need.on().name().bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
}
