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

use super::target::RequestTarget;

const TABLE: &str = include_str!("routes.tsv");

/// Words that may lead from an object to other objects, and so to other checks.
const WAYS_OUT: &str = "parent,owner,itemGroup,jenkins,hudson,instance,context,user,my-views,descriptor,\
    descriptorByName,job,item,script,scriptText";

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// A `mark` for each word that the path may start with, which rules most rows out at a glance.
    starts: u64,
    methods: &'static str,
    path: &'static str,
    condition: &'static str,
    pub needs: &'static str,
    pub flag: &'static str,
}

fn sections() -> Vec<(&'static str, Vec<Row>)> {
    let mut sections: Vec<(&str, Vec<Row>)> = Vec::new();
    for line in TABLE.lines() {
        let mut cells = line.split('\t');
        match (cells.next(), cells.next(), cells.next(), sections.last_mut()) {
            (Some(methods), Some(path), Some(needs), Some((_, rows))) => {
                let (path, condition) = path.split_once('?').unwrap_or((path, ""));
                let (needs, flag) = needs.split_once(';').unwrap_or((needs, ""));
                let starts = match path.split('/').next().unwrap_or_default() {
                    "." | "*" | "**" | "<file>" => u64::MAX,
                    words => words.split(',').fold(0, |marks, word| marks | mark(word)),
                };
                rows.push(Row { starts, methods, path, condition, needs, flag });
            }
            _ => sections.push((line.trim_matches(['[', ']']), Vec::new())),
        }
    }
    sections
}

/// The rows of the named sections that the request matches. `rest` is its path from the sections' object.
pub(super) fn matching(names: &[&str], method: &str, rest: &[&str], target: &RequestTarget<'_>) -> Vec<Row> {
    thread_local!(static SECTIONS: Vec<(&'static str, Vec<Row>)> = sections());
    SECTIONS.with(|sections| {
        let rows = sections.iter().filter(|(name, _)| names.contains(name)).flat_map(|(_, rows)| rows);
        let start = mark(rest.first().unwrap_or(&""));
        let accepts = |row: &&Row| row.starts & start != 0 && (row.methods == "ANY" || is_listed(row.methods, method));
        rows.filter(accepts)
            .filter(|row| row.matches_path(method, rest, target) && row.matches_query(target))
            .copied()
            .collect()
    })
}

fn mark(word: &str) -> u64 {
    1 << (word.bytes().fold(0, u8::wrapping_add) % 64)
}

pub(super) fn is_listed(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b',').any(|listed| listed == word.as_bytes())
}

impl Row {
    fn matches_path(&self, method: &str, rest: &[&str], target: &RequestTarget<'_>) -> bool {
        let mut tokens = rest.iter();
        for step in self.path.split('/') {
            let matches = match step {
                "." => true,
                "" => target.ends_in_slash,
                "<file>" => return true,
                "**" => return !tokens.any(|token| is_listed(WAYS_OUT, token)),
                words => tokens.next().is_some_and(|token| words == "*" || is_listed(words, token)),
            };
            if !matches {
                return false;
            }
        }
        match method {
            "POST" => !tokens.any(|token| is_listed(WAYS_OUT, token)),
            _ => tokens.next().is_none(),
        }
    }

    fn matches_query(&self, target: &RequestTarget<'_>) -> bool {
        let Some((name, values)) = self.condition.split_once('=') else {
            return self.condition.is_empty() || target.parameter(self.condition).is_some();
        };
        let is_one = target.parameter(name.trim_end_matches('!')).is_some_and(|value| is_listed(values, &value));
        is_one != name.ends_with('!')
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permission::Catalogue;

    #[test]
    fn every_row_is_well_formed_and_names_known_permissions() {
        let rows: Vec<Row> = sections().into_iter().flat_map(|(_, rows)| rows).collect();
        assert_eq!(rows.len(), TABLE.lines().filter(|line| !line.starts_with(['#', '['])).count());
        for term in rows.iter().flat_map(|row| row.needs.split(['|', '+', '>'])) {
            let name = term.split('@').next().unwrap();
            assert!(["-", "?", "self"].contains(&name) || Catalogue::built_in().find(name).is_some(), "{term}");
        }
    }
}
