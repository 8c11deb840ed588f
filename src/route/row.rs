//! One row of `routes.tsv`, or one of a site's own routes.
//!
//! A row has three cells:
//! - **Methods**, or `ANY`.
//! - **Path** from the object: `a,b` is either word, `^a,b` a word that goes on from one of them with a capital, `*`
//!   any one token, `<file>` any tail, and `**` any tail that does not lead on to another object. A final `.` allows
//!   no tail, and a final `/` must be there. A POST is to an action, which accepts a tail too. After `?` comes a
//!   parameter that is in the query, is `!` not in it, is `=` one of some values, or is `!=` none of them.
//! - **Needs**: `-` nothing, `?` unknown, else permissions, with `|` for any and `+` (which binds tighter) for all.
//!   `a>b` is `a` where that is enabled, else `b`; `@place` checks somewhere other than the object; `read` is only
//!   reaching the object; `self` is being the user whose page it is.
//!
//! Flags follow a `;`:
//! - `404` marks a floor, which hides what is under it and classifies nothing itself.
//! - `?` says that the needs are enough, but that Jenkins may also let in someone who lacks them.
//! - `reads` marks a POST that changes nothing, and `writes` a GET that does.

use super::target::RequestTarget;
use super::words::{is_listed, leads_on, mark};
use crate::permission::{Catalogue, Permission};

#[derive(Debug)]
pub(super) struct Row {
    /// A `mark` for each word that the path may start with, which rules most rows out at a glance.
    pub starts: u64,
    methods: String,
    steps: Vec<String>,
    condition: String,
    /// Empty where nothing is needed.
    pub terms: Vec<Term>,
    pub is_floor: bool,
    pub is_doubtful: bool,
    /// For a site's row: it stands in for the doubtful rows that the request matches.
    pub is_enough: bool,
    /// Where the method misleads.
    pub read_only: Option<bool>,
}

/// One of a row's needs.
#[derive(Debug)]
pub(super) struct Term {
    pub requirement: Requirement,
    /// The last of those that `+` joins.
    pub ends_alternative: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Requirement {
    Unknown,
    Read,
    OwnPage,
    Permission { if_enabled: Permission, otherwise: Permission, checked_on: CheckedOn },
}

/// Where a permission is checked.
#[derive(Clone, Copy, Debug)]
pub(super) enum CheckedOn {
    Object,
    Root,
    Group,
    Parent,
    /// For an item that the URL does not name, such as the one in a queue item.
    EveryItem,
    Destination,
    From,
    FromAgent,
}

/// How a request meets a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Whole,
    /// The request's path goes on past the row's.
    Start,
    /// The path is the row's, which takes a POST and not the request's method.
    OnlyAsPost,
}

impl Requirement {
    /// By the built-in names, which a policy may have changed.
    fn parse(term: &str) -> Self {
        let (names, checked_on) = term.split_once('@').unwrap_or((term, ""));
        let (if_enabled, otherwise) = names.split_once('>').unwrap_or((names, names));
        let checked_on = match checked_on {
            "" => CheckedOn::Object,
            "root" => CheckedOn::Root,
            "group" => CheckedOn::Group,
            "parent" => CheckedOn::Parent,
            "every-item" => CheckedOn::EveryItem,
            "destination" => CheckedOn::Destination,
            "from" => CheckedOn::From,
            "from-agent" => CheckedOn::FromAgent,
            _ => return Self::Unknown,
        };
        let built_in = Catalogue::standard();
        match (built_in.find(if_enabled), built_in.find(otherwise)) {
            (Some(if_enabled), Some(otherwise)) => Self::Permission { if_enabled, otherwise, checked_on },
            _ if term == "read" => Self::Read,
            _ if term == "self" => Self::OwnPage,
            _ => Self::Unknown,
        }
    }
}

impl Row {
    pub fn parse(methods: &str, path: &str, needs: &str) -> Self {
        let (path, condition) = path.split_once('?').unwrap_or((path, ""));
        let (needs, flags) = needs.split_once(';').unwrap_or((needs, ""));
        let steps: Vec<String> = path.split('/').map(str::to_owned).collect();
        let starts = match steps.first().map_or("", String::as_str) {
            "." | "*" | "**" | "<file>" => u64::MAX,
            words => words.split(',').fold(0, |marks, word| marks | mark(word)),
        };
        let mut terms = Vec::new();
        for alternative in needs.split('|').filter(|&alternative| alternative != "-") {
            let term = |text| Term { requirement: Requirement::parse(text), ends_alternative: false };
            terms.extend(alternative.split('+').map(term));
            if let Some(last) = terms.last_mut() {
                last.ends_alternative = true;
            }
        }
        let has = |flag| is_listed(flags, flag);
        Self {
            starts,
            methods: methods.to_owned(),
            steps,
            condition: condition.to_owned(),
            terms,
            is_floor: has("404"),
            is_doubtful: has("?"),
            is_enough: false,
            read_only: (has("reads") || has("writes")).then_some(has("reads")),
        }
    }

    /// `rest` is the request's path from the row's object.
    pub fn fit(&self, method: &str, rest: &[&str], target: &RequestTarget<'_>) -> Option<Fit> {
        if matches!(self.methods.as_bytes(), [b'A', b'N', b'Y']) || is_listed(&self.methods, method) {
            self.fit_path(method == "POST", rest, target).filter(|_| self.meets_condition(target))
        } else {
            let is_action = self.methods == "POST" && self.fit_path(true, rest, target) == Some(Fit::Whole);
            is_action.then_some(Fit::OnlyAsPost)
        }
    }

    fn fit_path(&self, mut takes_tail: bool, mut rest: &[&str], target: &RequestTarget<'_>) -> Option<Fit> {
        for step in &self.steps {
            match (step.as_bytes(), rest) {
                ([b'.'], []) => {}
                ([b'.'], _) => return None,
                ([], _) if target.ends_in_slash => {}
                ([b'<', ..], _) => return Some(Fit::Whole),
                ([b'*', b'*'], _) => takes_tail = true,
                ([_, ..], [token, after @ ..]) if accepts(step, token) => rest = after,
                _ => return None,
            }
        }
        Some(if rest.is_empty() || (takes_tail && !leads_on(rest)) { Fit::Whole } else { Fit::Start })
    }

    fn meets_condition(&self, target: &RequestTarget<'_>) -> bool {
        if self.condition.is_empty() {
            return true;
        }
        let (name, values) = self.condition.split_once('=').unwrap_or((&self.condition, ""));
        let plain_name = name.trim_matches('!');
        let holds = match values {
            "" => target.query_value(plain_name).is_some(),
            _ => target.deciding_value(plain_name).is_some_and(|value| is_listed(values, &value)),
        };
        holds == (plain_name.len() == name.len())
    }
}

fn accepts(step: &str, token: &str) -> bool {
    match step.as_bytes() {
        [b'*'] => true,
        [b'^', ..] => {
            let follows = |start| token.strip_prefix(start)?.bytes().next();
            step.split(['^', ',']).skip(1).any(|start| follows(start).is_some_and(|next| next.is_ascii_uppercase()))
        }
        _ => is_listed(step, token),
    }
}
