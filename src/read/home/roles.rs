//! The Role Strategy plugin's settings in XML.

use crate::diagnostic::Result;
use crate::document::{PermissionTemplate, Role, RoleType, Sid, SidKind, Spanned, SpannedString};
use crate::read::home::required_attribute;
use crate::read::loader::{Loader, invalid, rendered_pattern, sid_kind};
use crate::read::parse::xml::Element;
use crate::text::{NameTable, Quoted};

pub fn read(loader: &mut Loader<'_>, strategy: &Element<'_>) -> Result<()> {
    for element in &strategy.children {
        if element.name == "permissionTemplates" {
            for template in &element.children {
                let name = required_attribute(template, "name")?;
                let permissions = permissions(loader, parts(template).0);
                loader.document.permission_templates.push(PermissionTemplate { name, permissions });
            }
            continue;
        }
        let written = element.attribute("type")?.unwrap_or_default();
        let is_written = |kind: &RoleType| element.name == "roleMap" && kind.xml_name() == written.value;
        let Some(kind) = RoleType::ALL.into_iter().find(is_written) else {
            let fix = "roles belong in a `roleMap` of type `globalRoles`, `projectRoles` or `slaveRoles`";
            loader.warnings.jenkins_ignores(format!("this {} is ignored; {fix}", Quoted(element.name)), &element.at());
            continue;
        };
        let roles = role_map(loader, kind, element)?;
        if !std::mem::replace(loader.document.roles.of_mut(kind), roles).is_empty() {
            let message = format!("this `roleMap` replaces every {} above it; merge the two", kind.noun());
            loader.warnings.jenkins_ignores(message, &element.at());
        }
    }
    Ok(())
}

fn role_map(loader: &mut Loader<'_>, kind: RoleType, map: &Element<'_>) -> Result<Vec<Role>> {
    let (mut roles, mut names) = (Vec::<Role>::new(), NameTable::default());
    for element in &map.children {
        let role = role(loader, kind, element)?;
        match roles.get_mut(names.intern(&role.name) as usize) {
            None => roles.push(role),
            Some(first) => {
                let (noun, name) = (kind.noun(), Quoted(&role.name));
                let consequence = "so its users and groups get the first one's pattern and permissions";
                let message = format!("the {noun} {name} is defined again, {consequence}; rename it");
                loader.warnings.jenkins_ignores(message, &element.at());
                first.entries.extend(role.entries);
            }
        }
    }
    Ok(roles)
}

fn role(loader: &mut Loader<'_>, kind: RoleType, element: &Element<'_>) -> Result<Role> {
    let pattern = if kind == RoleType::Global {
        element.attribute("pattern")?
    } else {
        Some(required_attribute(element, "pattern")?)
    };
    if pattern.is_none() {
        loader.warnings.jenkins_rejects("a role without a pattern; add `pattern=\".*\"`", &element.at());
    }
    let (granted, holders, rest) = parts(element);
    if let Some(stray) = rest.first() {
        let fix = "a role holds one `permissions` and then one `assignedSIDs`";
        let message = format!("this {} is ignored, with all that follows it; {fix}", Quoted(stray.name));
        loader.warnings.jenkins_ignores(message, &stray.at());
    }
    Ok(Role {
        name: required_attribute(element, "name")?,
        description: None,
        applies_to: None,
        pattern: pattern.map(rendered_pattern).transpose()?,
        template_name: element.attribute("templateName")?.filter(|name| !name.is_empty()),
        permissions: permissions(loader, granted),
        entries: holders.iter().map(|holder| sid(loader, holder)).collect::<Result<_>>()?,
    })
}

/// The plugin reads by position: the permissions, then the sids. Whatever follows is left over.
fn parts<'e, 'a>(element: &'e Element<'a>) -> (&'e [Element<'a>], &'e [Element<'a>], &'e [Element<'a>]) {
    let mut rest = element.children.as_slice();
    let mut take = |name: &str| match rest {
        [first, after @ ..] if first.name == name => {
            rest = after;
            first.children.as_slice()
        }
        _ => &[],
    };
    (take("permissions"), take("assignedSIDs"), rest)
}

fn permissions(loader: &Loader<'_>, elements: &[Element<'_>]) -> Vec<SpannedString> {
    elements.iter().map(|element| loader.permission(&element.text, &element.text_at())).collect()
}

fn sid(loader: &mut Loader<'_>, element: &Element<'_>) -> Result<Spanned<Sid>> {
    let unknown = |name: &SpannedString| {
        invalid(format!("a sid's type must be `USER`, `GROUP` or `EITHER`, not {}", Quoted(name)), &name.at)
    };
    let kind =
        element.attribute("type")?.map_or(Ok(SidKind::Either), |name| sid_kind(&name).ok_or_else(|| unknown(&name)))?;
    let at = element.text_at();
    loader.check_for_placeholder(&element.text, &at);
    Ok(Spanned { value: Sid::new(kind, &element.text), at })
}
