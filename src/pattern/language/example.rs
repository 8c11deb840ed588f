//! The search for a short, readable name in a language.

use super::{Language, Languages, SLASH, SetId, Term};
use crate::pattern::set::is_line_terminator;

/// The most work that one search may take.
const SEARCH_WORK: usize = 2_000_000;
/// The characters of everyday names, in order of preference.
const EVERYDAY: &str = "xabcdefghijklmnopqrstuvwyz1234567890XABCDEFGHIJKLMNOPQRSTUVWYZ-_/.";
/// Tried first among the others. The rest make sure of one past each gap in what a name may hold.
const UNUSUAL: &str = " +,=()é\u{2030}\u{e000}\u{202a}\u{86}\u{e}\u{b}\0";

/// What a search found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Example {
    /// A name in the language: a shortest one, of everyday characters if there is one.
    Name(String),
    /// The language is empty.
    None,
    /// The search ran out of budget.
    Unknown,
}

/// A state of the search, and the character by which it was reached from an earlier one.
#[derive(Clone, Copy)]
struct Visit {
    rest: Language,
    from: usize,
    by: char,
}

const REACHED: usize = 0;
const COLLECTED: usize = 1;

impl Languages {
    /// A name in `language`.
    pub fn example(&mut self, language: Language) -> Example {
        let index = self.example_keys.intern(&[language.0]);
        if index == self.examples.len() {
            let example = self.search(language);
            self.examples.push(example);
        }
        self.examples.get(index).filter(|_| !self.broken).cloned().unwrap_or(Example::Unknown)
    }

    /// Breadth first, leaving unusual characters until the everyday ones lead nowhere.
    fn search(&mut self, language: Language) -> Example {
        let (deadline, stamp) = (self.work + SEARCH_WORK, self.next_stamp());
        let mut visits = vec![Visit { rest: language, from: 0, by: '\0' }];
        let mut put_off: Vec<Visit> = Vec::new();
        self.mark(language, REACHED, stamp);
        let mut index = 0;
        while let Some(&Visit { rest, .. }) = visits.get(index) {
            if self.holds_empty(rest) {
                return Example::Name(self.spell(&visits, index));
            }
            if self.work > deadline || self.broken {
                return Example::Unknown;
            }
            for by in self.distinct_characters(rest) {
                let next = Visit { rest: self.derive(rest, by, 0), from: index, by };
                if !by.is_ascii() || !EVERYDAY.as_bytes().contains(&(by as u8)) {
                    put_off.push(next);
                } else if self.mark(next.rest, REACHED, stamp) {
                    visits.push(next);
                }
            }
            index += 1;
            if index == visits.len() {
                visits.extend(put_off.drain(..).filter(|next| self.mark(next.rest, REACHED, stamp)));
            }
        }
        Example::None
    }

    /// The name that leads to a visit, with an `x` on the end where that turns `app-` into `app-x`.
    fn spell(&mut self, visits: &[Visit], last: usize) -> String {
        let (mut name, mut index) = (String::new(), last);
        while let Some(visit) = visits.get(index).filter(|_| index > 0) {
            name.insert(0, visit.by);
            index = visit.from;
        }
        let looks_cut_off = name.bytes().last().is_none_or(|byte| b"-_. ".contains(&byte));
        if looks_cut_off && visits.get(last).is_some_and(|visit| self.contains(visit.rest, "x")) {
            name.push('x');
        }
        name
    }

    fn next_stamp(&mut self) -> u32 {
        self.stamp += 1;
        self.stamp
    }

    /// Stamps a language that is not empty on its face, and says whether the stamp is new to it.
    fn mark(&mut self, language: Language, purpose: usize, stamp: u32) -> bool {
        let slot = self.entries.get_mut(language.0 as usize).and_then(|entry| entry.stamps.get_mut(purpose));
        language != Language::NOTHING && slot.is_some_and(|slot| std::mem::replace(slot, stamp) != stamp)
    }

    /// The sets that a first character is tested against.
    fn first_sets(&mut self, language: Language) -> Vec<SetId> {
        let (mut sets, mut pending, stamp) = (Vec::new(), vec![language], self.next_stamp());
        while let Some(language) = pending.pop() {
            self.work += 1;
            if !self.mark(language, COLLECTED, stamp) {
                continue;
            }
            let (set, next) = match self.term(language) {
                Term::Constant(_) => (None, None),
                Term::Step(set, _) => (Some(set), None),
                Term::Run(set, next) => (Some(set), Some(next)),
                Term::Inside(next) => (Some(SLASH), Some(next)),
                Term::Not(next) | Term::Loop(next) => (None, Some(next)),
                Term::Join(_, parts) => {
                    pending.extend_from_slice(&parts);
                    (None, None)
                }
            };
            pending.extend(next);
            sets.extend(set.filter(|set| !sets.contains(set)));
        }
        sets
    }

    /// The best character of each class that `language` treats alike at its start.
    fn distinct_characters(&mut self, language: Language) -> Vec<char> {
        let sets = self.first_sets(language);
        let mut candidates: Vec<char> = EVERYDAY.chars().collect();
        candidates.extend(UNUSUAL.chars());
        for set in sets.iter().filter_map(|&set| self.sets.get(set as usize)) {
            candidates.extend(set.edges().iter().filter_map(|&edge| char::from_u32(edge)));
        }
        self.work += candidates.len() * (1 + sets.len().min(64) / 4);
        let mut classes: Vec<u64> = Vec::new();
        let mut is_new_class = |c| {
            let class = sets.iter().fold(0, |bits, &set| bits << 1 | u64::from(self.set_holds(set, c)));
            let is_new = !classes.contains(&class);
            classes.extend(is_new.then_some(class));
            is_new
        };
        candidates.retain(|&c| !is_line_terminator(c.into()) && (sets.len() > 64 || is_new_class(c)));
        candidates
    }
}
