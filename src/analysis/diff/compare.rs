//! Follows a grant that the other policy lacks, and turns what it gives into changes.

use super::folders::{self, FolderPath};
use super::model::Direction;
use super::people::PersonId;
use super::report::Report;
use super::side::{Grant, Namespace, Reach, Side, Site};
use crate::document::RoleType;
use crate::engine::Resource;
use crate::engine::model::StrategyKind;
use crate::permission::{Permission, PermissionSet};
use crate::text::{NameMap, name};

/// A grant that already gives what a new one does, so that the new one is no change where both apply. It is one of the
/// refusing policy's, or one that every logged-in user gets too.
pub type Cover<'m> = (&'m Side<'m>, &'m Grant<'m>);

/// One subject, in one direction.
pub struct Comparison<'m, 'c> {
    pub direction: Direction<'m>,
    pub subject: &'c [PersonId],
    /// All its grants in the allowing policy.
    pub own: Vec<&'m Grant<'m>>,
    /// Those that may meet the grant being followed.
    pub covers: Vec<Cover<'m>>,
    /// The position of each finding, by its permission and resource.
    pub shown: NameMap<usize>,
    /// Whether a folder that the subject cannot read has been in the way.
    pub is_blocked: bool,
    pub report: &'c mut Report,
}

/// What came of a permission at a site.
pub struct Shown {
    /// The permission that was reported, and those it implies.
    pub settled: PermissionSet,
    /// Its position among the findings.
    pub finding: Option<usize>,
}

impl<'m> Comparison<'m, '_> {
    pub fn follow(&mut self, grant: &Grant<'_>, permissions: &PermissionSet) {
        let Direction { model, refusing, .. } = self.direction;
        match grant.reach {
            Reach::Global | Reach::Administrator => {
                self.compare_at(grant, permissions, Site::Root);
                let inheritance_breaks = if matches!(grant.reach, Reach::Global) {
                    &model.inheritance_changes
                } else {
                    &refusing.inheritance_breaks
                };
                for namespace in Namespace::BOTH {
                    self.compare_each(grant, permissions, namespace, inheritance_breaks.starting_with(namespace, ""));
                }
            }
            // Without patterns, what is inside an item answers as it does, down to where inheritance differs.
            Reach::Row(namespace, owner)
                if namespace == Namespace::Agents || refusing.policy.roles(RoleType::Items).is_empty() =>
            {
                self.compare_at(grant, permissions, namespace.site(owner));
                // What the owner itself refuses may still count inside it, on a dead branch.
                let refuses = self.direction.allowing.overridden(namespace.site(owner)).next().is_some();
                let inside = if refuses { &model.declared } else { &model.inheritance_changes };
                self.compare_each(grant, permissions, namespace, inside.inside(namespace, owner));
            }
            Reach::Row(namespace, _) | Reach::Role(namespace, ..) => self.compare_across(grant, permissions, namespace),
        }
    }

    fn compare_each(&mut self, grant: &Grant<'_>, permissions: &PermissionSet, namespace: Namespace, names: &[&str]) {
        for name in names {
            if !self.report.spend(1) {
                return;
            }
            self.compare_at(grant, permissions, namespace.site(name));
        }
    }

    fn compare_at(&mut self, grant: &Grant<'_>, permissions: &PermissionSet, site: Site<'_>) {
        let mut open = self.uncovered(grant, permissions, site);
        for permission in open.clone().iter() {
            if open.contains(permission)
                && let Some(shown) = self.show(grant, permission, site, true)
            {
                open.remove_all(&shown.settled);
            }
        }
    }

    /// Those of `permissions` that `grant` gives at `site` and no cover does.
    pub fn uncovered(&mut self, grant: &Grant<'_>, permissions: &PermissionSet, site: Site<'_>) -> PermissionSet {
        if !self.direction.allowing.reaches(grant.reach, site) {
            return PermissionSet::default();
        }
        self.report.spend(2 + self.covers.len());
        let mut left = permissions.clone();
        self.direction.allowing.overridden(site).for_each(|permission| left.remove(permission));
        for (side, cover) in &self.covers {
            if !left.is_empty() && side.reaches(cover.reach, site) {
                left.remove_all(&cover.held);
                if matches!(site, Site::Folder(_)) && cover.held.contains(Permission::VIEW_CONFIGURE) {
                    left.remove(Permission::VIEW_READ);
                }
            }
        }
        left
    }

    /// Runs `ask` on the folders above `site`, for subjects to whom the other policy gives nothing at `site`.
    pub fn on_folder_path<T>(
        &mut self,
        permission: Permission,
        site: Site<'_>,
        ask: impl FnOnce(&FolderPath<'_>, &mut Self) -> T,
    ) -> T {
        let direction @ Direction { model, refusing, .. } = self.direction;
        let is_refused =
            |subject: &[PersonId]| !refusing.gives(&refusing.identity(&model.people, subject), permission, site);
        let levels = if direction.allowing.policy.needs_parent(permission) { folders::above(site) } else { Vec::new() };
        ask(&FolderPath { direction, permission, levels, is_refused: &is_refused }, self)
    }

    /// Reports an uncovered permission, at the highest place and as the strongest permission that shows the same.
    /// `None` if a folder is in the way. With `may_join`, the subject may join other sids to get through.
    pub fn show(
        &mut self,
        grant: &Grant<'_>,
        mut permission: Permission,
        site: Site<'_>,
        may_join: bool,
    ) -> Option<Shown> {
        self.report.spend(100);
        let subject = self.on_folder_path(permission, site, |path, this| match may_join {
            true => path.complete(this.subject, this.report),
            false => path.missing(this.subject).is_empty().then(|| this.subject.to_vec()),
        });
        self.is_blocked |= subject.is_none();
        let (subject, direction) = (subject?, self.direction);
        let confirms = |permission, resource: Resource<&str>| direction.confirms(&subject, permission, resource);

        // An undeclared name counts as a folder only in a question about something inside it.
        let child = site.named().map(|(_, name)| format!("{name}/x")).unwrap_or_default();
        let mut resource = match site {
            Site::Root => Resource::Root,
            Site::Agent(name) => Resource::Agent(name),
            Site::Folder(name) if !confirms(permission, Resource::Item(name)) => {
                if confirms(permission, Resource::Item(&child)) {
                    Resource::Item(&*child)
                } else {
                    Resource::View(&*child)
                }
            }
            Site::Item(name) | Site::Folder(name) => Resource::Item(name),
        };
        if !confirms(permission, resource) {
            self.report.complete = false;
            return None;
        }
        let (numbering, joins_others) = (&direction.allowing.permissions, subject.len() > self.subject.len());
        loop {
            if let Some(stronger) = numbering.implying(permission).find(|&stronger| confirms(stronger, resource)) {
                permission = stronger;
            } else if resource != Resource::Root && confirms(permission, Resource::Root) {
                resource = Resource::Root;
            } else if let Some(wider) =
                self.wider(grant, resource).filter(|&wider| !joins_others && confirms(permission, wider))
            {
                resource = wider;
            } else {
                break;
            }
        }
        let mut settled = numbering.implied_by(permission);
        if !numbering.is_shown(permission) {
            let speaks_for_it =
                settled.iter().any(|implied| numbering.is_shown(implied) && confirms(implied, resource));
            settled = PermissionSet::default();
            settled.insert(permission);
            if speaks_for_it {
                return Some(Shown { settled, finding: None });
            }
        }
        Some(Shown { settled, finding: Some(self.record(grant, &subject, permission, resource)) })
    }

    /// The folder that holds `resource`, unless a change there would hide how much more `grant` reaches.
    fn wider<'r>(&self, grant: &Grant<'_>, resource: Resource<&'r str>) -> Option<Resource<&'r str>> {
        let (Resource::Item(name) | Resource::View(name)) = resource else { return None };
        let folder = name::parent(name)?;
        let holds_all = grant.reach.bounds().is_some_and(|(_, prefix)| prefix.len() > folder.len());
        (holds_all || self.direction.allowing.reaches(grant.reach, Site::Item(folder)))
            .then_some(Resource::Item(folder))
    }

    fn record(
        &mut self,
        grant: &Grant<'_>,
        subject: &[PersonId],
        permission: Permission,
        resource: Resource<&str>,
    ) -> usize {
        let (site, sort, name) = match resource {
            Resource::Root => (Site::Root, "", ""),
            Resource::Item(name) => (Site::Item(name), "item", name),
            Resource::Agent(name) => (Site::Agent(name), "agent", name),
            Resource::View(name) => (Site::Folder(name::parent(name).unwrap_or(name)), "view", name),
        };
        let key = |permission: Permission| format!("{}{sort}{name}", permission.0);
        if let Some(&known) = self.shown.get(&key(permission)) {
            return known;
        }
        let (sid, with) = (self.subject.first().copied(), subject.get(self.subject.len().min(1)..).unwrap_or_default());
        let mut change = self.direction.change(sid, with, permission, resource);
        if let Reach::Role(_, role, _) = grant.reach
            && self.direction.allowing.reaches(grant.reach, site)
        {
            // The change shows the pattern only if the item is just one example of what it matches.
            let names_folders = self.direction.allowing.policy.model().kind == StrategyKind::FolderRoles;
            let is_named = role.pattern.is_literal() || (names_folders && name == role.pattern.literal_prefix());
            change.pattern = (!is_named).then(|| role.pattern.source().into());
        }
        // Job/Read comes late when it takes more sids, and by then Job/ViewStatus, which needs no folder, is in.
        if !with.is_empty() {
            let implied = self.direction.allowing.permissions.implied_by(permission);
            let minor = implied.iter().filter(|implied| !implied.depends_on_parent());
            for &earlier in minor.filter_map(|minor| self.shown.get(&key(minor))) {
                if let Some(found) = self.report.findings.get_mut(earlier) {
                    found.is_minor = true;
                }
            }
        }
        self.shown.insert(&key(permission), self.report.findings.len());
        self.report.push(change);
        self.report.findings.len() - 1
    }
}
