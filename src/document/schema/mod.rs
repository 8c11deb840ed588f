//! Reads a policy document out of a parsed tree, as schema/policy.schema.json describes it.

pub mod gaps;
mod json;
mod realm;

pub use json::{read_json, read_value};

use crate::diagnostic::{Code, Result};
use crate::document::{
    Agent, CaseSensitive, Document, Inheritance, Item, ItemKind, ItemType, MatrixEntry, PermissionTemplate, Role,
    RoleType, Roles, Sid, SidKind, Spanned, SpannedString, Strategy, Version, View,
};
use crate::permission::{PermissionDefinition, PermissionSettings, Scope};
use crate::syntax::strict::{Field, Object};
use crate::syntax::{Node, Scalar, Value};

pub const KEYS: [&str; 20] = [
    "version",
    "strategy",
    "allowAnonymousRead",
    "caseSensitive",
    "realm",
    "buildsRunAs",
    "permissions",
    "groups",
    "entries",
    "roles",
    "permissionTemplates",
    "roleBasedNaming",
    "forceExistingJobs",
    "authoritiesAsRoles",
    "items",
    "agents",
    "views",
    "instanceId",
    "triggerRestrictions",
    "gaps",
];

pub fn read(root: &Node) -> Result<Document> {
    let root = Field::root(root, "", Code::InvalidDocument);
    if root.node.get("jenkins").is_some() && root.node.get("version").is_none() {
        return Err(root.error(format_args!("looks like parsed JCasC; pass the file's text instead")));
    }
    let object = root.object(&KEYS)?;
    let version = object.get("version").ok_or_else(|| root.error(format_args!("needs `version: 1`")))?;
    if !matches!(&version.node.value, Value::Scalar(Scalar::Plain | Scalar::Number, text) if matches!(&**text, "1" | "1.0"))
    {
        return Err(version.error(format_args!("must be the number 1")));
    }
    let strategy = |field: &Field<'_>| Ok(field.locate(field.choice(&Strategy::ALL, Strategy::name)?));
    let members = |key: &Node, field: &Field<'_>| Ok(Spanned { value: field.texts()?, at: key.at() });
    Ok(Document {
        items_are_partial: false,
        version: Version,
        strategy: object.optional("strategy", &strategy)?,
        allow_anonymous_read: object.optional("allowAnonymousRead", &|field| field.boolean())?,
        case_sensitive: object.optional("caseSensitive", &case_sensitive)?.unwrap_or_default(),
        realm: object.optional("realm", &realm::realm)?,
        builds_run_as: object.optional("buildsRunAs", &realm::build_user)?,
        ignore_comments: Vec::new(),
        old_spellings: Vec::new(),
        permissions: object.optional("permissions", &permission_settings)?.unwrap_or_default(),
        groups: object.optional("groups", &|field| field.named(&members))?.unwrap_or_default(),
        entries: object.list("entries", &matrix_entry)?,
        roles: object.optional("roles", &roles)?.unwrap_or_default(),
        permission_templates: object
            .list("permissionTemplates", &|field| template(&field.object(&["name", "permissions"])?))?,
        role_based_naming: object.flag("roleBasedNaming")?,
        force_existing_jobs: object.flag("forceExistingJobs")?,
        gaps: object.list("gaps", &gaps::gap)?,
        authorities_as_roles: object.flag("authoritiesAsRoles")?,
        items: object.optional("items", &|field| field.named(&item))?.unwrap_or_default(),
        agents: object.optional("agents", &|field| field.named(&agent))?.unwrap_or_default(),
        views: object.optional("views", &|field| field.named(&view))?.unwrap_or_default(),
        instance_id: optional_text(&object, "instanceId")?,
        trigger_restrictions: trigger_restrictions(&object)?,
    })
}

/// Whether a policy document may have this key at its top.
pub fn is_document_key(key: &str) -> bool {
    KEYS.contains(&key)
}

fn optional_text(object: &Object<'_>, key: &str) -> Result<Option<SpannedString>> {
    object.optional(key, &|field| field.text())
}

fn case_sensitive(field: &Field<'_>) -> Result<CaseSensitive> {
    let object = field.object(&["users", "groups"])?;
    Ok(CaseSensitive { users: object.flag("users")?, groups: object.flag("groups")? })
}

fn permission_settings(field: &Field<'_>) -> Result<PermissionSettings> {
    let object = field.object(&["enable", "disable", "define"])?;
    let define = object.list("define", &definition)?;
    Ok(PermissionSettings { enable: object.texts("enable")?, disable: object.texts("disable")?, define })
}

fn definition(field: &Field<'_>) -> Result<PermissionDefinition> {
    let object = field.object(&["id", "name", "impliedBy", "scope"])?;
    Ok(PermissionDefinition {
        id: object.required("id")?.text()?,
        name: object.required("name")?.text()?,
        implied_by: optional_text(&object, "impliedBy")?,
        scope: object.required("scope")?.choice(&Scope::ALL, Scope::name)?,
    })
}

fn sid(object: &Object<'_>) -> Result<Spanned<Sid>> {
    let mut given = SidKind::ALL.into_iter().filter_map(|kind| Some((kind, object.get(kind.key())?)));
    match (given.next(), given.next()) {
        (Some((kind, name)), None) => Ok(name.locate(Sid::new(kind, name.str()?))),
        _ => Err(object.error(format_args!("needs exactly one of `user`, `group` and `either`"))),
    }
}

pub fn lone_sid(field: &Field<'_>) -> Result<Spanned<Sid>> {
    sid(&field.object(&["user", "group", "either"])?)
}

fn matrix_entry(field: &Field<'_>) -> Result<MatrixEntry> {
    let object = field.object(&["user", "group", "either", "permissions"])?;
    Ok(MatrixEntry { sid: sid(&object)?, permissions: object.required("permissions")?.texts()? })
}

fn roles(field: &Field<'_>) -> Result<Roles> {
    let object = field.object(&RoleType::ALL.map(RoleType::key))?;
    let mut roles = Roles::default();
    for kind in RoleType::ALL {
        *roles.of_mut(kind) = object.list(kind.key(), &role)?;
    }
    Ok(roles)
}

pub fn role(field: &Field<'_>) -> Result<Role> {
    let object =
        field.object(&["name", "description", "pattern", "appliesTo", "templateName", "permissions", "entries"])?;
    Ok(Role {
        name: object.required("name")?.text()?,
        description: optional_text(&object, "description")?.map(|text| text.value),
        pattern: optional_text(&object, "pattern")?,
        applies_to: object.optional("appliesTo", &|field| field.texts())?,
        template_name: optional_text(&object, "templateName")?,
        permissions: object.texts("permissions")?,
        entries: object.list("entries", &lone_sid)?,
    })
}

fn template(object: &Object<'_>) -> Result<PermissionTemplate> {
    Ok(PermissionTemplate {
        name: object.required("name")?.text()?,
        permissions: object.required("permissions")?.texts()?,
    })
}

fn trigger_restrictions(object: &Object<'_>) -> Result<Option<Spanned<Vec<SpannedString>>>> {
    object.optional("triggerRestrictions", &|field| Ok(field.locate(field.texts()?)))
}

fn inheritance(object: &Object<'_>, choices: &[Inheritance]) -> Result<Option<Spanned<Inheritance>>> {
    object.optional("inheritance", &|field| Ok(field.locate(field.choice(choices, Inheritance::name)?)))
}

fn own_matrix(object: &Object<'_>) -> Result<Option<Vec<MatrixEntry>>> {
    object.optional("entries", &|field| field.list(&matrix_entry))
}

fn item(key: &Node, field: &Field<'_>) -> Result<Item> {
    let object = field.object(&["kind", "type", "disabled", "inheritance", "entries", "triggerRestrictions"])?;
    let kind_name = |kind| if kind == ItemKind::Job { "job" } else { "folder" };
    Ok(Item {
        at: key.at(),
        kind: object.optional("kind", &|field| field.choice(&[ItemKind::Job, ItemKind::Folder], kind_name))?,
        item_type: object.optional("type", &|field| Ok(field.choice(&ItemType::ALL, |(_, name)| name)?.0))?,
        disabled: object.flag("disabled")?,
        inheritance: inheritance(&object, &Inheritance::ALL)?,
        entries: own_matrix(&object)?,
        trigger_restrictions: trigger_restrictions(&object)?,
    })
}

fn agent(key: &Node, field: &Field<'_>) -> Result<Agent> {
    let object = field.object(&["inheritance", "entries"])?;
    let inheritance = inheritance(&object, &[Inheritance::Global, Inheritance::None])?;
    Ok(Agent { at: key.at(), inheritance, entries: own_matrix(&object)? })
}

fn view(key: &Node, field: &Field<'_>) -> Result<View> {
    Ok(View { at: key.at(), items: field.object(&["items"])?.required("items")?.texts()? })
}
