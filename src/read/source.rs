//! Reads the files of one Jenkins in the order that it starts up: config.xml and the jobs, JCasC, then its scripts.

use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, Topic};
use crate::document::{Document, EMBEDDED_DOCUMENT_KEY, Resource, Spanned, Strategy, schema};
use crate::permission::{Catalogue, SWITCHES};
use crate::read::find::environment::Environment;
use crate::read::find::file::File;
use crate::read::find::script::Script;
use crate::read::find::{self, Found};
use crate::read::gaps::plugin_gaps;
use crate::read::loader::variables::Variables;
use crate::read::loader::{Loader, invalid, views};
use crate::read::{dsl, home, jcasc, overlay, startup};
use crate::syntax::Node;
use crate::syntax::encoding::Content;
use crate::text::{NameMap, NameTable, Quoted, name, sort_by};

/// What a policy is read from.
#[derive(Clone, Debug)]
pub enum Source {
    /// One file, whose format is detected.
    File(Content),
    /// A policy document.
    Value(Node),
    /// Files by relative path: a JENKINS_HOME, JCasC files, policy documents, or a whole repository.
    Files(Vec<(String, Content)>),
}

/// What the caller knows and the files may not say.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The values of JCasC's `${NAME}` references.
    pub variables: NameMap<String>,
    /// The system properties that Jenkins runs with.
    pub properties: NameMap<String>,
    /// Its plugins, each as a line of a plugins.txt; or one text that is a whole plugins.txt or plugins.yaml.
    pub plugins: Vec<String>,
    /// The paths of the files that are meant, whatever their names. Of several Helm values, a later one wins.
    pub named: Vec<String>,
}

/// What was read.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The policy as written, with its gaps.
    pub document: Document,
    /// What reading skipped or assumed, less the gaps.
    pub warnings: Vec<Diagnostic>,
    /// The paths of the files that had a say.
    pub files: Vec<String>,
}

/// Reads a policy.
pub fn read(source: Source, options: &Options) -> Result<Reading> {
    let files = match source {
        Source::Value(root) => {
            let (mut document, mut environment) = (schema::read(&root)?, Environment::default());
            environment.settle(&options.plugins, &options.properties);
            add_environment(&mut document, &environment);
            return Ok(Reading { document, warnings: Vec::new(), files: Vec::new() });
        }
        Source::File(content) => vec![File::new(None, content, &[])],
        Source::Files(files) => {
            files.into_iter().map(|(name, content)| File::new(Some(name), content, &options.named)).collect()
        }
    };
    let no_settings = NameMap::default();
    let mut found = find::find(files, jcasc::overrides(&Variables::new(&options.variables, &no_settings)))?;
    found.search.given_variables = options.variables.clone();
    found.search.finish()?;
    found.search.close_urls(&found.used);
    let mut environment = std::mem::take(&mut found.search.environment);
    environment.settle(&options.plugins, &options.properties);
    let (added, added_at) = one_document(&mut found)?.unzip();
    let mut settings = added.as_ref().map(|added| added.permissions.clone()).unwrap_or_default();
    environment.enable(&mut settings);
    let catalogue = Catalogue::with_settings(&settings, &mut Vec::new())?;
    let variables = Variables::new(&options.variables, &environment.variables);
    let mut loader = Loader::new(catalogue, variables, std::mem::take(&mut found.search.warnings));
    (loader.scripts, loader.spare) = (std::mem::take(&mut found.search.scripts), std::mem::take(&mut found.spare));

    let has_jenkins_files = found.has_jcasc || found.controller.is_some() || !found.items.is_empty();
    let knows_every_item = read_configuration(&mut loader, &mut found)?;
    let has_own_strategy = added.as_ref().is_some_and(|added| added.strategy.is_some());
    if loader.document.strategy.is_none() && !has_own_strategy {
        assume_strategy(&mut loader, &found);
    }
    let has_jenkins_files = run_scripts(&mut loader, has_own_strategy)? || has_jenkins_files;
    let Loader {
        mut document,
        mut warnings,
        catalogue,
        mut variables,
        views: listed,
        unknown_values,
        used_scripts,
        ..
    } = loader;
    unknown_values.settle(&mut document);
    let stands_alone = added.is_some() && !has_jenkins_files && !found.has_lone_xml;
    document.items_are_partial = !knows_every_item && added.as_ref().is_none_or(|added| added.items.is_empty());
    match added {
        Some(added) if !has_jenkins_files => document = added,
        Some(added) => overlay::add(&mut document, added, &added_at.flatten())?,
        None => {}
    }
    document.ignore_comments = std::mem::take(&mut found.ignore_comments);
    views::finish(&mut document, &listed, &mut warnings, &mut variables.budget, knows_every_item)?;
    document.gaps.splice(0..0, std::mem::take(&mut warnings.gaps));
    if document.strategy.is_none() && !stands_alone {
        return Err(without_strategy(found, &document));
    }
    add_environment(&mut document, &environment);
    if has_jenkins_files {
        plugin_gaps::add_gaps(&mut document, &catalogue, &environment);
    }
    // A saved gap could not say which of its file's values it came through.
    document.gaps.iter_mut().flat_map(|gap| &mut gap.location).for_each(|at| at.via = None);
    let files: NameTable = found.used.iter().chain(&used_scripts).collect();
    Ok(Reading { document, warnings: warnings.into_list(), files: files.names().map(str::to_owned).collect() })
}

/// Adds what the plugins and system properties say. That closes a saved gap about an optional permission too.
fn add_environment(document: &mut Document, environment: &Environment) {
    environment.enable(&mut document.permissions);
    environment.adjust_roles(document);
    let Document { gaps, permissions, .. } = document;
    let is_settled = |name: &str| {
        environment.is_on(name).is_some()
            || permissions.enable.iter().chain(&permissions.disable).any(|listed| **listed == name)
    };
    gaps.retain(|gap| {
        gap.kind != Code::OptionalPermission || !gap.about.get(Topic::Permission).is_some_and(is_settled)
    });
}

/// Whether the document changes who holds what. Declaring groups, items, permissions or triggers is no such change.
fn changes_grants(document: &Document) -> bool {
    let is_optional = |name: &str| SWITCHES.iter().any(|(optional, _)| *optional == name);
    document.strategy.is_some()
        || document.allow_anonymous_read.is_some()
        || !(document.entries.is_empty() && document.roles.is_empty() && document.permission_templates.is_empty())
        || !document.permissions.disable.iter().all(|name| is_optional(name))
        || document.matrices().any(|matrix| matrix.owner != Resource::Root)
}

/// The policy documents among the files and inside JCasC, as one, and where the last starts.
fn one_document(found: &mut Found) -> Result<Option<(Document, Option<Span>)>> {
    for embedded in found.search.roots.iter().filter_map(|root| root.get(EMBEDDED_DOCUMENT_KEY)) {
        let document = schema::read(embedded)?;
        if changes_grants(&document) {
            let message = format!(
                "`{EMBEDDED_DOCUMENT_KEY}` changes who holds what, and counts here, but Jenkins ignores it; \
                 make sure that Jenkins has the same settings"
            );
            found.search.warnings.warn(Code::NotInJenkins, message, &embedded.at());
        }
        found.documents.push((document, embedded.at()));
    }
    let mut documents = std::mem::take(&mut found.documents).into_iter();
    let Some((mut all, mut last)) = documents.next() else { return Ok(None) };
    for (document, at) in documents {
        overlay::add(&mut all, document, &at)?;
        last = at;
    }
    Ok(Some((all, last)))
}

/// Jenkins loads its XML and then applies JCasC over it. Says whether the items on disk are among the files.
fn read_configuration(loader: &mut Loader<'_>, found: &mut Found) -> Result<bool> {
    let root = jcasc::merge(loader, &found.search.roots)?;
    let given = root.as_ref().map(|root| jcasc::read_settings(loader, root)).transpose()?.unwrap_or_default();
    if let Some(controller) = &found.controller {
        home::read_controller(loader, &crate::read::parse::xml::parse(controller)?, given)?;
    }
    if !root.as_ref().is_some_and(jcasc::sets_build_user) {
        loader.document.builds_run_as = found.build_user.take();
    }
    crate::read::loader::realm::forget_what_scripts_may_set(loader);
    let knows_every_item = home::read_items(loader, std::mem::take(&mut found.items), given.agents)?;
    jcasc::read_items(loader, &found.search.roots)?;
    Ok(knows_every_item)
}

/// No file names a strategy. Only two defaults are certain enough to use.
fn assume_strategy(loader: &mut Loader<'_>, found: &Found) {
    let (strategy, message, at) = if let Some(at) = &found.search.chart_default {
        loader.document.allow_anonymous_read.get_or_insert(false);
        let message = "these Helm values set no authorization strategy, so the chart's default is assumed: \
                       logged-in users can do anything; if other values set one, load those";
        (Strategy::LoggedInUsersCanDoAnything, message, at.clone())
    } else if let Some(controller) = &found.controller {
        let message = "this config.xml has no `authorizationStrategy`, so Jenkins is unsecured: anyone can do anything";
        (Strategy::Unsecured, message, controller.place(0))
    } else {
        return;
    };
    loader.warnings.warn(Code::AssumedStrategy, message.to_owned(), &at);
    loader.document.strategy = Some(Spanned::new(strategy, &at));
}

/// Reads the scripts that no `file:` has named, and says whether one of them had a say.
fn run_scripts(loader: &mut Loader<'_>, has_other_strategy: bool) -> Result<bool> {
    let mut scripts = std::mem::take(&mut loader.scripts);
    scripts.retain(|script| !script.is_job_dsl);
    // JCasC's own have no name and run with it. Then comes init.groovy, and then init.groovy.d by name.
    let order = |script: &Script| {
        (!script.path.is_empty(), name::last(&script.path) != "init.groovy", name::last(&script.path).to_owned())
    };
    sort_by(&mut scripts, |a, b| order(a).cmp(&order(b)));
    let has_strategy = has_other_strategy
        || loader.document.strategy.is_some()
        || scripts.iter().any(|script| script.is_run && startup::sets_strategy(&script.source));
    let (mut had_a_say, mut strays) = (false, Vec::new());
    for mut script in scripts {
        if script.path.is_empty() {
            script.path = "groovy".to_owned();
        }
        let is_only_source = !script.is_run && !has_strategy && startup::sets_strategy(&script.source);
        if is_only_source {
            let message = format!(
                "nothing else sets a strategy, so {} is taken to run when Jenkins starts",
                Quoted(&script.path)
            );
            loader.warnings.warn(Code::AssumedStrategy, message, &script.source.place(0));
        }
        let is_used = if script.is_named && dsl::declares_items(&script.source) {
            dsl::read_file(loader, &script.source).map(|()| true)?
        } else if script.is_run || is_only_source {
            startup::run(loader, &script)?
        } else {
            strays.push(script);
            continue;
        };
        had_a_say |= is_used;
        loader.used_scripts.extend(script.source.place(0).and_then(|at| at.file).filter(|_| is_used));
    }
    let has_own_matrices = loader.document.strategy.as_ref().is_some_and(|strategy| strategy.has_own_matrices());
    strays.iter().for_each(|script| startup::note_stray(loader, script, has_own_matrices));
    Ok(had_a_say)
}

/// Says what was loaded, since none of it names a strategy.
fn without_strategy(found: Found, document: &Document) -> Error {
    let script =
        document.gaps.iter().find(|gap| gap.kind == Code::IncompleteSource && gap.about.get(Topic::File).is_some());
    match (found.search.chart_without_strategy, found.unusable, script, found.search.roots.first()) {
        (Some(error), ..) | (_, Some((error, true)), None, _) => error,
        (_, _, Some(gap), _) => invalid(
            format!("no file that can be read sets an authorization strategy: {}; {}", gap.message, gap.fix),
            &gap.location,
        ),
        (.., Some(root)) => jcasc::without_strategy(root),
        _ if !document.items.is_empty() && found.used.is_empty() => invalid(
            "this Job DSL declares items, and no authorization strategy; load it together with the JCasC that sets one",
            &None,
        ),
        _ if !document.items.is_empty() => Error::new(
            Code::UnsupportedFormat,
            "these files hold jobs and no authorization strategy; load JENKINS_HOME with the config.xml at its top",
        ),
        _ => {
            let message = "no file holds an authorization strategy; load JCasC, Helm values, a start-up script, a policy \
                           document, or JENKINS_HOME with its config.xml";
            Error::new(Code::UnsupportedFormat, message)
        }
    }
}
