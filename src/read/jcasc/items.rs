//! Agents, views and items in JCasC, and CloudBees' items.yaml.

use super::attributes::missing;
use super::matrix;
use crate::diagnostic::Result;
use crate::document::{Item, ItemKind, Text};
use crate::permission::Container;
use crate::read::loader::Loader;
use crate::read::syntax::Node;
use crate::read::views::{ListView, join};
use crate::read::{dsl, warnings};

pub fn read_agents(loader: &mut Loader<'_>, nodes: Option<&Node>, built_in: Option<&Node>) -> Result<()> {
    for node in loader.list(nodes)? {
        let attributes = loader.choice(node, "an agent")?.attributes;
        let [name, properties] = loader.pick(&attributes, ["name", "nodeProperties"])?;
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
        let is_list = super::symbol(kind.text(), "view") == "list" || names.or(pattern).is_some();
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

/// Reads the roots `items` and `jobs`.
pub fn read_items(loader: &mut Loader<'_>, root: &Node) -> Result<()> {
    let [items, jobs, folder] = loader.pick(root, ["items", "jobs", "root"])?;
    let folder = folder.map_or(Ok(Some(Text::default())), |folder| loader.string(folder, "the items are left out"))?;
    if let Some((items, folder)) = items.zip(folder) {
        let list = if items.is_map() { items.get("items") } else { Some(items) };
        read_list(loader, folder.trim_matches('/'), list)?;
    }
    for source in loader.list(jobs)? {
        match loader.pick(source, ["script", "providedEnv"])? {
            [Some(script), _] if !script.text().is_empty() => dsl::read(loader, script)?,
            [None, None] => {
                let message = "this Job DSL script is not in the file, so answers about its items may be incomplete";
                loader.warnings.warn(warnings::INCOMPLETE_ITEMS, message.to_owned(), &source.at());
            }
            _ => {}
        }
    }
    Ok(())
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
