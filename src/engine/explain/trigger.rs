//! The explanation of a trigger query.

use super::{Explanation, Remedy, RemedyStep};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::document::Edit;
use crate::engine::trigger::{Level, check_trigger};
use crate::engine::{Policy, Resource, TriggerCause};
use crate::text::{Quoted, quoted_list};

/// How many upstreams get steps of their own, beside the first that is refused.
const UPSTREAMS_SHOWN: usize = 20;

impl Policy {
    /// The answer to a trigger query, with its reasons.
    pub fn explain_trigger(&self, upstreams: &[&str], downstream: &str, via: TriggerCause) -> Result<Explanation> {
        check_trigger(upstreams, downstream)?;
        let mut out = self.explain_restrictions(upstreams, downstream, via)?;
        let mut steps = Vec::new();
        for &upstream in upstreams.iter().filter(|_| !out.allowed) {
            let seen = self.upstream_as_seen(upstream, via)?;
            let rejecting = self.levels_above(downstream).filter(|level| level.accepting(&seen).is_none());
            steps.extend(rejecting.map(|level| self.accept(&level, &seen)));
        }
        steps.dedup_by(|later, earlier| later.edits == earlier.edits);
        self.mind_build_user(upstreams, downstream, via, &steps, &mut out)?;
        if !steps.is_empty() && out.hints.is_empty() {
            out.hint(Remedy { steps });
        }
        Ok(out)
    }

    fn accept(&self, level: &Level<'_>, upstream: &str) -> RemedyStep {
        let folder = (level.owner != Resource::Root).then(|| level.owner.name().to_owned());
        let message = format!("add {} to the patterns of {}", Quoted(upstream), level.describe());
        let at = self.written_restrictions(level).map_or(&None, |written| &written.at);
        RemedyStep::correction(message, vec![Edit::AddTrigger { folder, pattern: upstream.into() }], at)
            .also(Some(format!("lets it trigger any job in {} that no other restriction guards", level.owner)))
    }

    fn explain_restrictions(&self, upstreams: &[&str], downstream: &str, via: TriggerCause) -> Result<Explanation> {
        let mut out =
            Explanation { allowed: self.trigger_allowed(upstreams, downstream, via)?, ..Explanation::default() };
        let levels: Vec<Level<'_>> = self.levels_above(downstream).collect();
        let allowed_because = |reason: &str| {
            format!("{} may trigger {}: {reason}", quoted_list(&mut upstreams.iter().copied()), Quoted(downstream))
        };
        if via == TriggerCause::Other || levels.is_empty() {
            let reason = match via {
                TriggerCause::Other => "restrictions never apply to a timer, the SCM or a person",
                _ => "no folder above it has trigger restrictions, and there is no global one",
            };
            out.step("cause", reason.into(), &None);
            out.summary = allowed_because(reason);
            return Ok(out);
        }
        let mut refusal = None;
        for (index, &upstream) in upstreams.iter().enumerate() {
            let seen = self.upstream_as_seen(upstream, via)?;
            let rejecting = levels.iter().find(|level| level.accepting(&seen).is_none());
            if index >= UPSTREAMS_SHOWN && (refusal.is_some() || rejecting.is_none()) {
                continue;
            }
            if seen != upstream {
                let message =
                    format!("`triggerRemoteJob` makes the local {} look like {}", Quoted(upstream), Quoted(&seen));
                out.step("cause", message, &None);
            }
            self.explain_levels(&levels, &seen, &mut out);
            refusal = refusal.or_else(|| {
                let level = rejecting?;
                Some(format!(
                    "{} may not trigger {}: {} {}",
                    Quoted(upstream),
                    Quoted(downstream),
                    level.describe(),
                    self.accepts_only(level)
                ))
            });
        }
        let accepted = match levels.as_slice() {
            [only] => format!("{} accepts it", only.describe()),
            _ => format!("all {} levels of restrictions accept it", levels.len()),
        };
        out.summary = refusal.unwrap_or_else(|| allowed_because(&accepted));
        Ok(out)
    }

    fn explain_levels(&self, levels: &[Level<'_>], upstream: &str, out: &mut Explanation) {
        let quoted = Quoted(upstream);
        let mut accepted_below: Option<&Level<'_>> = None;
        for level in levels {
            let (Some(written), name) = (self.written_restrictions(level), level.describe()) else { continue };
            if let Some(pattern) = level.accepting(upstream).and_then(|position| written.get(position)) {
                out.step("accepted", format!("{name} accepts {quoted}: it matches {}", Quoted(pattern)), &pattern.at);
                accepted_below = Some(level);
                continue;
            }
            out.step("rejected", format!("{name} rejects {quoted}: it {}", self.accepts_only(level)), &written.at);
            if let Some(below) = accepted_below {
                let message = format!(
                    "{} accepts {quoted}, but {name} above it does not; a folder can only narrow what is allowed above it",
                    below.describe()
                );
                let at = self.written_restrictions(below).map_or(&None, |written| &written.at);
                out.warn(Diagnostic::warning(Code::TriggerInconsistency, message, at));
            }
        }
    }

    fn accepts_only(&self, level: &Level<'_>) -> String {
        match self.written_restrictions(level).filter(|written| !written.is_empty()) {
            Some(written) => {
                format!("accepts only {}", quoted_list(&mut written.iter().map(|pattern| pattern.as_str())))
            }
            None => "has an empty list, which accepts nothing".into(),
        }
    }
}
