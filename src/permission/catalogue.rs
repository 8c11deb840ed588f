//! The permissions that one policy knows: the built-in ones, changed by its `permissions` settings.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::{Container, Permission, PermissionDefinition, PermissionSet, PermissionSettings, Scope};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Topic};
use crate::limits;
use crate::text::{NameMap, Printable, Quoted, name, nearest};

const BUILT_IN: &str = include_str!("built_in.tsv");

/// One permission of a catalogue.
#[derive(Clone, Debug)]
pub struct PermissionInfo {
    /// The Java id.
    pub id: Cow<'static, str>,
    /// `Group/Name`. Empty for the generic permissions, which Jenkins never shows.
    pub name: Cow<'static, str>,
    /// The next permission up its chain.
    pub implied_by: Option<Permission>,
    /// A disabled permission ignores its own grant and is still implied.
    pub enabled: bool,
    /// One of the three obsolete permissions that amount to Administer.
    pub dangerous: bool,
    /// What it is about.
    pub scopes: Vec<Scope>,
    /// `core`, a plugin's short name, or `policy` for one that the policy defines.
    pub provider: &'static str,
    /// Every check that a grant of it satisfies.
    satisfies: PermissionSet,
}

/// Every permission that a policy knows.
#[derive(Clone, Debug)]
pub struct Catalogue {
    permissions: Vec<PermissionInfo>,
    /// Ids and display names. A name that a definition replaced stays, as `None`.
    by_name: NameMap<Option<Permission>>,
    obsolete: PermissionSet,
}

impl Catalogue {
    /// The catalogue of a policy that changes nothing.
    pub fn standard() -> Arc<Self> {
        static SHARED: OnceLock<Arc<Catalogue>> = OnceLock::new();
        Arc::clone(SHARED.get_or_init(|| Arc::new(Self::from_table())))
    }

    /// The built-in catalogue with `settings` applied.
    pub fn with_settings(settings: &PermissionSettings, warnings: &mut Vec<Diagnostic>) -> Result<Arc<Self>> {
        let mut shared = Self::standard();
        if settings.is_empty() {
            return Ok(shared);
        }
        let catalogue = Arc::make_mut(&mut shared);
        catalogue.define_all(&settings.define)?;
        for (names, enabled) in [(&settings.enable, true), (&settings.disable, false)] {
            for name in names {
                match catalogue.find(name).and_then(|found| catalogue.permissions.get_mut(found.0 as usize)) {
                    Some(info) => info.enabled = enabled,
                    None => {
                        let warning = Diagnostic::warning(Code::UnknownPermission, catalogue.unknown(name), &name.at);
                        warnings.push(warning.quotable().about(Topic::Permission, name));
                    }
                }
            }
        }
        catalogue.close_over_implication();
        Ok(shared)
    }

    /// The permission with this id or display name, as a policy must spell it.
    pub fn find(&self, name: &str) -> Option<Permission> {
        *self.by_name.get(name)?
    }

    /// The permission that a query names, which may use a former name.
    pub fn resolve(&self, name: &str) -> Result<Permission> {
        let found = self.find(name).or_else(|| self.find_former(name));
        found.ok_or_else(|| Error::new(Code::UnknownPermission, self.unknown(name)).about(Topic::Permission, name))
    }

    /// The message for a name that [`find`](Self::find) does not know, with the nearest known one.
    pub fn unknown(&self, name: &str) -> String {
        let advice = match self.suggest(name) {
            Some(known) => match self.find(known).and_then(|known| self.info(known)).map(|info| info.provider) {
                None | Some("core" | "policy") => format!("did you mean {}?", Quoted(known)),
                Some(plugin) => format!("did you mean {}, of the {plugin} plugin?", Quoted(known)),
            },
            None => {
                // Plugins keep their classes in a package named after them.
                let package = name.split_once(".plugins.").and_then(|(_, rest)| rest.split('.').next());
                let plugin =
                    package.map_or("a plugin".into(), |package| format!("a plugin ({}, by its id)", Quoted(package)));
                format!("if {plugin} provides it, add it to `permissions.define`")
            }
        };
        format!("unknown permission {}; {advice}", Quoted(name))
    }

    /// The known name or id that `name` most likely means.
    pub fn suggest(&self, name: &str) -> Option<&str> {
        let renamed = self.find_former(name).or_else(|| self.find(&format!("Job/{}", name.strip_prefix("Item/")?)));
        #[cfg(feature = "whole")]
        let renamed = renamed.or_else(|| self.find(&super::translated::in_english(name)?));
        let known = || self.by_name.iter().filter(|(_, found)| found.is_some()).map(|(known, _)| known);
        // A name is near every other of its group or class, so within a known one only the last part may be misspelt.
        let last_part = name.rsplit(['/', '.']).next().unwrap_or_default();
        let group = name.strip_suffix(last_part).unwrap_or_default();
        let siblings = || known().filter_map(|known| known.strip_prefix(group));
        let near = || match siblings().next() {
            Some(_) => nearest(last_part, &mut siblings())
                .and_then(|last| known().find(|known| known.strip_prefix(group) == Some(last))),
            None => nearest(name, &mut known().filter(|known| known.contains('/') || known.eq_ignore_ascii_case(name))),
        };
        let without_group = || known().find(|known| known.rsplit('/').next() == Some(name));
        // `Overall/Admin` is cut short, not misspelt.
        let completed = || known().find(|known| last_part.len() > 3 && known.starts_with(name));
        renamed.map(|permission| self.name(permission)).or_else(near).or_else(without_group).or_else(completed)
    }

    /// What is known of `permission`; `None` for one from a larger catalogue.
    pub fn info(&self, permission: Permission) -> Option<&PermissionInfo> {
        self.permissions.get(permission.0 as usize)
    }

    /// The display name, or the id where there is none.
    pub fn name(&self, permission: Permission) -> &str {
        self.info(permission).map_or("", |info| if info.name.is_empty() { &info.id } else { &info.name })
    }

    /// The [`name`](Self::name) of each.
    pub fn names(&self, permissions: &[Permission]) -> Vec<String> {
        permissions.iter().map(|&each| self.name(each).to_owned()).collect()
    }

    /// One spelling for a permission, whether it is written by name or by id. An unknown one stays as written.
    pub fn display_name<'a>(&'a self, written: &'a str) -> &'a str {
        self.find(written).map_or(written, |known| self.name(known))
    }

    /// The same, as a Java id.
    pub fn id<'a>(&'a self, written: &'a str) -> &'a str {
        self.find(written).and_then(|known| self.info(known)).map_or(written, |info| &info.id)
    }

    /// Its [`name`](Self::name) as a message shows it; a policy may have chosen it.
    pub fn label(&self, permission: Permission) -> Printable<'_> {
        Printable(self.name(permission))
    }

    /// Every permission, built-in ones first.
    pub fn iter(&self) -> impl Iterator<Item = (Permission, &PermissionInfo)> {
        (0..).map(Permission).zip(&self.permissions)
    }

    /// `permission`, then each one above it on its implied-by chain.
    pub fn chain(&self, permission: Permission) -> impl Iterator<Item = Permission> {
        std::iter::successors(Some(permission), |&below| self.info(below)?.implied_by)
    }

    /// Whether a grant of `granted` satisfies a check of `checked`.
    pub fn satisfies(&self, granted: Permission, checked: Permission) -> bool {
        self.info(granted).is_some_and(|info| info.satisfies.contains(checked))
    }

    /// Adds to `held` every check that a grant of `granted` satisfies.
    pub fn grant(&self, granted: Permission, held: &mut PermissionSet) {
        if let Some(info) = self.info(granted) {
            held.add_all(&info.satisfies);
        }
    }

    /// Whether a matrix on `container` keeps a grant of `permission`.
    pub fn in_scope(&self, permission: Permission, container: Container) -> bool {
        self.info(permission).is_some_and(|info| info.scopes.iter().any(|&scope| container.keeps(scope)))
    }

    /// Whether grants of `permission` count.
    pub fn is_enabled(&self, permission: Permission) -> bool {
        self.info(permission).is_some_and(|info| info.enabled)
    }

    /// Whether `permission` is RunScripts, UploadPlugins or ConfigureUpdateCenter, which roles drop.
    pub fn is_obsolete(&self, permission: Permission) -> bool {
        self.obsolete.contains(permission)
    }

    /// Whether it, or one that it implies, lets someone change Jenkins, run their own code or use credentials.
    pub fn is_privileged(&self, permission: Permission) -> bool {
        let is_direct = |each: Permission| {
            let (group, action) = self.name(each).rsplit_once('/').unwrap_or_default();
            group == "Credentials"
                || self.is_obsolete(each)
                || ["Administer", "Manage", "Configure", "Create", "Delete", "Replay"].contains(&action)
        };
        is_direct(permission) || self.info(permission).is_some_and(|info| info.satisfies.iter().any(is_direct))
    }

    /// Under roles, a check for an obsolete permission is a check for Administer, whatever a policy says implies it.
    pub fn leave_obsolete_to_administrators(&self, held: &mut PermissionSet) {
        if held.contains(Permission::ADMINISTER) {
            held.add_all(&self.obsolete)
        } else {
            held.remove_all(&self.obsolete)
        }
    }

    fn find_former(&self, name: &str) -> Option<Permission> {
        match name.strip_prefix("Slave/") {
            Some(action) => self.find(&format!("Agent/{action}")),
            None if name == "Overall/ManageUpdateSites" => self.find("hudson.model.Hudson.ConfigureUpdateCenter"),
            None => None,
        }
    }

    fn from_table() -> Self {
        let mut catalogue =
            Self { permissions: Vec::new(), by_name: NameMap::default(), obsolete: PermissionSet::default() };
        let mut parents = Vec::new();
        for row in BUILT_IN.lines().skip(1) {
            let mut cells = row.split('\t');
            let [id, name, implied_by, state, scopes, provider] = [(); 6].map(|()| cells.next().unwrap_or_default());
            parents.push(implied_by);
            catalogue.add(PermissionInfo {
                id: id.into(),
                name: name.into(),
                implied_by: None,
                enabled: state != "optional",
                dangerous: state == "dangerous",
                scopes: Scope::ALL
                    .into_iter()
                    .filter(|scope| scopes.split(',').any(|name| name == scope.name()))
                    .collect(),
                provider,
                satisfies: PermissionSet::default(),
            });
        }
        for (info, parent) in catalogue.permissions.iter_mut().zip(parents) {
            info.implied_by = catalogue.by_name.get(parent).copied().flatten();
        }
        catalogue.close_over_implication();
        catalogue
    }

    fn add(&mut self, info: PermissionInfo) -> Permission {
        let added = Permission(self.permissions.len() as u32);
        for name in [&info.id, &info.name].into_iter().filter(|name| !name.is_empty()) {
            self.by_name.insert(name, Some(added));
        }
        if info.dangerous {
            self.obsolete.insert(added);
        }
        self.permissions.push(info);
        added
    }

    fn define_all(&mut self, definitions: &[PermissionDefinition]) -> Result<()> {
        if let Some(extra) = definitions.get(limits::DEFINED_PERMISSIONS) {
            let message = format!("more than {} permissions are defined", limits::DEFINED_PERMISSIONS);
            return Err(Error::new(Code::LimitExceeded, message).at(&extra.id.at));
        }
        let mut defined = PermissionSet::default();
        for definition in definitions {
            let permission = self.define(definition).map_err(|error| error.at(&definition.id.at))?;
            if defined.contains(permission) {
                return Err(invalid(definition, "is defined twice"));
            }
            defined.insert(permission);
        }
        // Only now, since a definition may name a later one.
        for definition in definitions {
            let Some(parent) = &definition.implied_by else { continue };
            let Some(above) = self.find(parent) else {
                return Err(Error::new(Code::UnknownPermission, self.unknown(parent)).at(&parent.at));
            };
            let below = self.find(&definition.id);
            if self.chain(above).any(|link| Some(link) == below) {
                return Err(invalid(definition, "is implied by itself: its `impliedBy` chain is a cycle"));
            }
            if let Some(info) = below.and_then(|below| self.permissions.get_mut(below.0 as usize)) {
                info.implied_by = Some(above);
            }
        }
        Ok(())
    }

    fn define(&mut self, definition: &PermissionDefinition) -> Result<Permission> {
        let PermissionDefinition { id, name, scope, .. } = definition;
        name::check_length("a permission", id)?;
        name::check_length("a permission", name)?;
        if id.is_empty() || name.is_empty() {
            return Err(invalid(definition, "needs an id and a name that are not empty"));
        }
        let known = self.find(id);
        if known.and_then(|known| self.info(known)).is_some_and(|info| info.id != id.value) {
            return Err(invalid(definition, "has a display name where its Java id belongs"));
        }
        if self.find(name).is_some_and(|holder| Some(holder) != known) {
            return Err(invalid(definition, "takes the name of another permission"));
        }
        let mut info = PermissionInfo {
            id: id.value.clone().into(),
            name: name.value.clone().into(),
            implied_by: None,
            enabled: true,
            dangerous: false,
            scopes: vec![*scope],
            provider: "policy",
            satisfies: PermissionSet::default(),
        };
        let Some((known, former)) = known.and_then(|known| Some((known, self.permissions.get_mut(known.0 as usize)?)))
        else {
            return Ok(self.add(info));
        };
        (info.enabled, info.dangerous) = (former.enabled, former.dangerous);
        self.by_name.insert(&std::mem::replace(former, info).name, None);
        self.by_name.insert(name, Some(known));
        Ok(known)
    }

    fn close_over_implication(&mut self) {
        let mut satisfied = vec![PermissionSet::default(); self.permissions.len()];
        for (checked, _) in self.iter() {
            for granted in self.chain(checked).filter(|&granted| self.is_enabled(granted)) {
                if let Some(set) = satisfied.get_mut(granted.0 as usize) {
                    set.insert(checked);
                }
            }
        }
        self.permissions.iter_mut().zip(satisfied).for_each(|(info, set)| info.satisfies = set);
    }
}

fn invalid(definition: &PermissionDefinition, problem: &str) -> Error {
    Error::new(Code::InvalidDocument, format!("the permission {} {problem}", Quoted(&definition.id)))
        .at(&definition.id.at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn defining(definitions: &[(&str, &str, &str)]) -> Result<Arc<Catalogue>> {
        let define = definitions.iter().map(|&(id, name, parent)| PermissionDefinition {
            id: id.into(),
            name: name.into(),
            implied_by: Some(parent.into()),
            scope: Scope::Item,
        });
        Catalogue::with_settings(
            &PermissionSettings { define: define.collect(), ..Default::default() },
            &mut Vec::new(),
        )
    }

    #[test]
    fn a_known_id_is_redefined() {
        let cancel = Catalogue::standard().resolve("Job/Cancel").unwrap();
        let old = defining(&[("hudson.model.Item.Cancel", "Job/Cancel", "Job/Build")]).unwrap();
        assert!(old.satisfies(Permission::JOB_BUILD, cancel));
        assert!(!Catalogue::standard().satisfies(Permission::JOB_BUILD, cancel));
    }

    #[test]
    fn cycles_and_stolen_names_are_errors() {
        for definitions in [
            &[("a.A", "A/A", "A/B"), ("a.B", "A/B", "A/A")][..],
            &[("hudson.model.Hudson.Administer", "Overall/Administer", "Job/Read")],
            &[("a.A", "Job/Read", "Job/Build")],
            &[("a.A", "A/A", "Job/Build"), ("a.A", "A/B", "Job/Build")],
        ] {
            assert_eq!(defining(definitions).unwrap_err().code, Code::InvalidDocument);
        }
    }

    #[test]
    fn former_names_work_in_queries_only() {
        let catalogue = Catalogue::standard();
        assert_eq!(catalogue.resolve("Slave/Configure"), Ok(Permission::AGENT_CONFIGURE));
        assert_eq!(catalogue.find("Slave/Configure"), None);
    }

    #[test]
    fn suggests_the_nearest_name() {
        let catalogue = Catalogue::standard();
        assert_eq!(catalogue.suggest("Job/Biuld"), Some("Job/Build"));
        assert_eq!(catalogue.suggest("Item/Read"), Some("Job/Read"));
        assert_eq!(catalogue.suggest("job/build"), Some("Job/Build"));
        assert_eq!(catalogue.suggest("Agent/Read"), None);
        assert_eq!(catalogue.suggest("Administer"), Some("Overall/Administer"));
        assert_eq!(catalogue.suggest("hudson.model.Item.Biuld"), Some("hudson.model.Item.Build"));
        assert_eq!(catalogue.suggest("hudson.model.Item.Promote"), None);
    }
}
