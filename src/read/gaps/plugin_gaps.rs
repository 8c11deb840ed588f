//! Grants that are read in full, and whose effect depends on what is installed or switched on.

use crate::diagnostic::{Code, Span, Spanned, Topic};
use crate::document::macros::Macro;
use crate::document::{Affects, Document, Gap, Resource, RoleType, Sid, SpannedString, Strategy};
use crate::permission::{Catalogue, SWITCHES};
use crate::read::find::environment::Environment;
use crate::read::gaps::digest::Digest;
use crate::read::gaps::variable_gaps::role_digest;
use crate::text::{NameMap, Quoted};

/// A role or a row: where it applies, for whom, and what it lists.
type Listed<'a> = (String, &'a [Spanned<Sid>], &'a [SpannedString]);

/// Adds the gaps for optional permissions that nothing settles, and for permissions and macros of unknown plugins.
pub fn add_gaps(document: &mut Document, catalogue: &Catalogue, environment: &Environment) {
    // Folder-auth has no macros, and its grants of an optional permission count whether that is on or off.
    let is_folder_based = document.strategy.as_deref() == Some(&Strategy::FolderBased);
    let mut gaps = if is_folder_based { Vec::new() } else { macro_gaps(document) };
    let (mut optional, mut unknown) =
        (NameMap::<&Option<Span>>::default(), NameMap::<(&Option<Span>, Vec<String>)>::default());
    each_grant(document, &mut |(reach, sids, names)| {
        for name in names.iter().filter(|_| !sids.is_empty()) {
            match catalogue.find(name) {
                None => {
                    let (_, uses) = unknown.get_or_insert_with(name, || (&name.at, Vec::new()));
                    uses.extend(sids.iter().map(|sid| format!("{reach} {} {}", sid.kind.key(), sid.name)));
                }
                Some(permission) if !catalogue.is_enabled(permission) && !is_folder_based => {
                    let mut others = names.iter().filter_map(|other| catalogue.find(other));
                    if !others.any(|other| catalogue.satisfies(other, permission)) {
                        optional.get_or_insert_with(catalogue.name(permission), || &name.at);
                    }
                }
                Some(_) => {}
            }
        }
    });
    for (name, property) in SWITCHES {
        let is_disabled =
            document.permissions.disable.iter().any(|listed| catalogue.find(listed) == catalogue.find(name));
        if let Some(at) = optional.get(name).filter(|_| environment.is_on(name).is_none() && !is_disabled) {
            let message = format!("nothing says whether the optional permission {name} is on, so it counts as off");
            let fix = format!("give Jenkins' plugins, or its system property `{property}` as true or false");
            let gap = Gap::new(Code::OptionalPermission, Affects::Permissions, message, &fix, at);
            gaps.push(gap.about(Topic::Permission, name));
        }
    }
    // A misspelt permission is no plugin's. Looking for the nearest name is slow, so only the first few get that.
    let is_misspelt = |index: usize, name: &str| index < 50 && catalogue.suggest(name).is_some();
    for (_, (name, (at, uses))) in unknown.iter().enumerate().filter(|(index, (name, _))| !is_misspelt(*index, name)) {
        let message = format!("the permission {} is not known, so who holds it is not worked out", Quoted(name));
        let gap =
            Gap::new(Code::UnknownPermission, Affects::Permissions, message, "add it to `permissions.define`", at);
        gaps.push(Gap { digest: Digest::default().set(uses.clone()).finish(), ..gap.about(Topic::Permission, name) });
    }
    gaps.retain(|gap| !document.gaps.iter().any(|saved| saved.repeats(gap)));
    document.gaps.append(&mut gaps);
}

fn each_grant<'a>(document: &'a Document, visit: &mut dyn FnMut(Listed<'a>)) {
    for kind in RoleType::ALL {
        for role in document.roles.of(kind) {
            let reach =
                if kind == RoleType::Global { String::new() } else { format!("{} {}", kind.key(), role.reach_key()) };
            let names = document.template_of(kind, role).map_or(&role.permissions, |template| &template.permissions);
            visit((reach, &role.entries, names));
        }
    }
    for matrix in document.matrices() {
        // No item's name starts with a slash.
        let reach = [if matches!(matrix.owner, Resource::Agent(_)) { "/" } else { "" }, matrix.owner.name()].concat();
        for row in matrix.rows() {
            visit((reach.clone(), std::slice::from_ref(&row.sid), &row.permissions));
        }
    }
}

fn macro_gaps(document: &Document) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for kind in RoleType::ALL {
        for role in document.roles.of(kind).iter().filter(|role| !role.entries.is_empty()) {
            let (code, what, fix) = match Macro::of_role(&role.name, kind, document) {
                (Macro::Never, _) if Macro::may_be_a_plugins(&role.name) => {
                    (Code::UnknownMacro, "macro", "check the role in Jenkins, where a plugin may provide it")
                }
                (Macro::ContainedInView(_), Some(_)) => (Code::UnknownView, "view", "declare the view under `views`"),
                _ => continue,
            };
            let message = format!("{} {} has an unknown {what}, so it may grant more", kind.noun(), Quoted(&role.name));
            let template = document.template_of(kind, role).map_or(&[][..], |template| &template.permissions);
            let digest = role_digest(Digest::default(), kind, role, template, true);
            let gap = Gap::new(code, Affects::Pattern, message, fix, &role.name.at)
                .about(Topic::Role, &role.name)
                .about(Topic::RoleType, kind.key());
            gaps.push(Gap { digest: digest.finish(), ..gap });
        }
    }
    gaps
}
