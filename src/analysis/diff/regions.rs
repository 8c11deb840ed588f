//! The names that a grant reaches, as a language.

use super::model::Model;
use super::side::{Grant, Reach, Realm, Side, Site, cut_at};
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
        let realm = if naming == Naming::Agent { Realm::Agents } else { Realm::Items };
        let mut parts = Vec::new();
        match grant.reach {
            Reach::Administrator => parts.push(Language::ANYTHING),
            Reach::Row(realm, owner) => parts.push(self.inheriting(side, realm, Some(owner))),
            Reach::Global => {
                parts.push(self.inheriting(side, realm, None));
                for &cut in side.cuts.starting_with(realm, "") {
                    if cut_at(side.policy, realm, cut) == Some(Inheritance::Global) {
                        parts.push(self.inheriting(side, realm, Some(cut)));
                    }
                }
            }
            Reach::Role(_, role, _) if naming.suits(grant.reach) => {
                parts = self.languages.branches(&role.pattern, bound)
            }
            Reach::Role(_, role, _) if bound == Bound::Upper => {
                for &name in model.declared.starting_with(realm, role.pattern.literal_prefix()) {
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
    fn inheriting(&mut self, side: &Side<'_>, realm: Realm, owner: Option<&str>) -> Language {
        let mut from =
            |name: &str| if realm == Realm::Items { self.languages.subtree(name) } else { self.languages.only(name) };
        let whole = owner.map_or(Language::ANYTHING, &mut from);
        let cuts = owner.map_or(side.cuts.starting_with(realm, ""), |owner| side.cuts.inside(realm, owner));
        let cut_off: Vec<Language> = cuts.iter().map(|cut| from(cut)).collect();
        let cut_off = self.languages.any(&cut_off);
        self.languages.without(whole, cut_off)
    }
}
