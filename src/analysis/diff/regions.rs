//! The names that a grant reaches, as a language.

use super::model::Model;
use super::side::{Grant, Namespace, Reach, Side, Site, inheritance_break_at};
use crate::document::Inheritance;
use crate::engine::macros::Macro;
use crate::pattern::language::{Bound, Language, Languages};
use crate::text::KeyTable;

/// What a search's names stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Item,
    Folder,
    Agent,
}

impl Naming {
    pub fn site(self, name: &str) -> Site<'_> {
        match self {
            Self::Item => Site::Item(name),
            Self::Folder => Site::Folder(name),
            Self::Agent => Site::Agent(name),
        }
    }

    /// Whether a grant's macro, if it has one, holds for a name that is not declared.
    pub fn suits(self, reach: Reach<'_>) -> bool {
        let Reach::Role(_, role, _) = reach else { return true };
        matches!(
            (&role.condition, self),
            (Macro::None, _) | (Macro::Folder, Self::Folder) | (Macro::BuildableJob, Self::Item)
        )
    }
}

#[derive(Default)]
pub struct Regions {
    pub languages: Languages,
    keys: KeyTable,
    known: Vec<Language>,
}

impl Regions {
    /// From above, it holds every name that the grant reaches. From below, the grant reaches its undeclared names.
    pub fn of(
        &mut self,
        model: &Model<'_>,
        side: &Side<'_>,
        grant: &Grant<'_>,
        naming: Naming,
        bound: Bound,
    ) -> Language {
        let index = self.keys.intern(&[grant.extent, naming as u32, bound as u32]);
        if let Some(&known) = self.known.get(index) {
            return known;
        }
        let namespace = if naming == Naming::Agent { Namespace::Agents } else { Namespace::Items };
        let mut parts = Vec::new();
        match grant.reach {
            Reach::Administrator => parts.push(Language::ANYTHING),
            Reach::Row(namespace, owner) => parts.push(self.inheriting(side, namespace, Some(owner))),
            Reach::Global => {
                parts.push(self.inheriting(side, namespace, None));
                for &breaking in side.inheritance_breaks.starting_with(namespace, "") {
                    if inheritance_break_at(side.policy, namespace, breaking) == Some(Inheritance::Global) {
                        parts.push(self.inheriting(side, namespace, Some(breaking)));
                    }
                }
            }
            Reach::Role(_, role, _) if naming.suits(grant.reach) => {
                parts = self.languages.branches(&role.pattern, bound)
            }
            Reach::Role(_, role, _) if bound == Bound::Upper => {
                for &name in model.declared.starting_with(namespace, role.pattern.literal_prefix()) {
                    if side.reaches(grant.reach, naming.site(name)) {
                        parts.push(self.languages.only(name));
                    }
                }
            }
            Reach::Role(..) => {}
        }
        let region = self.languages.any(&parts);
        self.known.push(region);
        region
    }

    /// The owner of a matrix, and what inherits from it through its parents. `None` is Jenkins itself.
    fn inheriting(&mut self, side: &Side<'_>, namespace: Namespace, owner: Option<&str>) -> Language {
        let mut from = |name: &str| {
            if namespace == Namespace::Items { self.languages.subtree(name) } else { self.languages.only(name) }
        };
        let whole = owner.map_or(Language::ANYTHING, &mut from);
        let inheritance_breaks = owner.map_or(side.inheritance_breaks.starting_with(namespace, ""), |owner| {
            side.inheritance_breaks.inside(namespace, owner)
        });
        let cut_off: Vec<Language> = inheritance_breaks.iter().map(|breaking| from(breaking)).collect();
        let cut_off = self.languages.any(&cut_off);
        self.languages.without(whole, cut_off)
    }
}
