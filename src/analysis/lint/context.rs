//! What several rules need, worked out once.

use std::cell::{Cell, OnceCell, RefCell};

use crate::diagnostic::{Code, Severity, Span};
use crate::document::{Role, RoleType, Sid, SidKind, Spanned};
use crate::engine::holders::HolderId;
use crate::engine::macros::Macro;
use crate::engine::model::{Applies, Grant, Origin};
use crate::engine::{CompiledRole, Policy, Resource, Target};
use crate::pattern::Match;
use crate::pattern::language::{Bound, Example, Languages};
use crate::permission::Permission;
use crate::text::{Quoted, name, sort_by, starting_with};

/// How many times one run may try a pattern on a name.
const MATCHES: usize = 10_000_000;
/// How much work in making up names counts as one match.
const WORK_PER_MATCH: usize = 10;
/// How many of a role's items, each in another folder, stand for all of them.
const SAMPLES: usize = 16;

/// How many branches each pattern is tried on.
const BRANCHES: usize = 200;

/// The fix for a grant to visitors that lacks a prerequisite. Adding it blindly would open Jenkins up.
pub(super) const REMOVE_UNLESS_PUBLIC: &str = "remove the grant, unless this is meant to be public";

pub(super) struct Context<'a> {
    pub policy: &'a Policy,
    pub grants: &'a [Grant<'a>],
    disabled: &'a [&'a str],
    sorted_items: Vec<&'a str>,
    /// Some known items with `%2F` in their names.
    slashed_branches: Vec<&'a str>,
    /// By item role.
    samples: Vec<OnceCell<Samples>>,
    matches_left: Cell<usize>,
    languages: RefCell<Languages>,
}

/// Names that an item role applies to.
pub(super) struct Samples {
    pub names: Vec<String>,
    /// Whether they are known items, and not made up from the pattern.
    pub are_known: bool,
}

/// An item or agent role.
#[derive(Clone, Copy)]
pub(super) struct PatternRole<'a> {
    pub origin: Origin<'a>,
    pub kind: RoleType,
    pub name: &'a str,
    pub position: u32,
    pub compiled: &'a CompiledRole,
    pub source: &'a str,
    pub at: &'a Option<Span>,
}

impl<'a> Context<'a> {
    pub fn new(policy: &'a Policy, disabled: &'a [&'a str]) -> Self {
        let grants = policy.grants();
        let mut sorted_items: Vec<&str> = policy.items.names().names().collect();
        sort_by(&mut sorted_items, |a, b| a.cmp(b));
        let samples = policy.roles(RoleType::Items).iter().map(|_| OnceCell::new()).collect();
        let slashed_branches =
            sorted_items.iter().copied().filter(|item| item.contains("%2F")).take(BRANCHES).collect();
        let (matches_left, languages) = (Cell::new(MATCHES), RefCell::default());
        Self { policy, grants, disabled, sorted_items, slashed_branches, samples, matches_left, languages }
    }

    pub fn is_on(&self, code: Code) -> bool {
        !self.disabled.contains(&code.name())
    }

    pub fn strategy_at(&self) -> &'a Option<Span> {
        self.policy.document().strategy_at()
    }

    pub fn has_warning(&self, code: Code) -> bool {
        self.policy.warnings().iter().any(|warning| warning.code == code)
    }

    /// Where a grant gives `sid` what satisfies `permission`: a role's entry, or the permission in a matrix's row.
    pub fn place_of(&self, grant: &Grant<'a>, sid: &'a Spanned<Sid>, permission: Permission) -> &'a Option<Span> {
        let written = self.policy.kept(grant).find(|(kept, _)| self.policy.catalogue.satisfies(*kept, permission));
        written.filter(|_| matches!(grant.origin, Origin::Matrix(_))).map_or(&sid.at, |(_, written)| &written.at)
    }

    /// Every entry that names someone, with its grant.
    pub fn entries(&self) -> impl Iterator<Item = (&'a Grant<'a>, &'a Spanned<Sid>)> + use<'a> {
        let all = self.grants.iter().flat_map(|grant| grant.sids.iter().map(move |sid| (grant, sid)));
        all.filter(|(_, sid)| !sid.name.is_empty())
    }

    /// The same, with those who matter most first: visitors and all logged-in users, then groups, then users.
    pub fn entries_broadest_first(&self) -> Vec<(&'a Grant<'a>, &'a Spanned<Sid>)> {
        let mut entries: Vec<_> = self.entries().collect();
        let rank = |sid: &Sid| (!self.policy.is_built_in(sid), sid.kind == SidKind::User);
        sort_by(&mut entries, |a, b| rank(a.1).cmp(&rank(b.1)));
        entries
    }

    /// A group of the realm that one of these grants is for. Administrators are few, so theirs explains nothing.
    pub fn group_among(&self, grants: &mut dyn Iterator<Item = &Grant<'a>>) -> Option<&'a Sid> {
        let policy = self.policy;
        let is_realms = |sid: &&Spanned<Sid>| {
            sid.kind != SidKind::User
                && !sid.name.is_empty()
                && !policy.is_built_in(sid)
                // With no realm to go by, an untyped name is likelier a user.
                && (sid.kind == SidKind::Group || policy.document().realm.is_some())
                && policy.document().groups.get(&sid.name).is_none()
                && !self.is_administrator(sid)
        };
        let group = grants.flat_map(|grant| grant.sids).find(is_realms);
        group.filter(|_| policy.realm_may_give_groups()).map(|sid| &sid.value)
    }

    /// Whether a grant is there just to let people see items. One that gives more is some team's own.
    pub fn only_shows_items(&self, grant: &Grant<'_>) -> bool {
        let reads = |permission| self.policy.catalogue.satisfies(Permission::GENERIC_READ, permission);
        grant.held.contains(Permission::JOB_READ) && grant.held.iter().all(reads)
    }

    /// A group of the realm that holds the permission on Jenkins itself.
    pub fn group_holding(&self, permission: Permission) -> Option<&'a Sid> {
        self.group_among(
            &mut self.grants.iter().filter(|grant| grant.origin.is_global() && grant.held.contains(permission)),
        )
    }

    /// How much it matters that `sid` lacks what `group` holds, and the end of the message that says so.
    pub fn unless_supplied(&self, sid: &Sid, group: Option<&Sid>) -> (Severity, String) {
        match group.filter(|_| !self.is_for_visitors(sid)) {
            Some(group) => (Severity::Note, format!(", unless a group such as {} supplies it", Quoted(&group.name))),
            None => (Severity::Warning, String::new()),
        }
    }

    /// A branch that an item role misses, and would match if `%2F` were `/`.
    pub fn branch_meant_by(&self, origin: Origin<'_>) -> Option<String> {
        let Origin::Role(RoleType::Items, position, _) = origin else { return None };
        let pattern = &self.policy.roles(RoleType::Items).get(position as usize)?.pattern;
        let is_missed = |branch: &&&str| {
            pattern.matches(&branch.replace("%2F", "/")) == Match::Yes && pattern.matches(branch) == Match::No
        };
        let known = self.slashed_branches.iter().find(is_missed).map(|branch| (*branch).to_owned());
        let samples = self.samples(position).filter(|samples| !samples.are_known);
        known.or_else(|| samples?.names.iter().find_map(|name| self.policy.as_branch(name)))
    }

    /// Every role, of any type.
    pub fn roles(&self) -> impl Iterator<Item = (&Grant<'a>, RoleType, &'a Role)> {
        self.grants.iter().filter_map(|grant| match grant.origin {
            Origin::Role(kind, _, role) => Some((grant, kind, role)),
            Origin::Matrix(_) | Origin::Rule(..) => None,
        })
    }

    /// The item and agent roles that have a pattern written.
    pub fn pattern_roles(&self) -> Vec<PatternRole<'a>> {
        let describe = |grant: &Grant<'a>| match grant.origin {
            origin @ Origin::Role(kind, position, role) if kind != RoleType::Global => {
                let (pattern, compiled) = (role.pattern.as_ref()?, self.policy.roles(kind).get(position as usize)?);
                let (name, at) = (&role.name, &pattern.at);
                Some(PatternRole { origin, kind, name, position, compiled, source: pattern, at })
            }
            _ => None,
        };
        self.grants.iter().filter_map(describe).collect()
    }

    /// Whether someone who is `sid` and nothing more passes `test`; an `either` may as a user or as a group.
    pub fn can(&self, sid: &Sid, test: &dyn Fn(&[HolderId]) -> bool) -> bool {
        self.policy.identities_of(sid).iter().any(|who| test(who))
    }

    pub fn holds(&self, sid: &Sid, permission: Permission, on: Resource<&str>) -> bool {
        self.policy.locate(on).is_ok_and(|target| self.can(sid, &|who| self.policy.holds(who, permission, target)))
    }

    pub fn is_for_visitors(&self, sid: &Sid) -> bool {
        self.policy.holders.reaches(sid, self.policy.holders.identity(HolderId::VISITOR))
    }

    pub fn is_administrator(&self, sid: &Sid) -> bool {
        self.can(sid, &|who| self.policy.holds(who, Permission::ADMINISTER, Target::ROOT))
    }

    /// The known items that start with `prefix`, sorted.
    pub fn items_starting(&self, prefix: &str) -> &[&'a str] {
        starting_with(&self.sorted_items, prefix)
    }

    /// Items that a grant is about: its matrix's own, or some that its role names or matches. None for a global grant.
    pub fn items_of<'s>(&'s self, grant: &Grant<'s>) -> Vec<&'s str> {
        match grant.origin {
            Origin::Matrix(Resource::Item(item)) => vec![item],
            Origin::Role(RoleType::Items, _, Role { applies_to: Some(names), .. }) => {
                names.iter().map(|name| name.as_str()).filter(|name| name::check_full_name(name).is_ok()).collect()
            }
            Origin::Role(RoleType::Items, position, _) => {
                let samples = self
                    .samples(position)
                    .filter(|samples| samples.are_known || self.branch_meant_by(grant.origin).is_none());
                samples.iter().flat_map(|samples| &samples.names).map(String::as_str).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn samples(&self, item_role: u32) -> Option<&Samples> {
        let role = self.policy.roles(RoleType::Items).get(item_role as usize)?;
        Some(self.samples.get(item_role as usize)?.get_or_init(|| self.sample(role)))
    }

    pub fn ran_out_of_budget(&self) -> bool {
        self.matches_left.get() == 0
    }

    fn sample(&self, role: &CompiledRole) -> Samples {
        let (mut names, mut are_known) = (Vec::<String>::new(), false);
        for &item in self.items_starting(role.pattern.literal_prefix()) {
            if names.len() == SAMPLES || self.ran_out_of_budget() {
                return Samples { names, are_known: true };
            }
            if names.iter().any(|sample| name::parent(sample) == name::parent(item)) {
                continue;
            }
            self.matches_left.set(self.matches_left.get() - 1);
            let applies = role.on_item(self.policy, self.policy.item(item));
            are_known |= matches!(applies, Applies::Yes | Applies::MacroFails);
            names.extend((applies == Applies::Yes).then(|| item.to_owned()));
        }
        if !are_known && role.condition == Macro::None && !self.ran_out_of_budget() {
            let mut languages = self.languages.borrow_mut();
            if languages.should_reset() {
                self.matches_left.set(self.matches_left.get().saturating_sub(languages.work() / WORK_PER_MATCH));
                *languages = Languages::default();
            }
            let full_names = languages.full_names();
            for example in languages.examples(&role.pattern, Bound::Lower, full_names) {
                if let Example::Name(name) = example {
                    names.push(name);
                }
            }
        }
        Samples { names, are_known }
    }
}
