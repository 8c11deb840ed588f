//! The policy document as YAML.

use super::yaml::{Map, Yaml, one};
use crate::diagnostic::Topic;
use crate::document::{
    Affects, BuildUser, Document, Gap, Inheritance, Item, ItemKind, ItemType, MatrixEntry, Realm, Role, RoleType,
    Spanned, SpannedString,
};
use crate::permission::PermissionSettings;
use crate::text::NameMap;

pub(super) fn tree(document: &Document) -> Yaml {
    let case = document.case_sensitive;
    let agent = |agent: &crate::document::Agent| matrix(Map::default(), &agent.inheritance, &agent.entries).done();
    Map::default()
        .with("version", Yaml::Number(1))
        .with_some("strategy", document.strategy.as_ref().map(|strategy| Yaml::text(strategy.name())))
        .with_some("allowAnonymousRead", document.allow_anonymous_read.map(Yaml::Boolean))
        .with_filled(
            "caseSensitive",
            Map::default().with_flag("users", case.users).with_flag("groups", case.groups).done(),
        )
        .with_some("realm", document.realm.as_ref().map(realm))
        .with_some("buildsRunAs", document.builds_run_as.as_ref().map(build_user))
        .with_filled("permissions", permission_settings(&document.permissions))
        .with_filled("groups", by_name(&document.groups, |members| texts(members)))
        .with_filled("entries", Yaml::list(&document.entries, entry))
        .with_filled("roles", roles(document))
        .with_filled("permissionTemplates", templates(document))
        .with_flag("roleBasedNaming", document.role_based_naming)
        .with_flag("forceExistingJobs", document.force_existing_jobs)
        .with_flag("authoritiesAsRoles", document.authorities_as_roles)
        .with_filled("items", by_name(&document.items, item))
        .with_filled("agents", by_name(&document.agents, agent))
        .with_filled("views", by_name(&document.views, |view| one("items", texts(&view.items))))
        .with_some("instanceId", text(&document.instance_id))
        .with_some("triggerRestrictions", document.trigger_restrictions.as_deref().map(|patterns| texts(patterns)))
        .with_filled("gaps", Yaml::list(&document.gaps, gap))
        .done()
}

fn realm(realm: &Realm) -> Yaml {
    Map::default()
        .with("kind", Yaml::text(realm.kind.name()))
        .with_flag("openToAnyone", realm.open_to_anyone)
        .with_flag("lacksGroupSetting", realm.lacks_group_setting)
        .with_flag("disableRolePrefixing", realm.disable_role_prefixing)
        .done()
}

fn build_user(setting: &BuildUser) -> Yaml {
    let user = setting.user.as_deref().map(Yaml::text);
    Map::default().with_some("user", user).with_flag("jobsMayOverride", setting.jobs_may_override).done()
}

/// JCasC spells roles the same way.
pub(super) fn roles(document: &Document) -> Yaml {
    let add = |map: Map, kind: RoleType| map.with_filled(kind.key(), Yaml::list(document.roles.of(kind), role));
    RoleType::ALL.into_iter().fold(Map::default(), add).done()
}

/// JCasC spells templates the same way.
pub(super) fn templates(document: &Document) -> Yaml {
    Yaml::list(&document.permission_templates, |template| {
        Map::default().with("name", Yaml::text(&template.name)).with("permissions", texts(&template.permissions)).done()
    })
}

pub(super) fn texts(texts: &[SpannedString]) -> Yaml {
    Yaml::list(texts, |text| Yaml::text(text))
}

fn text(text: &Option<SpannedString>) -> Option<Yaml> {
    text.as_ref().map(|text| Yaml::text(text))
}

fn by_name<T>(values: &NameMap<T>, convert: impl Fn(&T) -> Yaml) -> Yaml {
    values.iter().fold(Map::default(), |map, (name, value)| map.with(name, convert(value))).sorted()
}

pub(super) fn role(role: &Role) -> Yaml {
    Map::default()
        .with("name", Yaml::text(&role.name))
        .with_some("description", role.description.as_deref().map(Yaml::text))
        .with_some("pattern", text(&role.pattern))
        .with_some("appliesTo", role.applies_to.as_deref().map(texts))
        .with_some("templateName", text(&role.template_name))
        .with_filled("permissions", texts(&role.permissions))
        .with_filled("entries", Yaml::list(&role.entries, |sid| one(sid.kind.key(), Yaml::text(&sid.name))))
        .done()
}

fn entry(entry: &MatrixEntry) -> Yaml {
    Map::default()
        .with(entry.sid.kind.key(), Yaml::text(&entry.sid.name))
        .with("permissions", texts(&entry.permissions))
        .done()
}

fn matrix(map: Map, inheritance: &Option<Spanned<Inheritance>>, entries: &Option<Vec<MatrixEntry>>) -> Map {
    map.with_some("inheritance", inheritance.as_ref().map(|mode| Yaml::text(mode.name())))
        .with_some("entries", entries.as_ref().map(|entries| Yaml::list(entries, entry)))
}

fn item(item: &Item) -> Yaml {
    let kind = item.kind.map(|kind| Yaml::text(if kind == ItemKind::Folder { "folder" } else { "job" }));
    matrix(
        Map::default()
            .with_some("kind", kind)
            .with_some("type", item.item_type.map(|own| name_of(own, &ItemType::ALL)))
            .with_flag("disabled", item.disabled),
        &item.inheritance,
        &item.entries,
    )
    .with_some("triggerRestrictions", item.trigger_restrictions.as_deref().map(|patterns| texts(patterns)))
    .done()
}

fn permission_settings(settings: &PermissionSettings) -> Yaml {
    let definitions = Yaml::list(&settings.define, |definition| {
        Map::default()
            .with("id", Yaml::text(&definition.id))
            .with("name", Yaml::text(&definition.name))
            .with_some("impliedBy", text(&definition.implied_by))
            .with("scope", Yaml::text(definition.scope.name()))
            .done()
    });
    Map::default()
        .with_filled("enable", texts(&settings.enable))
        .with_filled("disable", texts(&settings.disable))
        .with_filled("define", definitions)
        .done()
}

fn name_of<T: PartialEq>(value: T, names: &[(T, &str)]) -> Yaml {
    Yaml::text(names.iter().find(|(known, _)| *known == value).map_or("", |(_, name)| name))
}

fn gap(gap: &Gap) -> Yaml {
    let location = gap.location.as_ref().map(|at| {
        let numbers =
            [("line", at.line), ("column", at.column), ("endLine", at.end_line), ("endColumn", at.end_column)];
        let start = Map::default().with_some("file", at.file.as_deref().map(Yaml::text));
        numbers.into_iter().fold(start, |map, (key, number)| map.with(key, Yaml::Number(number))).done()
    });
    let add_topic = |map: Map, topic: Topic| map.with_some(topic.key(), gap.about.get(topic).map(Yaml::text));
    Map::default()
        .with("kind", Yaml::text(gap.kind.name()))
        .with("affects", name_of(gap.affects, &Affects::ALL))
        .with("message", Yaml::text(&gap.message))
        .with("fix", Yaml::text(&gap.fix))
        .with_some("location", location)
        .with_filled("about", Topic::ALL.into_iter().fold(Map::default(), add_topic).done())
        .with_some("digest", Some(Yaml::text(&gap.digest)).filter(|_| !gap.digest.is_empty()))
        .done()
}
