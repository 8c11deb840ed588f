//! Near misses and hints under the role-based strategy.

use std::cmp::Reverse;

use super::permission::{Explainer, Need, SHOWN};
use crate::document::{Role, RoleType};
use crate::engine::macros::Macro;
use crate::engine::model::{Applies, Grant, Origin};
use crate::engine::{CompiledRole, Resource};
use crate::pattern::{Match, RolePattern};
use crate::permission::Permission;
use crate::text::{Quoted, sort_by};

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
        let grantable = self.grantable(need, true);
        let (related, unrelated): (Vec<_>, Vec<_>) =
            not_applying.iter().take(SHOWN).partition(|candidate| resemblance(candidate, need) > 2);
        related.into_iter().for_each(|candidate| self.near_pattern(candidate, need, true));

        let local = not_granting.iter().filter(|candidate| {
            candidate.is_global == (need.on == Resource::Root) && candidate.compiled.condition != Macro::Never
        });
        for Candidate { grant: Grant { origin, template, .. }, role, .. } in local.take(SHOWN - 1) {
            let applies = if need.on == Resource::Root { String::new() } else { format!(" matches {} but", need.on) };
            self.out.step(
                "near-miss",
                format!("{} holds {origin}, which{applies} does not grant {permission}", self.name),
                &role.name.at,
            );
            let list = match template {
                Some(template) => format!("the template {}", Quoted(template)),
                None => origin.to_string(),
            };
            self.out.hint(format!("add {} to {list}, for all who hold it", self.label(grantable)));
        }
        // Pointing at an administrators' role is no help to someone who needs one permission.
        let is_modest = |candidate: &&Candidate<'_>| {
            grantable == Permission::ADMINISTER || !candidate.compiled.held.contains(Permission::ADMINISTER)
        };
        for (rank, Candidate { grant: Grant { origin, .. }, role, is_global, .. }) in
            not_held.iter().filter(is_modest).take(SHOWN).enumerate()
        {
            let applies = if *is_global { String::new() } else { format!(" matches {} and", need.on) };
            self.out.step(
                "near-miss",
                format!("{origin}{applies} grants {permission}, but {} does not hold it", self.name),
                &role.name.at,
            );
            if rank == 0 {
                self.out.hint(format!("assign {origin} to {}", self.own_sid));
            }
        }
        unrelated.into_iter().for_each(|candidate| self.near_pattern(candidate, need, false));

        let role = match need.on {
            Resource::Item(name) => format!("an item role with the pattern {}", Quoted(&literal_pattern(name))),
            Resource::Agent(name) => format!("an agent role with the pattern {}", Quoted(&literal_pattern(name))),
            _ => "a global role".into(),
        };
        self.out.hint(format!("give {} {role} that grants {}", self.own_sid, self.label(grantable)));
    }

    fn sort_roles(&self, need: Need<'a>) -> Misses<'a> {
        let policy = self.policy;
        let mut misses = Misses::default();
        let local = match need.on {
            Resource::Item(name) => Some((RoleType::Items, name)),
            Resource::Agent(name) => Some((RoleType::Agents, name)),
            _ => None,
        };
        for (kind, name) in local.into_iter().chain([(RoleType::Global, "")]) {
            for (grant, compiled) in policy.role_grants(kind).zip(policy.roles(kind)) {
                let Origin::Role(.., role) = grant.origin else { continue };
                let (is_global, is_held) = (kind == RoleType::Global, policy.is_for(grant, &self.who));
                let grants = match compiled.condition {
                    Macro::Never => {
                        policy.kept(grant).any(|(kept, _)| policy.catalogue.satisfies(kept, need.permission))
                    }
                    _ => compiled.held.contains(need.permission),
                };
                let applies = || match is_global {
                    true => compiled.condition != Macro::Never,
                    false => compiled.on(policy, name, need.item) == Applies::Yes,
                };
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
        misses
    }

    /// A role of the subject's that has the permission and does not apply here.
    fn near_pattern(&mut self, candidate: &Candidate<'a>, need: Need<'a>, is_related: bool) {
        let Candidate { grant: &Grant { origin, .. }, role, compiled, .. } = *candidate;
        let (name, on, source) = (name_of(need), need.on, role.pattern_text());
        let mut at = &role.name.at;
        let why = match (&compiled.condition, compiled.on(self.policy, name, need.item), origin) {
            (Macro::Never, ..) => "its macro is unknown or misplaced".into(),
            (_, Applies::OutOfSteps, Origin::Role(kind, position, _)) => return self.out_of_steps(kind, position, on),
            (Macro::Folder, Applies::MacroFails, _) => format!("{on} is not known to be a folder"),
            (Macro::BuildableJob, Applies::MacroFails, _) => format!("{on} is a folder or disabled"),
            (_, Applies::MacroFails, _) => format!("{on} is in none of its views"),
            _ => {
                at = role.pattern.as_ref().map_or(at, |pattern| &pattern.at);
                let matches =
                    |source: &str| RolePattern::new(source).is_ok_and(|pattern| pattern.matches(name) == Match::Yes);
                let (any_case, wider) = (format!("(?i){source}"), format!("{source}|{}", literal_pattern(name)));
                let differs_in_case = matches(&any_case);
                let fixed = if differs_in_case { any_case } else { wider };
                if (is_related || differs_in_case) && matches(&fixed) {
                    self.out.hint(format!("change the pattern of {origin} to {}", Quoted(&fixed)));
                }
                format!(
                    "its pattern {} does not match {on}{}",
                    Quoted(source),
                    if differs_in_case { ", which differs in case" } else { "" }
                )
            }
        };
        self.out.step(
            "near-miss",
            format!("{} holds {origin}, which grants {}, but {why}", self.name, self.label(need.permission)),
            at,
        );
    }

    fn near_template(&mut self, candidate: &Candidate<'a>, need: Need<'_>) {
        let catalogue = &self.policy.catalogue;
        let Some(template) = candidate.grant.template else {
            return;
        };
        let mut own = candidate.role.permissions.iter().filter_map(|name| catalogue.find(name));
        if let Some(listed) = own.find(|&listed| catalogue.satisfies(listed, need.permission)) {
            let message = format!(
                "{} lists {}, but the template {} replaces its permissions",
                candidate.grant.origin,
                self.label(listed),
                Quoted(template)
            );
            self.out.step("near-miss", message, &template.at);
        }
    }
}

fn name_of<'a>(need: Need<'a>) -> &'a str {
    match need.on {
        Resource::Root => "",
        Resource::Item(name) | Resource::Agent(name) | Resource::View(name) => name,
    }
}

/// How many characters the role's pattern and the name start with alike, as a guess at whether it was meant for it.
fn resemblance(candidate: &Candidate<'_>, need: Need<'_>) -> usize {
    let pattern = candidate.role.pattern_text().trim_start_matches("(?i)").trim_start_matches(['^', '(']);
    pattern.bytes().zip(name_of(need).bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
}

/// The pattern that matches `name` alone.
fn literal_pattern(name: &str) -> String {
    name.chars().flat_map(|c| "\\.[]{}()*+?^$|".contains(c).then_some('\\').into_iter().chain([c])).collect()
}
