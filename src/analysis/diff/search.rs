//! Follows a grant across many names: the declared ones first, then made-up ones.

use super::compare::{Comparison, Cover};
use super::folders::joined;
use super::model::Direction;
use super::regions::Naming;
use super::side::{Grant, Namespace, Reach, Site, parent_dependent};
use crate::document::{ItemKind, SidKind};
use crate::engine::Resource;
use crate::engine::overrides::Override;
use crate::pattern::language::{Bound, Example, Language};
use crate::permission::{Permission, PermissionSet};
use crate::text::name;

/// How many made-up names may turn out to show nothing before a search gives up.
const TRIES: usize = 40;
/// How many more declared names a change lists.
const ALSO_ON: usize = 10;
/// How many declared names are looked at just to fill those lists.
const LISTING_NAMES: usize = 2_000;

/// One alternative of a pattern. Each gets changes of its own, so that a new one is not hidden behind another.
struct Branch {
    names: Language,
    /// The permissions that have no change yet.
    open: PermissionSet,
    /// The findings that can list more names.
    listing: Vec<(Permission, usize)>,
}

#[derive(Clone, Copy)]
struct Pass<'g> {
    grant: &'g Grant<'g>,
    naming: Naming,
    may_join: bool,
}

impl<'m> Comparison<'m, '_> {
    pub fn compare_across(&mut self, grant: &Grant<'_>, permissions: &PermissionSet, namespace: Namespace) {
        let Direction { model, allowing, refusing, .. } = self.direction;
        self.report.tidy();
        let names = match grant.reach {
            _ if !self.report.may_search() => vec![Language::ANYTHING],
            Reach::Role(_, role, _) => self.report.regions.languages.branches(&role.pattern, Bound::Upper),
            _ => vec![self.report.regions.of(model, allowing, grant, Naming::Item, Bound::Upper)],
        };
        let branch = |names| Branch { names, open: permissions.clone(), listing: Vec::new() };
        let mut branches: Vec<Branch> = names.into_iter().map(branch).collect();
        let has_macros = grant.reach.is_macro() || self.covers.iter().any(|(_, cover)| cover.reach.is_macro());
        let mut namings: &[Naming] = match namespace {
            Namespace::Agents => &[Naming::Agent],
            Namespace::Items if has_macros => &[Naming::Item, Naming::Folder],
            Namespace::Items => &[Naming::Item],
        };
        // Without macros a declared name is like any other, so an empty language saves going through them all.
        if let [naming] = *namings {
            for branch in &mut branches {
                for permission in permissions.iter() {
                    let left = self.uncovered_names(branch.names, naming, permission);
                    if left.is_some_and(|left| self.report.regions.languages.example(left) == Example::None) {
                        branch.open.remove(permission);
                    }
                }
            }
        }
        self.is_blocked = false;
        for may_join in [false, true] {
            for &naming in namings {
                let pass = Pass { grant, naming, may_join };
                self.scan_declared(pass, permissions, &mut branches);
                branches.iter_mut().filter(|_| naming.suits(grant.reach)).for_each(|branch| self.make_up(pass, branch));
            }
            if !self.is_blocked {
                break;
            }
            // Whoever opens the way may bring a macro of their own.
            if refusing.has_macros {
                namings = &[Naming::Item, Naming::Folder];
            }
            for branch in &mut branches {
                let mut others = branch.open.clone();
                others.remove_all(&parent_dependent());
                branch.open.remove_all(&others);
                branch.listing.clear();
            }
        }
    }

    fn scan_declared(&mut self, pass: Pass<'_>, permissions: &PermissionSet, branches: &mut [Branch]) {
        let Some((namespace, prefix)) = pass.grant.reach.bounds() else { return };
        for (seen, &name) in self.direction.model.declared.starting_with(namespace, prefix).iter().enumerate() {
            let is_done =
                |branch: &Branch| branch.open.is_empty() && (branch.listing.is_empty() || seen >= LISTING_NAMES);
            if branches.iter().all(is_done) || !self.report.spend(1) {
                return;
            }
            let site = pass.naming.site(name);
            let uncovered = self.uncovered(pass.grant, permissions, site);
            if uncovered.is_empty() {
                continue;
            }
            let languages = &mut self.report.regions.languages;
            let position =
                branches.iter().position(|branch| branches.len() == 1 || languages.contains(branch.names, name));
            let Some(branch) = branches.get_mut(position.unwrap_or(0)) else { continue };
            branch.listing.retain(|&(permission, finding)| {
                !uncovered.contains(permission) || self.list(finding, permission, site)
            });
            for permission in uncovered.iter() {
                if branch.open.contains(permission)
                    && let Some(shown) = self.show(pass.grant, permission, site, pass.may_join)
                {
                    branch.open.remove_all(&shown.settled);
                    branch.listing.extend(shown.finding.map(|finding| (permission, finding)));
                }
            }
        }
    }

    /// Adds a name to a finding, unless its folder shows the change too. Says whether there is room for more.
    fn list(&mut self, finding: usize, permission: Permission, site: Site<'_>) -> bool {
        let (direction, subject) = (self.direction, self.subject);
        self.report.spend(20);
        let Some(change) = self.report.findings.get_mut(finding).map(|found| &mut found.change) else { return false };
        let (name, resource, folder) = match (site, &change.resource) {
            (Site::Item(name), Some(Resource::Item(_))) => (name, Resource::Item(name), name::parent(name)),
            (Site::Agent(name), Some(Resource::Agent(_))) => (name, Resource::Agent(name), None),
            _ => return false,
        };
        if change.permission.as_deref() != Some(direction.allowing.permissions.name(permission)) {
            return false;
        }
        let confirms = |resource| direction.confirms(subject, permission, resource);
        let is_listed = change.resource == Some(resource.owned()) || change.also_on.iter().any(|listed| listed == name);
        if !is_listed && !folder.is_some_and(|folder| confirms(Resource::Item(folder))) && confirms(resource) {
            change.also_on.push(name.into());
        }
        change.also_on.len() < ALSO_ON
    }

    fn make_up(&mut self, pass: Pass<'_>, branch: &mut Branch) {
        let start = self.report.findings.len();
        for permission in branch.open.clone().iter() {
            if branch.open.contains(permission)
                && let Some(settled) = self.search(pass, branch.names, permission)
            {
                branch.open.remove_all(&settled);
            }
        }
        if let Reach::Row(_, owner) = pass.grant.reach
            && self.is_job(owner)
        {
            self.report.findings.iter_mut().skip(start).for_each(|found| found.is_minor = true);
        }
    }

    /// Whether a policy says in so many words that it is a job, and neither takes it for a folder.
    fn is_job(&self, name: &str) -> bool {
        let policies = [self.direction.allowing.policy, self.direction.refusing.policy];
        policies
            .iter()
            .any(|policy| policy.document().items.get(name).is_some_and(|item| item.kind == Some(ItemKind::Job)))
            && !policies.iter().any(|policy| policy.items.get(name).is_some_and(|node| node.is_folder))
    }

    /// The valid ones of `names` that no cover is sure to reach. `None` once the budget is spent.
    fn uncovered_names(&mut self, names: Language, naming: Naming, permission: Permission) -> Option<Language> {
        if !self.report.may_search() {
            return None;
        }
        let covered_names = self.covered(&self.covers.clone(), naming, permission);
        let languages = &mut self.report.regions.languages;
        let uncovered = languages.without(names, covered_names);
        let valid = if naming == Naming::Agent { Language::ANYTHING } else { languages.full_names() };
        Some(languages.all(&[valid, uncovered]))
    }

    /// Takes an example of the names that no cover reaches. One that shows nothing is ruled out with its like.
    fn search(&mut self, pass: Pass<'_>, names: Language, permission: Permission) -> Option<PermissionSet> {
        let mut left = self.uncovered_names(names, pass.naming, permission)?;
        for _ in 0..TRIES {
            let name = match self.report.regions.languages.example(left) {
                Example::Name(name) => name,
                Example::None => return None,
                Example::Unknown => break,
            };
            let site = pass.naming.site(&name);
            let mut ruled_out = vec![self.report.regions.languages.only(&name)];
            let policy = self.direction.allowing.policy;
            if let Some(Override::Branch(folder) | Override::Project(folder)) =
                policy.refusing(permission, policy.item(&name)).filter(|_| pass.naming != Naming::Agent)
            {
                let itself = self.report.regions.languages.only(folder.name);
                ruled_out.push(self.report.regions.languages.inside(itself));
            } else if self.uncovered(pass.grant, &pass.grant.held, site).contains(permission) {
                if let Some(shown) = self.show(pass.grant, permission, site, pass.may_join) {
                    return Some(shown.settled);
                }
                ruled_out.push(self.blocked_like(pass, permission, site));
            }
            let languages = &mut self.report.regions.languages;
            let ruled_out = languages.any(&ruled_out);
            left = languages.without(left, ruled_out);
        }
        self.report.complete = false;
        None
    }

    /// Undeclared names at which one of `grants` surely gives `permission`.
    fn covered(&mut self, grants: &[Cover<'_>], naming: Naming, permission: Permission) -> Language {
        // A folder is asked about through a view, and View/Configure lets one read a view.
        let also = if naming == Naming::Folder && permission == Permission::VIEW_READ {
            Permission::VIEW_CONFIGURE
        } else {
            permission
        };
        self.report.spend(10 + grants.len());
        let giving = grants.iter().filter(|(_, grant)| grant.held.contains(permission) || grant.held.contains(also));
        let regions = &mut self.report.regions;
        let parts: Vec<Language> =
            giving.map(|(side, grant)| regions.of(self.direction.model, side, grant, naming, Bound::Lower)).collect();
        regions.languages.any(&parts)
    }

    /// The names that show nothing for the same reason as `site`: they are inside folders that no more people can
    /// read, and those who could open the way hold the permission there already.
    fn blocked_like(&mut self, pass: Pass<'_>, permission: Permission, site: Site<'_>) -> Language {
        let Direction { model, allowing, refusing, .. } = self.direction;
        self.on_folder_path(permission, site, |path, this| {
            let subject = this.subject;
            let may_join = pass.may_join && !path.is_visitor(subject);
            let mut in_the_way = Vec::new();
            for level in path.missing(subject) {
                match may_join.then(|| path.first_option(subject, level, this.report)).flatten() {
                    None => {
                        in_the_way = vec![level];
                        break;
                    }
                    Some(person) if path.is_user(person) => in_the_way.push(level),
                    Some(_) => {}
                }
            }
            let has_user =
                subject.iter().any(|&id| model.person(id).is_some_and(|person| person.kind == SidKind::User));
            let mut openers = this.own.clone();
            if may_join {
                allowing
                    .grants
                    .iter()
                    .filter(|grant| grant.is_for_group || !has_user)
                    .for_each(|grant| openers.push(grant));
            }
            this.report.spend(openers.len() / 2);
            openers.retain(|grant| grant.held.contains(permission) && grant.reach.may_meet(pass.grant.reach));

            let mut conditions = Vec::new();
            for &level in &in_the_way {
                let regions = &mut this.report.regions;
                let absent = openers.iter().filter(|grant| !allowing.reaches(grant.reach, level));
                let opened: Vec<Language> =
                    absent.map(|grant| regions.of(model, allowing, grant, Naming::Folder, Bound::Upper)).collect();
                let languages = &mut regions.languages;
                let opened = languages.any(&opened);
                let folders = [languages.not(opened), languages.only(level.named().map_or("", |(_, name)| name))];
                let folders = languages.any(&folders);
                conditions.push(languages.inside(folders));
                for person in if may_join { path.candidates(subject, level, this.report) } else { Vec::new() } {
                    if !path.may_join(subject, person, this.report) {
                        let grants = refusing.grants_of(&refusing.identity(&model.people, &joined(subject, person)));
                        let meeting = grants.into_iter().filter(|grant| grant.reach.may_meet(pass.grant.reach));
                        let held: Vec<Cover<'_>> = meeting.map(|grant| (refusing, grant)).collect();
                        conditions.push(this.covered(&held, pass.naming, permission));
                    }
                }
            }
            if in_the_way.is_empty() { Language::NOTHING } else { this.report.regions.languages.all(&conditions) }
        })
    }
}
