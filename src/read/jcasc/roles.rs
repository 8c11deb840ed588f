//! The Role Strategy plugin's settings in JCasC.

use crate::diagnostic::Result;
use crate::document::{PermissionTemplate, Role, RoleType, Sid, SidKind, Spanned, SpannedString};
use crate::pattern::MATCHES_NOTHING;
use crate::read::jcasc::attributes::Key::{AnyCase, Exact};
use crate::read::jcasc::attributes::missing;
use crate::read::jcasc::matrix::only_sid;
use crate::read::loader::{Loader, has_stand_in, rendered_pattern};
use crate::syntax::Node;
use crate::text::{NameTable, Quoted};

pub fn read(loader: &mut Loader<'_>, node: &Node) -> Result<()> {
    let [roles, templates] =
        loader.attributes(node, "the strategy's settings", ["roles", "permissionTemplates"].map(Exact))?;
    let (mut template_names, mut has_unnamed_template) = (NameTable::default(), false);
    for node in loader.list(templates)? {
        let [name, permissions] = loader.attributes(node, "a template", ["name", "permissions"].map(Exact))?;
        let name = name.ok_or_else(|| missing("a template", "name", &node.at()))?;
        let name = own_name(loader, name)?;
        has_unnamed_template |= has_stand_in(&name, &name.at);
        template_names.insert(&name);
        let written = loader.grant_names(permissions)?;
        let permissions = written.iter().map(|name| loader.permission(name, &name.at)).collect();
        loader.document.permission_templates.push(PermissionTemplate { name, permissions });
    }
    let Some(roles) = roles else { return Ok(()) };
    let lists = loader.attributes(roles, "`roles`", RoleType::ALL.map(|kind| Exact(kind.key())))?;
    for (kind, list) in RoleType::ALL.into_iter().zip(lists) {
        for node in loader.list(list)? {
            let mut role = role(loader, kind, node)?;
            // The template that it names may be the one whose name is not known.
            let lacks_template = role.template_name.as_ref().is_some_and(|name| template_names.find(name).is_none());
            if has_unnamed_template && lacks_template && kind == RoleType::Items {
                role.permissions.clear();
            }
            loader.document.roles.of_mut(kind).push(role);
        }
    }
    Ok(())
}

pub(super) fn own_name(loader: &mut Loader<'_>, node: &Node) -> Result<SpannedString> {
    let name = loader.grant_text(node)?;
    loader.is_respelt(node, "the name stays as written");
    loader.check_for_placeholder(node.text(), &name.at);
    Ok(name)
}

fn role(loader: &mut Loader<'_>, kind: RoleType, node: &Node) -> Result<Role> {
    let keys = [
        Exact("name"),
        Exact("description"),
        Exact("pattern"),
        Exact("permissions"),
        AnyCase("templateName"),
        AnyCase("entries"),
        AnyCase("assignments"),
    ];
    let [name, description, pattern, permissions, template, entries, assignments] =
        loader.attributes(node, "a role", keys)?;
    let mut role = Role {
        name: own_name(loader, name.ok_or_else(|| missing("a role", "name", &node.at()))?)?,
        permissions: role_permissions(loader, permissions)?,
        entries: holders(loader, entries, assignments)?,
        ..Role::default()
    };
    if let Some(node) = description {
        role.description = Some(loader.expand(node)?.0.value);
    }
    role.pattern = match pattern {
        None => None,
        Some(node) if loader.is_respelt(node, "this role matches nothing") => {
            Some(SpannedString::new(MATCHES_NOTHING.to_owned(), &node.at()))
        }
        // A global role's pattern decides nothing.
        Some(node) if kind == RoleType::Global => Some(loader.expand(node)?.0)
            .filter(|text| !has_stand_in(text, &text.at))
            .map(rendered_pattern)
            .transpose()?,
        Some(node) => Some(rendered_pattern(loader.grant_text(node)?)?),
    };
    if let Some(node) = template {
        let name = loader.grant_name(node)?;
        if name.is_none() && kind == RoleType::Items {
            role.permissions.clear();
        }
        role.template_name = name.filter(|name| !name.is_empty());
    }
    Ok(role)
}

fn role_permissions(loader: &mut Loader<'_>, list: Option<&Node>) -> Result<Vec<SpannedString>> {
    let mut permissions = loader.grant_names(list)?;
    permissions.retain(|written| {
        let known = loader.catalogue.find(written).and_then(|known| loader.catalogue.info(known));
        let Some(info) = known.filter(|info| info.name != written.value) else { return true };
        let fix = if info.name.is_empty() {
            "put it in a template".to_owned()
        } else {
            format!("write {}", Quoted(&info.name))
        };
        let message = format!("{} grants nothing, since a role in JCasC takes no Java ids; {fix}", Quoted(written));
        loader.warnings.jenkins_ignores(message, &written.at);
        false
    });
    Ok(permissions)
}

fn holders(loader: &mut Loader<'_>, entries: Option<&Node>, assignments: Option<&Node>) -> Result<Vec<Spanned<Sid>>> {
    let sid = |kind, name: SpannedString| Spanned { value: Sid { kind, name: name.value }, at: name.at };
    if let Some(assignments) = assignments {
        if !loader.allows_deprecated {
            let problem = "a role's `assignments`; use `entries` with `user` or `group`, \
                           or set `configuration-as-code.deprecated: warn`";
            loader.warnings.jenkins_rejects(problem, &assignments.at());
        }
        if let Some(entries) = entries {
            let message = "a role's `entries` are ignored where it also has `assignments`; keep only `entries`";
            loader.warnings.jenkins_ignores(message, &entries.at());
        } else {
            loader.note_old_spelling(None, &assignments.at());
        }
        return Ok(loader.grant_names(Some(assignments))?.into_iter().map(|name| sid(SidKind::Either, name)).collect());
    }
    let mut holders = Vec::new();
    for entry in loader.list(entries)? {
        let keys = SidKind::ALL.map(|kind| AnyCase(kind.key()));
        let (kind, name) = only_sid(entry, loader.attributes(entry, "a role's entry (`user: name`)", keys)?, "either")?;
        holders.extend(loader.grant_name(name)?.map(|name| sid(kind, name)));
    }
    Ok(holders)
}
