//! Roles and templates.

use std::rc::Rc;

use super::Compiler;
use crate::diagnostic::Result;
use crate::document::{Document, Role, RoleType, Strategy, Text};
use crate::engine::CompiledRole;
use crate::engine::holders::HolderId;
use crate::engine::macros::Macro;
use crate::pattern::RolePattern;
use crate::permission::{Permission, PermissionSet};
use crate::text::{KeyTable, NameTable, Named, Quoted};

/// What the roles of one document share.
struct Shared<'a> {
    document: &'a Document,
    templates: Named<PermissionSet>,
    patterns: Named<RolePattern>,
    dangerous: Vec<Permission>,
    sets: Vec<Rc<PermissionSet>>,
    set_keys: KeyTable,
}

impl Shared<'_> {
    fn share(&mut self, held: PermissionSet) -> Rc<PermissionSet> {
        let index = self.set_keys.intern(&held.words().collect::<Vec<u32>>());
        if index == self.sets.len() {
            self.sets.push(Rc::new(held));
        }
        self.sets.get(index).cloned().unwrap_or_default()
    }
}

impl Compiler<'_> {
    /// Of several roles or templates with one name, Jenkins keeps the first.
    pub(super) fn drop_duplicates(&mut self, document: &mut Document) {
        for kind in RoleType::ALL {
            let mut seen = NameTable::default();
            document
                .roles
                .of_mut(kind)
                .retain(|role| self.is_first(&mut seen, &role.name, kind.noun(), "duplicate-role"));
        }
        let mut seen = NameTable::default();
        document
            .permission_templates
            .retain(|template| self.is_first(&mut seen, &template.name, "template", "duplicate-template"));
    }

    fn is_first(&mut self, seen: &mut NameTable, name: &Text, noun: &str, code: &'static str) -> bool {
        let is_first = seen.insert(name);
        if !is_first {
            self.warn(code, &name.at, &|| {
                format!(
                    "Jenkins keeps the first {noun} named {} and drops this one; rename it or merge the two",
                    Quoted(name)
                )
            });
        }
        is_first
    }

    pub(super) fn roles(&mut self, document: &Document) -> Result<[Vec<CompiledRole>; 3]> {
        let mut compiled: [Vec<CompiledRole>; 3] = Default::default();
        if document.strategy.as_deref() != Some(&Strategy::RoleBased) {
            return Ok(compiled);
        }
        let dangerous =
            self.catalogue.iter().filter(|(_, info)| info.dangerous).map(|(permission, _)| permission).collect();
        let mut shared = Shared {
            document,
            templates: Named::default(),
            patterns: Named::default(),
            dangerous,
            sets: Vec::new(),
            set_keys: KeyTable::default(),
        };
        for template in &document.permission_templates {
            shared.templates.insert(&template.name, self.role_permissions(&template.permissions, &shared));
        }
        for (kind, roles) in RoleType::ALL.into_iter().zip(&mut compiled) {
            roles.reserve_exact(document.roles.of(kind).len());
            for (position, role) in (0..).zip(document.roles.of(kind)) {
                let role_compiled = self.role(kind, role, &mut shared)?;
                let assign = |compiler: &mut Self, id| compiler.assign(id, kind, position, &role_compiled, document);
                for sid in &role.entries {
                    if self.is_someone(sid)? {
                        self.holders.add_sid(sid).for_each(|id| assign(self, id));
                    }
                }
                if document.authorities_as_roles {
                    let authority = self.holders.add_exact_group(&role.name);
                    assign(self, authority);
                }
                roles.push(role_compiled);
            }
        }
        Ok(compiled)
    }

    fn role(&mut self, kind: RoleType, role: &Role, shared: &mut Shared<'_>) -> Result<CompiledRole> {
        let source = role.pattern_text();
        let pattern = match shared.patterns.get(source) {
            Some(pattern) => pattern.clone(),
            None => {
                let at = &role.pattern.as_ref().unwrap_or(&role.name).at;
                let pattern = RolePattern::new(source)
                    .map_err(|error| error.within(format_args!("{} {}", kind.noun(), Quoted(&role.name))).at(at))?;
                shared.patterns.insert(source, pattern.clone());
                pattern
            }
        };
        let (condition, problem) = Macro::of_role(&role.name, kind, shared.document);
        if let Some(problem) = problem {
            let code = if condition == Macro::Never { "unknown-macro" } else { "unknown-view" };
            self.warn(code, &role.name.at, &|| problem.clone());
        }
        let template = self.template_of(kind, role, shared);
        let own = self.role_permissions(&role.permissions, shared);
        let held = match template.and_then(|template| shared.templates.values().get(template as usize)) {
            _ if condition == Macro::Never => PermissionSet::default(),
            Some(replacement) => replacement.clone(),
            None => own,
        };
        Ok(CompiledRole { held: shared.share(held), pattern, condition, template })
    }

    fn template_of(&mut self, kind: RoleType, role: &Role, shared: &Shared<'_>) -> Option<u32> {
        let name = role.template_name.as_ref()?;
        let template = shared.templates.names().find(name).filter(|_| kind == RoleType::Items);
        if template.is_none() {
            let (code, why) = match kind {
                RoleType::Items => ("missing-template", "there is no such template; define it or correct the name"),
                _ => ("ignored-setting", "templates apply to item roles only"),
            };
            self.warn(code, &name.at, &|| {
                format!(
                    "{} {} ignores the template {} and keeps its own permissions: {why}",
                    kind.noun(),
                    Quoted(&role.name),
                    Quoted(name)
                )
            });
        }
        template
    }

    fn role_permissions(&mut self, names: &[Text], shared: &Shared<'_>) -> PermissionSet {
        let catalogue = self.catalogue;
        let mut held = PermissionSet::default();
        for name in names {
            match self.permission(name) {
                Some(permission) if catalogue.is_dangerous(permission) => {
                    self.warn("obsolete-permission", &name.at, &|| {
                        format!(
                            "roles drop the obsolete {}; remove it, since only Overall/Administer gives it",
                            catalogue.label(permission)
                        )
                    })
                }
                Some(permission) => catalogue.grant(permission, &mut held),
                None => {}
            }
        }
        // A check for a dangerous permission is a check for Administer, whatever a policy says implies it.
        for &permission in &shared.dangerous {
            if held.contains(Permission::ADMINISTER) { held.insert(permission) } else { held.remove(permission) }
        }
        held
    }

    fn assign(&mut self, id: HolderId, kind: RoleType, position: u32, role: &CompiledRole, document: &Document) {
        self.holders.assign(id, kind, position);
        let Some(holder) = self.holders.holder(id) else { return };
        match kind {
            RoleType::Global => holder.global_mut().add_all(&role.held),
            RoleType::Items if document.role_based_naming && role.condition == Macro::None => {
                holder.creates_somewhere |= role.held.contains(Permission::JOB_CREATE);
            }
            _ => {}
        }
    }
}
