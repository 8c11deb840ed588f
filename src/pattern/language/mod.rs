//! Sets of names that can be joined, intersected, complemented and searched for an example.
//!
//! A set is a term, and its automaton is built on demand: the state after a character is the term's derivative, the
//! set of what may follow. Names with line terminators are left out, which makes `.` any character and `$` the end.

mod example;
mod role;
mod trigger;

use std::rc::Rc;

pub use example::Example;
pub use role::Bound;
pub use trigger::trigger_example;

use super::set::CharSet;
use crate::text::KeyTable;

/// Derivatives recurse through what matches nothing, as in `a?a?a?…`.
const DEEPEST: usize = 300;
/// Past this many terms and derivatives, no answer is trusted.
const MOST_ENTRIES: usize = 1_000_000;
/// Nor past this much work.
const MOST_WORK: usize = 30_000_000;

/// A set of names. It means something only to the [`Languages`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Language(u32);

impl Language {
    /// No name.
    pub const NOTHING: Self = Self(0);
    /// Every text.
    pub const ANYTHING: Self = Self(1);
    /// Only the empty text.
    const END: Self = Self(2);
}

/// A position in `Languages::sets`.
type SetId = u32;
const ANY_CHARACTER: SetId = 0;
const SLASH: SetId = 1;

#[derive(Clone, Debug)]
enum Term {
    /// One of the three constants, and what follows any character in it.
    Constant(Language),
    /// One character of the set, then the language.
    Step(SetId, Language),
    /// Any number of characters of the set, then the language.
    Run(SetId, Language),
    Join(Join, Rc<[Language]>),
    Not(Language),
    /// A name of the language, `/`, and anything.
    Inside(Language),
    /// The same as a language that refers back to this one.
    Loop(Language),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Join {
    Any,
    All,
}

#[derive(Debug)]
struct Entry {
    term: Term,
    holds_empty: bool,
    /// The last search that reached it, and the last state whose sets were collected through it.
    stamps: [u32; 2],
}

/// Makes and keeps languages. Equal terms are stored once.
#[derive(Debug)]
pub struct Languages {
    entries: Vec<Entry>,
    entry_keys: KeyTable,
    sets: Vec<CharSet>,
    set_keys: KeyTable,
    derivatives: Vec<Option<Language>>,
    derivative_keys: KeyTable,
    examples: Vec<Example>,
    example_keys: KeyTable,
    full_names: Option<Language>,
    stamp: u32,
    work: usize,
    /// A limit was passed, so the terms made since are wrong.
    broken: bool,
}

impl Default for Languages {
    fn default() -> Self {
        let mut languages = Self {
            entries: Vec::new(),
            entry_keys: KeyTable::default(),
            sets: Vec::new(),
            set_keys: KeyTable::default(),
            derivatives: Vec::new(),
            derivative_keys: KeyTable::default(),
            examples: Vec::new(),
            example_keys: KeyTable::default(),
            full_names: None,
            stamp: 0,
            work: 0,
            broken: false,
        };
        for (index, next) in (0..).zip([Language::NOTHING, Language::ANYTHING, Language::NOTHING]) {
            languages.add(&[0, index], Term::Constant(next), index > 0);
        }
        languages.set(&CharSet::all());
        languages.set(&CharSet::single('/'.into()));
        languages
    }
}

impl Languages {
    /// How much has been done so far, in units of some tens of nanoseconds.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Whether the next question had better go to a new `Languages`.
    pub fn should_reset(&self) -> bool {
        self.broken || self.entries.len() + self.derivatives.len() > MOST_ENTRIES / 4 || self.work > MOST_WORK / 4
    }

    /// The full names inside `folder`, to start a new question with. No earlier language may be in use.
    pub fn start_inside(&mut self, folder: &str) -> Language {
        if self.should_reset() {
            *self = Self::default();
        }
        let itself = self.only(folder);
        let parts = [self.inside(itself), self.full_names()];
        self.all(&parts)
    }

    /// A former name.
    #[deprecated = "use `should_reset`"]
    pub fn is_worn(&self) -> bool {
        self.should_reset()
    }

    /// The names in any of `parts`.
    pub fn any(&mut self, parts: &[Language]) -> Language {
        self.join(Join::Any, parts)
    }

    /// The names in all of `parts`.
    pub fn all(&mut self, parts: &[Language]) -> Language {
        self.join(Join::All, parts)
    }

    /// The names outside `language`.
    pub fn not(&mut self, language: Language) -> Language {
        match (language, self.term(language)) {
            (Language::NOTHING, _) => Language::ANYTHING,
            (Language::ANYTHING, _) => Language::NOTHING,
            (_, Term::Not(inner)) => inner,
            _ => self.add(&[1, language.0], Term::Not(language), !self.holds_empty(language)),
        }
    }

    /// The names in `kept` and not in `removed`.
    pub fn without(&mut self, kept: Language, removed: Language) -> Language {
        let rest = self.not(removed);
        self.all(&[kept, rest])
    }

    /// The names, at any depth, inside a folder whose name is in `folders`.
    pub fn inside(&mut self, folders: Language) -> Language {
        if folders == Language::NOTHING { folders } else { self.add(&[2, folders.0], Term::Inside(folders), false) }
    }

    /// Just `name`.
    pub fn only(&mut self, name: &str) -> Language {
        self.text(name, Language::END)
    }

    /// `name`, and every name inside it.
    pub fn subtree(&mut self, name: &str) -> Language {
        let inside = self.step(SLASH, Language::ANYTHING);
        let rest = self.any(&[Language::END, inside]);
        self.text(name, rest)
    }

    /// The names that an item can have: no segment is empty, `.` or `..`.
    pub fn full_names(&mut self) -> Language {
        if let Some(known) = self.full_names {
            return known;
        }
        let slash = self.step(SLASH, Language::ANYTHING);
        let segment_end = self.any(&[Language::END, slash]);
        let bad_start = ["", ".", ".."].map(|segment| self.text(segment, segment_end));
        let bad_start = self.any(&bad_start);
        let after_slash = self.step(SLASH, bad_start);
        let later = self.run(ANY_CHARACTER, after_slash);
        let bad = self.any(&[bad_start, later]);
        let good = self.not(bad);
        *self.full_names.insert(good)
    }

    /// What may follow `start` in a name of `language`.
    pub fn after(&mut self, language: Language, start: &str) -> Language {
        start.chars().fold(language, |rest, c| self.derive(rest, c, 0))
    }

    /// Whether `name` is in `language`.
    pub fn contains(&mut self, language: Language, name: &str) -> bool {
        let rest = self.after(language, name);
        self.holds_empty(rest)
    }

    fn term(&self, language: Language) -> Term {
        self.entries.get(language.0 as usize).map_or(Term::Constant(Language::NOTHING), |entry| entry.term.clone())
    }

    fn holds_empty(&self, language: Language) -> bool {
        self.entries.get(language.0 as usize).is_some_and(|entry| entry.holds_empty)
    }

    fn set_holds(&self, set: SetId, c: char) -> bool {
        self.sets.get(set as usize).is_some_and(|set| set.contains(c.into()))
    }

    /// Counts work, and says whether to go on.
    fn spend(&mut self, work: usize) -> bool {
        self.work += work;
        self.broken |= self.work > MOST_WORK || self.entries.len() + self.derivatives.len() > MOST_ENTRIES;
        !self.broken
    }

    fn add(&mut self, key: &[u32], term: Term, holds_empty: bool) -> Language {
        if !self.spend(key.len()) {
            return Language::NOTHING;
        }
        let index = self.entry_keys.intern(key);
        if index == self.entries.len() {
            self.entries.push(Entry { term, holds_empty, stamps: [0; 2] });
        }
        Language(index as u32)
    }

    fn set(&mut self, set: &CharSet) -> SetId {
        if set.is_dot() {
            return ANY_CHARACTER;
        }
        self.work += set.edges().len();
        let index = self.set_keys.intern(set.edges());
        if index == self.sets.len() {
            self.sets.push(set.clone());
        }
        index as SetId
    }

    fn step(&mut self, set: SetId, next: Language) -> Language {
        if next == Language::NOTHING { next } else { self.add(&[3, set, next.0], Term::Step(set, next), false) }
    }

    fn character(&mut self, c: char, next: Language) -> Language {
        let set = self.set(&CharSet::single(c.into()));
        self.step(set, next)
    }

    fn text(&mut self, text: &str, next: Language) -> Language {
        text.chars().rev().fold(next, |next, c| self.character(c, next))
    }

    fn run(&mut self, set: SetId, next: Language) -> Language {
        match next {
            Language::NOTHING | Language::ANYTHING => next,
            _ if set == ANY_CHARACTER && self.holds_empty(next) => Language::ANYTHING,
            _ => self.add(&[4, set, next.0], Term::Run(set, next), self.holds_empty(next)),
        }
    }

    /// A language that equals `define(itself)`. `define` must use it only after a character.
    fn fixed_point(&mut self, holds_empty: bool, define: &mut dyn FnMut(&mut Self, Language) -> Language) -> Language {
        let itself = self.add(&[5, self.entries.len() as u32], Term::Loop(Language::NOTHING), holds_empty);
        let definition = define(self, itself);
        if let Some(Entry { term: Term::Loop(slot), .. }) = self.entries.get_mut(itself.0 as usize) {
            *slot = definition;
        }
        definition
    }

    /// Flattens, sorts and drops repeats, so that a search meets the same term again and ends.
    fn join(&mut self, join: Join, parts: &[Language]) -> Language {
        let (neutral, decisive) = match join {
            Join::Any => (Language::NOTHING, Language::ANYTHING),
            Join::All => (Language::ANYTHING, Language::NOTHING),
        };
        let mut flat: Vec<Language> = Vec::new();
        for part in parts.iter().filter(|&&part| part != neutral) {
            let members = match self.entries.get(part.0 as usize) {
                Some(Entry { term: Term::Join(inner, members), .. }) if *inner == join => members,
                _ => std::slice::from_ref(part),
            };
            self.work += members.len() * (1 + flat.len() / 256);
            for member in members {
                if let Err(place) = flat.binary_search(member) {
                    flat.insert(place, *member);
                }
            }
        }
        let has_opposite = |&part| matches!(self.term(part), Term::Not(inner) if flat.binary_search(&inner).is_ok());
        match *flat {
            [] => neutral,
            [only] => only,
            [first, ..] if first == decisive || flat.iter().any(has_opposite) => decisive,
            _ => {
                let with_empty = flat.iter().filter(|&&part| self.holds_empty(part)).count();
                let holds_empty = if join == Join::Any { with_empty > 0 } else { with_empty == flat.len() };
                let mut key = vec![6 + join as u32];
                flat.iter().for_each(|part| key.push(part.0));
                self.add(&key, Term::Join(join, flat.into()), holds_empty)
            }
        }
    }

    /// What may follow `c` in a name of `language`.
    fn derive(&mut self, language: Language, c: char, depth: usize) -> Language {
        self.broken |= depth > DEEPEST;
        if !self.spend(1) {
            return Language::NOTHING;
        }
        match self.term(language) {
            Term::Constant(next) => next,
            Term::Step(set, next) if self.set_holds(set, c) => next,
            Term::Step(..) => Language::NOTHING,
            Term::Loop(definition) => self.derive(definition, c, depth + 1),
            Term::Not(inner) => {
                let rest = self.derive(inner, c, depth + 1);
                self.not(rest)
            }
            Term::Run(set, next) => {
                let leaving = self.derive(next, c, depth + 1);
                if self.set_holds(set, c) { self.any(&[language, leaving]) } else { leaving }
            }
            Term::Inside(folders) if c == '/' && self.holds_empty(folders) => Language::ANYTHING,
            Term::Inside(folders) => {
                let rest = self.derive(folders, c, depth + 1);
                self.inside(rest)
            }
            Term::Join(join, parts) => {
                let index = self.derivative_keys.intern(&[language.0, c.into()]);
                match self.derivatives.get(index) {
                    Some(&Some(known)) => return known,
                    Some(None) => {}
                    None => self.derivatives.push(None),
                }
                let rests: Vec<Language> = parts.iter().map(|&part| self.derive(part, c, depth + 1)).collect();
                let rest = self.join(join, &rests);
                if let Some(slot) = self.derivatives.get_mut(index) {
                    *slot = Some(rest);
                }
                rest
            }
        }
    }
}
