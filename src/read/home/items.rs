//! The jobs, folders, branches and agents of a JENKINS_HOME.

use std::fmt::Write;

use crate::diagnostic::{Code, Error, Result, Span, Topic};
use crate::document::{Affects, Gap, Item, ItemKind, ItemType};
use crate::read::find::file::File;
use crate::read::home::{is_true, matrix, read_agent, read_views};
use crate::read::loader::views::join;
use crate::read::loader::{Loader, Matrix, conflict};
use crate::read::parse::xml::{self, Element};
use crate::text::{NameMap, Quoted, name, sort_by};

const CONFIG: &str = "config.xml";
/// Holds the name of a computed folder's child, whose directory has a mangled one.
const NAME_FILE: &str = "name-utf8.txt";

/// What a directory holds.
#[derive(Clone, Default)]
struct Directory {
    full_name: String,
    kind: Option<ItemKind>,
    /// A multibranch project or an organisation folder, which makes its own children.
    is_computed: bool,
}

/// Whether `path`, relative to JENKINS_HOME, is one of the files that describe an item or an agent.
pub fn is_item_file(path: &str) -> bool {
    let mut segments = path.rsplit('/');
    let file = segments.next().map(|file| file.trim_end_matches(".override"));
    let mut top = None;
    while let (Some(_), holder) = (segments.next(), segments.next()) {
        if !matches!((holder, top), (Some("jobs" | "branches"), _) | (Some("nodes"), None)) || top == Some("nodes") {
            return false;
        }
        top = holder;
    }
    matches!((top, file), (Some("jobs"), Some(CONFIG | NAME_FILE)) | (Some("nodes"), Some(CONFIG)))
}

/// The kind of item, where the root element tells.
pub fn kind_of(root: &Element<'_>) -> Option<ItemKind> {
    if matches!(root.name, "project" | "flow-definition" | "maven2-moduleset" | "matrix-project") {
        return Some(ItemKind::Job);
    }
    let is_folder = is_computed(root) || root.name.ends_with(".Folder") || root.child("folderViews").is_some();
    is_folder.then_some(ItemKind::Folder)
}

fn type_of(root: &Element<'_>) -> Option<ItemType> {
    Some(match last_class_part(root.name) {
        "Folder" => return None,
        "project" => ItemType::Freestyle,
        "flow-definition" => ItemType::Pipeline,
        "maven2-moduleset" => ItemType::Maven,
        "matrix-project" => ItemType::Matrix,
        "WorkflowMultiBranchProject" => ItemType::Multibranch,
        "OrganizationFolder" => ItemType::OrganizationFolder,
        _ => ItemType::Other,
    })
}

fn is_computed(root: &Element<'_>) -> bool {
    root.name.ends_with("MultiBranchProject") || root.name.ends_with(".OrganizationFolder")
}

fn directory_of(path: &str) -> &str {
    name::parent(path).unwrap_or_default()
}

/// Reads `files`, whose paths are relative to JENKINS_HOME and pass [`is_item_file`]. Says whether any is a job's.
pub fn read_items(loader: &mut Loader<'_>, files: Vec<File>, are_agents_replaced: bool) -> Result<bool> {
    // A folder comes before what it holds, and a name file before its config.xml.
    let mut files: Vec<(String, File)> =
        files.into_iter().map(|file| (directory_of(&file.path).to_owned(), file)).collect();
    sort_by(&mut files, |(a_directory, a), (b_directory, b)| {
        a_directory.cmp(b_directory).then_with(|| b.path.cmp(&a.path))
    });
    let mut directories = NameMap::<Directory>::default();
    let mut stored_name = None;
    for (directory, file) in files {
        let is_name = file.path.ends_with(NAME_FILE);
        let source = file.decode()?;
        if is_name {
            stored_name = Some((directory, source.text.trim_ascii().replace('/', "%2F")));
            continue;
        }
        let root = xml::parse(&source)?;
        if root.name.eq_ignore_ascii_case("html") {
            return Err(crate::read::home::not_the_controller(&root));
        }
        if let Some(agent) = directory.strip_prefix("nodes/") {
            read_agent(loader, &root, Some(agent), are_agents_replaced);
            continue;
        }
        let stored_name = stored_name.take().filter(|(of, name)| *of == directory && !name.is_empty());
        let parent = parent_of(loader, &mut directories, &directory, &root.at())?;
        let read = read_item(loader, &root, &directory, &parent, stored_name.map(|(_, name)| name))?;
        directories.insert(&directory, read);
    }
    Ok(!directories.is_empty())
}

/// The folder that holds the item in `directory`.
fn parent_of(
    loader: &mut Loader<'_>,
    known: &mut NameMap<Directory>,
    directory: &str,
    at: &Option<Span>,
) -> Result<Directory> {
    let above = directory_of(directory_of(directory));
    if above.is_empty() {
        return Ok(Directory::default());
    }
    if let Some(parent) = known.get(above) {
        return Ok(parent.clone());
    }
    if above.split('/').count() >= 2 * crate::limits::NAME_SEGMENTS {
        let message = format!("folders are nested more than {} deep", crate::limits::NAME_SEGMENTS);
        return Err(Error::new(Code::LimitExceeded, message).at(at));
    }
    let full_name = join(&parent_of(loader, known, above, at)?.full_name, name::last(above));
    name::check_length("an item", &full_name).map_err(|error| error.at(at))?;
    let message =
        format!("the config.xml of the folder {} is missing, so it counts as having no matrix", Quoted(&full_name));
    let gap = Gap::new(Code::IncompleteItems, Affects::Items, message, "load it too", at);
    loader.warnings.gap(gap.about(Topic::Item, &full_name));
    loader.document.items.entry(&full_name).kind = Some(ItemKind::Folder);
    let parent = Directory { full_name, kind: None, is_computed: false };
    known.insert(above, parent.clone());
    Ok(parent)
}

fn read_item(
    loader: &mut Loader<'_>,
    root: &Element<'_>,
    directory: &str,
    parent: &Directory,
    stored_name: Option<String>,
) -> Result<Directory> {
    let at = root.at();
    if parent.kind == Some(ItemKind::Job) {
        let message = format!("this item is ignored, since {} is a job and holds no others", Quoted(&parent.full_name));
        loader.warnings.jenkins_ignores(message, &at);
        return Ok(parent.clone());
    }
    let mut own_name = None;
    let is_branch = name::last(directory_of(directory)) == "branches";
    let branch =
        root.members("properties").iter().find(|property| last_class_part(property.name) == "BranchJobProperty");
    // Its folder's config.xml may be missing, and only a multibranch project has such jobs.
    if let Some(folder) = loader.document.items.get_mut(&parent.full_name).filter(|_| is_branch && branch.is_some()) {
        folder.item_type.get_or_insert(ItemType::Multibranch);
    }
    let class = branch.and_then(|branch| branch.child("branch")).map(|branch| branch.attribute("class")).transpose()?;
    let is_dead = class.flatten().is_some_and(|class| class.ends_with("Branch$Dead"));
    if parent.is_computed || is_branch || (parent.kind.is_none() && !parent.full_name.is_empty()) {
        own_name = stored_name.or_else(|| name_in_source_control(root));
    }
    let full_name = join(&parent.full_name, own_name.as_deref().unwrap_or(name::last(directory)));
    name::check_length("an item", &full_name).map_err(|error| error.at(&at))?;
    let kind = kind_of(root);
    let item_type = if is_dead { Some(ItemType::DeadBranch) } else { type_of(root) };
    let disabled = kind != Some(ItemKind::Folder) && is_true(root.child("disabled"));
    let mut item = Item { at: at.clone(), kind, item_type, disabled, ..Item::default() };
    Matrix::put_on(matrix::among(loader, root.members("properties"), kind), &mut item);
    if let Some(former) = loader.document.items.insert(&full_name, item) {
        let what = format!("the item {} is stored", Quoted(&full_name));
        return Err(conflict(&what, "remove the stale one", &former.at, &at));
    }
    read_views(loader, root.child("folderViews").unwrap_or(root).members("views"), &full_name);
    Ok(Directory { full_name, kind, is_computed: is_computed(root) })
}

/// The name of a branch or a repository, escaped as Jenkins does to make it an item's.
fn name_in_source_control(root: &Element<'_>) -> Option<String> {
    let name = root.members("properties").iter().find_map(|property| match last_class_part(property.name) {
        "BranchJobProperty" => property.child("branch")?.child("head")?.child("name"),
        "ProjectNameProperty" => property.child("name"),
        _ => None,
    })?;
    let mut escaped = String::new();
    for c in name.text.chars() {
        if "#%/?[]\\".contains(c) {
            let _ = write!(escaped, "%{:02X}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    Some(escaped).filter(|name| !name.is_empty())
}

fn last_class_part(class: &str) -> &str {
    class.rsplit('.').next().unwrap_or_default()
}
