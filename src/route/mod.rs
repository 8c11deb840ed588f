//! From an HTTP request to what Jenkins would check. Whole paths are classified; anything else is refused.

mod judge;
mod names;
mod table;
mod target;
mod walk;

use serde::Serialize;
use tsify::Tsify;

use crate::diagnostic::Result;
use crate::engine::{Access, Policy, Resource, Subject};

/// What Jenkins would do with one request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Tsify)]
pub struct RequestDecision {
    /// Never `allowed` for a request that is not classified.
    pub access: Access,
    /// False where the method and path alone do not tell what Jenkins would check.
    pub classified: bool,
    /// Whether the path is well formed, and the subject passes the checks that it shows on the way: Overall/Read,
    /// Job/Read on each item in it, and for an unclassified request whatever part of its checks is known.
    pub reachable: bool,
    /// The permission that the route needs. Of several, the one that decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub permission: Option<String>,
    /// What the permission is checked on. Absent for Jenkins itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional, type = "Resource")]
    pub resource: Option<Resource<String>>,
    /// Why, for a log. It may name items that the subject must not learn of.
    pub reason: String,
}

impl Policy {
    /// The decision for one request. `path` is relative to the Jenkins root URL, as sent, with any query.
    pub fn authorize_request(&self, subject: Subject<'_>, method: &str, path: &str) -> Result<RequestDecision> {
        let judge = judge::Judge { policy: self, subject, who: self.identify(subject)?.0 };
        let method = if method == "HEAD" { "GET" } else { method };
        Ok(match target::RequestTarget::parse(path) {
            Ok(target) => judge.decide(method, &target),
            Err(problem) => RequestDecision::unclassified(Access::Forbidden, false, format!("the path {problem}")),
        })
    }
}

impl RequestDecision {
    fn unclassified(access: Access, reachable: bool, reason: String) -> Self {
        Self { access, classified: false, reachable, permission: None, resource: None, reason }
    }
}
