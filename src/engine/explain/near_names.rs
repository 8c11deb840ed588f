//! Near misses that roles and matrices share: a name that is almost the subject's, and a permission that is written
//! down and does not count.

use super::permission::{Explainer, Need};
use crate::document::{Sid, SidKind};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};
use crate::engine::model::{Grant, Origin};
use crate::permission::Permission;
use crate::text::Quoted;

impl<'a> Explainer<'a> {
    /// For a grant that would do and is not the subject's: an entry that looks meant for them.
    pub fn near_name(&mut self, grant: &Grant<'a>, need: Need<'_>) {
        let built_in = if self.is_visitor() { ANONYMOUS } else { AUTHENTICATED };
        let groups = self.groups.iter().copied().chain([built_in]).map(|group| (SidKind::Group, group));
        let own: Vec<(SidKind, &str, String)> = [(SidKind::User, self.own_sid.name.as_str())]
            .into_iter()
            .chain(groups)
            .map(|(kind, name)| (kind, name, name.to_lowercase()))
            .collect();
        let found = grant.sids.iter().find_map(|sid| {
            let lower = sid.name.trim().to_lowercase();
            own.iter().find(|(.., own_lower)| *own_lower == lower).map(|&(kind, name, _)| (sid, Sid::new(kind, name)))
        });
        let Some((sid, meant)) = found else { return };
        let difference = if sid.kind != SidKind::Either && sid.kind != meant.kind {
            format!("{} is a {}, not a {}", Quoted(&meant.name), meant.kind.key(), sid.kind.key())
        } else if sid.name.trim() != sid.name {
            "that name has stray spaces".into()
        } else {
            format!("that differs in case from {} and the realm is case-sensitive", Quoted(&meant.name))
        };
        let (origin, permission) = (grant.origin, self.label(need.permission));
        self.out.step("near-miss", format!("{origin} grants {permission} to {}, but {difference}", sid.value), &sid.at);
        self.out.hint(format!("in {origin}, change {} to {meant}", sid.value));
    }

    /// For a grant that is the subject's and applies: a permission in it that would do, if it counted.
    pub fn near_permission(&mut self, grant: &Grant<'a>, need: Need<'_>) {
        let (policy, origin) = (self.policy, grant.origin);
        let catalogue = &policy.catalogue;
        let would_do = |permission: Permission| catalogue.chain(need.permission).any(|link| link == permission);
        for written in grant.permissions {
            let Some(permission) = catalogue.find(written) else {
                // Finding the nearest name is slow, so only where the last part is nearly right.
                let last_part = |name: &'a str| name.rsplit(['/', '.']).next().unwrap_or_default();
                let wanted = last_part(catalogue.name(need.permission));
                if crate::text::nearest(last_part(written), &mut [wanted].into_iter()).is_some()
                    && catalogue.suggest(written).and_then(|name| catalogue.find(name)) == Some(need.permission)
                {
                    self.out.step(
                        "near-miss",
                        format!("{origin} lists {}, which is no known permission", Quoted(written)),
                        &written.at,
                    );
                    self.out.hint(format!(
                        "in {origin}, change {} to {}",
                        Quoted(written),
                        self.label(need.permission)
                    ));
                }
                continue;
            };
            if !would_do(permission) {
                continue;
            }
            let label = self.label(permission);
            let is_kept = policy.kept(grant).any(|(kept, _)| kept == permission);
            let why = match origin {
                Origin::Role(..) if !is_kept => "roles drop that obsolete permission",
                Origin::Matrix(_) if !is_kept => "that is outside the matrix's scope",
                _ if !catalogue.is_enabled(permission) => {
                    self.out.hint(format!("enable {label} in Jenkins, and list it under `permissions.enable`"));
                    "that permission is disabled, so grants of it are ignored"
                }
                _ => continue,
            };
            self.out.step("near-miss", format!("{origin} lists {label}, but {why}"), &written.at);
        }
    }

    /// What to grant to close the need: the permission, or the nearest one above it that grants can give. Where there
    /// is none, or an administrator would be surprised, says so.
    pub fn grantable(&mut self, need: Need<'_>, in_role: bool) -> Permission {
        let (catalogue, label) = (&self.policy.catalogue, self.label(need.permission));
        let counts = |link: &Permission| catalogue.is_enabled(*link) && !(in_role && catalogue.is_dangerous(*link));
        let grantable = catalogue.chain(need.permission).find(counts);
        if grantable.is_none() {
            self.out.step(
                "near-miss",
                format!("{label} is disabled and nothing implies it, so nobody holds it"),
                &None,
            );
            self.out.hint(format!("enable {label} in Jenkins, and list it under `permissions.enable`"));
        } else if !catalogue.satisfies(Permission::ADMINISTER, need.permission)
            && self.policy.holds(&self.who, Permission::ADMINISTER, crate::engine::Target::ROOT)
        {
            self.out.step(
                "near-miss",
                format!("{} holds Overall/Administer, which does not imply {label}", self.name),
                &None,
            );
        }
        grantable.unwrap_or(need.permission)
    }
}
