//! The table of routes, `routes.tsv`.
//!
//! A `[section]` holds the routes of one kind of object. A row has three cells:
//! - **Methods**, or `ANY`.
//! - **Path** from the object: `.` is the object itself, `a,b` either word, `*` any one token, `<file>` any tail, and
//!   `**` any tail that does not lead on to another object. A final `/` must be there. A POST is to an action, which
//!   accepts a tail too. After `?`: a parameter that is present, `=` one of some values, or `!=` none of them.
//! - **Needs**: `-` nothing, `?` unknown, else permissions, with `|` for any and `+` (which binds tighter) for all.
//!   `a>b` is `a` where that is enabled, else `b`; `@place` checks somewhere other than the object; `self` is being
//!   the user whose page it is. After `;`: `404` marks a floor, which hides what is under it and classifies nothing
//!   itself, and `?` says that a refusal is not certain.
//!
//! A request must satisfy every row that it matches.

use std::sync::LazyLock;

use super::target::RequestTarget;
use crate::permission::{Catalogue, Permission};

const TABLE: &str = include_str!("routes.tsv");

/// Words that may lead from an object to other objects, and so to other checks.
const WAYS_OUT: &str = "parent,owner,itemGroup,jenkins,hudson,instance,context,user,my-views,descriptor,\
    descriptorByName,job,item,script,scriptText";

/// The sections, in the table's order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Section {
    Open,
    Root,
    Group,
    View,
    OtherView,
    Item,
    Job,
    Run,
    Agent,
    BuiltIn,
    Store,
    User,
    UserStore,
}

#[derive(Debug)]
pub(super) struct Row {
    /// A `mark` for each word that the path may start with, which rules most rows out at a glance.
    starts: u64,
    methods: &'static str,
    steps: Vec<&'static str>,
    condition: &'static str,
    /// Empty where nothing is needed.
    pub terms: Vec<Term>,
    pub is_floor: bool,
    pub is_doubtful: bool,
}

/// One of a row's needs.
#[derive(Debug)]
pub(super) struct Term {
    pub need: Need,
    /// The last of those that `+` joins.
    pub ends_alternative: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Need {
    Unknown,
    OwnPage,
    Permission { if_enabled: Permission, otherwise: Permission, place: Place },
}

/// Where a permission is checked.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Object,
    Root,
    Group,
    Parent,
    Destination,
    From,
    FromAgent,
}

static SECTIONS: LazyLock<Vec<Vec<Row>>> = LazyLock::new(|| {
    let mut sections: Vec<Vec<Row>> = Vec::new();
    for line in TABLE.lines() {
        let mut cells = line.split('\t');
        match (cells.next(), cells.next(), cells.next(), sections.last_mut()) {
            (Some(methods), Some(path), Some(needs), Some(rows)) => rows.push(Row::parse(methods, path, needs)),
            _ if line.starts_with('[') => sections.push(Vec::new()),
            _ => {}
        }
    }
    sections
});

/// Visits the rows of `sections` that the request matches. `rest` is its path from the sections' object.
pub(super) fn for_matching(
    sections: &[Section],
    method: &str,
    rest: &[&str],
    target: &RequestTarget<'_>,
    visit: &mut dyn FnMut(&Row),
) {
    let start = mark(rest.first().unwrap_or(&""));
    for &section in sections {
        for row in SECTIONS.get(section as usize).map_or(&[][..], Vec::as_slice) {
            if row.starts & start != 0 && row.matches(method, rest, target) {
                visit(row);
            }
        }
    }
}

fn mark(word: &str) -> u64 {
    let mut hash = 0_u32;
    for &byte in word.as_bytes() {
        hash = (hash ^ u32::from(byte)).wrapping_mul(0x9e37_79b1);
    }
    1 << (hash >> 26)
}

/// Whether `word` is one of the comma-separated `list`. A plain loop, since `split` is slow in a build for size.
pub(super) fn is_listed(list: &str, word: &str) -> bool {
    const DIFFERS: usize = usize::MAX;
    let mut matched = 0;
    for &byte in list.as_bytes() {
        matched = match word.as_bytes().get(matched) {
            None if byte == b',' && matched != DIFFERS => return true,
            _ if byte == b',' => 0,
            Some(&next) if next == byte => matched + 1,
            _ => DIFFERS,
        };
    }
    matched == word.len()
}

impl Need {
    /// By the built-in names, which a policy may have changed.
    fn parse(term: &str) -> Self {
        let (names, place) = term.split_once('@').unwrap_or((term, ""));
        let (if_enabled, otherwise) = names.split_once('>').unwrap_or((names, names));
        let place = match place {
            "" => Place::Object,
            "root" => Place::Root,
            "group" => Place::Group,
            "parent" => Place::Parent,
            "destination" => Place::Destination,
            "from" => Place::From,
            "from-agent" => Place::FromAgent,
            _ => return Self::Unknown,
        };
        let built_in = Catalogue::built_in();
        match (built_in.find(if_enabled), built_in.find(otherwise)) {
            (Some(if_enabled), Some(otherwise)) => Self::Permission { if_enabled, otherwise, place },
            _ if term == "self" => Self::OwnPage,
            _ => Self::Unknown,
        }
    }
}

impl Row {
    fn parse(methods: &'static str, path: &'static str, needs: &str) -> Self {
        let (path, condition) = path.split_once('?').unwrap_or((path, ""));
        let (needs, flag) = needs.split_once(';').unwrap_or((needs, ""));
        let steps: Vec<&str> = path.split('/').collect();
        let starts = match steps.first().copied().unwrap_or_default() {
            "." | "*" | "**" | "<file>" => u64::MAX,
            words => words.split(',').fold(0, |marks, word| marks | mark(word)),
        };
        let mut terms = Vec::new();
        for alternative in needs.split('|').filter(|&alternative| alternative != "-") {
            for term in alternative.split('+') {
                terms.push(Term { need: Need::parse(term), ends_alternative: false });
            }
            if let Some(last) = terms.last_mut() {
                last.ends_alternative = true;
            }
        }
        Self { starts, methods, steps, condition, terms, is_floor: flag == "404", is_doubtful: flag == "?" }
    }

    fn matches(&self, method: &str, rest: &[&str], target: &RequestTarget<'_>) -> bool {
        (matches!(self.methods.as_bytes(), [b'A', b'N', b'Y']) || is_listed(self.methods, method))
            && self.matches_path(method, rest, target)
            && (self.condition.is_empty() || self.matches_query(target))
    }

    fn matches_path(&self, method: &str, mut rest: &[&str], target: &RequestTarget<'_>) -> bool {
        let stays = |tail: &[&str]| !tail.iter().any(|token| is_listed(WAYS_OUT, token));
        for step in &self.steps {
            match (step.as_bytes(), rest) {
                ([b'.'], _) => {}
                ([], _) if target.ends_in_slash => {}
                ([b'<', ..], _) => return true,
                ([b'*', b'*'], _) => return stays(rest),
                ([first, ..], [token, after @ ..]) if *first == b'*' || is_listed(step, token) => rest = after,
                _ => return false,
            }
        }
        rest.is_empty() || (method == "POST" && stays(rest))
    }

    fn matches_query(&self, target: &RequestTarget<'_>) -> bool {
        let Some((name, values)) = self.condition.split_once('=') else {
            return target.parameter(self.condition).is_some();
        };
        let is_one = target.parameter(name.trim_end_matches('!')).is_some_and(|value| is_listed(values, &value));
        is_one != name.ends_with('!')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_well_formed_and_names_known_permissions_and_places() {
        let lines: Vec<&str> = TABLE.lines().filter(|line| !line.starts_with(['#', '['])).collect();
        assert_eq!(SECTIONS.iter().flatten().count(), lines.len());
        for (row, line) in SECTIONS.iter().flatten().zip(lines) {
            let is_unknown = row.terms.iter().any(|term| matches!(term.need, Need::Unknown));
            assert_eq!(is_unknown, line.ends_with("\t?"), "{line}");
        }
    }

    #[test]
    fn the_sections_are_in_the_order_of_their_names() {
        use Section::*;
        let headings: Vec<&str> = TABLE.lines().filter(|line| line.starts_with('[')).collect();
        for section in [Open, Root, Group, View, OtherView, Item, Job, Run, Agent, BuiltIn, Store, User, UserStore] {
            assert_eq!(headings[section as usize].replace('-', ""), format!("[{section:?}]").to_lowercase());
        }
    }

    #[test]
    fn only_a_whole_word_is_listed() {
        for word in ["", "a", "ab", "abc", "abcd", "b", "bc", "c", "ab,c", "c,", ","] {
            for list in ["ab,c", "abc", "c,abc,a", ""] {
                assert_eq!(is_listed(list, word), list.split(',').any(|listed| listed == word), "{word} in {list}");
            }
        }
    }
}
