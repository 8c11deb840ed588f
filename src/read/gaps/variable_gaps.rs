//! Variables inside grants. Readers note each one that has no value or takes its default. Once all is read, each
//! becomes a gap that says which role or row it is in, and whatever has no value is made to grant nothing.

use std::fmt::Display;

use crate::diagnostic::{About, Code, Indirection, Span, Topic};
use crate::document::{Affects, Document, Gap, MatrixEntry, Role, RoleType, SpannedString};
use crate::pattern::MATCHES_NOTHING;
use crate::read::gaps::digest::Digest;
use crate::text::{NameMap, Quoted};

/// One use of a variable whose value is not known.
#[derive(Clone)]
pub struct UnknownValue {
    pub variable: String,
    /// What the text has in its place: the default, or the reference itself.
    pub piece: String,
    pub is_default: bool,
    /// A digest of the text as written, and of where the value is kept if a file says so.
    pub written: String,
}

impl UnknownValue {
    /// `consequence` says what is assumed for want of a value.
    pub fn gap(&self, affects: Affects, consequence: &str, at: &Option<Span>) -> Gap {
        let name = Quoted(&self.variable);
        let (kind, message) = match self.is_default {
            true => (Code::VariableDefault, format!("the variable {name} has no value here, so its default is used")),
            false => (Code::UnresolvedVariable, format!("the variable {name} has no value, so {consequence}")),
        };
        let gap = Gap::new(kind, affects, message, "give it one", at);
        Gap { digest: self.written.clone(), ..gap.about(Topic::Variable, &self.variable) }
    }
}

/// The unknown values at one place, each with whether it has been found inside a role or a row.
type AtOnePlace = (Option<Span>, Vec<(UnknownValue, bool)>);

/// The unknown values by their place.
#[derive(Default)]
pub struct UnknownValues(NameMap<AtOnePlace>);

fn key(at: &Option<Span>) -> Option<String> {
    at.as_ref()
        .filter(|at| matches!(at.via, Some(Indirection::Variable | Indirection::Encoding)))
        .map(ToString::to_string)
}

/// For a digest, in which a variable's default must differ from the same text written outright.
fn marked(value: &dyn Display, at: &Option<Span>) -> String {
    format!("{} {value}\n", key(at).is_some())
}

/// The role or the matrix that is being gone through.
struct Owner<'a> {
    about: About,
    /// Hashes the parts of it that an unknown value could affect, given what that value affects and the text that it is
    /// in. `diff` compares the hash to tell whether the gap has changed.
    context: &'a dyn Fn(Digest, Affects, &str) -> Digest,
}

impl UnknownValues {
    pub fn note(&mut self, unknown: UnknownValue, at: &Option<Span>) {
        let (place, unknown_values) = self.0.entry(&key(at).unwrap_or_default());
        place.clone_from(at);
        unknown_values.push((unknown, false));
    }

    /// Adds a gap for each unknown value in `text`, and says whether one of them has no value.
    fn find(
        &mut self,
        (text, at): (&str, &Option<Span>),
        affects: Affects,
        within: &Owner<'_>,
        gaps: &mut Vec<Gap>,
    ) -> bool {
        let Some((_, unknown_values)) = key(at).and_then(|key| self.0.get_mut(&key)) else { return false };
        let mut lacks_value = false;
        for (unknown, is_placed) in unknown_values.iter_mut().filter(|(unknown, _)| text.contains(&unknown.piece)) {
            (*is_placed, lacks_value) = (true, lacks_value || !unknown.is_default);
            let consequence = match affects {
                Affects::Name => format!("{} stands for an unknown name", Quoted(text)),
                Affects::Pattern => "a pattern or a folder with it in it matches nothing".to_owned(),
                _ => "what uses it grants nothing".to_owned(),
            };
            let mut gap = unknown.gap(affects, &consequence, at);
            gap.about = within.about.clone();
            gap.about.add(Topic::Variable, &unknown.variable);
            if affects == Affects::Name {
                gap.about.add(Topic::Name, text);
            }
            // A stand-in is compared as a name is, so only where its value comes from has to stay the same.
            gap.digest = match gap.stand_in() {
                Some(_) => unknown.written.clone(),
                None => (within.context)(Digest::default().text(&unknown.written), affects, text).finish(),
            };
            if !gaps.iter().rev().take(8).any(|other| other.repeats(&gap)) {
                gaps.push(gap);
            }
        }
        lacks_value
    }

    fn find_in_permissions(&mut self, names: &mut Vec<SpannedString>, within: &Owner<'_>, gaps: &mut Vec<Gap>) {
        names.retain(|name| !self.find((name, &name.at), Affects::Permissions, within, gaps));
    }

    /// Turns every unknown value into a gap of `document`.
    pub fn settle(mut self, document: &mut Document) {
        if self.0.is_empty() {
            return;
        }
        let mut roles = std::mem::take(&mut document.roles);
        for kind in RoleType::ALL {
            for role in roles.of_mut(kind) {
                let template = document.template_of(kind, role).map(|template| template.permissions.clone());
                self.in_role(kind, role, &template.unwrap_or_default(), &mut document.gaps);
            }
        }
        document.roles = roles;
        let Document { roles, permission_templates, entries, items, agents, gaps, .. } = document;
        for template in permission_templates {
            let mut within = Owner { about: About::default(), context: &|digest, _, _| digest };
            within.about.add(Topic::Template, &template.name);
            let is_used = roles.items.iter().any(|role| role.template_name.as_ref() == Some(&template.name));
            // The roles that use it have its gaps already.
            let mut repeated = Vec::new();
            self.find_in_permissions(&mut template.permissions, &within, if is_used { &mut repeated } else { gaps });
        }
        self.in_matrix(None, entries, gaps);
        let own_rows = items.iter_mut().map(|(name, item)| ((Topic::Item, name), &mut item.entries));
        let own_rows =
            own_rows.chain(agents.iter_mut().map(|(name, agent)| ((Topic::Agent, name), &mut agent.entries)));
        for (owner, rows) in own_rows {
            self.in_matrix(Some(owner), rows.as_deref_mut().unwrap_or_default(), gaps);
        }
        for (at, unknown_values) in self.0.values() {
            let unplaced = unknown_values.iter().filter(|(_, is_placed)| !is_placed);
            gaps.extend(unplaced.map(|(unknown, _)| unknown.gap(Affects::Anything, "what uses it grants nothing", at)));
        }
    }

    fn in_role(&mut self, kind: RoleType, role: &mut Role, template: &[SpannedString], gaps: &mut Vec<Gap>) {
        let written = role.clone();
        let context = |digest: Digest, affects, name: &str| {
            let namesakes =
                written.entries.iter().filter(|sid| sid.name == name).map(|sid| marked(&sid.value, &sid.at));
            role_digest(digest.set(namesakes.collect()), kind, &written, template, affects != Affects::Name)
        };
        let mut within = Owner { about: About::default(), context: &context };
        within.about.add(Topic::Role, &role.name).add(Topic::RoleType, kind.key());
        self.find((&role.name, &role.name.at), Affects::Permissions, &within, gaps);
        role.entries.iter().for_each(|sid| _ = self.find((&sid.name, &sid.at), Affects::Name, &within, gaps));
        self.find_in_permissions(&mut role.permissions, &within, gaps);
        self.find_in_permissions(&mut template.to_vec(), &within, gaps);
        if let Some(pattern) = &mut role.pattern
            && self.find((pattern, &pattern.at), Affects::Pattern, &within, gaps)
        {
            pattern.value = MATCHES_NOTHING.to_owned();
        }
        if let Some(names) = &mut role.applies_to {
            names.retain(|name| !self.find((name, &name.at), Affects::Pattern, &within, gaps));
        }
        let unknown =
            role.template_name.take_if(|name| self.find((name, &name.at), Affects::Permissions, &within, gaps));
        if unknown.is_some() && kind == RoleType::Items {
            role.permissions.clear();
        }
    }

    fn in_matrix(&mut self, owner: Option<(Topic, &str)>, rows: &mut [MatrixEntry], gaps: &mut Vec<Gap>) {
        let has_variable = |row: &MatrixEntry| {
            row.permissions.iter().map(|name| &name.at).chain([&row.sid.at]).any(|at| key(at).is_some())
        };
        let written = if rows.iter().any(has_variable) { rows.to_vec() } else { return };
        for row in rows.iter_mut().filter(|row| has_variable(row)) {
            let name = row.sid.name.clone();
            let context = |digest: Digest, _, _: &str| {
                let alike = written.iter().filter(|other| other.sid.name == name);
                let grants = alike.flat_map(|other| {
                    other
                        .permissions
                        .iter()
                        .map(move |each| marked(&other.sid.value, &other.sid.at) + &marked(&each.value, &each.at))
                });
                // Saved documents hold this digest, so the `Debug` form of `Topic` must not change.
                digest.text(&format!("{owner:?}")).set(grants.collect())
            };
            let mut within = Owner { about: About::default(), context: &context };
            if let Some((topic, owner)) = owner {
                within.about.add(topic, owner);
            }
            self.find((&name, &row.sid.at), Affects::Name, &within, gaps);
            within.about.add(Topic::Name, &name);
            self.find_in_permissions(&mut row.permissions, &within, gaps);
        }
    }
}

/// Adds what a role gives and where, and `with_holders` to whom.
pub fn role_digest(
    digest: Digest,
    kind: RoleType,
    role: &Role,
    template: &[SpannedString],
    with_holders: bool,
) -> Digest {
    let names = |texts: &[SpannedString]| texts.iter().map(|name| marked(&name.value, &name.at)).collect();
    let holders = role.entries.iter().filter(|_| with_holders).map(|sid| marked(&sid.value, &sid.at));
    let digest = role.applies_to.iter().fold(digest, |digest, places| digest.set(names(places)));
    digest
        .text(kind.key())
        .text(if role.name.starts_with('@') { &role.name } else { "" })
        .text(role.pattern_text())
        .set(names(&role.permissions))
        .set(names(template))
        .set(holders.collect())
}
