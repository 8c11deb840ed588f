//! The policy as Configuration-as-Code, in today's spelling.
//!
//! What JCasC cannot hold is named in a comment at the top. It is also kept, as a policy document, under a root key
//! that Jenkins ignores, so that the file still gives this package the same answers.

use std::fmt::Write;
use std::mem::take;

use super::job_dsl::{entry_key, inheritance_symbol, matrix_symbol};
use super::loadable::Loadable;
use super::yaml::{Map, Yaml, one};
use super::{folder_roles, job_dsl};
use crate::diagnostic::{Code, Topic};
use crate::document::{
    Document, EMBEDDED_DOCUMENT_KEY, Gap, Inheritance, Item, ItemKind, MatrixEntry, PermissionTemplate, RoleType,
    SpannedString, Strategy,
};
use crate::engine::model::{Grant, StrategyKind};
use crate::engine::{Policy, Resource};
use crate::permission::{Container, SWITCHES};
use crate::text::{NameTable, name, quoted_list, sort_by};

struct JcascWriter<'a> {
    policy: &'a Policy,
    /// Each part is taken out as it is written; what stays is what JCasC cannot hold.
    rest: Document,
    loadable: Loadable<'a>,
    notes: Vec<String>,
}

pub(super) fn write(policy: &Policy, document: Document) -> String {
    let mut writer = JcascWriter { policy, rest: document, loadable: Loadable::new(policy), notes: Vec::new() };
    let naming = policy
        .model()
        .roles_limit_names
        .then(|| one("roleBased", one("forceExistingJobs", Yaml::Boolean(writer.rest.force_existing_jobs))));
    let jenkins = Map::default()
        .with("authorizationStrategy", writer.strategy())
        .with_some("projectNamingStrategy", naming)
        .with_filled("nodes", writer.nodes());
    let mut root = Map::default().with("jenkins", jenkins.done()).with_filled("jobs", writer.jobs()).done();
    root.change_texts(&|text| *text = escaped(text, policy));
    let kept = writer.leftovers();

    let mut out = String::new();
    writer.notes.iter().for_each(|note| _ = writeln!(out, "# {note}"));
    out += &root.render();
    if let Some(kept) = kept {
        out += &one(EMBEDDED_DOCUMENT_KEY, kept).render();
    }
    out
}

/// `text` with its `${` made literal, but for the references that stand in for unknown names, which stay references.
fn escaped(text: &str, policy: &Policy) -> String {
    let escape = |text: &str| text.replace("${", "^${");
    let stand_ins = policy.gaps().iter().filter(|_| text.contains("${")).filter_map(Gap::stand_in);
    stand_ins.fold(escape(text), |text, name| text.replace(&escape(name), name))
}

impl JcascWriter<'_> {
    fn strategy(&mut self) -> Yaml {
        let strategy = self.rest.strategy.as_deref().copied().unwrap_or_else(|| {
            self.notes
                .push("The policy names no strategy, so this is an empty matrix, which locks everyone out.".into());
            Strategy::GlobalMatrix
        });
        let settings = match strategy {
            Strategy::Unsecured | Strategy::Legacy => return Yaml::text(strategy.name()),
            Strategy::LoggedInUsersCanDoAnything => {
                one("allowAnonymousRead", Yaml::Boolean(self.rest.allow_anonymous_read != Some(false)))
            }
            Strategy::GlobalMatrix | Strategy::ProjectMatrix | Strategy::AzureAdMatrix => {
                let entries = take(&mut self.rest.entries);
                let entries = if self.policy.model().kind == StrategyKind::Nothing { Vec::new() } else { entries };
                one("entries", Yaml::list(&self.loadable.rows(entries, Container::Global), entry))
            }
            Strategy::FolderBased => folder_roles::write(take(&mut self.rest.roles), &mut self.loadable),
            Strategy::RoleBased => self.roles(),
        };
        one(strategy.name(), settings)
    }

    fn roles(&mut self) -> Yaml {
        let mut taken = Document {
            roles: take(&mut self.rest.roles),
            permission_templates: take(&mut self.rest.permission_templates),
            ..Document::default()
        };
        self.move_generic_into_templates(&mut taken);
        for kind in RoleType::ALL {
            for role in taken.roles.of_mut(kind) {
                self.loadable.spell_out_generic(&mut role.permissions);
                self.loadable.keep(&mut role.permissions, None);
                role.entries.retain(|sid| !sid.name.is_empty());
            }
        }
        taken.permission_templates.iter_mut().for_each(|template| self.loadable.keep(&mut template.permissions, None));
        Map::default()
            .with_filled("permissionTemplates", Yaml::of(&taken.permission_templates))
            .with("roles", Yaml::of(&taken.roles))
            .done()
    }

    /// A role in YAML can name a permission only as `Group/Name`, which the generic ones do not have. A template can.
    fn move_generic_into_templates(&self, taken: &mut Document) {
        let mut names: NameTable = taken.permission_templates.iter().map(|template| template.name.as_str()).collect();
        let existing = names.len() as u32;
        // A role that names a missing template must not come to find one.
        taken.roles.items.iter().flat_map(|role| &role.template_name).for_each(|name| _ = names.insert(name));
        for role in taken
            .roles
            .items
            .iter_mut()
            .filter(|role| role.permissions.iter().any(|name| self.loadable.generic(name).is_some()))
        {
            let permissions = take(&mut role.permissions);
            if role.template_name.as_ref().and_then(|name| names.find(name)).is_none_or(|position| position >= existing)
            {
                let mut name = role.name.clone();
                while !names.insert(&name) {
                    name.value.push('+');
                }
                role.template_name = Some(name.clone());
                taken.permission_templates.push(PermissionTemplate { name, permissions });
            }
        }
        sort_by(&mut taken.permission_templates, |a, b| a.name.cmp(&b.name));
    }

    fn nodes(&mut self) -> Yaml {
        let mut nodes = Vec::new();
        for (name, agent) in take(&mut self.rest.agents).iter() {
            let has_matrix =
                self.policy.model().has_own_matrices && (agent.inheritance.is_some() || agent.entries.is_some());
            if !has_matrix || name.is_empty() {
                self.rest.agents.insert(name, if has_matrix { agent.clone() } else { Default::default() });
                continue;
            }
            let inherits = agent.inheritance.as_deref() != Some(&Inheritance::None);
            let inheritance = if inherits { Inheritance::Global } else { Inheritance::None };
            let entries = self.loadable.rows(agent.entries.clone().unwrap_or_default(), Container::Agent);
            let matrix = Map::default()
                .with("inheritanceStrategy", Yaml::text(inheritance_symbol(inheritance)))
                .with("entries", Yaml::list(&entries, entry));
            let properties = Yaml::List(vec![one(matrix_symbol(self.policy.model().has_full_sids), matrix.done())]);
            let node = Map::default().with("name", Yaml::text(name)).with("nodeProperties", properties);
            nodes.push(one("permanent", node.done()));
        }
        if !nodes.is_empty() {
            self.notes.push(
                "`nodes` replaces Jenkins' agents and has only their matrices here; merge it into their definitions."
                    .into(),
            );
        }
        Yaml::List(nodes)
    }

    /// Only items with a matrix, and their folders: Job DSL replaces whatever it declares.
    fn jobs(&mut self) -> Yaml {
        let policy = self.policy;
        let (declared, mut scripted, mut left_out) =
            (take(&mut self.rest.items), NameTable::default(), NameTable::default());
        let method = |name: &str| job_dsl::method(policy, name);
        for (full_name, _) in policy.items.iter().filter(|(_, node)| node.matrix.is_some()) {
            if name::downwards(full_name).all(|level| method(level).is_some()) {
                name::downwards(full_name).for_each(|level| _ = scripted.insert(level));
            } else {
                left_out.insert(full_name);
            }
        }
        let mut ordered: Vec<&str> = scripted.names().collect();
        sort_by(&mut ordered, |a, b| a.cmp(b));
        let mut script = String::new();
        for full_name in ordered {
            let container = policy.container(Resource::Item(full_name));
            let mut item = declared.get(full_name).cloned().unwrap_or_default();
            item.entries = item.entries.map(|entries| self.loadable.rows(entries, container));
            item.disabled &= container == Container::Job;
            job_dsl::declare(
                &mut script,
                method(full_name).unwrap_or_default(),
                full_name,
                &item,
                matrix_symbol(policy.model().has_full_sids),
            );
        }
        for (full_name, item) in declared.iter() {
            if left_out.find(full_name).is_some() {
                self.rest.items.insert(full_name, item.clone());
            } else if scripted.find(full_name).is_none() || item.trigger_restrictions.is_some() {
                let kind =
                    policy.items.get(full_name).filter(|node| node.is_folder).map(|_| ItemKind::Folder).or(item.kind);
                self.rest.items.insert(full_name, Item { kind, inheritance: None, entries: None, ..item.clone() });
            }
        }
        if !left_out.is_empty() {
            self.notes.push(format!(
                "Left out of `jobs`: the matrices of {}. Job DSL cannot declare a branch, an item whose type is not known, or such a name; set them in Jenkins.",
                quoted_list(&mut left_out.names())
            ));
        }
        if script.is_empty() {
            return Yaml::List(Vec::new());
        }
        self.notes.push("Job DSL replaces each item that it declares, and `jobs` has only their matrices here; merge it into their definitions.".into());
        Yaml::List(vec![one("script", Yaml::Script(script))])
    }

    /// The optional permissions that are granted, off and not in doubt. JCasC alone would leave them in doubt.
    fn known_to_be_off(&self) -> Vec<SpannedString> {
        let policy = self.policy;
        let (catalogue, disabled) = (&policy.catalogue, &policy.document().permissions.disable);
        let is_settled = |name: &&str| {
            !policy.gaps().iter().any(|gap| gap.about.get(Topic::Permission) == Some(name))
                && !disabled.iter().any(|listed| catalogue.find(listed) == catalogue.find(name))
        };
        let is_granted_in_vain = |name: &&str| {
            let permission = policy.catalogue.find(name).filter(|&found| !policy.catalogue.is_enabled(found));
            let lists = |grant: &Grant<'_>| {
                policy.kept(grant).any(|(kept, _)| Some(kept) == permission && !grant.held.contains(kept))
            };
            permission.is_some() && policy.grants().iter().any(lists)
        };
        let optional = SWITCHES.iter().map(|(name, _)| *name);
        optional.filter(is_settled).filter(is_granted_in_vain).map(SpannedString::from).collect()
    }

    /// Notes all that is not in the JCasC, and returns the part of it that bears on answers.
    fn leftovers(&mut self) -> Option<Yaml> {
        self.notes.append(&mut self.loadable.notes());
        if self.policy.warnings().iter().any(|warning| warning.code == Code::IgnoredSetting) {
            self.notes.push("Settings that the strategy ignores are left out.".into());
        }
        let mut kept = take(&mut self.rest);
        // These are written by now, or the strategy ignores them.
        (kept.strategy, kept.allow_anonymous_read, kept.role_based_naming) = Default::default();
        (kept.entries, kept.roles, kept.permission_templates) = Default::default();
        // These only shape advice, and stay in the files that the export is used beside.
        (kept.realm, kept.builds_run_as) = (None, None);
        kept.authorities_as_roles &= self.policy.model().kind == StrategyKind::Roles;
        kept.force_existing_jobs = false;
        // Reading this file finds these again.
        let found_again = [Code::OptionalPermission, Code::UnknownMacro, Code::UnknownView];
        kept.gaps.retain(|gap| gap.stand_in().is_none() && !found_again.contains(&gap.kind));
        kept.permissions.disable.extend(self.known_to_be_off());
        let parts = [
            (!kept.gaps.is_empty(), "gaps: what could not be settled; a variable's default is written as its value"),
            (kept.case_sensitive != Default::default(), "caseSensitive: the security realm's id strategies"),
            (!kept.permissions.is_empty(), "permissions: system properties and plugins enable and define them"),
            (!kept.groups.is_empty(), "groups: the security realm knows their members"),
            (kept.authorities_as_roles, "authoritiesAsRoles: the system property treatUserAuthoritiesAsRoles"),
            (!kept.items.is_empty(), "items: the jobs and folders that are not under `jobs`"),
            (!kept.agents.is_empty(), "agents: those with no matrix to write, and the built-in node"),
            (!kept.views.is_empty(), "views: their lists of items"),
            (kept.instance_id.is_some(), "instanceId: Jenkins makes its own"),
            (
                kept.trigger_restrictions.is_some()
                    || kept.items.values().iter().any(|item| item.trigger_restrictions.is_some()),
                "triggerRestrictions: set the trigger restrictions in Jenkins",
            ),
        ];
        let mut present = parts.iter().filter(|(is_present, _)| *is_present).peekable();
        present.peek()?;
        self.notes.push(format!(
            "JCasC cannot hold the following. It is kept under `{EMBEDDED_DOCUMENT_KEY}`, which Jenkins ignores:"
        ));
        self.notes.extend(present.map(|(_, part)| format!("- {part}")));
        Some(Yaml::of(&kept))
    }
}

fn entry(entry: &MatrixEntry) -> Yaml {
    let grant = Map::default().with("name", Yaml::text(&entry.sid.name));
    one(entry_key(entry.sid.kind), grant.with("permissions", Yaml::of(&entry.permissions)).done())
}
