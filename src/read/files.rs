//! Working out what each file of a source is.

use std::rc::Rc;

use super::file::File;
use super::jcasc::Search;
use super::loader::conflict;
use super::syntax::sniff::mentions;
use super::syntax::{Node, SourceText, encoding, sniff, xml, yaml};
use super::{document, home};
use crate::diagnostic::{Code, Diagnostic, Error, Place, Result, Topic};
use crate::document::{Document, Strategy};
use crate::limits;
use crate::text::{Quoted, name, nearest, sort_by};

/// Directories of a JENKINS_HOME whose YAML and JSON belong to builds and plugins.
const DATA_DIRECTORIES: &str = "jobs nodes users workspace workspaces builds plugins secrets userContent war caches tools updates logs config-history";

impl File {
    /// Kubernetes' second copy of a mounted file, or the metadata that macOS adds to an archive.
    fn is_shadow(&self) -> bool {
        // A job may be named anything.
        let path = self.home_of_item().unwrap_or(&self.path);
        path.split('/').any(|segment| segment.starts_with("._") || (segment.starts_with("..") && segment != ".."))
    }

    /// Whether its name starts with a dot, or that of a folder that does not hold all the files.
    fn is_hidden(&self, shared_folders: usize) -> bool {
        self.path.split('/').skip(shared_folders).any(|segment| segment.starts_with('.') && segment != "..")
    }

    /// The path before its first `jobs/` or `nodes/`, if from there on it is an item's or an agent's file.
    fn home_of_item(&self) -> Option<&str> {
        let mut starts = std::iter::once(0).chain(self.path.match_indices('/').map(|(slash, _)| slash + 1));
        let is_top = |start: &usize| {
            self.path.get(*start..).is_some_and(|rest| rest.starts_with("jobs/") || rest.starts_with("nodes/"))
        };
        let (home, rest) = self.path.split_at_checked(starts.find(is_top)?)?;
        home::is_item_file(rest).then_some(home)
    }
}

/// The files of a source, by what they are.
#[derive(Default)]
pub struct Sorted {
    /// Each with the place where it starts.
    pub documents: Vec<(Document, Place)>,
    pub jcasc: Search,
    /// Jenkins' own config.xml.
    pub controller: Option<Rc<SourceText>>,
    /// The files of items and agents, with paths relative to JENKINS_HOME.
    pub items: Vec<File>,
    /// Whether any file is JCasC or wraps it.
    pub has_jcasc: bool,
    /// Whether any file is the XML of something other than Jenkins itself, outside a JENKINS_HOME.
    pub has_lone_xml: bool,
    /// What the first file that we could do nothing with is.
    pub unusable: Option<Error>,
    /// Files that are not ours do not use up the limits of those that are.
    passed_over: yaml::Size,
}

pub fn sort(mut files: Vec<File>) -> Result<Sorted> {
    if files.len() > limits::FILES {
        return Err(Error::new(Code::LimitExceeded, format!("more than {} files", limits::FILES)));
    }
    let mut sorted = Sorted::default();
    if let Some(only) = (files.len() == 1).then(|| files.pop()).flatten() {
        sorted.take(&only.decode()?, true)?;
        return Ok(sorted);
    }
    files.retain(|file| !file.is_shadow());
    sort_by(&mut files, |a, b| a.path.cmp(&b.path));
    if let Some((first, second)) = files.iter().zip(files.iter().skip(1)).find(|(a, b)| a.path == b.path) {
        return Err(conflict(
            &format!("the file {} is given", Quoted(&first.path)),
            "keep one",
            &first.start(),
            &second.start(),
        ));
    }
    let shared_folders = files
        .first()
        .zip(files.last())
        .map_or(0, |(first, last)| first.path.split('/').zip(last.path.split('/')).take_while(|(a, b)| a == b).count());
    let (home, files) = sorted.take_controller(files)?;
    let mut spare = Vec::new();
    for mut file in files {
        let inside = home.as_deref().and_then(|home| file.path.strip_prefix(home));
        match inside {
            Some(path) if home::is_item_file(path) => {
                file.path = path.to_owned();
                sorted.items.push(file);
            }
            Some(path) if sorted.controller.is_some() && is_data(path) => sorted.pass_over(file),
            _ if file.home_of_item().is_some() => {
                sorted.skip("it is outside the folder of Jenkins' config.xml", &file.start())
            }
            _ if file.is_hidden(shared_folders) => sorted.warn_if_it_matters(file, "Jenkins reads no hidden file"),
            _ if file.extension() == "groovy" => sorted.warn_if_it_matters(file, "scripts are not run"),
            _ => spare.extend(sorted.take_by_name(file)?),
        }
    }
    sorted.take_spare(spare)?;
    Ok(sorted)
}

fn is_data(path: &str) -> bool {
    let Some((top, rest)) = path.split_once('/') else { return false };
    (top.starts_with('.') && top != "..")
        || (DATA_DIRECTORIES.split(' ').any(|known| known == top) && (top != "jobs" || rest.contains('/')))
}

impl Sorted {
    /// Takes the shallowest config.xml that is Jenkins' own. Returns JENKINS_HOME's path, and the other files.
    fn take_controller(&mut self, files: Vec<File>) -> Result<(Option<String>, Vec<File>)> {
        let depth = |file: &File| {
            let is_candidate = file.base_name() == "config.xml" && file.home_of_item().is_none();
            is_candidate.then(|| file.path.split('/').count())
        };
        let shallowest = files.iter().filter_map(depth).min();
        let mut home = files.iter().find_map(File::home_of_item).map(str::to_owned);
        let mut others = Vec::new();
        for file in files {
            if shallowest.is_none() || depth(&file) != shallowest {
                others.push(file);
                continue;
            }
            let directory = name::parent(&file.path).map_or(String::new(), |parent| format!("{parent}/"));
            let (start, source) = (file.start(), file.decode()?);
            match self.take(&source, true) {
                Ok(true) if self.controller.is_some() => home = Some(directory),
                Ok(true) => {}
                Err(error) if directory.is_empty() || source.text.contains("<hudson") => return Err(error),
                _ => self.skip("it is not Jenkins' own config.xml", &start),
            }
        }
        Ok((home, others))
    }

    /// A policy document among a build's files is not this Jenkins' policy, but someone may have meant it to be.
    fn pass_over(&mut self, file: File) {
        if !matches!(file.extension().as_str(), "yaml" | "yml" | "json") {
            return;
        }
        let start = file.start();
        let roots = file.decode().and_then(|source| yaml::parse(&source, &mut self.passed_over));
        if roots.is_ok_and(|roots| roots.iter().any(|root| is_document(root, false))) {
            self.skip("it is in one of Jenkins' own directories; move it beside config.xml to use it", &start);
        }
    }

    fn warn_if_it_matters(&mut self, file: File, reason: &str) {
        let start = file.start();
        if file.decode().is_ok_and(|source| {
            ["authorization", "version: 1", "jobs:"].iter().any(|word| mentions(&source.text, word))
        }) {
            self.skip(reason, &start);
        }
    }

    /// Takes YAML, and policy documents in JSON or without an extension. Returns any other file.
    fn take_by_name(&mut self, file: File) -> Result<Option<File>> {
        let (extension, start) = (file.extension(), file.start());
        if matches!(extension.as_str(), "yaml" | "yml") {
            let source = file.decode()?;
            match self.take(&source, true) {
                Ok(true) => {}
                Ok(false) if source.text.lines().all(is_blank) => {}
                // Jenkins would stop at any broken file of a JCasC folder, but a JENKINS_HOME is not one.
                Err(error) if self.controller.is_none() || could_decide_access(&source.text) => return Err(error),
                _ => self.skip("it is neither JCasC nor a policy document", &start),
            }
            return Ok(None);
        }
        if matches!(extension.as_str(), "json" | "") {
            let copy = encoding::decode(file.name.clone(), file.content.clone());
            match copy.as_ref().map(|source| (self.take(source, false), source)) {
                Ok((Ok(true), _)) => return Ok(None),
                Ok((Err(error), _)) if error.code == Code::InvalidDocument => return Err(error),
                Ok((Err(error), source)) if extension == "json" && could_decide_access(&source.text) => {
                    return Err(error);
                }
                Err(error) if extension == "json" && self.controller.is_none() => return Err(error.clone()),
                _ => {}
            }
        }
        Ok(Some(file))
    }

    /// Looks into the files with other names, unless Jenkins has files that it would read.
    fn take_spare(&mut self, files: Vec<File>) -> Result<()> {
        let has_own_files = self.controller.is_some() || self.has_jcasc;
        let stands_alone = self.documents.iter().any(|(document, _)| document.strategy.is_some());
        for file in files {
            let (name, start) = (file.base_name().to_ascii_lowercase(), file.start());
            let is_like_yaml = name.contains(".yaml") || name.contains(".yml");
            if has_own_files || (stands_alone && is_like_yaml) {
                if is_like_yaml {
                    self.skip("its name does not end in .yaml or .yml", &start);
                }
                continue;
            }
            let was_meant = is_like_yaml || name.contains(".xml") || name.contains(".htm");
            let unusable = self.unusable.take();
            let outcome = file.decode().and_then(|source| self.take(&source, true));
            let own_reason = std::mem::replace(&mut self.unusable, unusable);
            match outcome {
                Err(error) if error.code == Code::MergeConflict || (was_meant && !stands_alone) => return Err(error),
                Ok(false) | Err(_) if was_meant => {
                    self.unusable = self.unusable.take().or(own_reason);
                    self.skip("it is not Jenkins' own config.xml", &start);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn skip(&mut self, reason: &str, start: &Place) {
        let name = start.as_ref().and_then(|start| start.file.as_deref()).unwrap_or_default();
        let warning =
            Diagnostic::warning(Code::SkippedFile, format!("{} is skipped, since {reason}", Quoted(name)), start);
        self.jcasc.warnings.add(warning.about(Topic::File, name));
    }

    /// Takes a text for what its content shows it to be; without `any_format`, only for a policy document.
    fn take(&mut self, source: &Rc<SourceText>, any_format: bool) -> Result<bool> {
        let start = source.place(0);
        if sniff::is_markup(&source.text) {
            return if any_format { self.take_xml(source) } else { Ok(false) };
        }
        let (mut found, mut others) = (false, Vec::new());
        for root in yaml::parse(source, &mut self.jcasc.used)? {
            if is_document(&root, any_format) {
                self.documents.push((document::read(&root)?, root.at()));
                found = true;
            } else {
                others.push(root);
            }
        }
        if any_format && self.jcasc.file(&others)? {
            (self.has_jcasc, found) = (true, true);
        }
        if any_format && !found && self.unusable.is_none() {
            self.unusable = Some(unrecognised(source, others.first()).at(&start));
        }
        Ok(found)
    }

    fn take_xml(&mut self, source: &Rc<SourceText>) -> Result<bool> {
        let root = xml::parse(source)?;
        if !home::is_controller(&root) {
            self.unusable.get_or_insert_with(|| home::not_the_controller(&root));
            self.has_lone_xml |= root.child("modelVersion").is_none();
            return Ok(false);
        }
        match self.controller.replace(Rc::clone(source)) {
            Some(first) => {
                Err(conflict("a Jenkins is configured", "load one at a time", &first.place(0), &source.place(0)))
            }
            None => Ok(true),
        }
    }
}

fn is_blank(line: &str) -> bool {
    matches!(line.split('#').next().unwrap_or_default().trim_ascii(), "" | "---" | "{}")
}

fn could_decide_access(text: &str) -> bool {
    ["authorization", "jobs:", "strategy", "triggerrestrictions", "permissions", "groups", "inheritance"]
        .iter()
        .any(|word| mentions(text, word))
}

/// Whether `root` is meant as a policy document, even a faulty one. Many other files have a `version` too.
fn is_document(root: &Node, is_likely_meant: bool) -> bool {
    let keys = || root.pairs().iter().map(|[key, _]| key.text());
    let own_keys = keys().filter(|key| document::KEYS.contains(key)).count();
    let has = |wanted: &str| keys().any(|key| key == wanted);
    let is_all_ours = own_keys == keys().count();
    let is_first_version = root.get("version").is_some_and(|version| version.text() == "1");
    let is_near = |key: &str| nearest(key, &mut document::KEYS.into_iter()).is_some();
    let is_strategy = |name: &Node| Strategy::ALL.iter().any(|known| known.name() == name.text());
    let has_our_shape =
        |key| root.get(key).is_none_or(|value| value.is_map() && value.get(key).is_none_or(Node::is_map));
    match own_keys {
        // A manifest, or an assertion file beside its policy.
        _ if has("apiVersion") || (has("policy") && ["allow", "refuse", "only"].into_iter().any(has)) => false,
        _ if has("triggerRestrictions") || root.get("strategy").is_some_and(is_strategy) => true,
        1 if is_first_version => !has("jenkins") && (is_likely_meant || keys().all(is_near)),
        2.. if is_first_version => true,
        // JCasC has `items` too, Ansible `roles` and Prometheus `groups`, but as lists.
        1.. => is_all_ours && ["items", "roles", "groups"].into_iter().all(has_our_shape),
        0 => false,
    }
}

fn unrecognised(source: &SourceText, root: Option<&Node>) -> Error {
    if let Some(error) = sniff::template_near(source, 0) {
        return error;
    }
    let what = match root {
        None => "the file is empty",
        Some(root) if root.get("authorizationStrategy").is_some() => "`authorizationStrategy` is not under `jenkins:`",
        Some(root) if root.get("apiVersion").is_some() => "this manifest holds no JCasC",
        Some(root) if root.is_map() => "this YAML or JSON says nothing of Jenkins' authorization",
        Some(_) => "this is not a configuration file",
    };
    let fix = "load JCasC (with a `jenkins:` root), Jenkins' config.xml, or a policy document (with `version: 1`)";
    Error::new(Code::UnsupportedFormat, format!("{what}; {fix}"))
}
