//! The languages of trigger patterns. They are over upstreams as Ant sees them: by UTF-16 units, with single slashes.

use super::{ANY_CHARACTER, Example, Language, Languages, SLASH};
use crate::pattern::TriggerPattern;
use crate::pattern::set::CharSet;
use crate::pattern::trigger::units;

const REMOTE: &str = "jenkins:/";

/// A valid upstream that one of `accepted` matches and none of `rejected` does; a local one if there is one.
/// `None` if there is none, or if the search runs out of budget.
pub fn trigger_example(accepted: &[TriggerPattern], rejected: &[TriggerPattern]) -> Option<String> {
    let mut languages = Languages::default();
    let (accepted, rejected) = (languages.triggers(accepted), languages.triggers(rejected));
    let difference = languages.without(accepted, rejected);
    [false, true].into_iter().find_map(|remote| match languages.upstream_example(difference, remote) {
        Example::Name(name) => Some(name),
        Example::None | Example::Unknown => None,
    })
}

impl Languages {
    /// The upstreams that any of `patterns` matches.
    pub fn triggers(&mut self, patterns: &[TriggerPattern]) -> Language {
        let each: Vec<Language> = patterns.iter().filter_map(|pattern| Some(self.glob(pattern.path()?))).collect();
        self.any(&each)
    }

    fn glob(&mut self, path: &str) -> Language {
        let in_segment = self.set(&CharSet::single('/'.into()).complement());
        // With a slash before every segment, the first included.
        let mut rest = Language::END;
        for segment in path.rsplit('/') {
            if segment == "**" {
                let skipping = self.run(ANY_CHARACTER, rest);
                let skipping = self.step(SLASH, skipping);
                rest = self.any(&[rest, skipping]);
                continue;
            }
            for c in units(segment).collect::<String>().chars().rev() {
                rest = match c {
                    '*' => self.run(in_segment, rest),
                    '?' => self.step(in_segment, rest),
                    _ => self.character(c, rest),
                };
            }
            rest = self.step(SLASH, rest);
        }
        self.after(rest, "/")
    }

    /// The local jobs that are in `upstreams` when they are spelt as jobs of the instance `id`.
    pub fn of_instance(&mut self, upstreams: Language, id: &str) -> Language {
        let start: String = units(&format!("{REMOTE}{id}/")).collect();
        self.after(upstreams, &start)
    }

    /// A local or a remote job in `upstreams`, spelt as a query spells it.
    pub fn upstream_example(&mut self, upstreams: Language, remote: bool) -> Example {
        let valid = self.full_names();
        let example = if remote {
            let (after_scheme, with_id) = (self.after(upstreams, REMOTE), self.inside(Language::ANYTHING));
            self.all(&[after_scheme, with_id, valid])
        } else {
            let remote = self.text(REMOTE, Language::ANYTHING);
            let local = self.without(valid, remote);
            self.all(&[upstreams, local])
        };
        match self.example(example) {
            Example::Name(spelt) => {
                // A unit's stand-in has the unit as its low bits.
                let name: Result<String, _> = char::decode_utf16(spelt.chars().map(|unit| unit as u16)).collect();
                name.map_or(Example::Unknown, |name| {
                    Example::Name(if remote { format!("{REMOTE}/{name}") } else { name })
                })
            }
            other => other,
        }
    }
}
