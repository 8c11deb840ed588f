//! `authorizeRequest`, which a gate calls on every request. Its arguments and its answer cross in memory, since
//! converting them as values costs more than the decision does.

use wasm_bindgen::prelude::*;

use super::Engine;
use crate::engine::Resource;

#[derive(Default)]
pub(super) struct Requests {
    /// The user's name, the method and the path, one after another, written by JavaScript.
    inbox: Vec<u8>,
    /// The last decision, as `pkg/requests.ts` reads it: `access`, `classified`, `reachable` and the kind of resource,
    /// then the address and length of the permission, of the resource's name and of the reason.
    record: [usize; 10],
    resource: String,
    reason: String,
}

#[wasm_bindgen]
impl Engine {
    /// The address at which to write a request, as at most `bytes` of UTF-8.
    pub fn request_inbox(&mut self, bytes: usize) -> usize {
        self.requests.inbox.resize(bytes, 0);
        self.requests.inbox.as_mut_ptr().expose_provenance()
    }

    /// Judges the request in the inbox, whose parts end at these offsets. Returns the address of the decision's
    /// record, which lasts until the next call; 0 if the inbox holds no such request.
    pub fn judge(&mut self, user: u32, groups: usize, name_end: usize, method_end: usize, end: usize) -> usize {
        self.judge_inbox(user, groups, [name_end, method_end, end]).unwrap_or(0)
    }
}

impl Engine {
    fn judge_inbox(&mut self, user: u32, groups: usize, [name_end, method_end, end]: [usize; 3]) -> Option<usize> {
        let Self { policy, handles, requests } = self;
        let (who, _) = handles.resolve(policy, user, groups, 0)?;
        let text = str::from_utf8(requests.inbox.get(..end)?).ok()?;
        let (name, method, path) = (text.get(..name_end)?, text.get(name_end..method_end)?, text.get(method_end..)?);
        let decision = policy.judge_request(who, name, method, path);
        let kind;
        (kind, requests.resource) = match decision.resource {
            None | Some(Resource::Root) => (0, String::new()),
            Some(Resource::Item(name)) => (1, name),
            Some(Resource::Agent(name)) => (2, name),
            Some(Resource::View(name)) => (3, name),
        };
        requests.reason = decision.reason;
        let permission = decision.permission.unwrap_or_default();
        requests.record = [
            decision.access as usize,
            decision.classified.into(),
            decision.reachable.into(),
            kind,
            permission.as_ptr().expose_provenance(),
            permission.len(),
            requests.resource.as_ptr().expose_provenance(),
            requests.resource.len(),
            requests.reason.as_ptr().expose_provenance(),
            requests.reason.len(),
        ];
        Some(requests.record.as_ptr().expose_provenance())
    }
}
