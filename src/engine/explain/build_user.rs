//! Whether the user that builds run as can start the downstream job. Restrictions aside, Jenkins checks that too.

use super::permission::Explainer;
use super::{Explanation, RemedyStep};
use crate::diagnostic::{Code, Diagnostic, Result, Topic};
use crate::engine::trigger::REMOTE_PREFIX;
use crate::engine::{Policy, Resource, Subject, TriggerCause};
use crate::permission::Permission;
use crate::text::Quoted;

impl Policy {
    /// Adds to the explanation of a trigger, and leaves its verdict. `first` are the steps that the restrictions need.
    pub(super) fn mind_build_user(
        &self,
        upstreams: &[&str],
        downstream: &str,
        via: TriggerCause,
        first: &[RemedyStep],
        out: &mut Explanation,
    ) -> Result<()> {
        let is_by_local_build = matches!(via, TriggerCause::BuildStep | TriggerCause::PostBuildAction)
            && upstreams.iter().any(|upstream| !upstream.starts_with(REMOTE_PREFIX));
        let Some(setting) = self.document().builds_run_as.as_ref().filter(|_| is_by_local_build) else { return Ok(()) };
        let (job, target) = (Quoted(downstream), self.locate(Resource::Item(downstream))?);
        let unless = if setting.jobs_may_override { ", unless the upstream job sets its own" } else { "" };
        let Some(user) = setting.user.as_deref().filter(|user| !user.is_empty()) else {
            let message =
                format!("builds run as whoever started them{unless}, who needs Job/Read and Job/Build on {job}");
            out.step("prerequisite", message, &setting.at);
            return Ok(());
        };
        let mut explainer = Explainer::new(self, Subject::user(user))?;
        explainer.explain(Permission::JOB_BUILD, target);
        // A build opens no page.
        explainer.needs.retain(|need| need.permission != Permission::OVERALL_READ);
        explainer.offers.retain(|offer| offer.meets.iter().any(|need| need.permission != Permission::OVERALL_READ));
        let runs_as = format!("builds run as {}{unless}", Quoted(user));
        let Some(&need) = explainer.needs.first() else {
            out.step("prerequisite", format!("{runs_as}, who can see and build {job}"), &setting.at);
            return Ok(());
        };
        let verb = if need.permission == Permission::JOB_READ { "see" } else { "build" };
        if out.allowed {
            out.summary += &format!("; but {runs_as}, who cannot {verb} it");
        }
        let (label, on) = (explainer.label(need.permission), explainer.on(need));
        let message = format!(
            "{runs_as}, who lacks {label}{on} and so cannot {verb} {job}; the trigger fails unless a group gives them that"
        );
        out.warn(Diagnostic::warning(Code::BuildUserLacksAccess, message, &setting.at).about(Topic::Name, user));
        if explainer.is_visitor() {
            let advice = RemedyStep::advice("run builds as a named user who can see and build it".into());
            out.hint(super::Remedy { steps: first.iter().cloned().chain([advice]).collect() });
        } else {
            explainer.conclude(first);
            explainer.out.remedies.into_iter().for_each(|remedy| out.hint(remedy));
        }
        Ok(())
    }
}
