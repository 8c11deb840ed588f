//! A matrix as roles.
//!
//! Each grant becomes a pattern for all that inherits it. People with the same permissions in the same place share a
//! role, and roles with the same permissions and people share a pattern.

use serde::Serialize;

use crate::analysis::Diff;
use crate::diagnostic::{Code, Error, Result};
use crate::document::role_names::{free_name, slug};
use crate::document::{Document, Role, RoleType, Sid, Spanned, Strategy};
use crate::engine::holders::HolderId;
use crate::engine::model::{Origin, StrategyKind};
use crate::engine::{Policy, Resource};
use crate::pattern::{literal_pattern, subtree_pattern};
use crate::permission::{Container, Permission};
use crate::read::{Content, Options, Source};
use crate::text::{NameMap, NameTable, name, sort_by};
use crate::write::Format;

/// The same access as JCasC for the Role Strategy plugin.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Migration {
    /// The YAML.
    pub jcasc: String,
    /// What differs between the policy and `jcasc` as loaded. No changes and `complete` prove the two equal.
    pub diff: Diff,
}

/// Where a role applies.
#[derive(Clone)]
struct Reach {
    kind: RoleType,
    pattern: String,
    /// For its name.
    place: String,
}

/// A role in the making.
#[derive(Clone)]
struct NewRole {
    reach: Reach,
    permissions: Vec<String>,
    sids: Vec<Sid>,
}

impl Policy {
    /// Roles that give what the matrices give. Where no roles can, the diff says what differs.
    pub fn migrate_to_roles(&self) -> Result<Migration> {
        if self.model().kind != StrategyKind::Matrix {
            let message = "the policy's strategy is not a matrix, so there is nothing to migrate";
            return Err(Error::new(Code::InvalidEdit, message));
        }
        let mut document = Document {
            entries: Vec::new(),
            roles: Default::default(),
            permission_templates: Vec::new(),
            ..self.document().clone()
        };
        document.strategy = Some(Spanned::new(Strategy::RoleBased, &None));
        (document.role_based_naming, document.authorities_as_roles) = (false, false);
        document.items.values_mut().iter_mut().for_each(|item| (item.inheritance, item.entries) = (None, None));
        document.agents.values_mut().iter_mut().for_each(|agent| (agent.inheritance, agent.entries) = (None, None));
        let mut names = NameTable::default();
        for draft in self.draft_roles() {
            let name = free_name(&role_name(&draft), &|name| names.find(name).is_some());
            names.insert(&name);
            let pattern = (draft.reach.kind != RoleType::Global).then_some(draft.reach.pattern.as_str());
            document.roles.of_mut(draft.reach.kind).push(Role::new(&name, pattern, &draft.permissions, &draft.sids));
        }
        let jcasc = Self::compile(document, Vec::new())?.export(Format::Jcasc);
        let loaded = crate::load(Source::File(Content::Text(jcasc.clone())), &Options::default())?;
        Ok(Migration { diff: self.diff(&loaded), jcasc })
    }

    fn draft_roles(&self) -> Vec<NewRole> {
        let breaks: Vec<Resource<&str>> = (self.model().matrices.iter().map(|matrix| matrix.owner))
            .filter(|&owner| {
                self.locate(owner).ok().and_then(|target| self.level(target)?.inheritance_break(self)).is_some()
            })
            .collect();
        let mut by_holder = NameMap::<NewRole>::default();
        for grant in self.grants() {
            let (Origin::Matrix(owner), [sid]) = (grant.origin, grant.sids) else { continue };
            let administers = grant.held.contains(Permission::ADMINISTER);
            for (permission, _) in
                self.kept(grant).filter(|(kept, _)| !self.catalogue.is_obsolete(*kept) && !sid.name.is_empty())
            {
                if administers
                    && permission != Permission::ADMINISTER
                    && self.catalogue.satisfies(Permission::ADMINISTER, permission)
                {
                    continue;
                }
                for reach in self.reaches_of(sid, permission, owner, &breaks) {
                    let key = format!("{} {}\n{}", reach.kind.key(), sid.value, reach.pattern);
                    let new = || NewRole { reach, permissions: Vec::new(), sids: vec![sid.value.clone()] };
                    by_holder
                        .get_or_insert_with(&key, new)
                        .permissions
                        .push(self.catalogue.name(permission).to_owned());
                }
            }
        }
        let (mut by_place, mut merged) = (NameMap::<NewRole>::default(), NameMap::<NewRole>::default());
        for NewRole { reach, permissions, sids } in by_holder.values_mut() {
            sort_by(permissions, String::cmp);
            permissions.dedup();
            let new = || NewRole { reach: reach.clone(), permissions: permissions.clone(), sids: Vec::new() };
            let key = format!("{} {permissions:?} {}", reach.kind.key(), reach.pattern);
            by_place.get_or_insert_with(&key, new).sids.append(sids);
        }
        for NewRole { reach, permissions, sids } in by_place.values_mut() {
            sort_by(sids, Sid::cmp);
            let mut key = format!("{} {permissions:?} {sids:?}", reach.kind.key());
            while merged.get(&key).is_some_and(|known| known.reach.pattern.len() > LONGEST_PATTERN) {
                key.push('+');
            }
            match merged.get_mut(&key) {
                Some(known) => {
                    known.reach.pattern.extend(["|", &reach.pattern]);
                    known.reach.place = sids.first().map(|sid| sid.name.clone()).unwrap_or_default();
                }
                None => {
                    let (reach, permissions, sids) = (reach.clone(), permissions.clone(), sids.clone());
                    merged.insert(&key, NewRole { reach, permissions, sids });
                }
            }
        }
        merged.values().to_vec()
    }

    /// Where the row of `sid` in the matrix of `owner` gives `permission`. `breaks` are the matrices that do not plainly
    /// inherit.
    fn reaches_of(
        &self,
        sid: &Sid,
        permission: Permission,
        owner: Resource<&str>,
        breaks: &[Resource<&str>],
    ) -> Vec<Reach> {
        // A role gives Job/Read only with the folder above, as a matrix does, so here it is like any other permission.
        let has_say = |at: Resource<&str>| {
            self.locate(at).is_ok_and(|target| self.matrix_decides(owner, Permission::JOB_BUILD, target))
        };
        let is_inside = |inner: &str, outer: &str| outer.is_empty() || name::is_inside(inner, outer);
        let mut identities = self.identities_of(sid);
        // What the user `anonymous` is granted, everyone is.
        let stranger = self.holders.identity(HolderId::STRANGER);
        identities.extend(self.holders.reaches(sid, stranger).then(|| stranger.to_vec()));
        let holds = |at: Resource<&str>| {
            self.locate(at).is_ok_and(|target| identities.iter().all(|who| self.holds(who, permission, target)))
        };
        let is_cut_off = |at: Resource<&str>| !has_say(at) && !holds(at);
        let on_items = self.catalogue.in_scope(permission, Container::Folder);
        let on_agents = self.catalogue.in_scope(permission, Container::Agent);
        let items = || breaks.iter().filter(|at| on_items && matches!(at, Resource::Item(_))).map(|at| at.name());
        let below = |top: &str| {
            let cut_off: Vec<&str> =
                items().filter(|item| is_inside(item, top) && is_cut_off(Resource::Item(item))).collect();
            let topmost = cut_off.iter().filter(|item| !cut_off.iter().any(|other| is_inside(item, other)));
            let except: String = topmost.map(|item| format!("(?!{}$)", subtree_pattern(item))).collect();
            let own = if top.is_empty() { ".*".to_owned() } else { subtree_pattern(top) };
            (!except.is_empty(), Reach { kind: RoleType::Items, pattern: except + &own, place: top.to_owned() })
        };
        match owner {
            Resource::Item(item) => vec![below(item).1],
            Resource::Agent(agent) => {
                vec![Reach { kind: RoleType::Agents, pattern: literal_pattern(agent), place: agent.to_owned() }]
            }
            Resource::Root | Resource::View(_) => {
                let agents =
                    breaks.iter().filter(|&&at| on_agents && matches!(at, Resource::Agent(_)) && is_cut_off(at));
                let except: String = agents.map(|agent| format!("(?!{}$)", literal_pattern(agent.name()))).collect();
                match below("") {
                    // An item that inherits only the global grants gets them back, inside one that is cut off.
                    (true, all) => [all]
                        .into_iter()
                        .chain(items().filter(|item| has_say(Resource::Item(item))).map(|item| below(item).1))
                        .collect(),
                    _ if !except.is_empty() => {
                        vec![Reach { kind: RoleType::Agents, pattern: except + ".*", place: String::new() }]
                    }
                    _ => vec![Reach { kind: RoleType::Global, pattern: String::new(), place: String::new() }],
                }
            }
        }
    }
}

/// Past this, more places go into another role, so that patterns stay readable.
const LONGEST_PATTERN: usize = 200;

/// Its place, then the most that it allows: `payments-developer`.
fn role_name(NewRole { reach, permissions, .. }: &NewRole) -> String {
    const TITLES: [(&str, &str); 9] = [
        ("Overall/Administer", "admin"),
        ("Overall/Manage", "manager"),
        ("Job/Configure", "developer"),
        ("Job/Build", "builder"),
        ("Agent/Configure", "agent-manager"),
        ("Agent/Connect", "agent-operator"),
        ("Job/Read", "reader"),
        ("Job/Discover", "discoverer"),
        ("Overall/Read", "login"),
    ];
    let title =
        TITLES.iter().find(|(name, _)| permissions.iter().any(|own| own == name)).map(|(_, title)| (*title).to_owned());
    let title = title.unwrap_or_else(|| slug(&permissions.first().map(|name| name.to_lowercase()).unwrap_or_default()));
    match (reach.kind, reach.place.as_str()) {
        (RoleType::Global, _) => title,
        (_, "") => format!("general-{title}"),
        (_, place) => format!("{}-{title}", slug(place)),
    }
}
