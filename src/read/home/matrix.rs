//! The Matrix Authorization plugin's settings in XML.

use crate::document::{Inheritance, ItemKind, Spanned};
use crate::read::loader::{Loader, Matrix, split_grant};
use crate::read::parse::xml::Element;
use crate::text::Quoted;

pub fn global(loader: &mut Loader<'_>, strategy: &Element<'_>) -> Matrix {
    let mut matrix = Matrix::default();
    for child in &strategy.children {
        if !add_grant(loader, &mut matrix, child) {
            loader.reject_grant(&child.text, &child.at());
        }
    }
    matrix
}

/// The matrix among the properties of an agent, or of an item whose `kind` may be known.
pub fn among(loader: &mut Loader<'_>, properties: &[Element<'_>], kind: Option<ItemKind>) -> Option<Matrix> {
    let mut found = None;
    for property in properties.iter().filter(|property| property.name.contains("AuthorizationMatrix")) {
        let is_for_folders = property.name.contains(".folder.") || property.name.ends_with("FolderProperty");
        let problem = match kind {
            _ if !loader.takes_matrix(property.name.contains(".azuread."), &property.at()) => continue,
            _ if found.is_some() => "a second matrix is ignored; merge it into the first",
            Some(ItemKind::Job) if is_for_folders => "a folder's kind of matrix is ignored on a job",
            Some(ItemKind::Folder) if !is_for_folders => "a job's kind of matrix is ignored on a folder",
            _ => {
                found = Some(own(loader, property));
                continue;
            }
        };
        loader.warnings.jenkins_ignores(problem, &property.at());
    }
    found
}

/// The plugin reads by position: `useProjectSecurity`, then one element on inheritance, then only grants.
fn own(loader: &mut Loader<'_>, property: &Element<'_>) -> Matrix {
    let mut matrix = Matrix::default();
    let mut children = property.children.iter().peekable();
    children.next_if(|child| child.name == "useProjectSecurity");
    if let Some(element) = children.next_if(|child| matches!(child.name, "blocksInheritance" | "inheritanceStrategy")) {
        matrix.inheritance = inheritance(element).map(|found| Spanned::new(found, &element.at()));
        if matrix.inheritance.is_none() && element.name == "inheritanceStrategy" {
            let message = "the class of this inheritance strategy is unknown, so the default applies";
            loader.warnings.jenkins_ignores(message, &element.at());
        }
    }
    let Some(stray) = children.find(|child| !add_grant(loader, &mut matrix, child)) else { return matrix };
    // Jenkins drops the matrix, and its author meant it to hold. Grant only what both would.
    let restricts = property.children.iter().filter_map(inheritance).any(|found| found != Inheritance::Parent);
    let consequence = if restricts { "grants and inherits nothing" } else { "grants nothing" };
    let message = format!(
        "Jenkins cannot load a matrix with this {} among its grants, so here it {consequence}; \
         put the inheritance first, and write grants as `USER:<permission>:<name>`",
        Quoted(stray.name)
    );
    loader.warnings.jenkins_ignores(message, &stray.at());
    let mut closed = Matrix::default();
    closed.inheritance = restricts.then(|| Spanned::new(Inheritance::None, &stray.at()));
    closed
}

fn inheritance(element: &Element<'_>) -> Option<Inheritance> {
    if element.name == "blocksInheritance" {
        return (element.text == "true").then_some(Inheritance::None);
    }
    match element.attribute("class").ok()??.strip_prefix("org.jenkinsci.plugins.matrixauth.inheritance.")? {
        "InheritParentStrategy" => Some(Inheritance::Parent),
        "InheritGlobalStrategy" => Some(Inheritance::Global),
        "NonInheritingStrategy" => Some(Inheritance::None),
        _ => None,
    }
}

/// False if the element's text is no grant.
fn add_grant(loader: &mut Loader<'_>, matrix: &mut Matrix, element: &Element<'_>) -> bool {
    let Some((kind, permission, sid)) = split_grant(&element.text) else { return false };
    let at = element.text_at();
    loader.check_for_placeholder(&element.text, &at);
    matrix.add(kind, sid, &at, vec![loader.permission(permission, &at)]);
    true
}
