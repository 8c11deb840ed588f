//! The Entra ID (Azure AD) plugin's fork of the project matrix, whose rows name people as `Name (object id)`.
//!
//! Each matrix replaces the subject's sids by its own full ones, found by object id or by display name, and only then
//! compares. So one full sid hides any other row for the same id or name.

use std::ops::Range;
use std::sync::Arc;

use super::{Lowerer, Lowering, matrix};
use crate::diagnostic::{Code, Result, Topic};
use crate::document::SidKind;
use crate::engine::holders::{is_object_id, split_full_sid};
use crate::engine::model::Audience;
use crate::pattern::lower_case;
use crate::text::{NameMap, Quoted};

pub(super) const MATRIX: Lowering = Lowering { lower, uses: matrix::PROJECT.uses };

fn lower(lowerer: &mut Lowerer<'_, '_>) -> Result<()> {
    (matrix::PROJECT.lower)(lowerer)?;
    lowerer.model.has_full_sids = true;
    let own: Vec<Range<usize>> = lowerer.model.matrices.iter().map(|matrix| matrix.rows.clone()).collect();
    for rows in std::iter::once(0..lowerer.document.entries.len()).chain(own) {
        lowerer.match_full_sids(rows);
    }
    Ok(())
}

impl Lowerer<'_, '_> {
    fn match_full_sids(&mut self, rows: Range<usize>) {
        let rows = self.model.grants.get_mut(rows).unwrap_or_default();
        // For one id the last full sid wins.
        let mut by_id = NameMap::default();
        for sid in rows.iter().flat_map(|row| row.sids) {
            split_full_sid(&sid.name).map(|(_, id)| by_id.insert(id, sid.name.as_str()));
        }
        // By lower-cased id or display name, the full sids that replace it.
        let mut replacing = NameMap::<Vec<&str>>::default();
        for (id, &full) in by_id.iter() {
            let display_name = split_full_sid(full).map_or("", |(name, _)| name);
            [id, display_name].iter().for_each(|part| replacing.entry(&lower_case(part)).push(full));
        }
        for row in rows {
            let Some(sid) = row.sids.first() else { continue };
            let (parts, is_group) = (split_full_sid(&sid.name), sid.kind != SidKind::User);
            let winner = match parts {
                Some((_, id)) => by_id.get(id).copied(),
                None => replacing.get(&lower_case(&sid.name)).and_then(|full| full.first().copied()),
            };
            if let Some(winner) = winner.filter(|winner| !winner.eq_ignore_ascii_case(&sid.name)) {
                let (name, winner) = (Quoted(&sid.name), Quoted(winner));
                let message =
                    || format!("the row for {name} never matches, since {winner} takes its place; merge the two");
                row.origin
                    .describe(self.warnings.warn_at(Code::JenkinsIgnores, &sid.at, &message))
                    .add(Topic::Name, &sid.name);
                row.held = Arc::default();
                continue;
            }
            // A user's own object id is one of their groups too.
            let id = parts.map(|(_, id)| id).or(Some(sid.name.as_str()).filter(|name| is_object_id(name)));
            row.audience.extend(id.filter(|_| is_group).map(Audience::ExactUser));
            // Among several of one display name, Jenkins' choice follows hash order, so none is assumed.
            let is_unique = |name: &&str| replacing.get(&lower_case(name)).is_some_and(|full| full.len() == 1);
            if let Some(name) = parts.map(|(name, _)| name).filter(is_unique) {
                row.audience.extend(is_group.then_some(Audience::ExactGroup(name)));
                row.audience.extend((sid.kind != SidKind::Group).then_some(Audience::ExactUser(name)));
            }
        }
    }
}
