//! From the files of a folder or a repository to those of one Jenkins, by what each is for.

mod comments;
mod controllers;
pub mod environment;
pub mod file;
mod image;
mod recognise;
pub mod script;
pub mod selection;
mod survey;

use std::rc::Rc;
use std::sync::Arc;

use controllers::{Candidate, Sort};
use image::StartUpPaths;
use selection::Choice;
use survey::{Kind, Survey, Surveyed};

use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, Topic};
use crate::document::{Affects, BuildUser, Document, Gap, IgnoreComment};
use crate::limits;
use crate::read::find::file::File;
use crate::read::find::script::Script;
use crate::read::gaps::digest::Digest;
use crate::read::jcasc::Search;
use crate::read::loader::conflict;
use crate::read::{home, jcasc, startup};
use crate::syntax::SourceText;
use crate::text::{Quoted, name, sort_by};

/// The files of one Jenkins.
#[derive(Default)]
pub struct Found {
    /// Each with the place where it starts.
    pub documents: Vec<(Document, Option<Span>)>,
    /// JCasC, scripts, and what Jenkins is started with.
    pub search: Search,
    /// Jenkins' own config.xml.
    pub controller: Option<Rc<SourceText>>,
    /// The files of items and agents, with paths relative to JENKINS_HOME.
    pub items: Vec<File>,
    /// Files that only a Job DSL `file:` could give a use.
    pub spare: Vec<File>,
    /// Whether any file is JCasC or wraps it.
    pub has_jcasc: bool,
    /// Whether any file is the XML of something other than Jenkins itself, outside a JENKINS_HOME.
    pub has_lone_xml: bool,
    /// What the likeliest of the files that we could do nothing with is, and whether it is plainly about access.
    pub unusable: Option<(Error, bool)>,
    /// Whom builds run as, by the file for that in a JENKINS_HOME.
    pub build_user: Option<BuildUser>,
    pub ignore_comments: Vec<IgnoreComment>,
    /// The names of the files that are used.
    pub used: Vec<Arc<str>>,
}

/// The files that may matter, before any is parsed.
#[derive(Default)]
struct Sorted {
    configuration: Vec<File>,
    items: Vec<File>,
    spare: Vec<File>,
    start_up: StartUpPaths,
}

/// `overrides` is JCasC's merge strategy of that name.
pub fn find(mut files: Vec<File>, overrides: bool) -> Result<Found> {
    if files.len() > limits::FILES {
        return Err(Error::new(Code::LimitExceeded, format!("more than {} files", limits::FILES)));
    }
    sort_by(&mut files, |a, b| a.path.cmp(&b.path));
    if let Some((first, second)) = files.iter().zip(files.iter().skip(1)).find(|(a, b)| a.path == b.path) {
        let what = format!("the file {} is given", Quoted(&first.path));
        return Err(conflict(&what, "keep one", &first.start(), &second.start()));
    }
    let (mut found, mut survey, is_alone) = (Found::default(), Survey::default(), files.len() == 1);
    let Sorted { configuration, items, spare, mut start_up } =
        if is_alone { Sorted { configuration: files, ..Sorted::default() } } else { found.sort(files)? };
    let mut surveyed: Vec<Surveyed> =
        configuration.into_iter().map(|file| survey.look_into(file, is_alone)).collect::<Result<_>>()?;
    if !surveyed.iter().any(|file| file.is_jenkins_own() && file.has_usual_name()) {
        for file in &spare {
            surveyed.push(survey.look_into(file.clone(), false)?);
        }
    }
    (found.spare, found.ignore_comments) = (spare, std::mem::take(&mut survey.ignore_comments));
    for (name, root) in &survey.other_roots {
        let environment = &mut found.search.environment;
        if environment.add_plugin_list(root) | image::read_containers(root, environment, &mut start_up) {
            found.used.extend(name.clone());
        }
    }
    let mut surveyed = found.set_aside(surveyed, is_alone);
    controllers::check(&candidates(&mut surveyed, &start_up), overrides)?;
    (found.search.used, found.search.is_in_folder) = (survey.used(), !is_alone);
    let mut home = None;
    for file in surveyed {
        home = home.or(matches!(file.kind, Kind::Controller(_)).then(|| file.folder_prefix()));
        found.take(file, &start_up, is_alone)?;
    }
    found.take_items(items, home);
    Ok(found)
}

impl Surveyed {
    fn folder_prefix(&self) -> String {
        name::parent(&self.path).map_or(String::new(), |parent| format!("{parent}/"))
    }

    fn is_jenkins_own(&self) -> bool {
        matches!(&self.kind, Kind::Controller(_)) || matches!(&self.kind, Kind::Yaml(yaml) if !yaml.roots.is_empty())
    }

    fn sets_strategy(&self) -> bool {
        matches!(&self.kind, Kind::Controller(_))
            || self.candidate.as_ref().is_some_and(|candidate| candidate.strategy.is_some())
            || matches!(&self.kind, Kind::Yaml(yaml) if yaml.documents.iter().any(|(document, _)| document.strategy.is_some()))
    }

    /// Whether Jenkins would read a file of its name. JCasC takes `.YAML`, and not `.Yaml`.
    fn has_usual_name(&self) -> bool {
        let extension = name::last(&self.path).rsplit_once('.').map_or("", |(_, extension)| extension);
        self.named.is_some()
            || match &self.kind {
                Kind::Controller(_) => selection::is_config(name::last(&self.path)),
                Kind::Yaml(yaml) if yaml.roots.is_empty() && matches!(extension, "json" | "") => true,
                Kind::Yaml(_) => ["yaml", "yml", "YAML", "YML"].contains(&extension),
                Kind::Script(_) | Kind::Other { .. } => true,
            }
    }

    fn is_hidden(&self) -> bool {
        self.named.is_none() && self.path.split('/').any(selection::is_hidden)
    }
}

fn candidates(files: &mut [Surveyed], start_up: &StartUpPaths) -> Vec<Candidate> {
    let has_strategy = files.iter().any(Surveyed::sets_strategy);
    let mut candidates = Vec::new();
    for file in files.iter_mut().filter(|file| file.named.is_none()) {
        let is_run = start_up.has(&file.path);
        let sort = match &file.kind {
            Kind::Controller(_) => Sort::Home,
            Kind::Script(source) if (is_run || !has_strategy) && startup::sets_strategy(source) => {
                Sort::Script { is_run }
            }
            _ => {
                candidates.extend(file.candidate.take());
                continue;
            }
        };
        let (path, at, strategy) = (file.path.clone(), file.start.clone(), Some(String::new()));
        candidates.push(Candidate { path, at, sort, trees: Vec::new(), strategy, is_whole: true });
    }
    candidates
}

impl Found {
    /// Sorts by path, and reads the lists of plugins and the Dockerfiles, which are neither YAML nor XML.
    fn sort(&mut self, files: Vec<File>) -> Result<Sorted> {
        let choices = selection::choose(&files.iter().map(|file| file.path.as_str()).collect::<Vec<_>>(), &[])?;
        let disabled: Vec<String> =
            files.iter().filter_map(|file| Some(file.path.strip_suffix(".disabled")?.to_owned())).collect();
        let mut sorted = Sorted::default();
        for (file, choice) in files.into_iter().zip(choices) {
            let (base_name, name, environment) =
                (name::last(&file.path).to_owned(), file.name.clone(), &mut self.search.environment);
            match choice {
                _ if selection::is_plugin_list(&base_name) && choice != Choice::Skip => {
                    environment.add_plugin_lines(&file.decode()?.text);
                    self.used.extend(name);
                }
                _ if file.named.is_some() => sorted.configuration.push(file),
                Choice::Skip if is_misplaced(&file) => self.skip("its folder is not for configuration", &file.start()),
                Choice::Skip => {}
                Choice::Name if disabled.contains(&file.path) => {}
                Choice::Name => environment.add_plugin(&base_name),
                Choice::Open if base_name == home::BUILD_USER_FILE => self.build_user = home::read_build_user(file),
                Choice::Open if home_of_item(&file.path).is_some() => sorted.items.push(file),
                Choice::Open if selection::is_dockerfile(&base_name) && !base_name.contains(".y") => {
                    let read = |source: Rc<SourceText>| {
                        image::read_dockerfile(&source.text, environment, &mut sorted.start_up)
                    };
                    self.used.extend(name.filter(|_| file.decode().is_ok_and(read)));
                }
                // A policy document may have no extension.
                Choice::Spare if base_name.contains('.') => sorted.spare.push(file),
                Choice::Open | Choice::Spare => sorted.configuration.push(file),
            }
        }
        Ok(sorted)
    }

    /// Leaves out what Jenkins would not read, unless it is all there is: hidden files, backups, a home inside a home.
    fn set_aside(&mut self, files: Vec<Surveyed>, is_alone: bool) -> Vec<Surveyed> {
        let is_usual = |file: &&Surveyed| file.has_usual_name() && (file.is_jenkins_own() || file.sets_strategy());
        let has_visible = files.iter().filter(is_usual).any(|file| !file.is_hidden());
        let (has_usual, has_strategy) =
            (files.iter().any(|file| is_usual(&file)), files.iter().filter(is_usual).any(Surveyed::sets_strategy));
        let is_home = |file: &&Surveyed| matches!(file.kind, Kind::Controller(_)) && file.has_usual_name();
        let homes: Vec<String> = files.iter().filter(is_home).map(Surveyed::folder_prefix).collect();
        let mut kept = Vec::new();
        for file in files {
            let is_inside_home = |home: &String| file.folder_prefix().len() > home.len() && file.path.starts_with(home);
            match &file.kind {
                _ if is_alone || file.named.is_some() => kept.push(file),
                Kind::Yaml(yaml) if file.is_hidden() && has_visible && yaml.roots.iter().any(jcasc::decides_access) => {
                    let message = format!(
                        "the hidden file {} is not read, as JCasC skipped such files until August 2026; later releases read them",
                        Quoted(&file.path)
                    );
                    let fix = "name it to have it read, or rename or exclude it";
                    let gap = Gap::new(Code::IncompleteSource, Affects::Anything, message, fix, &file.start);
                    let digest = yaml.roots.iter().fold(Digest::default(), Digest::node).finish();
                    self.search.warnings.gap(Gap { digest, ..gap.about(Topic::File, &file.path) });
                }
                Kind::Yaml(yaml) if file.is_hidden() && has_visible && yaml.documents.is_empty() => {}
                Kind::Yaml(_) | Kind::Controller(_) if file.is_hidden() && has_visible => {
                    self.skip("it is hidden", &file.start)
                }
                Kind::Yaml(_) if !file.has_usual_name() && has_usual => {
                    self.skip("its name does not end in .yaml or .yml", &file.start)
                }
                Kind::Controller(_) if !file.has_usual_name() && has_strategy => {
                    self.skip("it is not named config.xml", &file.start)
                }
                Kind::Controller(_) if homes.iter().any(is_inside_home) => {
                    self.skip("it is inside another JENKINS_HOME", &file.start)
                }
                _ => kept.push(file),
            }
        }
        kept
    }

    fn take(&mut self, file: Surveyed, start_up: &StartUpPaths, is_alone: bool) -> Result<()> {
        let is_meant = is_alone || file.named.is_some();
        match file.kind {
            Kind::Controller(source) => {
                if let Some(first) = self.controller.replace(source) {
                    let what = "a Jenkins is configured";
                    return Err(conflict(what, "load one at a time", &first.place(0), &file.start));
                }
            }
            Kind::Yaml(mut yaml) => {
                self.documents.append(&mut yaml.documents);
                self.search.named = file.named;
                self.has_jcasc |= self.search.file(&yaml.roots)?;
            }
            Kind::Script(source) => {
                let is_run = is_meant || start_up.has(&file.path);
                self.search.scripts.push(Script { is_named: is_meant, ..Script::new(file.path, source, is_run) });
                return Ok(());
            }
            Kind::Other { why, .. } if is_meant => return Err(why),
            Kind::Other { why, mentions_jenkins } => {
                let is_xml = file.path.ends_with(".xml");
                self.has_lone_xml |= is_xml && mentions_jenkins;
                if mentions_jenkins && !self.unusable.as_ref().is_some_and(|(_, was)| *was) || self.unusable.is_none() {
                    self.unusable = Some((why.clone(), mentions_jenkins));
                }
                if mentions_jenkins && (why.code != Code::UnsupportedFormat || is_xml || is_template(&file.path)) {
                    self.skip(&why.message, &file.start);
                }
                return Ok(());
            }
        }
        self.used.extend(file.name);
        Ok(())
    }

    /// Takes the files of jobs and agents that are in `home`, or with no config.xml those of the first folder.
    fn take_items(&mut self, files: Vec<File>, home: Option<String>) {
        let home = home.or_else(|| files.first().and_then(|file| home_of_item(&file.path)).map(str::to_owned));
        for mut file in files {
            match home.as_ref().and_then(|home| file.path.strip_prefix(home)).filter(|path| home::is_item_file(path)) {
                Some(path) => {
                    file.path = path.to_owned();
                    self.used.extend(file.name.clone());
                    self.items.push(file);
                }
                None => self.skip("it is outside the folder of Jenkins' config.xml", &file.start()),
            }
        }
    }

    fn skip(&mut self, reason: &str, start: &Option<Span>) {
        let name = start.as_ref().and_then(|start| start.file.as_deref()).unwrap_or_default();
        let warning =
            Diagnostic::warning(Code::SkippedFile, format!("{} is skipped, since {reason}", Quoted(name)), start);
        self.search.warnings.add(warning.about(Topic::File, name));
    }
}

/// A policy in a folder such as `workspace`, which the caller may think is read. A job's own files are its business.
fn is_misplaced(file: &File) -> bool {
    ["yaml", "yml", "json"].contains(&file.extension().as_str())
        && !file.path.split('/').any(|segment| segment == "jobs" || selection::is_shadow(segment))
        && file.clone().decode().is_ok_and(|source| jcasc::may_be_jenkins(&source.text))
}

fn is_template(path: &str) -> bool {
    [".j2", ".tpl", ".tmpl", ".template", ".erb", ".gotmpl", ".tftpl"].iter().any(|ending| path.ends_with(ending))
}

/// The path before its first `jobs/` or `nodes/`, if from there on it is an item's or an agent's file.
fn home_of_item(path: &str) -> Option<&str> {
    let mut starts = std::iter::once(0).chain(path.match_indices('/').map(|(slash, _)| slash + 1));
    let is_top =
        |start: &usize| path.get(*start..).is_some_and(|rest| rest.starts_with("jobs/") || rest.starts_with("nodes/"));
    let (home, rest) = path.split_at_checked(starts.find(is_top)?)?;
    home::is_item_file(rest).then_some(home)
}
