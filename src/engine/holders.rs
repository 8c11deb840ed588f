//! Who is asking. Each user and group that a policy names becomes a *holder*, with its grants attached, so a check
//! touches only what the subject holds.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::{Error, Result, code};
use crate::document::{CaseSensitive, RoleType, Sid, SidKind};
use crate::permission::PermissionSet;
use crate::text::{Named, name};

/// The user whose grants everyone has, and the group of visitors.
pub const ANONYMOUS: &str = "anonymous";
/// The group of every logged-in user.
pub const AUTHENTICATED: &str = "authenticated";
/// The group of everyone, logged in or not.
pub const EVERYONE: &str = "role_everyone";

/// Who a question is about.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    /// Someone who has not logged in.
    Visitor,
    /// Jenkins itself, which holds everything.
    System,
    /// A logged-in user; but the name `anonymous` is a visitor.
    User {
        /// The user's id.
        name: &'a str,
        /// The groups that the security realm reports.
        groups: &'a [&'a str],
    },
}

impl<'a> Subject<'a> {
    /// A user with no groups beyond those of the document.
    pub fn user(name: &'a str) -> Self {
        Self::User { name, groups: &[] }
    }
}

/// A holder, by its position in one policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HolderId(pub u32);

impl HolderId {
    /// Any group that the policy does not name.
    pub const NOBODY: Self = Self(0);
    /// Someone who has not logged in.
    pub const VISITOR: Self = Self(1);
    /// Any logged-in user whom the policy does not name.
    pub const STRANGER: Self = Self(2);
    /// Jenkins itself.
    pub const SYSTEM: Self = Self(3);
    const RESERVED: usize = 4;
}

/// Everything granted to one user or group.
#[derive(Clone, Debug, Default)]
pub(crate) struct Holder {
    /// Every check that the global matrix, the global roles or a simple strategy satisfies for it.
    /// Most have none, and share one empty set: a check on a large policy is bound by memory, so holders stay small.
    pub global: Rc<PermissionSet>,
    /// Under role-based naming, whether one of its item roles has Job/Create.
    pub creates_somewhere: bool,
    /// By [`RoleType`], ascending positions in `Holders::role_lists`.
    roles: [Range<u32>; 3],
    /// Positions in `Holders::identities`: itself, and for a user its groups and the built-in sids.
    identity: Range<u32>,
}

impl Holder {
    pub(super) fn global_mut(&mut self) -> &mut PermissionSet {
        Rc::make_mut(&mut self.global)
    }
}

/// Every holder whose grants count for one subject.
#[derive(Clone, Debug, Default)]
pub struct Identity(pub(crate) Vec<HolderId>);

/// The holders of one policy.
#[derive(Debug)]
pub(crate) struct Holders {
    case_sensitive: CaseSensitive,
    /// By name, lower-cased where the realm ignores case.
    users: Named<HolderId>,
    groups: Named<HolderId>,
    /// Groups that count only in exactly this spelling: legacy's `admin`, and authorities that are roles.
    exact_groups: Named<HolderId>,
    holders: Vec<Holder>,
    role_lists: Vec<u32>,
    identities: Vec<HolderId>,
}

#[inline(always)]
fn slice<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    all.get(range.start as usize..range.end as usize).unwrap_or_default()
}

/// `name` as the realm compares it. Insensitive means lower-cased, not case-folded.
fn normalise(name: &str, case_sensitive: bool) -> Cow<'_, str> {
    match case_sensitive || name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        true => Cow::Borrowed(name),
        false => Cow::Owned(name.to_lowercase()),
    }
}

fn check_name(what: &str, name: &str) -> Result<()> {
    if name.is_empty() {
        return Err(Error::new(code::INVALID_NAME, format!("the name of {what} is empty; a visitor is `null`")));
    }
    name::check_length(what, name)
}

impl Holders {
    #[inline(always)]
    pub fn get(&self, id: HolderId) -> Option<&Holder> {
        self.holders.get(id.0 as usize)
    }

    /// One more than the highest id.
    pub fn count(&self) -> usize {
        self.holders.len()
    }

    /// The positions of the roles of one type that are assigned to `id` itself.
    #[inline(always)]
    pub fn roles(&self, id: HolderId, kind: RoleType) -> &[u32] {
        let Some(range) = self.get(id).and_then(|holder| holder.roles.get(kind as usize)) else { return &[] };
        slice(&self.role_lists, range)
    }

    /// The holders that being `id` brings with it.
    #[inline(always)]
    pub fn identity(&self, id: HolderId) -> &[HolderId] {
        let Some(holder) = self.get(id) else { return &[] };
        slice(&self.identities, &holder.identity)
    }

    pub fn user_key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        normalise(name, self.case_sensitive.users)
    }

    pub fn group_key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        normalise(name, self.case_sensitive.groups)
    }

    /// The holder to start from for the user who asks.
    pub fn asking_user(&self, name: &str) -> Result<HolderId> {
        check_name("a user", name)?;
        Ok(match &*self.user_key(name) {
            ANONYMOUS => HolderId::VISITOR,
            key => self.users.get(key).copied().unwrap_or(HolderId::STRANGER),
        })
    }

    /// The holder for one of the groups of the user who asks.
    pub fn asking_group(&self, name: &str) -> Result<HolderId> {
        check_name("a group", name)?;
        Ok(self.exact_group(name).or_else(|| self.group(name)).unwrap_or(HolderId::NOBODY))
    }

    /// Fills `all` with the holders of `user` as a member of `groups`. A visitor has no groups to add.
    pub fn combine(&self, user: HolderId, groups: impl Iterator<Item = HolderId>, all: &mut Vec<HolderId>) {
        all.clear();
        all.extend_from_slice(self.identity(user));
        if user != HolderId::VISITOR {
            groups.for_each(|group| self.identity(group).iter().for_each(|&id| all.push(id)));
        }
    }

    pub fn identify(&self, subject: Subject<'_>) -> Result<Identity> {
        let (user, groups) = match subject {
            Subject::Visitor => (HolderId::VISITOR, Vec::new()),
            Subject::System => (HolderId::SYSTEM, Vec::new()),
            Subject::User { name, groups } => {
                (self.asking_user(name)?, groups.iter().map(|group| self.asking_group(group)).collect::<Result<_>>()?)
            }
        };
        let mut identity = Identity::default();
        self.combine(user, groups.into_iter(), &mut identity.0);
        Ok(identity)
    }

    /// The holder of the grants to the user of this name. For `anonymous` that is not the visitor's whole identity.
    pub fn user(&self, name: &str) -> Option<HolderId> {
        self.users.get(&self.user_key(name)).copied()
    }

    pub fn group(&self, name: &str) -> Option<HolderId> {
        self.groups.get(&self.group_key(name)).copied()
    }

    pub fn exact_group(&self, name: &str) -> Option<HolderId> {
        self.exact_groups.get(name).copied()
    }

    /// The holders that a grant to `sid` goes to: the user's, then the group's.
    pub fn of_sid(&self, sid: &Sid) -> [Option<HolderId>; 2] {
        [
            if sid.kind == SidKind::Group { None } else { self.user(&sid.name) },
            if sid.kind == SidKind::User { None } else { self.group(&sid.name) },
        ]
    }

    /// Whether a grant to `sid` reaches someone with these holders.
    pub fn reaches(&self, sid: &Sid, who: &[HolderId]) -> bool {
        self.of_sid(sid).iter().flatten().any(|id| who.contains(id))
    }
}

/// Collects holders and their grants, then lays them out for lookup.
pub(super) struct HoldersBuilder {
    built: Holders,
    /// By [`RoleType`]: each holder with a role that it has, in the roles' order.
    assignments: [Vec<(HolderId, u32)>; 3],
    /// Each user with the holder of a group that the document puts it in.
    memberships: Vec<(HolderId, u32)>,
}

impl HoldersBuilder {
    pub fn new(case_sensitive: CaseSensitive) -> Self {
        let built = Holders {
            case_sensitive,
            users: Named::default(),
            groups: Named::default(),
            exact_groups: Named::default(),
            holders: vec![Holder::default(); HolderId::RESERVED],
            role_lists: Vec::new(),
            identities: Vec::new(),
        };
        Self { built, assignments: Default::default(), memberships: Vec::new() }
    }

    /// The holders that a grant to `sid` goes to.
    pub fn add_sid(&mut self, sid: &Sid) -> impl Iterator<Item = HolderId> + use<> {
        let user = (sid.kind != SidKind::Group).then(|| self.add_user(&sid.name));
        let group = (sid.kind != SidKind::User).then(|| self.add_group(&sid.name));
        [user, group].into_iter().flatten()
    }

    pub fn add_user(&mut self, name: &str) -> HolderId {
        let key = self.built.user_key(name);
        intern(&mut self.built.users, &mut self.built.holders, &key)
    }

    pub fn add_group(&mut self, name: &str) -> HolderId {
        let key = self.built.group_key(name);
        intern(&mut self.built.groups, &mut self.built.holders, &key)
    }

    pub fn add_exact_group(&mut self, name: &str) -> HolderId {
        intern(&mut self.built.exact_groups, &mut self.built.holders, name)
    }

    pub fn holder(&mut self, id: HolderId) -> Option<&mut Holder> {
        self.built.holders.get_mut(id.0 as usize)
    }

    pub fn assign(&mut self, id: HolderId, kind: RoleType, role: u32) {
        if let Some(assignments) = self.assignments.get_mut(kind as usize) {
            assignments.push((id, role));
        }
    }

    /// Call once every grant is in: a group that has none is not worth a place in its members' identities.
    pub fn add_member(&mut self, group: &str, user: &str) {
        for group in [self.built.exact_group(group), self.built.group(group)].into_iter().flatten() {
            let user = self.add_user(user);
            self.memberships.push((user, group.0));
        }
    }

    pub fn finish(self) -> Holders {
        let Self { mut built, assignments, memberships } = self;
        let count = built.holders.len();
        for (kind, assignments) in assignments.iter().enumerate() {
            let ranges = group_by_holder(assignments, count, &mut built.role_lists);
            for (holder, range) in built.holders.iter_mut().zip(ranges) {
                holder.roles.get_mut(kind).into_iter().for_each(|slot| *slot = range.clone());
            }
        }

        let everyone = [built.user(ANONYMOUS), built.group(EVERYONE)];
        let logged_in = [built.group(AUTHENTICATED), built.exact_group(AUTHENTICATED)];
        // The stranger has grants of its own only under the simple strategies; elsewhere it would only cost time.
        let stranger =
            built.get(HolderId::STRANGER).filter(|holder| !holder.global.is_empty()).map(|_| HolderId::STRANGER);
        let of_users: Vec<HolderId> = logged_in.into_iter().chain(everyone).chain([stranger]).flatten().collect();
        let of_visitors: Vec<HolderId> = everyone.into_iter().chain([built.group(ANONYMOUS)]).flatten().collect();

        let mut groups = Vec::new();
        let group_ranges = group_by_holder(&memberships, count, &mut groups);
        let mut implied: Vec<&[HolderId]> = vec![&[]; count];
        let folded: Vec<_> = built.exact_groups.iter().map(|(name, &id)| (id, built.group(name))).collect();
        let users = built.users.values().iter().chain([&HolderId::STRANGER]).map(|&id| (id, of_users.as_slice()));
        let exact = folded.iter().map(|(id, group)| (*id, group.as_slice()));
        for (id, others) in users.chain(exact).chain([(HolderId::VISITOR, of_visitors.as_slice())]) {
            implied.get_mut(id.0 as usize).into_iter().for_each(|slot| *slot = others);
        }
        for (((id, holder), own_groups), others) in
            (0..).zip(&mut built.holders).zip(&group_ranges).zip(implied).skip(1)
        {
            let start = built.identities.len() as u32;
            built.identities.push(HolderId(id));
            built.identities.extend(slice(&groups, own_groups).iter().map(|&group| HolderId(group)));
            built.identities.extend_from_slice(others);
            holder.identity = start..built.identities.len() as u32;
        }
        built
    }
}

fn intern(table: &mut Named<HolderId>, holders: &mut Vec<Holder>, key: &str) -> HolderId {
    table.get(key).copied().unwrap_or_else(|| {
        let id = HolderId(holders.len() as u32);
        // A copy of `NOBODY`, which is never granted anything.
        holders.push(holders.first().cloned().unwrap_or_default());
        table.insert(key, id);
        id
    })
}

/// A counting sort: appends the values to `flat` holder by holder, less adjacent repeats, and returns each one's range.
fn group_by_holder(pairs: &[(HolderId, u32)], holders: usize, flat: &mut Vec<u32>) -> Vec<Range<u32>> {
    let mut ranges = vec![0..0u32; holders];
    for (id, _) in pairs {
        ranges.get_mut(id.0 as usize).into_iter().for_each(|range| range.end += 1);
    }
    let mut start = flat.len() as u32;
    for range in &mut ranges {
        start += std::mem::replace(range, start..start).end;
    }
    flat.resize(start as usize, 0);
    for &(id, value) in pairs {
        let Some(range) = ranges.get_mut(id.0 as usize) else { continue };
        if slice(flat, range).last() != Some(&value)
            && let Some(slot) = flat.get_mut(range.end as usize)
        {
            *slot = value;
            range.end += 1;
        }
    }
    ranges
}
