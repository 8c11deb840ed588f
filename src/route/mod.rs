//! From an HTTP request to what Jenkins would check. Whole paths are classified; anything else is refused.

mod judge;
mod names;
mod row;
mod table;
mod target;
mod walk;
mod words;

pub use table::{RouteBase, Routes};

use crate::diagnostic::Result;
use crate::engine::holders::HolderId;
use crate::engine::{Access, Policy, Resource, Subject, Target};
use crate::pattern::Budget;

/// What Jenkins would do with one request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(target_arch = "wasm32", serde(rename_all = "camelCase"))]
pub struct RequestDecision<'p> {
    /// Never `allowed` for a request that is not classified.
    pub access: Access,
    /// False where the method and path alone do not tell what Jenkins would check.
    pub classified: bool,
    /// Whether the path is well formed, and the subject passes the checks that it shows on the way: Overall/Read,
    /// Job/Read on each item in it, and for an unclassified request whatever part of its checks is known.
    pub reachable: bool,
    /// The permission that the route needs. Of several, the one that decided.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub permission: Option<&'p str>,
    /// What the permission is checked on. Absent for Jenkins itself.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Resource"))]
    pub resource: Option<Resource<String>>,
    /// The parameters whose values chose the check. They were read from the query; Jenkins also reads a form body.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "string[]"))]
    pub parameters: Vec<String>,
    /// For an unclassified request whose method misleads: true for a POST that only reads, and false for a GET that
    /// may change something or may be another spelling of any path.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub read_only: Option<bool>,
    /// The path is an action that takes only POST, and the method is another. Jenkins answers 405.
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "true"))]
    pub requires_post: bool,
    /// Why, for a log. It may name items that the subject must not learn of.
    pub reason: String,
}

impl Policy {
    /// The decision for one request. `path` is relative to the Jenkins root URL, as sent, with any query.
    pub fn authorize_request(&self, subject: Subject<'_>, method: &str, path: &str) -> Result<RequestDecision<'_>> {
        self.authorize_site_request(&Routes::default(), subject, method, path)
    }

    /// The same, with a site's own routes beside the table's.
    pub fn authorize_site_request(
        &self,
        site: &Routes,
        subject: Subject<'_>,
        method: &str,
        path: &str,
    ) -> Result<RequestDecision<'_>> {
        let user = if let Subject::User { name, .. } = subject { name } else { "" };
        Ok(self.judge_request(site, &self.identify(subject)?.0, user, method, path))
    }

    /// The same, for the user of this name and these holders.
    pub(crate) fn judge_request(
        &self,
        site: &Routes,
        who: &[HolderId],
        user: &str,
        method: &str,
        path: &str,
    ) -> RequestDecision<'_> {
        let method = if method == "HEAD" { "GET" } else { method };
        let mut decoded = Vec::new();
        let request = &match target::RequestTarget::parse(path, &mut decoded) {
            Ok(request) => request,
            Err(problem) => return RequestDecision::malformed(problem),
        };
        let is_open = table::BUILT_IN.opens(method, request);
        let mut decision = if is_open && site.is_empty() {
            RequestDecision::open()
        } else {
            let walk = &walk::Walk::new(self, &request.tokens);
            let group = if walk.item.is_empty() { Target::ROOT } else { self.item(&walk.item).target() };
            let judge =
                judge::Judge { policy: self, site, who, user, method, request, walk, group, budget: Budget::default() };
            let mut decision = judge.decide(is_open);
            if decision.access != Access::Allowed && judge.budget.has_run_out() {
                decision.reason.push_str("; a role's pattern ran out of steps on this path, so Jenkins may differ");
            }
            decision
        };
        // A subject who cannot reach the object gets the same answer whatever the parameters are.
        if decision.reachable {
            if request.is_garbled.get() {
                return RequestDecision::malformed("has a broken escape in its query");
            }
            decision.parameters = request.deciding.take();
        }
        decision
    }
}

impl RequestDecision<'_> {
    fn new(access: Access, classified: bool, reachable: bool, reason: String) -> Self {
        let (permission, resource, parameters) = (None, None, Vec::new());
        Self {
            access,
            classified,
            reachable,
            permission,
            resource,
            parameters,
            read_only: None,
            requires_post: false,
            reason,
        }
    }

    fn open() -> Self {
        Self::new(Access::Allowed, true, true, "Jenkins serves this path to anyone".into())
    }

    fn malformed(problem: &str) -> Self {
        Self::new(Access::Forbidden, false, false, format!("the path {problem}"))
    }
}
