//! What the security realm means for one answer.

use super::permission::{Explainer, SHOWN};
use crate::diagnostic::{Code, Diagnostic, Topic};
use crate::document::{RealmKind, Sid, SidKind};
use crate::engine::model::StrategyKind;

impl Explainer<'_> {
    /// Warns where the question is about names that the realm never reports, or where the realm adds grants.
    pub fn mind_realm(&mut self) {
        let policy = self.policy;
        let Some(realm) = &policy.document().realm else { return };
        let groups = self.groups.iter().map(|group| Sid::new(SidKind::Group, group));
        let own =
            Some(self.own_sid.clone()).filter(|_| self.who.first() != Some(&crate::engine::holders::HolderId::SYSTEM));
        let mismatches = own.into_iter().chain(groups).filter_map(|sid| Some((policy.realm_mismatch(&sid)?, sid)));
        for (mismatch, sid) in mismatches.take(SHOWN) {
            let verb = if mismatch.is_certain { "does not" } else { "may not" };
            let message = format!("the realm {verb} report {sid}: {}", mismatch.rule);
            self.out.warn(Diagnostic::warning(Code::RealmMismatch, message, &realm.at).about(Topic::Name, &sid.name));
        }
        let has_matrix = policy.model().kind == StrategyKind::Matrix;
        if realm.kind == RealmKind::OpenShift && has_matrix && !self.needs.is_empty() && !self.is_visitor() {
            let message = "OpenShift's realm adds a row for each user at login, from their roles in the project, so \
                           Jenkins may allow this; change those roles, and not the matrix";
            self.out.warn(Diagnostic::warning(Code::NotModelled, message.into(), &realm.at));
        }
    }
}
