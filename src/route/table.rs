//! The table of routes: `routes.tsv`, and the rows that a site adds.
//!
//! A `[section]` holds the routes of one kind of object. A request must satisfy every row that it matches.

use std::sync::LazyLock;

use super::row::{CheckedOn, Fit, Requirement, Row, Term};
use super::target::RequestTarget;
use super::words::mark;
use crate::permission::Permission;

const TABLE: &str = include_str!("routes.tsv");

/// The sections, in the table's order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Section {
    Open,
    Any,
    Root,
    Group,
    View,
    Item,
    Job,
    Run,
    Agent,
    BuiltIn,
    Store,
    User,
    UserStore,
}

/// The object that the path of a site's own route starts from.
#[derive(Clone, Copy, Debug)]
pub enum RouteBase {
    /// Jenkins itself.
    Jenkins,
    /// Any job or folder.
    Item,
    /// Any build.
    Run,
    /// Any view of Jenkins or of a folder.
    View,
    /// Any agent.
    Agent,
}

/// Routes, by the kind of object that they start from. The default has none, and takes a site's own.
#[derive(Debug, Default)]
pub struct Routes {
    sections: Vec<Vec<Row>>,
}

pub(super) static BUILT_IN: LazyLock<Routes> = LazyLock::new(|| {
    let mut sections: Vec<Vec<Row>> = Vec::new();
    for line in TABLE.lines() {
        let mut cells = line.split('\t');
        match (cells.next(), cells.next(), cells.next(), sections.last_mut()) {
            (Some(methods), Some(path), Some(needs), Some(rows)) => rows.push(Row::parse(methods, path, needs)),
            _ if line.starts_with('[') => sections.push(Vec::new()),
            _ => {}
        }
    }
    Routes { sections }
});

impl Routes {
    /// Adds a path that Jenkins serves to anyone. `methods` and `path` are written as in the table.
    pub fn open(&mut self, methods: &str, path: &str) {
        self.add(Section::Open, Row::parse(methods, path, "-"));
    }

    /// Adds a path that needs `permission` on the object that it starts from. With `is_enough`, that also does
    /// for a check that the URL does not show, such as that of a command sent to `/cli`.
    pub fn guard(&mut self, base: RouteBase, methods: &str, path: &str, permission: Permission, is_enough: bool) {
        let section = match base {
            RouteBase::Jenkins => Section::Root,
            RouteBase::Item => Section::Item,
            RouteBase::Run => Section::Run,
            RouteBase::View => Section::View,
            RouteBase::Agent => Section::Agent,
        };
        let mut row = Row::parse(methods, path, "-");
        let requirement =
            Requirement::Permission { if_enabled: permission, otherwise: permission, checked_on: CheckedOn::Object };
        row.terms.push(Term { requirement, ends_alternative: true });
        row.is_enough = is_enough;
        self.add(section, row);
    }

    fn add(&mut self, section: Section, row: Row) {
        while self.sections.len() <= section as usize {
            self.sections.push(Vec::new());
        }
        if let Some(rows) = self.sections.get_mut(section as usize) {
            rows.push(row);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    /// Whether the request is for an open path, and for none of the exceptions to one.
    pub(super) fn opens(&self, method: &str, target: &RequestTarget<'_>) -> bool {
        let mut is_open = None;
        self.for_matching(&[Section::Open], method, &target.tokens, target, &mut |row, fit| {
            if fit == Fit::Whole {
                is_open = Some(is_open != Some(false) && row.terms.is_empty());
            }
        });
        is_open == Some(true)
    }

    /// Visits the rows of `sections` that the request meets. `rest` is its path from the sections' object.
    pub(super) fn for_matching(
        &self,
        sections: &[Section],
        method: &str,
        rest: &[&str],
        target: &RequestTarget<'_>,
        visit: &mut dyn FnMut(&Row, Fit),
    ) {
        let start = mark(rest.first().unwrap_or(&""));
        for &section in sections {
            for row in self.sections.get(section as usize).map_or(&[][..], Vec::as_slice) {
                if row.starts & start != 0
                    && let Some(fit) = row.fit(method, rest, target)
                {
                    visit(row, fit);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_well_formed_and_names_known_permissions_places_and_flags() {
        let lines: Vec<&str> = TABLE.lines().filter(|line| !line.starts_with(['#', '['])).collect();
        assert_eq!(BUILT_IN.sections.iter().flatten().count(), lines.len());
        for (row, line) in BUILT_IN.sections.iter().flatten().zip(lines) {
            let (cells, flags) = line.split_once(';').unwrap_or((line, "404"));
            let is_unknown = row.terms.iter().any(|term| matches!(term.requirement, Requirement::Unknown));
            assert_eq!(is_unknown, cells.ends_with("\t?"), "{line}");
            assert!(flags.split(',').all(|flag| ["404", "?", "reads", "writes"].contains(&flag)), "{line}");
        }
    }

    #[test]
    fn the_sections_are_in_the_order_of_their_names() {
        use Section::*;
        let headings: Vec<&str> = TABLE.lines().filter(|line| line.starts_with('[')).collect();
        for section in [Open, Any, Root, Group, View, Item, Job, Run, Agent, BuiltIn, Store, User, UserStore] {
            assert_eq!(headings[section as usize].replace('-', ""), format!("[{section:?}]").to_ascii_lowercase());
        }
    }
}
