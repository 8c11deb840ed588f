//! Holds a request's rows of the table against the policy.

use std::fmt::Write;

use super::RequestDecision;
use super::names::descend;
use super::row::{CheckedOn, Fit, Requirement, Row};
use super::table::{BUILT_IN, Routes};
use super::target::RequestTarget;
use super::walk::{Person, Walk};
use super::words::takes_detour;
use crate::engine::holders::HolderId;
use crate::engine::{Access, Policy, Resource, Target};
use crate::pattern::Budget;
use crate::permission::Permission;
use crate::text::{Quoted, name};

pub(super) struct Judge<'p, 'a> {
    pub policy: &'p Policy,
    pub site: &'a Routes,
    pub who: &'a [HolderId],
    /// Empty for a visitor and for SYSTEM.
    pub user: &'a str,
    pub method: &'a str,
    pub request: &'a RequestTarget<'a>,
    pub walk: &'a Walk<'a>,
    /// The walk's innermost item, or Jenkins itself.
    pub group: Target<'a>,
    /// For all the patterns that the request makes us match.
    pub budget: Budget,
}

/// One permission that was looked at. Without a permission, it is about being the user whose page this is.
#[derive(Clone, Copy)]
struct Check {
    held: bool,
    permission: Option<Permission>,
    checked_on: CheckedOn,
}

/// A check that failed, and what the request meets there.
type Failure = Option<(Check, Access)>;

/// What the rows that a request meets say together.
#[derive(Default)]
struct Findings {
    failed: Failure,
    /// Of a row whose path the request goes on past. It counts only where no row has the whole path.
    failed_on_the_way: Failure,
    last: Option<Check>,
    has_unknown: bool,
    /// A check failed that Jenkins may not insist on.
    has_doubt: bool,
    has_route: bool,
    has_post_route: bool,
    meets_table: bool,
    meets_site: bool,
    read_only: Option<bool>,
}

impl<'p> Judge<'p, '_> {
    /// `is_open`: the table has the path among those that Jenkins serves to anyone.
    pub fn decide(&self, is_open: bool) -> RequestDecision<'p> {
        let barrier = self.barrier();
        let found = self.check_rows();
        // A site can close an open path, but cannot open one that Jenkins is known to guard.
        let is_unguarded = !found.meets_table && self.walk.rest.len() == self.request.tokens.len();
        if !found.meets_site && (is_open || (is_unguarded && self.site.opens(self.method, self.request))) {
            return RequestDecision::open();
        }
        // One failed check settles a request, whatever its other checks are.
        let passed = found.last.filter(|_| !found.has_unknown && !found.has_doubt);
        let deciding = found.failed.or(passed.map(|check| (check, Access::Allowed)));
        let Some((check, access)) = deciding.filter(|_| found.has_route && !self.walk.is_guess) else {
            return self.unclassified(&found, barrier);
        };
        let (on, description) = self.describe(check);
        let reachable = barrier.is_none();
        let (access, reason) = barrier.unwrap_or((access, description));
        let mut decision = RequestDecision::new(access, true, reachable, reason);
        decision.permission = check.permission.map(|permission| self.policy.catalogue.name(permission));
        decision.resource = if matches!(on, Resource::Root) { None } else { Some(on) };
        decision
    }

    fn unclassified(&self, found: &Findings, barrier: Option<(Access, String)>) -> RequestDecision<'p> {
        const UNKNOWN: &str = "the method and path do not tell what Jenkins would check";
        let failed = found.failed.or(found.failed_on_the_way.filter(|_| !found.has_route));
        if let Some((access, why)) = barrier.or(failed.map(|(check, access)| (access, self.describe(check).1))) {
            return RequestDecision::new(access, false, false, format!("{why}, and {UNKNOWN}"));
        }
        let requires_post = found.has_post_route && !found.has_route;
        let reason = if requires_post { "Jenkins takes only a POST at this path" } else { UNKNOWN };
        let mut decision = RequestDecision::new(Access::Forbidden, false, true, reason.into());
        let read_only = if requires_post || takes_detour(self.walk.rest) { Some(false) } else { found.read_only };
        decision.read_only = read_only.filter(|&read_only| read_only != (self.method == "GET"));
        decision.requires_post = requires_post;
        decision
    }

    fn check_rows(&self) -> Findings {
        let mut found = Findings::default();
        let sections = self.walk.sections(self.policy);
        for (routes, is_site) in [(&*BUILT_IN, false), (self.site, true)] {
            routes.for_matching(sections, self.method, self.walk.rest, self.request, &mut |row, fit| {
                self.note(row, fit, is_site, &mut found);
            });
        }
        found
    }

    fn note(&self, row: &Row, fit: Fit, is_site: bool, found: &mut Findings) {
        found.meets_table |= !is_site;
        if fit == Fit::OnlyAsPost {
            found.has_post_route |= !is_site;
            return;
        }
        found.meets_site |= is_site;
        let is_whole = fit == Fit::Whole;
        found.read_only = row.read_only.filter(|&read_only| is_whole || !read_only).or(found.read_only);
        let check = self.check_row(row);
        let access = if row.is_floor { Access::Hidden } else { Access::Forbidden };
        let failure = check.filter(|check| !check.held).map(|check| (check, access));
        if is_whole {
            found.last = check;
            found.has_route |= !row.is_floor;
            found.has_unknown |= check.is_none();
            // A site's rows come after the table's, so one that is enough has the last word.
            found.has_doubt = !row.is_enough && (found.has_doubt || (row.is_doubtful && failure.is_some()));
        }
        // A site's check holds for everything under its path.
        let first = if is_whole || is_site { &mut found.failed } else { &mut found.failed_on_the_way };
        *first = first.or(failure.filter(|_| !row.is_doubtful));
    }

    /// What stops the request on the way to its object.
    fn barrier(&self) -> Option<(Access, String)> {
        let barrier = self.policy.barrier(self.who, self.group, &self.budget);
        match barrier.map(|barrier| (barrier.need.item(), barrier.access)) {
            Some((None, _)) => Some((Access::Forbidden, "the subject lacks Overall/Read".into())),
            _ if matches!((self.walk.person, self.who), (Some(Person::Caller), [HolderId::VISITOR, ..])) => {
                Some((Access::Forbidden, "a visitor has no user page".into()))
            }
            _ if self.walk.through_personal_views
                && !self.is_self()
                && !self.policy.holds(self.who, Permission::ADMINISTER, Target::ROOT) =>
            {
                Some((Access::Forbidden, "another user's views need Overall/Administer".into()))
            }
            Some((Some(item), access)) => {
                Some((access, format!("the subject lacks Job/Read on {}", Quoted(item.name))))
            }
            None => None,
        }
    }

    /// The check that decides a row: of alternatives the one that holds, else the first. `None` where it cannot be told.
    fn check_row(&self, row: &Row) -> Option<Check> {
        let (mut first_failure, mut of_alternative) = (None, None::<Check>);
        for term in &row.terms {
            let check = self.check(term.requirement)?;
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

    fn check(&self, requirement: Requirement) -> Option<Check> {
        let (permission, checked_on) = match requirement {
            Requirement::Unknown => return None,
            Requirement::Read if self.walk.item.is_empty() => (Permission::OVERALL_READ, CheckedOn::Root),
            Requirement::Read => (Permission::JOB_READ, CheckedOn::Group),
            Requirement::OwnPage => {
                return Some(Check { held: self.is_self(), permission: None, checked_on: CheckedOn::Root });
            }
            Requirement::Permission { if_enabled, otherwise, checked_on } => {
                (if self.policy.catalogue.is_enabled(if_enabled) { if_enabled } else { otherwise }, checked_on)
            }
        };
        let holds = |permission, target| self.policy.holds_within(self.who, permission, target, &self.budget);
        let held = match (checked_on, self.walk.resource()) {
            (CheckedOn::Group, _) | (CheckedOn::Object, Resource::Root | Resource::Item(_)) => {
                holds(permission, self.group)
            }
            // An item's own matrix can shut out a global grant, though never an administrator's.
            (CheckedOn::EveryItem, _) => {
                holds(permission, Target::ROOT)
                    && (!self.policy.model().has_own_matrices || holds(Permission::ADMINISTER, Target::ROOT))
            }
            _ => {
                let on = self.resource_at(checked_on, permission)?;
                let is_named_by_parameter = matches!(checked_on, CheckedOn::Destination | CheckedOn::From);
                // Which item Jenkins finds depends on what the subject can read, and that is no longer known.
                if is_named_by_parameter && self.budget.has_run_out() {
                    return None;
                }
                // Such an item has to be found first, like one in the path.
                let is_found = !is_named_by_parameter || self.can_find(&on);
                self.holds_on(permission, &on)? && is_found
            }
        };
        Some(Check { held, permission: Some(permission), checked_on })
    }

    fn holds_on(&self, permission: Permission, on: &Resource<String>) -> Option<bool> {
        Some(self.policy.holds_within(self.who, permission, self.policy.locate(on.borrowed()).ok()?, &self.budget))
    }

    fn resource_at(&self, checked_on: CheckedOn, permission: Permission) -> Option<Resource<String>> {
        let (walk, request) = (self.walk, self.request);
        let known = match checked_on {
            CheckedOn::Object => walk.resource(),
            CheckedOn::Root | CheckedOn::EveryItem => Resource::Root,
            CheckedOn::Group => walk.group(),
            CheckedOn::Parent => name::parent(&walk.item).map_or(Resource::Root, Resource::Item),
            CheckedOn::Destination => {
                return self.item_at("", &request.deciding_value("destination").filter(|path| path.starts_with('/'))?);
            }
            CheckedOn::From => return self.copy_source(&request.deciding_value("from")?, permission),
            CheckedOn::FromAgent => return request.deciding_value("from").map(Resource::Agent),
        };
        Some(known.owned())
    }

    /// Jenkins looks in the folder first and then from the root, and passes over an item that the subject cannot read.
    /// Where it could find either, the source is known only if `permission` is answered alike on both.
    fn copy_source(&self, from: &str, permission: Permission) -> Option<Resource<String>> {
        let absolute = self.item_at("", from).filter(|item| *item != Resource::Root);
        if self.walk.item.is_empty() || from.starts_with('/') || from.is_empty() {
            return absolute;
        }
        let inside = self.item_at(&self.walk.item, from)?;
        if !self.can_find(&inside) {
            return absolute;
        }
        let is_declared = matches!(&inside, Resource::Item(name) if self.policy.items.get(name).is_some());
        let is_no_rival =
            |rival| !self.can_find(&rival) || self.holds_on(permission, &rival) == self.holds_on(permission, &inside);
        (is_declared || absolute.is_some_and(is_no_rival)).then_some(inside)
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
        self.policy
            .locate(item.borrowed())
            .is_ok_and(|target| self.policy.barrier(self.who, target, &self.budget).is_none())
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
    fn describe(&self, Check { held, permission, checked_on }: Check) -> (Resource<String>, String) {
        let Some(permission) = permission else {
            let message = format!("the page is {} own", if held { "the subject's" } else { "another user's" });
            return (Resource::Root, message);
        };
        let on = self.resource_at(checked_on, permission).unwrap_or(Resource::Root);
        let mut words = String::with_capacity(128);
        words.push_str(if held { "the subject has " } else { "the subject lacks " });
        _ = write!(words, "{} on {}", self.policy.catalogue.label(permission), on.borrowed());
        (on, words)
    }
}
