//! A grant of Overall/RunScripts, Overall/UploadPlugins or Overall/ConfigureUpdateCenter.
//!
//! Jenkins itself now checks Overall/Administer for all three, and each amounts to it wherever a plugin still asks.
//! Remove them. It is a warning where a matrix gives one to someone who is no administrator. It is a note for
//! administrators, and in roles, which drop them on loading.

use crate::analysis::lint::{Context, Findings, Fix, Rule};
use crate::diagnostic::{Code, Severity, Topic};

pub(super) const RULE: Rule = Rule { code: Code::ObsoletePermission, check };

fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (policy, catalogue) = (context.policy, &context.policy.catalogue);
    for grant in context.grants {
        for (permission, written) in policy.kept(grant).filter(|(kept, _)| catalogue.is_obsolete(*kept)) {
            let Some(sid) = grant.sids.first() else { continue };
            let severity = if context.is_administrator(sid) { Severity::Note } else { Severity::Warning };
            let label = catalogue.label(permission);
            let message = format!("{label} is obsolete and amounts to Overall/Administer; take it from {}", sid.value);
            let about = findings.add_to("", severity, &written.at, message);
            about.add(Topic::Permission, catalogue.name(permission)).add(Topic::Name, &sid.name);
            if written.at.as_ref().is_some_and(|at| at.via.is_none()) {
                let message = "remove the obsolete permissions".into();
                findings.fix(&written.at, Fix { safe: false, message, edits: vec![grant.removing(written)] });
            }
        }
    }
}
