//! A policy's files as texts to edit. Each place leads to the innermost text that has it, and to the bytes there.

mod change;
mod embedding;
mod patch;
pub mod splice;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

pub use change::{FileChange, FilePatch, TextEdit};
use embedding::Embedding;
pub use patch::Patch;
use splice::{Splice, Splicer};

use super::step::{Step, cannot, unexpected};
use super::yaml::tree::{self, Path};
use super::{groovy, xml, yaml};
use crate::diagnostic::{Code, Error, Indirection, Result, Span};
use crate::document::RoleType;
use crate::engine::Policy;
use crate::engine::model::StrategyKind;
use crate::read::parse::encoding::decode;
use crate::read::parse::template::without_actions;
use crate::read::{Content, Source};
use crate::syntax::{Node, SourceText};
use crate::text::Quoted;

/// A step, the bytes that it is done at, and the place that they came from.
pub type PlacedStep<'a> = (Range<usize>, Step<'a>, Option<Span>);

/// Takes a file's name, content and text, the replacements in it, and the stretches that a patch may show.
type FileDone<'f> =
    &'f mut dyn FnMut(&Option<Arc<str>>, &Content, &SourceText, Vec<Splice>, &[Range<usize>]) -> Result<()>;

enum Syntax {
    Yaml(Vec<Node>),
    Xml,
    Groovy,
}

/// Where a text is.
enum Host<'a> {
    File(Option<Arc<str>>, &'a Content),
    /// In the scalar that starts at this offset of that layer.
    Scalar(usize, usize, Embedding),
}

/// A file, or a text inside another.
struct Layer<'a> {
    source: Rc<SourceText>,
    syntax: Syntax,
    host: Host<'a>,
    steps: Vec<PlacedStep<'a>>,
}

pub struct Files<'a> {
    policy: &'a Policy,
    source: &'a Source,
    /// Each comes after the one that it is inside.
    layers: Vec<Layer<'a>>,
}

/// What the text around a layer does to the names that are written in it.
#[derive(Clone, Copy)]
pub struct Wrapping<'a> {
    pub policy: &'a Policy,
    /// Whether it is inside a YAML string.
    pub is_inside: bool,
    /// Whether that string is inside another, or holds more YAML: a wrapper such as Helm may then rewrite it.
    pub is_wrapped: bool,
    pub text: &'a str,
}

impl Wrapping<'_> {
    /// `name` as JCasC has to be given it, to replace nothing in it. A reference that the text has already stays one.
    pub fn literal(&self, name: &str) -> Result<String> {
        let is_reference = name.contains("${") && self.policy.gaps().iter().any(|gap| gap.stand_in() == Some(name));
        if is_reference && self.text.contains(name) && !self.text.contains("$${") {
            return Ok(name.to_owned());
        }
        if is_reference || (self.is_wrapped && (name.contains("${") || name.contains("{{"))) {
            return Err(cannot(&format!("a template around it could take {} for a reference", Quoted(name))));
        }
        Ok(name.replace("${", "^${"))
    }
}

fn syntax_of(text: &str, is_inside: bool) -> Syntax {
    if !is_inside && text.trim_start().starts_with('<') {
        return Syntax::Xml;
    }
    let parsed = SourceText::new(None, if is_inside { without_actions(text) } else { text.to_owned() });
    match crate::read::parse::yaml::parse(&parsed, &mut Default::default()) {
        Ok(roots) if roots.iter().any(|root| root.is_map() || !root.members().is_empty()) => Syntax::Yaml(roots),
        _ => Syntax::Groovy,
    }
}

impl<'a> Files<'a> {
    pub fn new(policy: &'a Policy, source: &'a Source) -> Result<Self> {
        match source {
            Source::Value(_) => Err(cannot("the policy was not loaded from text; use `edit`")),
            _ => Ok(Self { policy, source, layers: Vec::new() }),
        }
    }

    /// Notes a step, to be done at this place.
    pub fn add(&mut self, at: &Option<Span>, step: Step<'a>) -> Result<()> {
        let why = match at.as_ref().and_then(|at| at.via) {
            Some(Indirection::Alias) => "a YAML alias brings it here, and other settings may share it; write it out",
            Some(Indirection::Encoding) => "it is in base64; decode it first",
            _ => "",
        };
        if !why.is_empty() {
            return Err(cannot(why).at(at));
        }
        let widens = matches!(step, Step::AddHolders(_) | Step::AddPermissions(_));
        if widens && !self.is_read_by_jenkins(at)? {
            return Err(cannot("it is in a policy document, which Jenkins does not read").at(at));
        }
        let is_for_roles = widens || matches!(step, Step::AddRoles(..));
        if is_for_roles && self.policy.model().kind == StrategyKind::FolderRoles && !self.has_own_strategy()? {
            let message = "folder-auth's roles cannot be added to in Jenkins' own files; make this change by hand";
            return Err(Error::new(Code::InvalidEdit, message).at(at));
        }
        let (layer, bytes) = self.locate(at)?;
        self.layers.get_mut(layer).ok_or_else(unexpected)?.steps.push((bytes, step, at.clone()));
        Ok(())
    }

    /// Whether a policy document chooses the strategy, or nothing does. The documents are then the whole policy.
    pub fn has_own_strategy(&mut self) -> Result<bool> {
        let at = self.policy.document().strategy_at();
        Ok(at.is_none() || self.is_in_document(at)?)
    }

    /// False for a policy document beside Jenkins' own files, where a grant would count here and not in Jenkins.
    pub fn is_read_by_jenkins(&mut self, at: &Option<Span>) -> Result<bool> {
        Ok(at.is_some() && (!self.is_in_document(at)? || self.has_own_strategy()?))
    }

    /// Whether new grants can be written at this place.
    pub fn takes_grants(&mut self, at: &Option<Span>) -> Result<bool> {
        Ok(at.as_ref().is_some_and(|at| at.via.is_none()) && self.is_read_by_jenkins(at)?)
    }

    fn is_in_document(&mut self, at: &Option<Span>) -> Result<bool> {
        let (layer, bytes) = self.locate(at)?;
        Ok(self.path(layer, &bytes).is_some_and(|path| path.document().is_some()))
    }

    /// The start of a file that has a policy document, or else the strategy in plain JCasC, which can take one.
    pub fn document_place(&mut self) -> Result<Option<Span>> {
        let strategy = self.policy.document().strategy_at();
        if strategy.is_some() && self.has_own_strategy()? {
            return Ok(strategy.clone());
        }
        let names: Vec<Option<Arc<str>>> = match self.source {
            // A path in parentheses is one that a program made up.
            Source::Files(_) => {
                let real = self.policy.files().iter().filter(|name| !name.starts_with('(') && !name.ends_with(".xml"));
                real.map(|name| Some(name.as_str().into())).collect()
            }
            _ => vec![None],
        };
        let mut plain = None;
        for name in names {
            let layer = self.file(&name)?;
            let Some(Syntax::Yaml(roots)) = self.layers.get(layer).map(|layer| &layer.syntax) else { continue };
            let start = Some(Span::file_start(name));
            if roots.first().and_then(tree::document_in).is_some() {
                return Ok(start);
            }
            plain = plain.or(start.filter(|_| roots.first().is_some_and(tree::is_plain_jcasc)));
        }
        let message = "only a policy document can hold this setting; add a file with `version: 1` to these files";
        plain.map(Some).ok_or_else(|| Error::new(Code::NeedsDocument, message))
    }

    fn path(&self, layer: usize, bytes: &Range<usize>) -> Option<Path<'_>> {
        match &self.layers.get(layer)?.syntax {
            Syntax::Yaml(roots) => Path::to(roots, bytes),
            _ => None,
        }
    }

    fn file(&mut self, name: &Option<Arc<str>>) -> Result<usize> {
        let known = self.layers.iter().rposition(|layer| matches!(&layer.host, Host::File(own, _) if own == name));
        if let Some(known) = known {
            return Ok(known);
        }
        let content = match self.source {
            Source::File(content) => Some(content),
            Source::Files(files) => files.iter().find(|(path, _)| Some(&**path) == name.as_deref()).map(|file| &file.1),
            Source::Value(_) => None,
        };
        let content = content.ok_or_else(unexpected)?;
        let source = decode(name.clone(), content.clone())?;
        let is_script = name.as_ref().is_some_and(|name| name.ends_with(".groovy"));
        let syntax = if is_script { Syntax::Groovy } else { syntax_of(&source.text, false) };
        self.layers.push(Layer { source, syntax, host: Host::File(name.clone(), content), steps: Vec::new() });
        Ok(self.layers.len() - 1)
    }

    fn locate(&mut self, at: &Option<Span>) -> Result<(usize, Range<usize>)> {
        let at = at.as_ref().ok_or_else(|| cannot("nothing in the files says it"))?;
        let mut layer = self.file(&at.file)?;
        let source = &self.layers.get(layer).ok_or_else(unexpected)?.source;
        let mut bytes = source.offset(at.line, at.column)..source.offset(at.end_line, at.end_column);
        while let Some((scalar, is_script)) = self.path(layer, &bytes).and_then(|path| path.scalar_around(&bytes)) {
            let is_it = |other: &Layer<'_>| matches!(other.host, Host::Scalar(outer, start, _) if (outer, start) == (layer, scalar.start));
            let inner = match self.layers.iter().position(is_it) {
                Some(inner) => inner,
                None => self.open_scalar(layer, scalar, is_script)?,
            };
            if let Some(Host::Scalar(.., embedding)) = self.layers.get(inner).map(|inner| &inner.host) {
                bytes = embedding.inward(&bytes);
            }
            layer = inner;
        }
        Ok((layer, bytes))
    }

    fn open_scalar(&mut self, layer: usize, scalar: Range<usize>, is_script: bool) -> Result<usize> {
        let outer = &self.layers.get(layer).ok_or_else(unexpected)?.source.text;
        let (embedding, text) = Embedding::open(outer, scalar.clone());
        let syntax = if is_script { Syntax::Groovy } else { syntax_of(&text, true) };
        let host = Host::Scalar(layer, scalar.start, embedding);
        self.layers.push(Layer { source: SourceText::new(None, text), syntax, host, steps: Vec::new() });
        Ok(self.layers.len() - 1)
    }

    /// The files that the steps change.
    pub fn finish(self) -> Result<Vec<FileChange>> {
        let mut changes = Vec::new();
        self.run(&mut |name, content, text, splices, settings| {
            if !splices.is_empty() {
                changes.insert(0, FileChange::new(name.clone(), content, text, splices, settings)?);
            }
            Ok(())
        })?;
        Ok(changes)
    }

    /// A file's text, and the stretches of it that are access settings. Both are empty if there is no such file.
    pub fn settings_of(mut self, name: &Option<Arc<str>>) -> Result<(String, Vec<Range<usize>>)> {
        let (document, mut found) = (self.policy.document(), Default::default());
        let is_used = name.as_ref().is_none_or(|name| self.policy.files().iter().any(|used| **used == **name));
        if self.file(name).is_ok() && is_used && matches!(self.layers[..], [Layer { syntax: Syntax::Yaml(_), .. }]) {
            self.add(&Some(Span::file_start(name.clone())), Step::Show)?;
        }
        let rows = document.matrices().flat_map(|matrix| matrix.rows()).map(|row| &row.sid.at);
        let roles =
            RoleType::ALL.into_iter().filter_map(|kind| document.roles.of(kind).first()).map(|role| &role.name.at);
        for at in rows.chain(roles).chain([document.strategy_at()]) {
            if at.as_ref().is_some_and(|at| at.file == *name) {
                // A place that no edit could reach, such as one in base64, shows nothing.
                _ = self.add(at, Step::Show);
            }
        }
        self.run(&mut |_, _, source, _, settings| {
            found = (source.text.clone(), settings.to_vec());
            Ok(())
        })?;
        Ok(found)
    }

    /// Does the steps, from the innermost texts outwards, and hands `done` what they come to in each file.
    fn run(mut self, done: FileDone<'_>) -> Result<()> {
        let mut handed_up = vec![(Vec::new(), Vec::new()); self.layers.len()];
        while let Some((layer, (mut splices, mut settings))) = self.layers.pop().zip(handed_up.pop()) {
            let mut own = self.do_steps(&layer)?;
            splices.append(&mut own.splices);
            settings.append(&mut own.settings);
            match &layer.host {
                Host::File(name, content) => {
                    // The text lacks its byte-order mark, so a patch that showed the first line would not apply.
                    let has_mark = matches!(content, Content::Text(text) if text.starts_with('\u{feff}'))
                        || matches!(content, Content::Bytes(bytes) if bytes.starts_with("\u{feff}".as_bytes()));
                    settings.iter_mut().for_each(|shown| shown.start = shown.start.max(has_mark.into()));
                    done(name, content, &layer.source, splices, &settings)?;
                }
                Host::Scalar(outer, _, embedding) => {
                    let (outer_splices, outer_settings) = handed_up.get_mut(*outer).ok_or_else(unexpected)?;
                    for splice in splices {
                        outer_splices.push(embedding.splice(splice)?);
                    }
                    outer_settings.extend(settings.iter().map(|bytes| embedding.outward(bytes)));
                }
            }
        }
        Ok(())
    }

    fn do_steps<'l>(&self, layer: &'l Layer<'a>) -> Result<Splicer<'l>> {
        let (text, is_inside) = (&layer.source.text, matches!(layer.host, Host::Scalar(..)));
        let is_wrapped = match layer.host {
            Host::Scalar(outer, ..) if matches!(layer.syntax, Syntax::Groovy) => {
                self.layers.get(outer).is_some_and(|outer| matches!(outer.host, Host::Scalar(..)))
            }
            _ => is_inside,
        };
        let wrapping = Wrapping { policy: self.policy, is_inside, is_wrapped, text };
        match &layer.syntax {
            _ if layer.steps.is_empty() => Ok(Splicer::new(text, "#")),
            Syntax::Yaml(roots) => yaml::rewrite(text, roots, &layer.steps, wrapping),
            Syntax::Xml => xml::rewrite(&layer.source, &layer.steps, self.policy),
            Syntax::Groovy => groovy::rewrite(&layer.source, &layer.steps, wrapping),
        }
    }
}
