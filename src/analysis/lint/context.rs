//! What several rules need, worked out once.

use std::cell::{Cell, OnceCell, RefCell};

use crate::diagnostic::{Code, Place};
use crate::document::{Located, Role, RoleType, Sid};
use crate::engine::holders::HolderId;
use crate::engine::macros::Macro;
use crate::engine::model::{Applies, Grant, Origin};
use crate::engine::{CompiledRole, Policy, Resource, Target};
use crate::pattern::language::{Bound, Example, Languages};
use crate::permission::Permission;
use crate::text::{name, sort_by};

/// How many times one run may try a pattern on a name.
const MATCHES: usize = 10_000_000;
/// How much work in making up names counts as one match.
const WORK_PER_MATCH: usize = 10;
/// How many of a role's items, each in another folder, stand for all of them.
const SAMPLES: usize = 16;

pub(super) struct Context<'a> {
    pub policy: &'a Policy,
    pub grants: &'a [Grant<'a>],
    sorted_items: Vec<&'a str>,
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
    pub position: u32,
    pub compiled: &'a CompiledRole,
    pub source: &'a str,
    pub at: &'a Place,
}

impl<'a> Context<'a> {
    pub fn new(policy: &'a Policy) -> Self {
        let grants = policy.grants();
        let mut sorted_items: Vec<&str> = policy.items.names().names().collect();
        sort_by(&mut sorted_items, |a, b| a.cmp(b));
        let samples = policy.roles(RoleType::Items).iter().map(|_| OnceCell::new()).collect();
        Self { policy, grants, sorted_items, samples, matches_left: Cell::new(MATCHES), languages: RefCell::default() }
    }

    pub fn strategy_at(&self) -> &'a Place {
        self.policy.document().strategy_at()
    }

    pub fn has_warning(&self, code: Code) -> bool {
        self.policy.warnings().iter().any(|warning| warning.code == code)
    }

    /// Where a grant gives `sid` what satisfies `permission`: a role's entry, or the permission in a matrix's row.
    pub fn place_of(&self, grant: &Grant<'a>, sid: &'a Located<Sid>, permission: Permission) -> &'a Place {
        let written = self.policy.kept(grant).find(|(kept, _)| self.policy.catalogue.satisfies(*kept, permission));
        written.filter(|_| matches!(grant.origin, Origin::Matrix(_))).map_or(&sid.at, |(_, written)| &written.at)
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
                Some(PatternRole { origin, kind, position, compiled, source: pattern, at: &pattern.at })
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

    pub fn is_administrator(&self, sid: &Sid) -> bool {
        self.can(sid, &|who| self.policy.holds(who, Permission::ADMINISTER, Target::ROOT))
    }

    /// The known items that start with `prefix`, sorted.
    pub fn items_starting(&self, prefix: &str) -> &[&'a str] {
        let from =
            self.sorted_items.get(self.sorted_items.partition_point(|item| *item < prefix)..).unwrap_or_default();
        from.get(..from.partition_point(|item| item.starts_with(prefix))).unwrap_or_default()
    }

    /// Items that a grant is about: its matrix's own, or some that its role matches. None for a global grant.
    pub fn items_of(&self, grant: &Grant<'a>) -> Vec<&str> {
        match grant.origin {
            Origin::Matrix(Resource::Item(item)) => vec![item],
            Origin::Role(RoleType::Items, position, _) => {
                self.samples(position).iter().flat_map(|samples| &samples.names).map(String::as_str).collect()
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
            if languages.is_worn() {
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
