//! Looks into each file by itself, to tell Jenkins' from the rest before any two are put together.

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Code, Error, Result, Span};
use crate::document::{Document, IgnoreComment, schema};
use crate::read::find::controllers::{Candidate, Sort};
use crate::read::find::file::File;
use crate::read::find::recognise::{self, is_document};
use crate::read::find::{comments, selection};
use crate::read::home;
use crate::read::jcasc::{self, Search, may_be_jenkins};
use crate::read::parse::sniff::{self, mentions};
use crate::read::parse::{xml, yaml};
use crate::syntax::{Node, SourceText};
use crate::text::name;

/// What one file turned out to be.
pub enum Kind {
    /// Jenkins' own config.xml.
    Controller(Rc<SourceText>),
    Yaml(Yaml),
    Script(Rc<SourceText>),
    /// Nothing that we can use, and what to say if it was meant to be.
    Other {
        why: Error,
        mentions_jenkins: bool,
    },
}

#[derive(Default)]
pub struct Yaml {
    /// The policy documents in it, each with the place where it starts.
    pub documents: Vec<(Document, Option<Span>)>,
    /// The other documents, if any of them is JCasC or wraps something of Jenkins'.
    pub roots: Vec<Node>,
}

pub struct Surveyed {
    pub path: String,
    pub name: Option<Arc<str>>,
    pub start: Option<Span>,
    /// Its position among the files that the caller named outright.
    pub named: Option<usize>,
    pub kind: Kind,
    pub candidate: Option<Candidate>,
}

/// Files that are not ours do not use up the limits of those that are, so this counts apart from reading.
#[derive(Default)]
pub struct Survey {
    pub ignore_comments: Vec<IgnoreComment>,
    used: yaml::Size,
    /// Every document of a YAML file that is not Jenkins', which may list plugins or describe its container.
    pub other_roots: Vec<(Option<Arc<str>>, Node)>,
}

impl Survey {
    /// With `is_alone` the file is all there is, so whatever is wrong with it is an error.
    pub fn look_into(&mut self, file: File, is_alone: bool) -> Result<Surveyed> {
        let (path, name, start, named) = (file.path.clone(), file.name.clone(), file.start(), file.named);
        let (base_name, is_meant) = (name::last(&file.path).to_owned(), is_alone || named.is_some());
        let is_json = file.extension() == "json";
        let mut candidate = None;
        let kind = match file.decode_leniently() {
            Err(error) if is_meant => return Err(error),
            Err(why) => Kind::Other { why, mentions_jenkins: false },
            Ok((source, problem)) => {
                let kind = match problem {
                    Some(problem) => Err(problem),
                    None if selection::is_groovy(&base_name) => Ok(Kind::Script(Rc::clone(&source))),
                    None if sniff::is_markup(&source.text) => markup(&source),
                    None if is_meant && recognise::is_script(&source.text) && !base_name.contains(".y") => {
                        // YAML may hold a script.
                        match self.yaml(&source, &name, true, None) {
                            Ok(Kind::Yaml(yaml)) => Ok(Kind::Yaml(yaml)),
                            _ => Ok(Kind::Script(Rc::clone(&source))),
                        }
                    }
                    // Most JSON in a repository is another tool's, and some of it is huge.
                    None if !is_meant
                        && is_json
                        && !source.text.contains("\"version\"")
                        && !may_be_jenkins(&source.text) =>
                    {
                        Ok(Kind::Other { why: recognise::unrecognised(&source, None), mentions_jenkins: false })
                    }
                    None => {
                        self.yaml(&source, &name, is_meant || !is_json, (!is_alone).then_some((&path, &mut candidate)))
                    }
                };
                let matters = || may_be_jenkins(&source.text) || source.text.contains("<hudson");
                match kind {
                    Err(error) if is_meant => return Err(error),
                    Err(error)
                        if (error.code == Code::InvalidDocument || matters()) && is_for_jenkins_by_name(&base_name) =>
                    {
                        return Err(error);
                    }
                    Err(why) => Kind::Other { why, mentions_jenkins: matters() },
                    Ok(kind @ (Kind::Yaml(_) | Kind::Controller(_))) => {
                        self.ignore_comments.extend(comments::ignore_comments(&source));
                        kind
                    }
                    Ok(kind) => kind,
                }
            }
        };
        Ok(Surveyed { path, name, start, named, kind, candidate })
    }

    /// Without `any_format`, only a policy document counts. `candidate` is left out for a file that has no rival.
    fn yaml(
        &mut self,
        source: &Rc<SourceText>,
        name: &Option<Arc<str>>,
        any_format: bool,
        candidate: Option<(&str, &mut Option<Candidate>)>,
    ) -> Result<Kind> {
        let (mut found, before) = (Yaml::default(), self.used);
        for root in yaml::parse(source, &mut self.used)? {
            match is_document(&root, any_format && (candidate.is_none() || has_only_scalars_or_ours(&root))) {
                true => found.documents.push((schema::read(&root)?, root.at())),
                false => found.roots.push(root),
            }
        }
        let mut search = Search { used: self.used, is_in_folder: candidate.is_some(), ..Search::default() };
        let is_jenkins = any_format && (search.file(&found.roots)? || !search.scripts.is_empty());
        if let Some((path, candidate)) = candidate.filter(|_| is_jenkins) {
            *candidate = candidate_of(path, search)?;
        }
        if is_jenkins {
            return Ok(Kind::Yaml(found));
        }
        let others = std::mem::take(&mut found.roots);
        if !found.documents.is_empty() {
            return Ok(Kind::Yaml(found));
        }
        self.used = before;
        let tool = others.iter().find_map(recognise::other_tool);
        let mentions_jenkins =
            tool.is_some() && (mentions(&source.text, "jenkins") || mentions(&source.text, "hudson"));
        let why = tool.unwrap_or_else(|| recognise::unrecognised(source, others.first()).at(&source.place(0)));
        let has_environment = ["plugins", "JAVA_", "init.groovy"].iter().any(|word| source.text.contains(word));
        self.other_roots.extend(others.into_iter().filter(|_| has_environment).map(|root| (name.clone(), root)));
        Ok(Kind::Other { why, mentions_jenkins })
    }

    /// How much of the limits Jenkins' own files have used.
    pub fn used(&self) -> yaml::Size {
        self.used
    }
}

/// Many tools' files have `version: 1`. Among them, ours has a key that is at least close to one of its own.
fn has_only_scalars_or_ours(root: &Node) -> bool {
    let is_near = |key: &str| crate::text::nearest(key, &mut schema::KEYS.into_iter().skip(1)).is_some();
    root.pairs().len() == 1 || root.pairs().iter().any(|[key, _]| is_near(key.text()))
}

/// Whether Jenkins, or we, would load a file of this name as it is. A template or a backup may be as broken as it likes.
fn is_for_jenkins_by_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    selection::is_config(&name) || [".yaml", ".yml", ".json"].iter().any(|ending| name.ends_with(ending))
}

fn markup(source: &Rc<SourceText>) -> Result<Kind> {
    let root = xml::parse(source)?;
    if home::is_controller(&root) {
        return Ok(Kind::Controller(Rc::clone(source)));
    }
    Ok(Kind::Other {
        why: home::not_the_controller(&root),
        mentions_jenkins: source.text.contains("AuthorizationMatrix"),
    })
}

fn candidate_of(path: &str, mut search: Search) -> Result<Option<Candidate>> {
    let (values, is_plain) = (search.helm_values(), search.has_plain_file);
    search.finish().or_else(|error| if error.code == Code::LimitExceeded { Err(error) } else { Ok(()) })?;
    let strategy = search.roots.iter().find_map(jcasc::strategy_of);
    let has_urls = values.iter().any(|values| {
        values.get("JCasC").and_then(|jcasc| jcasc.get("configUrls")).is_some_and(|urls| !urls.members().is_empty())
    });
    let sort = match (values.is_empty() || (has_urls && strategy.is_none()), is_plain) {
        (false, _) => Sort::Helm,
        (true, true) => Sort::Jcasc,
        (true, false) => Sort::Wrapped,
    };
    if sort != Sort::Helm
        && !search.roots.iter().any(|root| root.get("jenkins").is_some() && jcasc::decides_access(root))
    {
        return Ok(None);
    }
    let name = strategy.map(|node| node.pairs().first().map_or(node, |[key, _]| key).text().to_ascii_lowercase());
    let is_editable = name.as_ref().is_some_and(|name| name.contains("matrix") || name.contains("role"));
    Ok(Some(Candidate {
        path: path.to_owned(),
        at: strategy.or(values.first()).or(search.roots.first()).and_then(Node::at),
        sort,
        is_whole: strategy.is_some_and(|node| !is_editable || node.has_text(&|text| text.contains("Administer"))),
        strategy: name.map(|name| name.replace("authorizationstrategy", "")),
        trees: if sort == Sort::Helm { values } else { search.roots.clone() },
    }))
}
