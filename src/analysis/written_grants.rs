//! Every place where a policy names a user or a group.

use serde::Serialize;

use crate::diagnostic::{Span, Spanned};
use crate::document::{MatrixEntry, RoleType, Sid, SidKind, SpannedString};
use crate::engine::holders::split_full_sid;
use crate::engine::model::{Origin, StrategyKind};
use crate::engine::{Policy, Resource};
use crate::pattern::lower_case;
use crate::text::sort_by;

/// What an entry is written in: a role, a matrix or a group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GrantSource {
    /// `role`, `matrix`, `group` (the policy's `groups`) or `strategy` (a rule that comes with it).
    #[cfg_attr(target_arch = "wasm32", tsify(type = "\"role\" | \"matrix\" | \"group\" | \"strategy\""))]
    pub kind: &'static str,
    /// The name of the role or group.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// For a role.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role_type: Option<RoleType>,
    /// For an item or agent role under `roleBased`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
    /// Under `folderBased`, its folders or agents.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub applies_to: Option<Vec<String>>,
    /// The owner of a matrix. Left out for the global one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Resource"))]
    pub resource: Option<Resource<String>>,
}

/// One entry, as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct WrittenGrant {
    /// Who it names.
    pub sid: Sid,
    /// What it is written in.
    pub source: GrantSource,
    /// The permissions of the row, the role or its template, by display name where they are known.
    pub permissions: Vec<String>,
    /// Set where the strategy makes no use of it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ignored: bool,
    /// Where the name is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Span>,
}

impl GrantSource {
    pub(super) fn of(origin: Origin<'_>) -> Self {
        match origin {
            Origin::Rule(..) => Self { kind: "strategy", ..Self::default() },
            Origin::Matrix(owner) => {
                Self { kind: "matrix", resource: (owner != Resource::Root).then(|| owner.owned()), ..Self::default() }
            }
            Origin::Role(kind, _, role) => Self {
                kind: "role",
                name: Some(role.name.value.clone()),
                role_type: Some(kind),
                applies_to: role.applies_to.as_ref().map(|names| names.iter().map(|name| name.value.clone()).collect()),
                pattern: (kind != RoleType::Global && role.applies_to.is_none()).then(|| role.pattern_text().into()),
                resource: None,
            },
        }
    }
}

impl Policy {
    /// Every entry, in the order of their places; with `naming`, only those for that user or group. Untyped entries
    /// count as both, and so that no leaver is missed, case and a misplaced `USER:` or `GROUP:` do not matter.
    pub fn written_grants(&self, naming: Option<&Sid>) -> Vec<WrittenGrant> {
        let (document, model, mut all) = (self.document(), self.model(), Vec::new());
        let mut add =
            |sid: &Spanned<Sid>, source: &dyn Fn() -> GrantSource, written: &[SpannedString], ignored: bool| {
                if naming.is_none_or(|wanted| names(sid, wanted)) {
                    let display = |name: &SpannedString| self.catalogue.display_name(name).into();
                    let (permissions, location) = (written.iter().map(display).collect(), sid.at.clone());
                    all.push(WrittenGrant { sid: sid.value.clone(), source: source(), permissions, ignored, location });
                }
            };
        for matrix in document.matrices() {
            let owner = matrix.owner;
            let counts = model.has_own_matrices || (model.kind == StrategyKind::Matrix && owner == Resource::Root);
            for MatrixEntry { sid, permissions } in matrix.rows() {
                add(sid, &|| GrantSource::of(Origin::Matrix(owner)), permissions, !counts);
            }
        }
        for kind in RoleType::ALL {
            let mut grants =
                self.grants().iter().filter(|grant| matches!(grant.origin, Origin::Role(of, ..) if of == kind));
            for (position, role) in (0..).zip(document.roles.of(kind)) {
                let grant = grants.next();
                let permissions = grant.map_or(&role.permissions[..], |grant| grant.permissions);
                for sid in &role.entries {
                    add(sid, &|| GrantSource::of(Origin::Role(kind, position, role)), permissions, grant.is_none());
                }
            }
        }
        for (group, members) in document.groups.iter() {
            let source = || GrantSource { kind: "group", name: Some(group.into()), ..GrantSource::default() };
            for member in members.iter() {
                add(&Spanned::new(Sid::new(SidKind::User, member), &member.at), &source, &[], false);
            }
        }
        sort_by(&mut all, |a, b| a.location.cmp(&b.location));
        all
    }
}

fn names(entry: &Sid, wanted: &Sid) -> bool {
    let (name, wanted_name) = (lower_case(entry.name.trim()), lower_case(&wanted.name));
    let bare = name.strip_prefix("user:").or(name.strip_prefix("group:")).unwrap_or(&name);
    // Entra's entries are `Name (object id)`.
    let parts = split_full_sid(bare);
    (entry.kind == wanted.kind || entry.kind == SidKind::Either || wanted.kind == SidKind::Either)
        && (name == wanted_name
            || bare == wanted_name
            || parts.is_some_and(|(a, b)| a == wanted_name || b == wanted_name))
}
