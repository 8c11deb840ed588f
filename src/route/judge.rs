//! Holds a request's rows of the table against the policy.

use std::fmt::Write;

use super::RequestDecision;
use super::names::descend;
use super::table::{self, Need, Place, Row};
use super::target::RequestTarget;
use super::walk::{Person, Walk};
use crate::engine::decide::Barrier;
use crate::engine::holders::HolderId;
use crate::engine::{Access, Policy, Resource, Target};
use crate::permission::Permission;
use crate::text::{Quoted, name};

pub(super) struct Judge<'p, 'a> {
    pub policy: &'p Policy,
    pub who: &'a [HolderId],
    /// Empty for a visitor and for SYSTEM.
    pub user: &'a str,
    pub request: &'a RequestTarget<'a>,
    pub walk: &'a Walk<'a>,
    /// The walk's innermost item, or Jenkins itself.
    pub group: Target<'a>,
}

/// One permission that was looked at. Without a permission, it is about being the user whose page this is.
#[derive(Clone, Copy)]
struct Check {
    held: bool,
    permission: Option<Permission>,
    place: Place,
}

/// What the rows that a request matches say together.
#[derive(Default)]
struct Findings {
    /// The first check that failed, and what the request meets there.
    failed: Option<(Check, Access)>,
    last: Option<Check>,
    has_unknown: bool,
    has_route: bool,
    has_doubt: bool,
}

impl<'p> Judge<'p, '_> {
    pub fn decide(&self, method: &str) -> RequestDecision<'p> {
        let Findings { failed, last, has_unknown, has_route, has_doubt } = self.check_rows(method);
        // One failed check settles a request, whatever its other checks are.
        let is_settled = if failed.is_some() { !has_doubt } else { !has_unknown };
        let barrier = self.barrier();
        let deciding = if is_settled { failed.or(last.map(|check| (check, Access::Allowed))) } else { None };
        let Some((check, access)) = deciding.filter(|_| has_route && !self.walk.is_guess) else {
            let refusal = failed.filter(|_| !has_doubt);
            let obstacle = barrier.or(refusal.map(|(check, access)| (access, self.describe(check).1)));
            let (reachable, unknown) = (obstacle.is_none(), "the method and path do not tell what Jenkins would check");
            let (access, reason) = obstacle
                .map_or((Access::Forbidden, unknown.into()), |(access, why)| (access, format!("{why}, and {unknown}")));
            return RequestDecision::unclassified(access, reachable, reason);
        };
        let (on, description) = self.describe(check);
        let reachable = barrier.is_none();
        let (access, reason) = barrier.unwrap_or((access, description));
        let permission = check.permission.map(|permission| self.policy.catalogue.name(permission));
        let resource = if matches!(on, Resource::Root) { None } else { Some(on) };
        RequestDecision { access, classified: true, reachable, permission, resource, reason }
    }

    fn check_rows(&self, method: &str) -> Findings {
        let mut found = Findings::default();
        table::for_matching(self.walk.sections(self.policy), method, self.walk.rest, self.request, &mut |row| {
            found.last = self.check_row(row);
            match found.last {
                Some(check) if !check.held && found.failed.is_none() => {
                    found.failed = Some((check, if row.is_floor { Access::Hidden } else { Access::Forbidden }));
                }
                Some(_) => {}
                None => found.has_unknown = true,
            }
            found.has_route |= !row.is_floor;
            found.has_doubt |= row.is_doubtful;
        });
        found
    }

    /// What stops the request on the way to its object.
    fn barrier(&self) -> Option<(Access, String)> {
        match self.policy.barrier(self.who, self.group) {
            Some(Barrier::OverallRead) => Some((Access::Forbidden, "the subject lacks Overall/Read".into())),
            _ if matches!((self.walk.person, self.who), (Some(Person::Caller), [HolderId::VISITOR, ..])) => {
                Some((Access::Forbidden, "a visitor has no user page".into()))
            }
            _ if self.walk.through_personal_views
                && !self.is_self()
                && !self.policy.holds(self.who, Permission::ADMINISTER, Target::ROOT) =>
            {
                Some((Access::Forbidden, "another user's views need Overall/Administer".into()))
            }
            Some(Barrier::ItemRead(item, access)) => {
                Some((access, format!("the subject lacks Job/Read on {}", Quoted(item.name))))
            }
            None => None,
        }
    }

    /// The check that decides a row: of alternatives the one that holds, else the first. `None` where it cannot be told.
    fn check_row(&self, row: &Row) -> Option<Check> {
        let (mut first_failure, mut of_alternative) = (None, None::<Check>);
        for term in &row.terms {
            let check = self.check(term.need)?;
            if of_alternative.is_none_or(|earlier| earlier.held && !check.held) {
                of_alternative = Some(check);
            }
            if term.ends_alternative {
                match of_alternative.take() {
                    Some(check) if check.held => return Some(check),
                    failure => first_failure = first_failure.or(failure),
                }
            }
        }
        first_failure
    }

    fn check(&self, need: Need) -> Option<Check> {
        let (permission, place) = match need {
            Need::Unknown => return None,
            Need::OwnPage => return Some(Check { held: self.is_self(), permission: None, place: Place::Root }),
            Need::Permission { if_enabled, otherwise, place } => {
                (if self.policy.catalogue.is_enabled(if_enabled) { if_enabled } else { otherwise }, place)
            }
        };
        let held = match (place, self.walk.resource()) {
            (Place::Object, Resource::Root | Resource::Item(_)) => self.policy.holds(self.who, permission, self.group),
            _ => {
                let on = self.resource_at(place)?;
                // An item that a parameter names has to be found first, like one in the path.
                let is_found = !matches!(place, Place::Destination | Place::From) || self.can_find(&on);
                self.policy.holds(self.who, permission, self.policy.locate(on.borrowed()).ok()?) && is_found
            }
        };
        Some(Check { held, permission: Some(permission), place })
    }

    fn resource_at(&self, place: Place) -> Option<Resource<String>> {
        let (walk, request) = (self.walk, self.request);
        let known = match place {
            Place::Object => walk.resource(),
            Place::Root => Resource::Root,
            Place::Group => walk.group(),
            Place::Parent => name::parent(&walk.item).map_or(Resource::Root, Resource::Item),
            Place::Destination => {
                return self.item_at("", &request.parameter("destination").filter(|path| path.starts_with('/'))?);
            }
            Place::From => return self.copy_source(&walk.item, &request.parameter("from")?),
            Place::FromAgent => return request.parameter("from").map(Resource::Agent),
        };
        Some(known.owned())
    }

    /// Jenkins looks in the folder first and then from the root, so without a declared item it could be either.
    /// It passes over an item that the subject cannot read, so a hidden one is answered as a missing one is.
    fn copy_source(&self, folder: &str, from: &str) -> Option<Resource<String>> {
        let is_there = |item: &Resource<String>| {
            matches!(item, Resource::Item(name) if self.policy.items.get(name).is_some()) && self.can_find(item)
        };
        let absolute = self.item_at("", from).filter(|item| *item != Resource::Root);
        match folder.is_empty() || from.starts_with('/') {
            true => absolute,
            false => self.item_at(folder, from).filter(is_there).or(absolute.filter(is_there)),
        }
    }

    fn item_at(&self, folder: &str, path: &str) -> Option<Resource<String>> {
        let mut full_name = folder.to_owned();
        for segment in path.split('/').filter(|segment| !segment.is_empty()).take(crate::limits::NAME_SEGMENTS + 1) {
            // A doubtful name that the subject cannot read either way is refused like any other.
            if descend(self.policy, &mut full_name, segment) && self.can_find(&Resource::Item(full_name.clone())) {
                return None;
            }
        }
        Some(if full_name.is_empty() { Resource::Root } else { Resource::Item(full_name) })
    }

    fn can_find(&self, item: &Resource<String>) -> bool {
        self.policy.locate(item.borrowed()).is_ok_and(|target| self.policy.barrier(self.who, target).is_none())
    }

    fn is_self(&self) -> bool {
        let holders = &self.policy.holders;
        match (self.who, self.walk.person) {
            ([HolderId::SYSTEM, ..], _) => true,
            ([HolderId::VISITOR, ..], _) | (_, None) => false,
            (_, Some(Person::Named(owner))) => holders.user_key(self.user) == holders.user_key(owner),
            (_, Some(Person::Caller)) => true,
        }
    }

    /// What the check was made on, and its outcome in words.
    fn describe(&self, Check { held, permission, place }: Check) -> (Resource<String>, String) {
        let on = self.resource_at(place).unwrap_or(Resource::Root);
        let Some(permission) = permission else {
            return (on, format!("the page is {} own", if held { "the subject's" } else { "another user's" }));
        };
        let mut words = String::with_capacity(128);
        words.push_str(if held { "the subject has " } else { "the subject lacks " });
        _ = write!(words, "{} on {}", self.policy.catalogue.label(permission), on.borrowed());
        (on, words)
    }
}
