//! Agents, views and items in JCasC, and CloudBees' items.yaml.

use super::attributes::missing;
use super::matrix;
use crate::diagnostic::{Code, Result};
use crate::document::{Item, ItemKind, Text};
use crate::permission::Container;
use crate::read::dsl;
use crate::read::loader::{Loader, symbol};
use crate::read::syntax::{Node, Value};
use crate::read::views::{ListView, join};

pub fn read_agents(loader: &mut Loader<'_>, nodes: Option<&Node>, built_in: Option<&Node>) -> Result<()> {
    for node in loader.list(nodes)? {
        let attributes = loader.choice(node, "an agent")?.attributes;
        let [name, properties] = loader.pick(&attributes, ["name", "nodeProperties"])?;
        for [key, _] in attributes.pairs() {
            loader.check_is_not_near(key, &["nodeProperties"], "an agent")?;
        }
        let name = name.or_else(|| attributes.get("nodeName"));
        let (name, matrix) = match (name, matrix::among(loader, properties, Container::Agent)?) {
            (None, None) => continue,
            (None, Some(_)) => return Err(missing("an agent", "name", &node.at())),
            // Without a matrix its name decides nothing.
            (Some(name), None) => (loader.expand(name)?.ok(), None),
            (Some(name), matrix) => (loader.string(name, "this agent and its matrix are left out")?, matrix),
        };
        if let Some(name) = name {
            loader.add_agent(&name, matrix);
        }
    }
    if let Some(matrix) = matrix::among(loader, built_in, Container::Agent)? {
        loader.add_agent(&Text::new(String::new(), &built_in.and_then(Node::at)), Some(matrix));
    }
    Ok(())
}

pub fn read_views(loader: &mut Loader<'_>, views: Option<&Node>) -> Result<()> {
    const LEFT_OUT: &str = "it is left out of the views";
    for node in loader.list(views)? {
        let Some([kind, view]) = node.pairs().first().filter(|[_, view]| view.is_map()) else { continue };
        let keys = ["name", "jobNames", "includeRegex", "recurse", "jobFilters", "statusFilter"];
        let [name, names, pattern, recurses, filters, status] = loader.pick(view, keys)?;
        let is_list = symbol(kind.text(), "view") == "list" || names.or(pattern).is_some();
        let Some(name) = name.filter(|_| is_list).map(|name| loader.string(name, LEFT_OUT)).transpose()?.flatten()
        else {
            continue;
        };
        let view = ListView {
            folder: String::new(),
            name,
            names: loader.strings(names, LEFT_OUT)?,
            pattern: pattern.map(|pattern| loader.string(pattern, LEFT_OUT)).transpose()?.flatten(),
            recurses: recurses.map_or(Ok(false), |recurses| loader.boolean(recurses))?,
            has_filters: status.is_some() || filters.is_some_and(|filters| !filters.members().is_empty()),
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
        let folder =
            folder.map_or(Ok(Some(Text::default())), |folder| loader.string(folder, "the items are left out"))?;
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
    let problem = match script {
        Some(_) if variables.or(file).or(url).is_some() => "Jenkins reads only one key of this entry",
        Some(script) if matches!(script.value, Value::List(_) | Value::Map(_)) => "this Job DSL script is not text",
        None if variables.is_none() => "this Job DSL script is not in the file",
        _ => "",
    };
    if !problem.is_empty() {
        let message = format!("{problem}, so answers about its items may be incomplete");
        loader.warnings.warn(Code::IncompleteItems, message, &source.at());
    }
    if !problem.is_empty() || variables.is_some() {
        loader.warnings.note_unread_node(source);
    }
    script.map_or(Ok(()), |script| dsl::read(loader, script))
}

/// JCasC writes an item as `freestyle: {name: …}`, and CloudBees as `{kind: folder, name: …, items: […]}`.
fn read_list(loader: &mut Loader<'_>, folder: &str, list: Option<&Node>) -> Result<()> {
    for node in loader.list(list)? {
        let (kind, attributes) = match node.get("kind") {
            Some(kind) => (kind.text().to_ascii_lowercase(), node.clone()),
            None => (String::new(), loader.choice(node, "an item")?.attributes),
        };
        let [name, disabled, properties, inside] =
            loader.pick(&attributes, ["name", "disabled", "properties", "items"])?;
        for [key, _] in attributes.pairs() {
            loader.check_is_not_near(key, &["properties"], "an item")?;
        }
        let name = name.ok_or_else(|| missing("an item", "name", &node.at()))?;
        let Some(mut name) = loader.string(name, "this item and its matrix are left out")? else { continue };
        name.value = join(folder, &name);
        loader.variables.budget.spend(folder.len()).map_err(|error| error.at(&name.at))?;
        let is_folder = kind.ends_with("folder") || kind == "multibranch" || inside.is_some();
        let mut item = Item {
            at: name.at.clone(),
            kind: Some(if is_folder { ItemKind::Folder } else { ItemKind::Job }),
            disabled: !is_folder && disabled.map_or(Ok(false), |disabled| loader.boolean(disabled))?,
            ..Item::default()
        };
        if let Some(matrix) =
            matrix::among(loader, properties, if is_folder { Container::Folder } else { Container::Job })?
        {
            matrix.put_on(&mut item);
        }
        loader.add_item(&name, item);
        read_list(loader, &name, inside)?;
    }
    Ok(())
}
