//! A grant inside a folder that its holders cannot read.
//!
//! A request has to pass through every folder above an item, so the pattern `foo/bar.*` hides `foo/bar` from someone
//! who lacks Job/Read on `foo`. Grant Job/Read on the folder too: with a pattern such as `foo|foo/bar.*`, with a
//! second role, or in the folder's matrix.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::engine::Resource;
use crate::permission::Permission;
use crate::text::{Quoted, name, quoted_list};

pub(super) const RULE: Rule = Rule { code: Code::UnreadableParent, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    for grant in context.grants.iter().filter(|grant| !grant.held.is_empty()) {
        let blocked = context.items_of(grant).into_iter().find_map(|item| {
            name::downwards(name::parent(item)?).find_map(|folder| {
                let blind = grant.sids.iter().filter(|sid| {
                    !sid.name.is_empty() && !context.holds(sid, Permission::JOB_READ, Resource::Item(folder))
                });
                let names = quoted_list(&mut blind.map(|sid| sid.name.as_str()));
                (!names.is_empty()).then_some((Quoted(item), Quoted(folder), names))
            })
        });
        if let Some((item, folder, names)) = blocked {
            let about = findings.warn(grant.at(), format!("{} applies to {item}, but {names} cannot get past the folder {folder}; grant them Job/Read on {folder} too", grant.origin));
            grant.origin.describe(about);
        }
    }
}
