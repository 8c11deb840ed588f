//! Entries that do not say whether they are for a user or a group.
//!
//! Whoever can register a user named like the group gets the group's grants. Say `user` or `group`; in XML and in the
//! string form, start the grant with `USER:` or `GROUP:`. Reported once for each file.

use crate::analysis::lint::{Context, Findings, Rule};
use crate::diagnostic::Code;
use crate::document::SidKind;
use crate::text::{NameTable, Named, quoted_list};

pub(super) const RULE: Rule = Rule { code: Code::AmbiguousSid, check };

fn check(context: &Context<'_>, findings: &mut Findings) {
    let mut files = Named::<(Option<_>, NameTable)>::default();
    for sid in context
        .grants
        .iter()
        .flat_map(|grant| grant.sids)
        .filter(|sid| sid.kind == SidKind::Either && !sid.name.is_empty())
    {
        let (first, names) = files.entry(sid.at.as_ref().and_then(|at| at.file.as_deref()).unwrap_or_default());
        *first = Some(first.map_or(&sid.at, |first: &crate::diagnostic::Place| first.min(&sid.at)));
        names.insert(&sid.name);
    }
    for (first, names) in files.values() {
        findings.warn(
            first.unwrap_or(&None),
            format!(
                "the entries for {} match both a user and a group of that name; say `user` or `group` for each",
                quoted_list(&mut names.names())
            ),
        );
    }
}
