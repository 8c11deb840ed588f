//! Holds a request's rows of the table against the policy.

use super::RequestDecision;
use super::names::stored_name;
use super::table::{self, Row};
use super::target::RequestTarget;
use super::walk::{Person, Walk};
use crate::engine::decide::Barrier;
use crate::engine::holders::HolderId;
use crate::engine::{Access, Policy, Resource, Subject};
use crate::permission::Permission;
use crate::text::{Quoted, name};

pub(super) struct Judge<'a> {
    pub policy: &'a Policy,
    pub subject: Subject<'a>,
    pub who: Vec<HolderId>,
}

/// One permission that was looked at. Without a permission, it is about being the user whose page this is.
#[derive(Clone)]
struct Check {
    held: bool,
    permission: Option<Permission>,
    on: Resource<String>,
}

impl Judge<'_> {
    pub fn decide(&self, method: &str, target: &RequestTarget<'_>) -> RequestDecision {
        let tokens: Vec<&str> = target.tokens.iter().map(String::as_str).collect();
        let open = table::matching(&["open"], method, &tokens, target);
        if !open.is_empty() && open.iter().all(|row| row.needs == "-") {
            let reason = "Jenkins serves this path to anyone".into();
            return RequestDecision {
                access: Access::Allowed,
                classified: true,
                ..RequestDecision::unclassified(Access::Allowed, true, reason)
            };
        }
        let walk = Walk::new(self.policy, &tokens);
        let rows = table::matching(walk.sections(self.policy), method, walk.rest, target);
        let checks: Vec<(&Row, Option<Check>)> =
            rows.iter().map(|row| (row, self.check_row(row, &walk, target))).collect();
        let failed = checks.iter().find_map(|(row, check)| Some((*row, check.as_ref().filter(|check| !check.held)?)));
        // One failed check settles a request, whatever its other checks are.
        let is_settled = failed.is_some() || checks.iter().all(|(_, check)| check.is_some());
        let is_known = is_settled && !walk.is_guess && rows.iter().any(|row| row.flag != "404");
        let is_uncertain = rows.iter().any(|row| row.flag == "?") && failed.is_some();
        let barrier = self.barrier(&walk);
        let refusal = failed.map(|(row, check)| {
            (if row.flag == "404" { Access::Hidden } else { Access::Forbidden }, self.describe(check))
        });

        let deciding = failed.map(|(_, check)| check).or_else(|| checks.last()?.1.as_ref());
        let Some(deciding @ Check { permission, on, .. }) = deciding.filter(|_| is_known && !is_uncertain) else {
            let obstacle = barrier.or(refusal.filter(|_| !is_uncertain));
            let (reachable, unknown) = (obstacle.is_none(), "the method and path do not tell what Jenkins would check");
            let (access, reason) = obstacle
                .map_or((Access::Forbidden, unknown.into()), |(access, why)| (access, format!("{why}, and {unknown}")));
            return RequestDecision::unclassified(access, reachable, reason);
        };
        let reachable = barrier.is_none();
        let (access, reason) = barrier.or(refusal).unwrap_or_else(|| (Access::Allowed, self.describe(deciding)));
        let permission = permission.map(|permission| self.policy.catalogue.name(permission).to_owned());
        RequestDecision {
            access,
            classified: true,
            reachable,
            permission,
            resource: Some(on.clone()).filter(|on| *on != Resource::Root),
            reason,
        }
    }

    /// What stops the request on the way to its object.
    fn barrier(&self, walk: &Walk<'_>) -> Option<(Access, String)> {
        let barrier = self
            .policy
            .locate(walk.group())
            .map_or(Some(Barrier::OverallRead), |target| self.policy.barrier(&self.who, target));
        let is_visitor = self.who.first() == Some(&HolderId::VISITOR);
        match barrier {
            Some(Barrier::OverallRead) => Some((Access::Forbidden, "the subject lacks Overall/Read".into())),
            _ if is_visitor && matches!(walk.person, Some(Person::Caller)) => {
                Some((Access::Forbidden, "a visitor has no user page".into()))
            }
            _ if walk.through_personal_views
                && !self.is_self(walk)
                && !self.holds(Permission::ADMINISTER, Resource::Root) =>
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
    fn check_row(&self, row: &Row, walk: &Walk<'_>, target: &RequestTarget<'_>) -> Option<Check> {
        let mut first_failure = None;
        for alternative in row.needs.split('|') {
            let checks: Vec<Check> =
                alternative.split('+').map(|term| self.check_term(term, walk, target)).collect::<Option<_>>()?;
            match checks.iter().find(|check| !check.held) {
                Some(failure) => first_failure = first_failure.or_else(|| Some(failure.clone())),
                None => return checks.into_iter().next(),
            }
        }
        first_failure
    }

    fn check_term(&self, term: &str, walk: &Walk<'_>, target: &RequestTarget<'_>) -> Option<Check> {
        if term == "self" {
            return Some(Check { held: self.is_self(walk), permission: None, on: Resource::Root });
        }
        let catalogue = &self.policy.catalogue;
        let (names, place) = term.split_once('@').unwrap_or((term, ""));
        // By the built-in names, which a policy may have changed.
        let built_in = crate::permission::Catalogue::built_in();
        let (optional, otherwise) = names.split_once('>').unwrap_or((names, names));
        let permission = built_in
            .find(optional)
            .filter(|&optional| catalogue.is_enabled(optional))
            .or_else(|| built_in.find(otherwise))?;
        let on = match place {
            "root" => Resource::Root,
            "group" => walk.group().owned(),
            "parent" => name::parent(&walk.item).map_or(Resource::Root, Resource::Item).owned(),
            "destination" => {
                self.item_at("", &target.parameter("destination").filter(|path| path.starts_with('/'))?)?
            }
            "from" => self.copy_source(&walk.item, &target.parameter("from")?)?,
            "from-agent" => Resource::Agent(target.parameter("from")?),
            _ => walk.resource().owned(),
        };
        let located = self.policy.locate(on.borrowed()).ok()?;
        // An item that a parameter names has to be found first, like one in the path.
        let is_found = !matches!(place, "destination" | "from") || self.can_find(&on);
        Some(Check {
            held: is_found && self.policy.holds(&self.who, permission, located),
            permission: Some(permission),
            on,
        })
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
        let mut segments = path.split('/').filter(|segment| !segment.is_empty()).take(crate::limits::NAME_SEGMENTS + 1);
        let full_name = segments.try_fold(folder.to_owned(), |folder, segment| {
            let (item, is_guess) = stored_name(self.policy, &folder, segment);
            // A doubtful name that the subject cannot read either way is refused like any other.
            (!is_guess || !self.can_find(&Resource::Item(item.clone()))).then_some(item)
        })?;
        Some(if full_name.is_empty() { Resource::Root } else { Resource::Item(full_name) })
    }

    fn can_find(&self, item: &Resource<String>) -> bool {
        self.policy.locate(item.borrowed()).is_ok_and(|target| self.policy.barrier(&self.who, target).is_none())
    }

    fn holds(&self, permission: Permission, on: Resource<&str>) -> bool {
        self.policy.locate(on).is_ok_and(|target| self.policy.holds(&self.who, permission, target))
    }

    fn is_self(&self, walk: &Walk<'_>) -> bool {
        let holders = &self.policy.holders;
        match (self.subject, walk.person) {
            (Subject::System, _) => true,
            _ if self.who.first() == Some(&HolderId::VISITOR) => false,
            (Subject::User { name, .. }, Some(Person::Named(owner))) => {
                holders.user_key(name) == holders.user_key(owner)
            }
            (_, person) => matches!(person, Some(Person::Caller)),
        }
    }

    fn describe(&self, Check { held, permission, on }: &Check) -> String {
        match permission {
            Some(permission) => format!(
                "the subject {} {} on {}",
                if *held { "has" } else { "lacks" },
                self.policy.catalogue.label(*permission),
                on.borrowed()
            ),
            None => format!("the page is {} own", if *held { "the subject's" } else { "another user's" }),
        }
    }
}
