//! From an HTTP request to what Jenkins would check. Whole paths are classified; anything else is refused.

mod judge;
mod names;
mod table;
mod target;
mod walk;

use tsify::Tsify;

use crate::diagnostic::Result;
use crate::engine::holders::HolderId;
use crate::engine::{Access, Policy, Resource, Subject, Target};
use table::Section;

/// What Jenkins would do with one request.
#[derive(Clone, Debug, PartialEq, Eq, Tsify)]
pub struct RequestDecision<'p> {
    /// Never `allowed` for a request that is not classified.
    pub access: Access,
    /// False where the method and path alone do not tell what Jenkins would check.
    pub classified: bool,
    /// Whether the path is well formed, and the subject passes the checks that it shows on the way: Overall/Read,
    /// Job/Read on each item in it, and for an unclassified request whatever part of its checks is known.
    pub reachable: bool,
    /// The permission that the route needs. Of several, the one that decided.
    #[tsify(optional)]
    pub permission: Option<&'p str>,
    /// What the permission is checked on. Absent for Jenkins itself.
    #[tsify(optional, type = "Resource")]
    pub resource: Option<Resource<String>>,
    /// Why, for a log. It may name items that the subject must not learn of.
    pub reason: String,
}

impl Policy {
    /// The decision for one request. `path` is relative to the Jenkins root URL, as sent, with any query.
    pub fn authorize_request(&self, subject: Subject<'_>, method: &str, path: &str) -> Result<RequestDecision<'_>> {
        let user = if let Subject::User { name, .. } = subject { name } else { "" };
        Ok(self.judge_request(&self.identify(subject)?.0, user, method, path))
    }

    /// The same, for the user of this name and these holders.
    pub(crate) fn judge_request(&self, who: &[HolderId], user: &str, method: &str, path: &str) -> RequestDecision<'_> {
        let method = if method == "HEAD" { "GET" } else { method };
        let mut decoded = Vec::new();
        let request = &match target::RequestTarget::parse(path, &mut decoded) {
            Ok(request) => request,
            Err(problem) => {
                return RequestDecision::unclassified(Access::Forbidden, false, format!("the path {problem}"));
            }
        };
        let mut is_open = None;
        table::for_matching(&[Section::Open], method, &request.tokens, request, &mut |row| {
            is_open = Some(is_open != Some(false) && row.terms.is_empty());
        });
        if is_open == Some(true) {
            let reason = "Jenkins serves this path to anyone".into();
            return RequestDecision {
                classified: true,
                ..RequestDecision::unclassified(Access::Allowed, true, reason)
            };
        }
        let walk = &walk::Walk::new(self, &request.tokens);
        let group = if walk.item.is_empty() { Target::ROOT } else { self.item(&walk.item).target() };
        judge::Judge { policy: self, who, user, request, walk, group }.decide(method)
    }
}

impl RequestDecision<'_> {
    fn unclassified(access: Access, reachable: bool, reason: String) -> Self {
        Self { access, classified: false, reachable, permission: None, resource: None, reason }
    }
}
