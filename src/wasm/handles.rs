//! The warm path: checks that take only integers. JavaScript sends each name once, through the inbox, and keeps the
//! handle that it gets back.

use wasm_bindgen::prelude::*;

use super::{Engine, Js};
use crate::diagnostic::{Code, Error, Result};
use crate::engine::holders::HolderId;
use crate::engine::trigger::REMOTE_PREFIX;
use crate::engine::{Access, Policy, Resource, Target, TriggerCause};
use crate::limits;
use crate::permission::Permission;

/// One character more than a name may have, so that a longer one arrives as too long.
const INBOX_BYTES: usize = REMOTE_PREFIX.len() + limits::NAME_BYTES + 4;

/// The handles that stand for no name.
#[wasm_bindgen]
pub enum FixedHandle {
    /// A group that the policy does not name, or the resource that is Jenkins itself.
    None = 0,
    /// The subject who has not logged in.
    Visitor = 1,
    /// The subject that is Jenkins itself.
    System = 3,
}

const _: () = assert!(
    HolderId::NOBODY.0 == FixedHandle::None as u32
        && HolderId::VISITOR.0 == FixedHandle::Visitor as u32
        && HolderId::SYSTEM.0 == FixedHandle::System as u32
);

/// What the name in the inbox is a name of.
#[wasm_bindgen]
pub enum NameKind {
    User,
    Group,
    StandInUser,
    StandInGroup,
    Permission,
    Item,
    Agent,
    View,
    Upstream,
}

/// A [`Target`] that owns its name.
struct Prepared {
    resource: Resource<Box<str>>,
    position: Option<u32>,
}

/// Users, groups and permissions are their own handles. Only resources need room, until JavaScript forgets them.
#[derive(Default)]
pub(super) struct Handles {
    inbox: Vec<u8>,
    /// The groups of the subject of the next check, written by JavaScript.
    groups: Vec<u32>,
    identity: Vec<HolderId>,
    resources: Resources,
}

#[derive(Default)]
pub(super) struct Resources(Vec<Prepared>);

impl Resources {
    /// `None` for a handle that was never given out.
    #[inline(always)]
    fn target(&self, handle: u32) -> Option<Target<'_>> {
        let Some(index) = handle.checked_sub(1) else { return Some(Target::ROOT) };
        let Prepared { resource, position } = self.0.get(index as usize)?;
        Some(Target { resource: resource.map(|name| &**name), position: *position, encloses: false })
    }
}

impl Handles {
    fn intern(&mut self, policy: &Policy, kind: NameKind, length: usize) -> Result<u32> {
        let name = self.inbox.get(..length).and_then(|bytes| str::from_utf8(bytes).ok());
        let name = name.ok_or_else(|| Error::new(Code::InvalidName, "a name is not valid Unicode"))?;
        let target = match kind {
            NameKind::User => return Ok(policy.holders.asking_user(name)?.0),
            NameKind::Group => return Ok(policy.holders.asking_group(name)?.0),
            NameKind::StandInUser => return Ok(policy.holders.named_user(name)?.0),
            NameKind::StandInGroup => return Ok(policy.holders.named_group(name)?.0),
            NameKind::Permission => return Ok(policy.catalogue.resolve(name)?.0),
            NameKind::Item => policy.locate(Resource::Item(name))?,
            NameKind::Agent => policy.locate(Resource::Agent(name))?,
            NameKind::View => policy.locate(Resource::View(name))?,
            NameKind::Upstream => {
                policy.upstream_as_seen(name, TriggerCause::default())?;
                Target { resource: Resource::Item(name), ..Target::ROOT }
            }
        };
        self.resources
            .0
            .push(Prepared { resource: target.resource.map(|&name| name.into()), position: target.position });
        Ok(self.resources.0.len() as u32)
    }

    /// The holders of `user` as a member of the first `groups` groups written, and the resources to ask about.
    #[inline(always)]
    pub(super) fn resolve<'a>(
        &'a mut self,
        policy: &'a Policy,
        user: u32,
        groups: usize,
    ) -> (&'a [HolderId], &'a Resources) {
        if groups == 0 {
            return (policy.holders.identity(HolderId(user)), &self.resources);
        }
        let groups = self.groups.iter().take(groups).map(|&group| HolderId(group));
        policy.holders.combine(HolderId(user), groups, &mut self.identity);
        (&self.identity, &self.resources)
    }
}

#[wasm_bindgen]
impl Engine {
    /// The address at which to write a name, as at most [`inbox_bytes`](Self::inbox_bytes) of UTF-8.
    pub fn inbox(&mut self) -> usize {
        self.handles.inbox.resize(INBOX_BYTES, 0);
        self.handles.inbox.as_mut_ptr().expose_provenance()
    }

    /// The size of the inbox.
    pub fn inbox_bytes() -> usize {
        INBOX_BYTES
    }

    /// The address at which to write up to `count` group handles.
    pub fn reserve_groups(&mut self, count: usize) -> usize {
        self.handles.groups.resize(count, 0);
        self.handles.groups.as_mut_ptr().expose_provenance()
    }

    /// Checks the name in the inbox and gives it a handle.
    pub fn intern(&mut self, kind: NameKind, length: usize) -> Js<u32> {
        Ok(self.handles.intern(&self.policy, kind, length)?)
    }

    /// Ends the life of every resource handle.
    pub fn forget_resources(&mut self) {
        self.handles.resources = Resources::default();
    }

    /// `hasPermission`, for `user` as a member of the first `groups` groups written.
    pub fn holds(&mut self, user: u32, groups: usize, permission: u32, resource: u32) -> bool {
        let (who, resources) = self.handles.resolve(&self.policy, user, groups);
        let Some(target) = resources.target(resource) else { return false };
        self.policy.holds_inline(who, Permission(permission), target)
    }

    /// `filter`: replaces each of the items' handles by 1 where [`holds`](Self::holds) is true, and else by 0.
    pub fn holds_on_each(&mut self, user: u32, groups: usize, permission: u32, items: &mut [u32]) {
        let (who, resources) = self.handles.resolve(&self.policy, user, groups);
        for item in items {
            *item = match resources.target(*item) {
                Some(target) => self.policy.holds_inline(who, Permission(permission), target).into(),
                None => 0,
            };
        }
    }

    /// `triggerAllowed`, for one upstream and the default cause.
    pub fn lets_through(&self, upstream: u32, downstream: u32) -> bool {
        let name = |handle| self.handles.resources.target(handle).map(|target| target.resource.name());
        name(upstream)
            .zip(name(downstream))
            .is_some_and(|(upstream, downstream)| self.policy.lets_through(upstream, downstream))
    }

    /// `access`: 0 for allowed, 1 for forbidden, 2 for hidden.
    pub fn access_for(&mut self, user: u32, groups: usize, permission: u32, resource: u32) -> u32 {
        let (who, resources) = self.handles.resolve(&self.policy, user, groups);
        let Some(target) = resources.target(resource) else { return Access::Forbidden as u32 };
        self.policy.access_for(who, Permission(permission), target) as u32
    }
}
