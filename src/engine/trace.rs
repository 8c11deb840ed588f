//! What a decision notes on its way, for `explain`.

use super::holders::HolderId;
use super::resource::Resource;
use crate::document::RoleType;
use crate::permission::Permission;

/// Where a holder's grant comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    /// Being SYSTEM.
    System,
    /// The global matrix, a global role or a rule of the strategy.
    Global,
    /// Administer in the global matrix, which `none` inheritance does not cut off.
    Administrator,
    /// The resource's own matrix.
    OwnMatrix,
    /// The item or agent role at this position.
    Role(RoleType, u32),
    /// Job/Create in any item role, under role-based naming.
    CreatesSomewhere,
}

/// One thing that a decision found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event<'a> {
    /// A grant satisfies the check of this permission.
    Granted(Source, HolderId, Permission),
    /// It has no matrix, so it answers as what is above it does.
    NoMatrix,
    /// Its own matrix has no grant, so the question goes to the folder above.
    ToParent,
    /// Its own matrix has no grant, so the question goes to the global one.
    ToGlobal,
    /// Its own matrix has no grant, and inherits nothing.
    CutOff,
    /// It inherits, so its Job/Read or Job/Discover is the folder's alone.
    ReadIsParents,
    /// It has a grant of Job/Read or Job/Discover, which counts only with the same on its folder.
    NeedsParent(Permission),
    /// The pattern of the role at this position ran out of steps.
    OutOfSteps(RoleType, u32),
    /// View/Read would follow from this permission on that resource.
    ViewReadThrough(Permission, Resource<&'a str>),
}

/// Receives the events of one decision, each with the resource that it is about.
pub(super) trait Trace<'a> {
    fn note(&mut self, on: Resource<&'a str>, event: Event<'a>);
}

/// The trace of a plain check, which compiles to nothing.
pub(super) struct NoTrace;

impl<'a> Trace<'a> for NoTrace {
    #[inline(always)]
    fn note(&mut self, _: Resource<&'a str>, _: Event<'a>) {}
}

/// The events of one decision, in order.
pub(super) type Events<'a> = Vec<(Resource<&'a str>, Event<'a>)>;

impl<'a> Trace<'a> for Events<'a> {
    fn note(&mut self, on: Resource<&'a str>, event: Event<'a>) {
        self.push((on, event));
    }
}
