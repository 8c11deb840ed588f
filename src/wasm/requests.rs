//! `authorizeRequest`, which a gate calls on every request. Its arguments and its answer cross in memory, since
//! converting them as values costs more than the decision does.

use wasm_bindgen::prelude::*;

use super::{Engine, Js};
use crate::engine::Resource;
use crate::route::{RouteBase, Routes};

#[derive(Default)]
pub(super) struct Requests {
    /// The user's name, the method and the path, one after another, written by JavaScript.
    inbox: Vec<u8>,
    /// The site's own routes.
    routes: Routes,
    /// The last decision, as `pkg/binding/requests.ts` reads it: `access`, `classified`, `reachable`, the kind of resource,
    /// `read_only` (0 for none, 1 for false) and `requires_post`, then the address and length of the permission, of
    /// the resource's name, of the reason and of the parameters' names, each of which ends in a space.
    record: [usize; 14],
    parameters: String,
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

    /// Forgets the site's own routes.
    pub fn clear_routes(&mut self) {
        self.requests.routes = Routes::default();
    }

    /// Adds one of the site's routes. `base` is 0 for an open one, else as `pkg/policy/routes.ts` numbers them.
    pub fn add_route(&mut self, base: u8, methods: &str, path: &str, permission: &str, is_enough: bool) -> Js<()> {
        use RouteBase::*;
        match [Jenkins, Item, Run, View, Agent].get(usize::from(base).wrapping_sub(1)) {
            Some(&base) => {
                self.requests.routes.guard(base, methods, path, self.policy.catalogue.resolve(permission)?, is_enough)
            }
            None => self.requests.routes.open(methods, path),
        }
        Ok(())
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
        let (who, _) = handles.resolve(policy, user, groups);
        let text = str::from_utf8(requests.inbox.get(..end)?).ok()?;
        let (name, method, path) = (text.get(..name_end)?, text.get(name_end..method_end)?, text.get(method_end..)?);
        let decision = policy.judge_request(&requests.routes, who, name, method, path);
        let kind;
        (kind, requests.resource) = match decision.resource {
            None | Some(Resource::Root) => (0, String::new()),
            Some(Resource::Item(name)) => (1, name),
            Some(Resource::Agent(name)) => (2, name),
            Some(Resource::View(name)) => (3, name),
        };
        requests.reason = decision.reason;
        requests.parameters.clear();
        for name in &decision.parameters {
            requests.parameters.push_str(name);
            requests.parameters.push(' ');
        }
        let permission = decision.permission.unwrap_or_default();
        requests.record = [
            decision.access as usize,
            decision.classified.into(),
            decision.reachable.into(),
            kind,
            decision.read_only.map_or(0, |read_only| 1 + usize::from(read_only)),
            decision.requires_post.into(),
            permission.as_ptr().expose_provenance(),
            permission.len(),
            requests.resource.as_ptr().expose_provenance(),
            requests.resource.len(),
            requests.reason.as_ptr().expose_provenance(),
            requests.reason.len(),
            requests.parameters.as_ptr().expose_provenance(),
            requests.parameters.len(),
        ];
        Some(requests.record.as_ptr().expose_provenance())
    }
}
