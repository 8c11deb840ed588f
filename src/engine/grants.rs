//! Roles and matrix rows seen alike, as written, for explanations and analysis.

use std::fmt;

use super::Policy;
use super::holders::HolderId;
use super::resource::Resource;
use crate::diagnostic::Place;
use crate::document::{Located, MatrixEntry, Role, RoleType, Sid, Strategy, Text};
use crate::permission::{Container, Permission, PermissionSet};
use crate::text::Quoted;

/// Where a grant is written.
#[derive(Clone, Copy, Debug)]
pub enum Origin<'a> {
    /// In the matrix of Jenkins, an item or an agent.
    Matrix(Resource<&'a str>),
    /// In the role of this type at this position.
    Role(RoleType, u32, &'a Role),
}

/// Some permissions for some sids: a role, or one row of a matrix.
#[derive(Clone, Copy, Debug)]
pub struct Grant<'a> {
    /// Where it is written.
    pub origin: Origin<'a>,
    /// Who it is for.
    pub sids: &'a [Located<Sid>],
    /// The permissions as written; a template's, where one replaces the role's.
    pub permissions: &'a [Text],
}

impl<'a> Grant<'a> {
    /// The place of the role's name or the row's sid.
    pub fn at(&self) -> &'a Place {
        match self.origin {
            Origin::Role(.., role) => &role.name.at,
            Origin::Matrix(_) => self.sids.first().map_or(&None, |sid| &sid.at),
        }
    }
}

/// As in a message: "item role `devs`", "the matrix of `team`".
impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Matrix(Resource::Root) => f.write_str("the global matrix"),
            Self::Matrix(resource) => write!(f, "the matrix of {resource}"),
            Self::Role(kind, _, role) => write!(f, "{} {}", kind.noun(), Quoted(&role.name)),
        }
    }
}

impl Policy {
    /// Every grant that the strategy uses, global ones first.
    pub fn grants(&self) -> Vec<Grant<'_>> {
        let mut grants: Vec<Grant<'_>> = Vec::new();
        if self.uses(Strategy::GlobalMatrix) || self.uses(Strategy::ProjectMatrix) {
            grants.extend(self.matrix_grants(Resource::Root));
        }
        if self.uses(Strategy::ProjectMatrix) {
            let items = self.document.items.names().names().map(Resource::Item);
            for owner in items.chain(self.document.agents.names().names().map(Resource::Agent)) {
                grants.extend(self.matrix_grants(owner));
            }
        }
        for kind in RoleType::ALL {
            grants.extend(self.role_grants(kind));
        }
        grants
    }

    /// The rows written in one matrix, whether or not the strategy uses it.
    pub(crate) fn matrix_grants<'a>(&'a self, owner: Resource<&'a str>) -> impl Iterator<Item = Grant<'a>> {
        let entries: Option<&Vec<MatrixEntry>> = match owner {
            Resource::Root => Some(&self.document.entries),
            Resource::Item(name) => self.document.items.get(name).and_then(|item| item.entries.as_ref()),
            Resource::Agent(name) => self.document.agents.get(name).and_then(|agent| agent.entries.as_ref()),
            Resource::View(_) => None,
        };
        entries.map_or(&[][..], Vec::as_slice).iter().map(move |entry| Grant {
            origin: Origin::Matrix(owner),
            sids: std::slice::from_ref(&entry.sid),
            permissions: &entry.permissions,
        })
    }

    /// The roles of one type; none unless the strategy is role-based.
    pub(crate) fn role_grants(&self, kind: RoleType) -> impl Iterator<Item = Grant<'_>> {
        (0..).map_while(move |position| self.role_grant(kind, position))
    }

    pub(crate) fn role_grant(&self, kind: RoleType, position: u32) -> Option<Grant<'_>> {
        let compiled = self.roles(kind).get(position as usize)?;
        let role = self.document.roles.of(kind).get(position as usize)?;
        let template = compiled.template.and_then(|template| self.document.permission_templates.get(template as usize));
        let permissions = template.map_or(&role.permissions, |template| &template.permissions);
        Some(Grant { origin: Origin::Role(kind, position, role), sids: &role.entries, permissions })
    }

    /// The grant's permissions that Jenkins keeps: known, in the matrix's scope, and in a role not dangerous.
    pub(crate) fn kept<'a>(&'a self, grant: &Grant<'a>) -> impl Iterator<Item = (Permission, &'a Text)> + use<'a> {
        let container = match grant.origin {
            Origin::Role(..) => None,
            Origin::Matrix(owner) => Some(self.container(owner)),
        };
        let known = grant.permissions.iter().filter_map(|name| Some((self.catalogue.find(name)?, name)));
        known.filter(move |&(permission, _)| match container {
            Some(container) => self.catalogue.in_scope(permission, container),
            None => !self.catalogue.is_dangerous(permission),
        })
    }

    /// Every check that the grant satisfies where it applies.
    pub(crate) fn held_through(&self, grant: &Grant<'_>) -> PermissionSet {
        let mut held = PermissionSet::default();
        match grant.origin {
            Origin::Role(kind, position, _) => {
                self.roles(kind).get(position as usize).into_iter().for_each(|role| held.add_all(&role.held))
            }
            Origin::Matrix(_) => {
                self.kept(grant).for_each(|(permission, _)| self.catalogue.grant(permission, &mut held))
            }
        }
        held
    }

    /// Whether the grant is for someone with these holders.
    pub(crate) fn is_for(&self, grant: &Grant<'_>, who: &[HolderId]) -> bool {
        match grant.origin {
            Origin::Role(kind, position, _) => {
                who.iter().any(|&id| self.holders.roles(id, kind).binary_search(&position).is_ok())
            }
            Origin::Matrix(_) => grant.sids.iter().any(|sid| self.holders.reaches(sid, who)),
        }
    }

    pub(crate) fn container(&self, owner: Resource<&str>) -> Container {
        match owner {
            Resource::Item(name) if self.items.get(name).is_some_and(|node| node.is_folder) => Container::Folder,
            Resource::Item(_) => Container::Job,
            Resource::Agent(_) => Container::Agent,
            Resource::Root | Resource::View(_) => Container::Global,
        }
    }
}
