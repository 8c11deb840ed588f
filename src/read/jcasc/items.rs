//! Agents, views and items in JCasC, and CloudBees' items.yaml.

use std::rc::Rc;

use crate::diagnostic::{Code, Result, Topic};
use crate::document::{Affects, Gap, Item, ItemKind, ItemType, SpannedString};
use crate::permission::Container;
use crate::read::dsl;
use crate::read::find::script::best_match;
use crate::read::gaps::digest::Digest;
use crate::read::jcasc::attributes::{Unsure, missing};
use crate::read::jcasc::matrix;
use crate::read::loader::views::{ListView, join};
use crate::read::loader::{Loader, Matrix, has_stand_in, symbol};
use crate::syntax::{Node, SourceText, Value};

pub fn read_agents(loader: &mut Loader<'_>, nodes: Option<&Node>, built_in: Option<&Node>) -> Result<()> {
    for node in loader.list(nodes)? {
        let attributes = loader.member_attributes(node, "an agent")?;
        let [name, properties] = loader.pick(&attributes, ["name", "nodeProperties"])?;
        for [key, _] in attributes.pairs() {
            loader.check_is_not_near(key, &["nodeProperties"], "an agent")?;
        }
        let name = name.or_else(|| attributes.get("nodeName"));
        let unsure = Unsure::of(Affects::Agents, "this agent and its matrix are left out").around(properties);
        let (name, matrix) = match (name, matrix::among(loader, properties, Container::Agent)?) {
            (None, None) => continue,
            (None, Some(_)) => return Err(missing("an agent", "name", &node.at())),
            // Without a matrix its name decides nothing.
            (Some(name), None) => (Some(loader.expand(name)?.0).filter(|name| !has_stand_in(name, &name.at)), None),
            (Some(name), matrix) => (loader.setting(name, unsure)?, matrix),
        };
        if let Some(name) = name {
            loader.add_agent(&name, matrix);
        }
    }
    if let Some(matrix) = matrix::among(loader, built_in, Container::Agent)? {
        loader.add_agent(&SpannedString::new(String::new(), &built_in.and_then(Node::at)), Some(matrix));
    }
    Ok(())
}

pub fn read_views(loader: &mut Loader<'_>, views: Option<&Node>) -> Result<()> {
    for node in loader.list(views)? {
        let unsure = Unsure::of(Affects::Views, "it is left out of the views").around(Some(node));
        let Some([kind, view]) = node.pairs().first().filter(|[_, view]| view.is_map()) else { continue };
        let keys = ["name", "jobNames", "includeRegex", "recurse", "jobFilters", "statusFilter"];
        let [name, names, pattern, recurses, filters, status] = loader.pick(view, keys)?;
        let is_list = symbol(kind.text(), "view") == "list" || names.or(pattern).is_some();
        let Some(name) = name.filter(|_| is_list).map(|name| loader.setting(name, unsure)).transpose()?.flatten()
        else {
            continue;
        };
        let mut listed = Vec::new();
        for member in loader.list(names)? {
            listed.extend(loader.setting(member, unsure)?);
        }
        let has_filters = status.is_some() || filters.is_some_and(|filters| !filters.members().is_empty());
        let view = ListView {
            folder: String::new(),
            name,
            names: listed,
            pattern: pattern.map(|pattern| loader.setting(pattern, unsure)).transpose()?.flatten(),
            recurses: recurses.map_or(Ok(false), |recurses| loader.boolean(recurses, Affects::Views))?,
            filters: has_filters.then(|| Digest::default().node(view).finish()),
        };
        loader.views.push(view);
    }
    Ok(())
}

/// Reads the roots `items` and `jobs`. `files` are not merged, since CloudBees' `root` holds for its own file alone.
pub fn read_items(loader: &mut Loader<'_>, files: &[Node]) -> Result<()> {
    let mut scripts = Vec::new();
    for root in files {
        let [items, jobs, folder] = loader.pick(root, ["items", "jobs", "root"])?;
        let folder = folder.map_or(Ok(Some(SpannedString::default())), |folder| {
            loader.setting(folder, Unsure::of(Affects::Items, "the items are left out").around(items))
        })?;
        if let Some((items, folder)) = items.zip(folder) {
            let list = if items.is_map() { items.get("items") } else { Some(items) };
            read_list(loader, folder.trim_matches('/'), list)?;
        }
        scripts.append(&mut loader.list(jobs)?);
    }
    scripts.into_iter().try_for_each(|source| read_script(loader, source))
}

fn read_script(loader: &mut Loader<'_>, source: &Node) -> Result<()> {
    let [script, variables, file, url] = loader.pick(source, ["script", "providedEnv", "file", "url"])?;
    let path = file.filter(|_| script.or(variables).or(url).is_none()).map(|file| loader.expand(file)).transpose()?;
    if let Some(found) = path.as_ref().map(|(path, _)| named_script(loader, path)).transpose()?.flatten() {
        return dsl::read_file(loader, &found);
    }
    let (problem, fix) = match script {
        Some(_) if variables.or(file).or(url).is_some() => {
            ("Jenkins reads only one key of this entry", "give each its own entry")
        }
        Some(script) if matches!(script.value, Value::List(_) | Value::Map(_)) => {
            ("this Job DSL script is not text", "write it after `|`")
        }
        Some(script) => return dsl::read(loader, script),
        None if variables.is_some() => {
            loader.provided_env = Digest::default().text(&loader.provided_env).node(source).finish();
            return Ok(());
        }
        None => ("this Job DSL script is not among the files", "load it beside this one"),
    };
    let message = format!("{problem}, so answers about its items may be incomplete");
    let mut gap = Gap::new(Code::IncompleteItems, Affects::Items, message, fix, &source.at());
    gap.digest = Digest::default().text(&loader.provided_env).node(source).finish();
    if let Some((path, _)) = &path {
        gap.about.add(Topic::File, path);
    }
    loader.warnings.gap(gap);
    script.filter(|script| !script.text().is_empty()).map_or(Ok(()), |script| dsl::read(loader, script))
}

/// The file that a `file:` names by its path on the controller.
fn named_script(loader: &mut Loader<'_>, path: &str) -> Result<Option<Rc<SourceText>>> {
    let paths = loader.scripts.iter().map(|script| &*script.path).chain(loader.spare.iter().map(|file| &*file.path));
    let Some(position) = best_match(path, paths) else { return Ok(None) };
    let (path, source) = match loader.scripts.get(position) {
        Some(script) => (script.path.clone(), Rc::clone(&script.source)),
        None => match loader.spare.get(position - loader.scripts.len()) {
            Some(file) => (file.path.clone(), file.clone().decode()?),
            None => return Ok(None),
        },
    };
    loader.scripts.iter_mut().filter(|script| script.path == path).for_each(|script| script.is_job_dsl = true);
    loader.used_scripts.extend(source.place(0).and_then(|at| at.file));
    Ok(Some(source))
}

/// JCasC writes an item as `freestyle: {name: …}`, and CloudBees as `{kind: folder, name: …, items: […]}`.
fn read_list(loader: &mut Loader<'_>, folder: &str, list: Option<&Node>) -> Result<()> {
    for node in loader.list(list)? {
        let (kind, attributes) = match node.get("kind") {
            Some(kind) => (kind.text().to_ascii_lowercase(), node.clone()),
            None => (
                node.pairs().first().map_or("", |[key, _]| key.text()).to_ascii_lowercase(),
                loader.member_attributes(node, "an item")?,
            ),
        };
        let [name, disabled, properties, inside] =
            loader.pick(&attributes, ["name", "disabled", "properties", "items"])?;
        for [key, _] in attributes.pairs() {
            loader.check_is_not_near(key, &["properties"], "an item")?;
        }
        let name = name.ok_or_else(|| missing("an item", "name", &node.at()))?;
        let unsure = Unsure::of(Affects::Items, "this item and its matrix are left out").around(Some(&attributes));
        let Some(mut name) = loader.setting(name, unsure)? else { continue };
        name.value = loader.as_stored(&join(folder, &name));
        loader.variables.budget.spend(folder.len()).map_err(|error| error.at(&name.at))?;
        let is_folder = kind.ends_with("folder") || kind == "multibranch" || inside.is_some();
        let mut item = Item {
            at: name.at.clone(),
            kind: Some(if is_folder { ItemKind::Folder } else { ItemKind::Job }),
            item_type: match kind.as_str() {
                "folder" => None,
                "freestyle" => Some(ItemType::Freestyle),
                "pipeline" => Some(ItemType::Pipeline),
                "multibranch" => Some(ItemType::Multibranch),
                "organizationfolder" => Some(ItemType::OrganizationFolder),
                _ => Some(ItemType::Other),
            },
            disabled: !is_folder && disabled.map_or(Ok(false), |disabled| loader.boolean(disabled, Affects::Items))?,
            ..Item::default()
        };
        Matrix::put_on(
            matrix::among(loader, properties, if is_folder { Container::Folder } else { Container::Job })?,
            &mut item,
        );
        match loader.document.items.get_mut(&name).filter(|_| node.get("kind").is_none() && item.entries.is_none()) {
            // JCasC changes only the settings that it is given, so the job keeps its matrix.
            Some(existing) => existing.disabled = if disabled.is_some() { item.disabled } else { existing.disabled },
            None => loader.add_item(&name, item),
        }
        read_list(loader, &name, inside)?;
    }
    Ok(())
}
