//! Reads the files of one Jenkins in the order that it starts up.

use super::file::File;
use super::files::{self, Sorted};
use super::loader::Loader;
use super::syntax::encoding::Content;
use super::syntax::{self, Node};
use super::variables::Variables;
use super::{document, home, jcasc, overlay, views};
use crate::diagnostic::{Code, Diagnostic, Error, Place, Result};
use crate::document::{Document, EMBEDDED_DOCUMENT_KEY, Located, Strategy};
use crate::permission::Catalogue;
use crate::text::Named;

/// What a policy is read from.
#[derive(Clone, Debug)]
pub enum Source {
    /// One file, whose format is detected.
    File(Content),
    /// A policy document.
    Value(Node),
    /// Files by relative path: a JENKINS_HOME, JCasC files, policy documents, or a mix.
    Files(Vec<(String, Content)>),
}

/// What was read.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The policy, as written.
    pub document: Document,
    /// What reading skipped or assumed.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a policy. `variables` are the values of JCasC's `${NAME}` references.
pub fn read(source: Source, variables: &Named<String>) -> Result<Reading> {
    let files = match source {
        Source::Value(root) => return Ok(Reading { document: document::read(&root)?, warnings: Vec::new() }),
        Source::File(content) => vec![File::new(None, content)],
        Source::Files(files) => files.into_iter().map(|(name, content)| File::new(Some(name), content)).collect(),
    };
    let mut sorted = files::sort(files)?;
    for embedded in sorted.jcasc.roots.iter().filter_map(|root| root.get(EMBEDDED_DOCUMENT_KEY)) {
        let document = document::read(embedded)?;
        if changes_grants(&document) {
            let message = format!(
                "`{EMBEDDED_DOCUMENT_KEY}` changes who holds what, and counts here, but Jenkins ignores it; \
                 make sure that Jenkins has the same settings"
            );
            sorted.jcasc.warnings.warn(Code::NotInJenkins, message, &embedded.at());
        }
        sorted.documents.push((document, embedded.at()));
    }
    let (added, added_at) = one_document(&mut sorted)?.unzip();
    let settings = added.as_ref().map(|added| &added.permissions);
    let mut loader = Loader {
        document: Document::default(),
        warnings: std::mem::take(&mut sorted.jcasc.warnings),
        catalogue: settings.map_or(Ok(Catalogue::built_in()), |settings| Catalogue::new(settings, &mut Vec::new()))?,
        variables: Variables::new(variables),
        views: Vec::new(),
        is_azure: false,
        allows_unknown: false,
        allows_deprecated: false,
    };
    let has_jenkins_files = sorted.has_jcasc || sorted.controller.is_some() || !sorted.items.is_empty();
    let knows_every_item = read_jenkins_files(&mut loader, &mut sorted)?;
    let stands_alone = added.is_some() && !has_jenkins_files && !sorted.has_lone_xml;
    let adds_items = added.as_ref().is_some_and(|added| !added.items.is_empty());
    loader.document.items_are_partial = !knows_every_item && !adds_items;
    match added {
        Some(added) if !has_jenkins_files => loader.document = added,
        Some(added) => overlay::add(&mut loader.document, added, &added_at.flatten())?,
        None => {}
    }
    views::finish(
        &mut loader.document,
        &loader.views,
        &mut loader.warnings,
        &mut loader.variables.budget,
        knows_every_item,
    )?;
    if loader.document.strategy.is_none() && !stands_alone {
        assume_strategy(&mut loader, sorted)?;
    }
    loader.document.unread = std::mem::take(&mut loader.warnings.unread);
    Ok(Reading { document: loader.document, warnings: loader.warnings.finish() })
}

/// Beyond describing the Jenkins around a policy: its groups, items, plugins' permissions and triggers.
fn changes_grants(document: &Document) -> bool {
    document.strategy.is_some()
        || document.allow_anonymous_read.is_some()
        || !(document.entries.is_empty() && document.roles.is_empty() && document.permission_templates.is_empty())
        || !document.permissions.disable.is_empty()
        || document.items.values().iter().any(|item| item.entries.is_some() || item.inheritance.is_some())
        || document.agents.values().iter().any(|agent| agent.entries.is_some() || agent.inheritance.is_some())
}

/// The policy documents among the files, as one, and where the last starts.
fn one_document(sorted: &mut Sorted) -> Result<Option<(Document, Place)>> {
    let mut documents = std::mem::take(&mut sorted.documents).into_iter();
    let Some((mut all, mut last)) = documents.next() else { return Ok(None) };
    for (document, at) in documents {
        overlay::add(&mut all, document, &at)?;
        last = at;
    }
    Ok(Some((all, last)))
}

/// Jenkins loads its XML and then applies JCasC over it. Says whether the items on disk are among the files.
fn read_jenkins_files(loader: &mut Loader<'_>, sorted: &mut Sorted) -> Result<bool> {
    let root = jcasc::merge(loader, &sorted.jcasc.roots)?;
    let given = root.as_ref().map(|root| jcasc::read_settings(loader, root)).transpose()?.unwrap_or_default();
    if let Some(controller) = &sorted.controller {
        home::read_controller(loader, &syntax::xml::parse(controller)?, given)?;
    }
    let knows_every_item = home::read_items(loader, std::mem::take(&mut sorted.items), !given.agents)?;
    jcasc::read_items(loader, &sorted.jcasc.roots)?;
    Ok(knows_every_item)
}

/// No file names a strategy. Only two defaults are certain enough to use; for the rest, say what was loaded.
fn assume_strategy(loader: &mut Loader<'_>, sorted: Sorted) -> Result<()> {
    let (strategy, message, at) = if let Some(at) = sorted.jcasc.chart_default {
        loader.document.allow_anonymous_read.get_or_insert(false);
        let message = "these Helm values set no authorization strategy, so the chart's default is assumed: \
                       logged-in users can do anything; if other values set one, load those";
        (Strategy::LoggedInUsersCanDoAnything, message, at)
    } else if let Some(controller) = sorted.controller {
        let message = "this config.xml has no `authorizationStrategy`, so Jenkins is unsecured: anyone can do anything";
        (Strategy::Unsecured, message, controller.place(0))
    } else if let Some(error) = sorted.jcasc.chart_without_strategy {
        return Err(error);
    } else if let Some(root) = sorted.jcasc.roots.first() {
        return Err(jcasc::without_strategy(root));
    } else {
        let message = "no file holds an authorization strategy; load JCasC, a policy document, \
                       or JENKINS_HOME with the config.xml at its top";
        return Err(sorted.unusable.unwrap_or_else(|| Error::new(Code::UnsupportedFormat, message)));
    };
    loader.warnings.warn(Code::AssumedStrategy, message.to_owned(), &at);
    loader.document.strategy = Some(Located::new(strategy, &at));
    Ok(())
}
