//! Builds run as a user who lacks Agent/Build.
//!
//! With the Authorize Project plugin (`queueItemAuthenticator`), a build waits in the queue for ever unless its user
//! holds Agent/Build on an agent. Grant it globally, in an agent role or in an agent's matrix. Where builds run as
//! whoever started them, this is about everyone who holds Job/Build. It is a note where a group probably supplies it.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::{Code, Topic};
use crate::document::{RoleType, Sid, SidKind};
use crate::engine::Resource;
use crate::engine::model::{Grant, Origin};
use crate::permission::Permission;

pub(super) const RULE: Rule = Rule { code: Code::BuildUserLacksAccess, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let policy = context.policy;
    let Some((setting, build)) = policy.document().builds_run_as.as_ref().zip(policy.catalogue.find("Agent/Build"))
    else {
        return;
    };
    let is_on_agents = |grant: &&Grant<'_>| {
        grant.origin.is_global()
            || matches!(grant.origin, Origin::Role(RoleType::Agents, ..) | Origin::Matrix(Resource::Agent(_)))
    };
    let giving: Vec<&Grant<'_>> =
        context.grants.iter().filter(is_on_agents).filter(|grant| grant.held.contains(build)).collect();
    let has_agent = |sid: &Sid| context.can(sid, &|who| giving.iter().any(|grant| policy.is_for(grant, who)));
    let from_group = context.group_among(&mut giving.iter().copied());
    let mut report = |sid: &Sid, at, lead: &str| {
        let (severity, unless) = context.unless_supplied(sid, from_group);
        let message =
            format!("{lead} {sid} holds Agent/Build on no agent, so those builds wait for ever; grant it{unless}");
        findings.add_to("", severity, at, message).add(Topic::Name, &sid.name);
    };
    match &setting.user {
        Some(user) => {
            let sid = Sid::new(SidKind::User, user);
            if !user.is_empty() && !has_agent(&sid) {
                report(&sid, &setting.at, "builds run as one user by default, and");
            }
        }
        None => {
            for (_, sid) in context.entries().filter(|(grant, _)| grant.held.contains(Permission::JOB_BUILD)) {
                if !has_agent(sid) {
                    report(sid, &sid.at, "builds run as whoever starts them, and");
                }
            }
        }
    }
}
