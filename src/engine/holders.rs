//! Who is asking. Each user and group that a policy names becomes a *holder*, with its grants attached, so a check
//! touches only what the subject holds.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::model::{Audience, Model};
use crate::diagnostic::{Code, Error, Result};
pub use crate::document::ANONYMOUS;
use crate::document::{CaseSensitive, Document, Gap, RoleType, Sid, SidKind};
use crate::pattern::lower_case;
use crate::permission::PermissionSet;
use crate::text::{NameMap, NameTable, name};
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
    /// The same, but a name such as `${ADMIN}` is whoever that variable names. As a [`User`](Self::User) it is nobody.
    StandIn {
        /// The user's id, or a stand-in for it.
        name: &'a str,
        /// Groups, or stand-ins for them.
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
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

/// Everything granted to one user or group. A check on a large policy waits on memory, so in wasm this is one cache line.
#[derive(Debug, Default)]
#[repr(align(64))]
pub(crate) struct Holder {
    /// Every check that the global matrix, the global roles or a simple strategy satisfies for it.
    /// Most have none, and share one empty set.
    pub global: Arc<PermissionSet>,
    /// Under role-based naming, whether one of its item roles has Job/Create.
    pub creates_somewhere: bool,
    /// By [`RoleType`], the ascending positions of its roles.
    roles: [SmallVec<[u32; 2]>; 3],
    /// Itself, and for a user its groups and the built-in sids.
    identity: SmallVec<[HolderId; 3]>,
}

/// Every holder whose grants count for one subject.
#[derive(Clone, Debug, Default)]
pub struct Identity(pub(crate) Vec<HolderId>);

/// The holders of one policy.
#[derive(Debug)]
pub(crate) struct Holders {
    /// The realm's rules, unless the strategy has its own.
    pub case_sensitive: CaseSensitive,
    /// By name, lower-cased where the realm ignores case.
    users: NameMap<HolderId>,
    groups: NameMap<HolderId>,
    /// Groups that count only in exactly this spelling: legacy's `admin`, and authorities that are roles.
    exact_groups: NameMap<HolderId>,
    /// Likewise, such as Entra ID's object ids.
    exact_users: NameMap<HolderId>,
    /// The names that stand in for unknown ones. They count in exact spelling, and nobody who asks has them.
    stand_ins: NameTable,
    has_full_sids: bool,
    holders: Vec<Holder>,
}

/// `name` as the realm compares it. Insensitive means lower-cased, not case-folded.
fn normalise(name: &str, case_sensitive: bool) -> Cow<'_, str> {
    match case_sensitive || name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        true => Cow::Borrowed(name),
        false => Cow::Owned(lower_case(name)),
    }
}

pub(crate) fn is_object_id(name: &str) -> bool {
    name.len() == 36 && name.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
}

/// The display name and the object id of an Entra ID sid, `Name (object id)`.
pub(crate) fn split_full_sid(sid: &str) -> Option<(&str, &str)> {
    let (name, id) = sid.strip_suffix(')')?.rsplit_once('(')?;
    Some((name.strip_suffix(' ')?, id))
}

fn check_name(what: &str, name: &str) -> Result<()> {
    if name.is_empty() {
        return Err(Error::new(Code::InvalidName, format!("the name of {what} is empty; a visitor is `null`")));
    }
    name::check_length(what, name)
}

impl Holders {
    #[inline(always)]
    pub fn get(&self, id: HolderId) -> Option<&Holder> {
        self.holders.get(id.0 as usize)
    }

    /// The positions of the roles of one type that are assigned to `id` itself.
    #[inline(always)]
    pub fn roles(&self, id: HolderId, kind: RoleType) -> &[u32] {
        let Some(roles) = self.get(id).and_then(|holder| holder.roles.get(kind as usize)) else { return &[] };
        roles.as_slice()
    }

    /// The holders that being `id` brings with it.
    #[inline(always)]
    pub fn identity(&self, id: HolderId) -> &[HolderId] {
        let Some(holder) = self.get(id) else { return &[] };
        holder.identity.as_slice()
    }

    pub fn user_key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        normalise(name, self.case_sensitive.users)
    }

    pub fn group_key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        normalise(name, self.case_sensitive.groups)
    }

    /// A name as the realm compares it with others of its kind.
    pub fn key<'a>(&self, kind: SidKind, name: &'a str) -> Cow<'a, str> {
        if kind == SidKind::User { self.user_key(name) } else { self.group_key(name) }
    }

    pub fn is_stand_in(&self, name: &str) -> bool {
        self.stand_ins.find(name).is_some()
    }

    /// What a name is filed under, if it counts in exact spelling only.
    fn exact_key<'a>(&self, name: &'a str) -> Option<&'a str> {
        match self.has_full_sids.then(|| split_full_sid(name)).flatten() {
            _ if self.is_stand_in(name) => Some(name),
            full => full.map(|(_, id)| id),
        }
    }

    /// The holder to start from for the user who asks.
    pub fn asking_user(&self, name: &str) -> Result<HolderId> {
        if self.is_stand_in(name) { Ok(HolderId::STRANGER) } else { self.named_user(name) }
    }

    /// The holder for one of the groups of the user who asks.
    pub fn asking_group(&self, name: &str) -> Result<HolderId> {
        if self.is_stand_in(name) { Ok(HolderId::NOBODY) } else { self.named_group(name) }
    }

    /// The holder to start from for a user as the policy names them, be it by a stand-in.
    pub fn named_user(&self, name: &str) -> Result<HolderId> {
        check_name("a user", name)?;
        let name = self.exact_key(name).unwrap_or(name);
        Ok(match &*self.user_key(name) {
            ANONYMOUS => HolderId::VISITOR,
            key => self.exact_users.get(name).or_else(|| self.users.get(key)).copied().unwrap_or(HolderId::STRANGER),
        })
    }

    /// The same for a group.
    pub fn named_group(&self, name: &str) -> Result<HolderId> {
        check_name("a group", name)?;
        let name = self.exact_key(name).unwrap_or(name);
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
            Subject::StandIn { name, groups } => {
                (self.named_user(name)?, groups.iter().map(|group| self.named_group(group)).collect::<Result<_>>()?)
            }
        };
        let mut identity = Identity::default();
        self.combine(user, groups.into_iter(), &mut identity.0);
        Ok(identity)
    }

    /// The holder of the grants to the user of this name. For `anonymous` that is not the visitor's whole identity.
    pub fn user(&self, name: &str) -> Option<HolderId> {
        self.exact_key(name)
            .map_or_else(|| self.users.get(&self.user_key(name)), |key| self.exact_users.get(key))
            .copied()
    }

    pub fn group(&self, name: &str) -> Option<HolderId> {
        self.exact_key(name)
            .map_or_else(|| self.groups.get(&self.group_key(name)), |key| self.exact_groups.get(key))
            .copied()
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

    /// The holders of those who are reached without an entry.
    pub fn of_audience(&self, audience: Audience<'_>) -> [Option<HolderId>; 2] {
        match audience {
            Audience::Everyone => [Some(HolderId::VISITOR), Some(HolderId::STRANGER)],
            Audience::LoggedIn => [Some(HolderId::STRANGER), None],
            Audience::Visitors => [Some(HolderId::VISITOR), None],
            Audience::ExactGroup(name) => [self.exact_group(name), None],
            Audience::ExactUser(name) => [self.exact_users.get(name).copied(), None],
        }
    }

    /// Whether a grant to `sid` reaches someone with these holders.
    pub fn reaches(&self, sid: &Sid, who: &[HolderId]) -> bool {
        self.of_sid(sid).iter().flatten().any(|id| who.contains(id))
    }
}

/// Collects holders and their grants.
pub(super) struct HoldersBuilder(Holders);

impl HoldersBuilder {
    /// `entries` is how many the policy has, as a guess at the number of holders.
    pub fn new(document: &Document, model: &Model<'_>, entries: usize) -> Self {
        let (users, groups, exact_groups, exact_users) = Default::default();
        let exact = CaseSensitive { users: true, groups: true };
        let case_sensitive = if model.has_exact_names { exact } else { document.case_sensitive };
        let (has_full_sids, stand_ins) =
            (model.has_full_sids, document.gaps.iter().filter_map(Gap::stand_in).collect());
        let mut holders = Vec::with_capacity(HolderId::RESERVED + entries);
        holders.push(Holder::default());
        (1..HolderId::RESERVED).for_each(|_| _ = add_holder(&mut holders));
        Self(Holders { case_sensitive, users, groups, exact_groups, exact_users, stand_ins, has_full_sids, holders })
    }

    /// The holders that a grant to `sid` goes to.
    pub fn add_sid(&mut self, sid: &Sid) -> [Option<HolderId>; 2] {
        let user = (sid.kind != SidKind::Group).then(|| self.add_user(&sid.name));
        let group = (sid.kind != SidKind::User).then(|| self.add_group(&sid.name));
        [user, group]
    }

    fn add_user(&mut self, name: &str) -> HolderId {
        if let Some(key) = self.0.exact_key(name) {
            return intern(&mut self.0.exact_users, &mut self.0.holders, key);
        }
        let key = self.0.user_key(name);
        intern(&mut self.0.users, &mut self.0.holders, &key)
    }

    fn add_group(&mut self, name: &str) -> HolderId {
        if let Some(key) = self.0.exact_key(name) {
            return intern(&mut self.0.exact_groups, &mut self.0.holders, key);
        }
        let key = self.0.group_key(name);
        intern(&mut self.0.groups, &mut self.0.holders, &key)
    }

    pub fn add_audience(&mut self, audience: Audience<'_>) -> [Option<HolderId>; 2] {
        match audience {
            Audience::ExactGroup(name) => _ = intern(&mut self.0.exact_groups, &mut self.0.holders, name),
            Audience::ExactUser(name) => _ = intern(&mut self.0.exact_users, &mut self.0.holders, name),
            Audience::Everyone | Audience::LoggedIn | Audience::Visitors => {}
        }
        self.0.of_audience(audience)
    }

    pub fn grant_globally(&mut self, id: HolderId, held: &Arc<PermissionSet>) {
        match self.0.holders.get_mut(id.0 as usize) {
            Some(holder) if holder.global.is_empty() => holder.global = Arc::clone(held),
            Some(holder) => Arc::make_mut(&mut holder.global).add_all(held),
            None => {}
        }
    }

    /// Call in the order of the roles. `creates` says that the role lets its holders create items somewhere.
    pub fn assign(&mut self, id: HolderId, kind: RoleType, role: u32, creates: bool) {
        let Some(holder) = self.0.holders.get_mut(id.0 as usize) else { return };
        holder.creates_somewhere |= creates;
        if let Some(roles) = holder.roles.get_mut(kind as usize) {
            push_unless_last(roles, role);
        }
    }

    /// Call once every grant is in: a group that has none is not worth a place in its members' identities.
    pub fn add_member(&mut self, group: &str, user: &str) {
        let groups = [self.0.exact_group(group), self.0.group(group)];
        if groups != [None, None] {
            let user = self.add_user(user);
            bring_with(&mut self.0.holders, user, &groups);
        }
    }

    /// Gives each subject the sids that stand for many.
    pub fn finish(self) -> Holders {
        let mut built = self.0;
        built.holders.shrink_to_fit();
        let (anonymous, everyone) = (built.user(ANONYMOUS), built.group(EVERYONE));
        // The stranger has grants of its own only under the simple strategies; elsewhere it would only cost time.
        let stranger =
            Some(HolderId::STRANGER).filter(|&id| built.get(id).is_some_and(|holder| !holder.global.is_empty()));
        let of_users = [stranger, built.group(AUTHENTICATED), built.exact_group(AUTHENTICATED), anonymous, everyone];
        let of_visitors = [anonymous, everyone, built.group(ANONYMOUS)];
        bring_with(&mut built.holders, HolderId::VISITOR, &of_visitors);
        for &user in built.users.values().iter().chain([&HolderId::STRANGER]) {
            bring_with(&mut built.holders, user, &of_users);
        }
        for (name, &exact) in built.exact_users.iter() {
            let in_any_case = built.users.get(&built.user_key(name)).copied().unwrap_or(HolderId::STRANGER);
            let brought: Vec<Option<HolderId>> = built.identity(in_any_case).iter().copied().map(Some).collect();
            bring_with(&mut built.holders, exact, &brought);
        }
        for (name, &exact) in built.exact_groups.iter() {
            let in_any_case = built.group(name);
            bring_with(&mut built.holders, exact, &[in_any_case]);
        }
        built
    }
}

fn push_unless_last<A: smallvec::Array<Item: PartialEq>>(list: &mut SmallVec<A>, value: A::Item) {
    if list.last() != Some(&value) {
        list.push(value);
    }
}

fn bring_with(holders: &mut [Holder], id: HolderId, others: &[Option<HolderId>]) {
    if let Some(holder) = holders.get_mut(id.0 as usize) {
        others.iter().flatten().for_each(|&other| push_unless_last(&mut holder.identity, other));
    }
}

fn intern(table: &mut NameMap<HolderId>, holders: &mut Vec<Holder>, key: &str) -> HolderId {
    *table.get_or_insert_with(key, || add_holder(holders))
}

fn add_holder(holders: &mut Vec<Holder>) -> HolderId {
    let id = HolderId(holders.len() as u32);
    // `NOBODY` is never granted anything.
    let global = holders.first().map(|nobody| Arc::clone(&nobody.global)).unwrap_or_default();
    let mut holder = Holder { global, creates_somewhere: false, roles: Default::default(), identity: SmallVec::new() };
    holder.identity.push(id);
    holders.push(holder);
    id
}
