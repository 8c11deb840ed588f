//! The narrowest edits that meet some needs: new grants for the subject alone, of the missing permissions alone.

use super::folder_roles::places;
use super::permission::{Explainer, Need};
use super::remedy::{Amendment, RemedyStep};
use crate::document::{Role, RoleType, Sid, Spanned};
use crate::engine::Resource;
use crate::engine::holders::{HolderId, split_full_sid};
use crate::engine::model::{Audience, Grant, Origin, StrategyKind};
use crate::pattern::literal_pattern;
use crate::permission::{Container, Permission, Scope};
use crate::text::{NameTable, Printable, Quoted, quoted_list};

/// Some permissions, each needed on each of some resources.
struct Bundle<'a> {
    places: Vec<Need<'a>>,
    permissions: Vec<Permission>,
}

impl<'a> Explainer<'a> {
    /// `Err` is the advice for needs that no grant can meet.
    pub fn narrowest(&self, needs: &[Need<'a>]) -> Result<Vec<RemedyStep>, String> {
        let (mut steps, mut bundles) = (Vec::new(), Vec::<Bundle<'a>>::new());
        let has_roles = self.policy.model().kind.has_roles();
        for &need in needs {
            let is_obsolete = has_roles && self.policy.catalogue.is_obsolete(need.permission);
            let permission = if is_obsolete { Permission::ADMINISTER } else { need.permission };
            if !self.policy.counts(permission) {
                let step = self.enable(permission);
                if !steps.contains(&step) {
                    steps.push(step);
                }
                if self.written_but_disabled.contains(&(permission, need.on)) {
                    continue;
                }
            }
            let place = if has_roles { need } else { self.nearest_matrix(need)? };
            match bundles.iter_mut().find(|bundle| bundle.places.iter().any(|known| known.on == place.on)) {
                Some(bundle) if bundle.permissions.contains(&permission) => {}
                Some(bundle) => bundle.permissions.push(permission),
                None => bundles.push(Bundle { places: vec![place], permissions: vec![permission] }),
            }
        }
        // One role can open all the folders on the way.
        bundles.dedup_by(|next, bundle| {
            let is_on_items = bundle.places.iter().all(|place| place.item.is_some());
            let joins = has_roles && is_on_items && bundle.permissions == next.permissions;
            if joins {
                bundle.places.append(&mut next.places);
            }
            joins
        });
        for (number, bundle) in bundles.iter().enumerate() {
            let Some(&first) = bundle.places.first() else { continue };
            let step = if has_roles { self.new_role(bundle, first, number) } else { self.new_row(bundle, first) };
            steps.push(step.also(self.reaches_everyone()));
        }
        Ok(steps)
    }

    pub fn reaches_everyone(&self) -> Option<String> {
        self.is_visitor().then(|| "opens it to everyone who can reach Jenkins, logged in or not".into())
    }

    fn enable(&self, permission: Permission) -> RemedyStep {
        let (policy, label) = (self.policy, self.label(permission));
        let listing = policy.grants().iter().filter(|grant| policy.kept(grant).any(|(kept, _)| kept == permission));
        let mut names = NameTable::default();
        for grant in listing {
            grant.sids.iter().for_each(|sid| _ = names.insert(&sid.name));
            for audience in &grant.audience {
                if let Audience::ExactGroup(group) = audience {
                    names.insert(group);
                }
            }
        }
        let holders = quoted_list(&mut names.names());
        RemedyStep::edit(
            format!("enable {label} in Jenkins, and list it under `permissions.enable`"),
            Amendment::EnablePermission { permission: policy.catalogue.name(permission).into() },
        )
        .also((!holders.is_empty()).then(|| format!("makes every grant of it to {holders} count")))
    }

    /// The need, moved up to the nearest matrix that has a say in it and can grant it.
    fn nearest_matrix(&self, need: Need<'a>) -> Result<Need<'a>, String> {
        let policy = self.policy;
        let usable = self.matrices_above(need).into_iter().find(|&(owner, ignored)| {
            let container = match owner {
                // Nothing says that an undeclared item is no folder.
                Resource::Item(name) if policy.items.get(name).is_none() => Container::Folder,
                _ => policy.container(owner),
            };
            ignored.is_none() && policy.catalogue.in_scope(need.permission, container)
        });
        match usable {
            Some((on, _)) if on == need.on => Ok(need),
            Some((on @ Resource::Item(name), _)) => Ok(Need { on, item: Some(policy.folder(name)), ..need }),
            Some((on, _)) => Ok(Need { on, item: None, ..need }),
            None => Err(format!(
                "no matrix that counts on {} can grant {}; ask about the place where Jenkins checks it",
                need.on,
                self.label(need.permission)
            )),
        }
    }

    fn new_row(&self, bundle: &Bundle<'a>, place: Need<'a>) -> RemedyStep {
        let (labels, matrix) = (self.labels(&bundle.permissions), Origin::Matrix(place.on));
        let sid = self.spelling_in(place.on);
        let is_new = place.on != Resource::Root
            && self.policy.locate(place.on).ok().and_then(|target| self.policy.level(target)?.matrix).is_none();
        let message = match is_new {
            true => format!("grant {labels} to {sid} in a new matrix on {} that inherits", place.on),
            false => format!("grant {labels} to {sid} in {matrix}"),
        };
        let may_hold_items = place.item.is_some_and(|item| {
            item.is_folder(self.policy) || bundle.permissions.iter().any(|&each| !self.is_for_jobs(each))
        });
        let wider = match place.on {
            Resource::Root => self.everywhere(&bundle.permissions),
            on => may_hold_items.then(|| format!("gives {labels} on everything in {on} that inherits from it")),
        };
        let permissions = self.names(&bundle.permissions);
        RemedyStep::edit(message, Amendment::Grant { owner: place.on.owned(), sid, permissions })
            .also(wider)
            .also(self.note_newly_visible_items(bundle))
    }

    /// In Entra ID's matrix, a row for `Name (object id)` hides any row for that name or id alone.
    fn spelling_in(&self, owner: Resource<&str>) -> Sid {
        let own = &self.own_sid;
        let rows = self.policy.rows_of(owner).iter().filter(|_| self.policy.model().has_full_sids);
        let is_own = |sid: &&Spanned<Sid>| {
            split_full_sid(&sid.name).is_some_and(|(name, id)| own.name == name || own.name == id)
        };
        Sid::new(own.kind, &rows.flat_map(|row| row.sids).filter(is_own).last().map_or(own, |sid| sid).name)
    }

    fn new_role(&self, bundle: &Bundle<'a>, first: Need<'a>, number: usize) -> RemedyStep {
        let kind = match first.on {
            Resource::Item(_) => RoleType::Items,
            Resource::Agent(_) => RoleType::Agents,
            Resource::Root | Resource::View(_) => RoleType::Global,
        };
        if self.policy.model().kind == StrategyKind::FolderRoles {
            return self.new_folder_role(kind, &bundle.places, &bundle.permissions, number);
        }
        let literals: Vec<String> = bundle.places.iter().map(|place| literal_pattern(place.name())).collect();
        let pattern = (kind != RoleType::Global).then(|| literals.join("|"));
        // A pattern that is cut short would be of no use, so it is not `Quoted`.
        let on = pattern.as_ref().map(|text| format!("the pattern `{}` and ", Printable(text))).unwrap_or_default();
        let labels = self.labels(&bundle.permissions);
        let message = format!("give {} a new {} with {on}only {labels}", self.own_sid, kind.noun());
        let wider = match kind {
            RoleType::Global => self.everywhere(&bundle.permissions),
            _ => self.creates_anywhere(kind, &bundle.permissions),
        };
        let (name, permissions) = (self.free_role_name(kind, number), self.names(&bundle.permissions));
        RemedyStep::edit(message, Amendment::AddRole { kind, name, pattern, permissions, sid: self.own_sid.clone() })
            .also(wider)
            .also(self.note_newly_visible_items(bundle))
    }

    pub fn free_role_name(&self, kind: RoleType, number: usize) -> String {
        let own: String = self.own_sid.name.chars().map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
        let mut name = format!("{own}-access-{}", number + 1);
        while self.policy.document().roles.of(kind).iter().any(|role| role.name.value == name) {
            name += "-new";
        }
        name
    }

    fn is_for_jobs(&self, permission: Permission) -> bool {
        self.policy.catalogue.in_scope(permission, Container::Job)
    }

    /// What a global grant of these covers besides Jenkins itself.
    pub fn everywhere(&self, permissions: &[Permission]) -> Option<String> {
        let catalogue = &self.policy.catalogue;
        let is_local =
            |permission: &Permission| catalogue.info(*permission).is_none_or(|info| info.scopes != [Scope::Jenkins]);
        let local: Vec<Permission> = permissions.iter().copied().filter(is_local).collect();
        let place = match *local.first()? {
            first if catalogue.in_scope(first, Container::Agent) => "on every agent",
            first if self.is_for_jobs(first) => "on every job and folder",
            _ => "at the top and in every folder",
        };
        let cuts_off = self.policy.model().kind == StrategyKind::NestedMatrices;
        Some(format!("gives {} {place}{}", self.labels(&local), if cuts_off { " that inherits" } else { "" }))
    }

    pub fn creates_anywhere(&self, kind: RoleType, permissions: &[Permission]) -> Option<String> {
        let creates = permissions.iter().any(|&each| self.policy.catalogue.satisfies(each, Permission::JOB_CREATE));
        (creates && kind == RoleType::Items && self.policy.model().roles_limit_names)
            .then(|| "shows New Item everywhere, though a new name must match the pattern".into())
    }

    /// Job/Read inside a folder counts only with Job/Read on the folder, so opening one may show more than one item.
    fn note_newly_visible_items(&self, bundle: &Bundle<'a>) -> Option<String> {
        let policy = self.policy;
        let opens = |place: &&Need<'a>| match place.item {
            Some(item) => item.is_folder(policy),
            None => place.on == Resource::Root,
        };
        let opened = bundle.places.iter().find(opens).filter(|_| bundle.permissions.contains(&Permission::JOB_READ))?;
        let inside = if opened.item.is_some() { format!("{}/", opened.name()) } else { String::new() };
        let waiting = policy.grants().iter().filter(|grant| {
            let is_inside = match grant.origin {
                Origin::Role(RoleType::Items, position, _) => {
                    policy.roles(RoleType::Items).get(position as usize).is_some_and(|role| {
                        let prefix = role.pattern.literal_prefix();
                        prefix.starts_with(&inside) || (inside.starts_with(prefix) && role.pattern.source() != prefix)
                    })
                }
                Origin::Matrix(Resource::Item(item)) => {
                    let is_own_say = policy.item_level(policy.item(item)).inheritance_break(policy).is_some();
                    is_own_say && item.starts_with(&inside)
                }
                _ => false,
            };
            is_inside && grant.held.contains(Permission::JOB_DISCOVER) && self.is_for_subject_or_members(grant)
        });
        let names = quoted_list(&mut waiting.filter_map(|grant| match grant.origin {
            Origin::Role(.., role) => Some(role.name.as_str()),
            Origin::Matrix(Resource::Item(item)) => Some(item),
            _ => None,
        }));
        let source = if policy.model().kind == StrategyKind::Roles { "roles" } else { "matrices" };
        (!names.is_empty())
            .then(|| format!("lets what their {source} ({names}) already grant in {} take effect", opened.on))
    }

    fn is_for_subject_or_members(&self, grant: &Grant<'_>) -> bool {
        // A grant to visitors reaches every logged-in user too.
        self.policy.is_for(grant, &self.who)
            || (self.is_visitor() && self.policy.is_for(grant, self.policy.holders.identity(HolderId::STRANGER)))
    }

    /// "Job/Read and Job/Build".
    pub fn labels(&self, permissions: &[Permission]) -> String {
        let mut labels: Vec<String> = permissions.iter().map(|&each| self.label(each).to_string()).collect();
        match labels.pop() {
            Some(last) if !labels.is_empty() => format!("{} and {last}", labels.join(", ")),
            last => last.unwrap_or_default(),
        }
    }

    pub fn names(&self, permissions: &[Permission]) -> Vec<String> {
        permissions.iter().map(|&each| self.policy.catalogue.name(each).to_owned()).collect()
    }

    /// Where a grant applies, as in "gives Job/Build …".
    pub fn extent(&self, origin: Origin<'_>) -> String {
        match origin {
            _ if origin.is_global() => "everywhere".into(),
            Origin::Role(kind, _, Role { applies_to: Some(names), .. }) => {
                places(kind, &mut names.iter().map(|name| name.as_str()))
            }
            Origin::Role(.., role) => format!("on all that {} matches", Quoted(role.pattern_text())),
            Origin::Matrix(owner) => format!("on {owner} and what inherits from it"),
            Origin::Rule(..) => String::new(),
        }
    }
}
