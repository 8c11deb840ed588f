//! Trigger restrictions: which upstream jobs may start a build of which downstream ones.

use std::borrow::Cow;

use super::Policy;
use super::resource::Resource;
use crate::diagnostic::{Code, Error, Result};
use crate::document::{Spanned, SpannedString};
use crate::pattern::TriggerPattern;
use crate::text::{Quoted, name};

/// What a remote upstream starts with.
pub const REMOTE_PREFIX: &str = "jenkins://";

named_enum! {
    /// What starts the downstream build.
    #[derive(Default)]
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
    pub enum TriggerCause {
        /// Freestyle's "Build other projects".
        PostBuildAction = "postBuildAction",
        /// Freestyle's "Trigger builds on remote/local jobs".
        RemoteBuildStep = "remoteBuildStep",
        /// Pipeline's `build` step.
        #[default]
        BuildStep = "buildStep",
        /// Pipeline's `triggerRemoteJob` step, which spells even a local upstream as a remote one.
        TriggerRemoteJob = "triggerRemoteJob",
        /// A timer, the SCM or a person: never restricted.
        Other = "other",
    }
    pub const ALL;
    pub fn name;
}

impl std::str::FromStr for TriggerCause {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|cause| cause.name() == name).ok_or_else(|| {
            let known = Self::ALL.map(Self::name).join(", ");
            Error::new(Code::InvalidArgument, format!("unknown trigger cause {}; use one of {known}", Quoted(name)))
        })
    }
}

/// The restrictions of one folder, or the global ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level<'a> {
    pub owner: Resource<&'a str>,
    pub patterns: &'a [TriggerPattern],
}

impl Level<'_> {
    /// The position of the first pattern that accepts `upstream`.
    pub fn accepting(&self, upstream: &str) -> Option<usize> {
        self.patterns.iter().position(|pattern| pattern.matches(upstream))
    }

    /// As in a message: "the folder `prod`".
    pub fn describe(&self) -> String {
        match self.owner {
            Resource::Item(folder) => format!("the folder {}", Quoted(folder)),
            _ => "the global restriction".into(),
        }
    }
}

impl Policy {
    /// Whether every upstream passes every level of restrictions above `downstream`.
    pub fn trigger_allowed(&self, upstreams: &[&str], downstream: &str, via: TriggerCause) -> Result<bool> {
        check_trigger(upstreams, downstream)?;
        let mut allowed = true;
        for upstream in upstreams {
            let seen = self.upstream_as_seen(upstream, via)?;
            allowed = allowed && self.lets_through(&seen, downstream);
        }
        Ok(allowed || via == TriggerCause::Other)
    }

    /// The same for one upstream as the restrictions see it, once both names are checked.
    pub(crate) fn lets_through(&self, upstream: &str, downstream: &str) -> bool {
        self.levels_above(downstream).all(|level| level.accepting(upstream).is_some())
    }

    /// The levels that have restrictions, from the folder of `downstream` up to the global one.
    pub(crate) fn levels_above<'a>(&'a self, downstream: &'a str) -> impl Iterator<Item = Level<'a>> {
        let folders = self.owner(downstream).into_iter().flat_map(|folder| folder.upwards(self));
        let restricted = folders.filter_map(|folder| {
            Some(Level { owner: Resource::Item(folder.name), patterns: folder.node(self)?.triggers.as_deref()? })
        });
        restricted.chain(self.global_triggers.as_deref().map(|patterns| Level { owner: Resource::Root, patterns }))
    }

    /// A level's patterns as written.
    pub(crate) fn written_restrictions(&self, level: &Level<'_>) -> Option<&Spanned<Vec<SpannedString>>> {
        match level.owner {
            Resource::Item(folder) => self.document().items.get(folder)?.trigger_restrictions.as_ref(),
            _ => self.document().trigger_restrictions.as_ref(),
        }
    }

    /// Checks an upstream's name, and spells it as the restrictions will see it.
    pub(crate) fn upstream_as_seen<'a>(&self, upstream: &'a str, via: TriggerCause) -> Result<Cow<'a, str>> {
        let remote = upstream.strip_prefix(REMOTE_PREFIX);
        // Patterns ignore doubled slashes, so `jenkins:/id/job` would pass for a remote job.
        if remote.map_or(upstream.starts_with("jenkins:/"), |path| !path.contains('/')) {
            let message =
                format!("{} is not a remote job; write `{REMOTE_PREFIX}<instance id>/<full name>`", Quoted(upstream));
            return Err(Error::new(Code::InvalidName, message));
        }
        name::check_full_name(remote.unwrap_or(upstream))?;
        if remote.is_some() || via != TriggerCause::TriggerRemoteJob {
            return Ok(upstream.into());
        }
        match &self.document().instance_id {
            Some(id) => Ok(format!("{REMOTE_PREFIX}{}/{upstream}", id.value).into()),
            None => {
                let message = "`triggerRemoteJob` spells a local upstream as `jenkins://<instance id>/…`; set `instanceId` in the policy";
                Err(Error::new(Code::InvalidArgument, message))
            }
        }
    }
}

pub(super) fn check_trigger(upstreams: &[&str], downstream: &str) -> Result<()> {
    if upstreams.is_empty() {
        return Err(Error::new(Code::InvalidArgument, "the list of upstream jobs is empty"));
    }
    name::check_full_name(downstream)
}
