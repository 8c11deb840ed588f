//! Finding JCasC: on its own, or inside Helm values, Kubernetes manifests and any other YAML.

use std::rc::Rc;
use std::sync::Arc;

use base64::Engine;

use super::recognise::{
    could_be_jcasc, has_mostly_known_roots, is_jcasc, is_known_root, looks_like_yaml_for_jenkins, strategy_of,
};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Span};
use crate::document::warnings::Warnings;
use crate::document::{Affects, Gap};
use crate::limits;
use crate::read::find::environment::Environment;
use crate::read::find::script::Script;
use crate::read::gaps::digest::Digest;
use crate::read::jcasc::helm::{self, Values};
use crate::read::jcasc::templates::without_flux_escapes;
use crate::read::loader::conflict;
use crate::read::loader::variables::BASE64;
use crate::read::parse::sniff::mentions;
use crate::read::parse::yaml;
use crate::syntax::{Node, Scalar, SourceText, Value};
use crate::text::{NameMap, Quoted, name, sort_by};

/// What people add to the name of a file that they have set aside.
const SET_ASIDE: [&str; 7] = [".bak", ".old", ".orig", ".off", ".disabled", ".example", ".sample"];
pub(super) const ONE_AT_A_TIME: &str = "these are for two Jenkins or two environments, so load one at a time";

/// The JCasC found so far.
#[derive(Default)]
pub struct Search {
    /// In the order found.
    pub roots: Vec<Node>,
    /// The Groovy that was found, in YAML or in files.
    pub scripts: Vec<Script>,
    pub environment: Environment,
    pub given_variables: NameMap<String>,
    /// Among other files, YAML has to show more to pass for JCasC.
    pub is_in_folder: bool,
    /// The position of the file at hand among those that the caller named.
    pub named: Option<usize>,
    /// Whether any JCasC is a file of its own.
    pub has_plain_file: bool,
    pub warnings: Warnings,
    /// How much of the limits on YAML is used up.
    pub used: yaml::Size,
    /// Where Helm values leave the strategy to the chart.
    pub chart_default: Option<Option<Span>>,
    /// Why Helm values come to no strategy.
    pub chart_without_strategy: Option<Error>,
    /// The Jenkins whose strategy was found, and the strategy's place.
    pub strategy: Option<(String, Option<Span>)>,
    /// The namespace and the release that the JCasC so far is for, each with the place that first showed it.
    pub owners: [Option<(String, Option<Span>)>; 2],
    /// How many Helm values and nested configurations were found; each is for a Jenkins of its own.
    pub controllers: usize,
    /// Rendered at the end, when all are known.
    pub values: Vec<Values>,
    /// The gap of each of `configUrls`, with the name of its file.
    pub urls: Vec<(String, Gap)>,
    /// Where each file of a named manifest is, by the manifest's name and its own.
    pub files: NameMap<Option<Span>>,
}

/// What is known of the text around a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    /// Tells one Jenkins from another: a namespace, or a number.
    pub controller: &'a str,
    /// The namespace and the Flux release around it, where they are known.
    pub owners: [&'a str; 2],
    /// The name of the manifest around it, if it has one.
    pub manifest: &'a str,
    /// Flux writes JCasC's `${` as `$${`.
    pub is_flux: bool,
    /// Under a Secret's `data`, each value is base64.
    pub is_encoded: bool,
    pub wrappers: usize,
}

impl Search {
    /// Searches the documents of one file, and says whether any is for Jenkins.
    pub fn file(&mut self, documents: &[Node]) -> Result<bool> {
        self.documents(documents, Context::default())
    }

    /// Call once every file has been searched.
    pub fn finish(&mut self) -> Result<()> {
        self.render_chart()
    }

    /// What stands under `controller:` in each set of Helm values so far.
    pub fn helm_values(&self) -> Vec<Node> {
        self.values.iter().filter_map(|values| values.get(&[]).cloned()).collect()
    }

    /// Each of `configUrls` is a gap, unless one of the `files` that are read has its name.
    pub fn close_urls(&mut self, files: &[Arc<str>]) {
        let is_read = |name: &str, gap: &Gap| {
            let own = gap.location.as_ref().and_then(|at| at.file.as_ref());
            files.iter().any(|file| Some(file) != own && file.rsplit(['/', '\\']).next() == Some(name))
        };
        self.warnings.gaps.extend(self.urls.drain(..).filter(|(name, gap)| !is_read(name, gap)).map(|(_, gap)| gap));
    }

    pub(super) fn documents(&mut self, documents: &[Node], context: Context<'_>) -> Result<bool> {
        let (mut found, mut has_plain) = (false, false);
        for root in documents {
            let is_plain = is_jcasc(root) || {
                // Strings in the settings of plugins are not configuration, whatever they look like.
                let has_only_own_roots = root.is_map() && root.pairs().iter().all(|[key, _]| is_known_root(key.text()));
                let searched = if has_only_own_roots { root.get("jenkins") } else { Some(root) };
                let wraps = searched.map_or(Ok(false), |node| self.inside(node, context))?;
                found |= wraps;
                !wraps
                    && could_be_jcasc(root)
                    && (context.wrappers > 0 || !self.is_in_folder || has_mostly_known_roots(root))
            };
            if is_plain {
                if std::mem::replace(&mut has_plain, true) {
                    let message = "a second YAML document in one file; give it a file of its own";
                    self.warnings.add(Diagnostic::rejection(message, &root.at()));
                }
                self.has_plain_file |= context.wrappers == 0;
                self.add(root, context)?;
            }
        }
        Ok(found || has_plain)
    }

    pub(super) fn add(&mut self, root: &Node, context: Context<'_>) -> Result<()> {
        self.check_owners(root, context)?;
        if let Some(strategy) = strategy_of(root) {
            let (controller, first) =
                self.strategy.get_or_insert_with(|| (context.controller.to_owned(), strategy.at()));
            if controller != context.controller {
                return Err(conflict("the authorization strategy is set", ONE_AT_A_TIME, first, &strategy.at()));
            }
        }
        self.roots.push(root.clone());
        Ok(())
    }

    /// What is for one Jenkins must not add to what is for another.
    pub(super) fn check_owners(&mut self, node: &Node, context: Context<'_>) -> Result<()> {
        for (known, name) in self.owners.iter_mut().zip(context.owners).filter(|(_, name)| !name.is_empty()) {
            let (first_name, first) = known.get_or_insert_with(|| (name.to_owned(), node.at()));
            if first_name != name {
                return Err(conflict("a Jenkins is configured", ONE_AT_A_TIME, first, &node.at()));
            }
        }
        Ok(())
    }

    pub(super) fn new_controller(&mut self) -> String {
        self.controllers += 1;
        format!("#{}", self.controllers)
    }

    fn inside<'a>(&mut self, node: &'a Node, mut context: Context<'a>) -> Result<bool> {
        let mut found = false;
        match &node.value {
            Value::Scalar(_, text) if looks_like_yaml_for_jenkins(text) => {
                let documents = self.parse(node, node.inner_text(), context)?;
                found = self.documents(&documents, Context { wrappers: context.wrappers + 1, ..context })?;
            }
            Value::List(members) => {
                for member in members.iter() {
                    found |= self.inside(member, context)?;
                }
            }
            Value::Map(_) if strategy_of(node).is_some() => {
                let controller = self.new_controller();
                self.add(node, Context { controller: &controller, ..context })?;
                found = true;
            }
            Value::Map(_) => {
                let is_manifest = node.get("apiVersion").is_some();
                // An Argo CD application's own namespace is not that of what it deploys.
                let metadata = node.get("destination").or(node.get("metadata"));
                let namespace = metadata.and_then(|metadata| metadata.get("namespace"));
                let name = node.get("metadata").and_then(|metadata| metadata.get("name"));
                context.manifest = name.map_or(context.manifest, Node::text);
                context.controller = namespace.map_or(context.controller, Node::text);
                let is_release = node.get("kind").is_some_and(|kind| kind.text() == "HelmRelease");
                let release = name.filter(|_| is_release);
                let [outer_namespace, outer_release] = context.owners;
                context.owners =
                    [namespace.map_or(outer_namespace, Node::text), release.map_or(outer_release, Node::text)];
                context.is_flux |= is_release;
                let is_secret = node.get("kind").is_some_and(|kind| kind.text() == "Secret");
                // The keys of a ConfigMap become files, which Jenkins merges in the order of their names.
                let mut pairs = node.entries().pairs;
                sort_by(&mut pairs, |[a, _], [b, _]| a.text().cmp(b.text()));
                for [key, value] in pairs {
                    found |= match key.text() {
                        // These hold copies: of the manifest as last applied, or of values that aliases bring in.
                        "metadata" | "status" if is_manifest => false,
                        name if name.starts_with("x-") => false,
                        // Prose may quote JCasC.
                        "systemMessage" | "description" => false,
                        name if [".md", ".txt", ".adoc"].iter().any(|ending| name.ends_with(ending)) => false,
                        "data" if is_secret => self.inside(value, Context { is_encoded: true, ..context })?,
                        name @ ("controller" | "master") if helm::is_controller(value) => {
                            self.check_owners(value, context)?;
                            let (root, key) = (node.clone(), if name == "master" { "master" } else { "controller" });
                            let (is_flux, wrappers, named) = (context.is_flux, context.wrappers, self.named);
                            self.values.push(Values { root, key, is_flux, wrappers, named });
                            true
                        }
                        _ => self.under_key(key, value, context)?,
                    };
                }
                if found {
                    self.warn_of_other_values(node);
                }
            }
            _ => {}
        }
        Ok(found)
    }

    /// Where `key` is the name of a file, as in a ConfigMap, that name has a say.
    fn under_key<'a>(&mut self, key: &Node, value: &'a Node, context: Context<'a>) -> Result<bool> {
        let name = key.text();
        let bytes = context.is_encoded.then(|| BASE64.decode(value.text().replace(['\n', ' '], "")).ok()).flatten();
        let decoded = bytes.and_then(|bytes| String::from_utf8(bytes).ok()).map(|text| value.decoded_text(&text));
        let (text, context) =
            (decoded.as_ref().map_or(value.text(), |decoded| &decoded.text), Context { is_encoded: false, ..context });
        if name.ends_with(".groovy") && !text.is_empty() {
            let source = decoded.clone().unwrap_or_else(|| value.inner_text());
            let is_run = context.manifest.contains("init") || name.starts_with("init");
            self.scripts.push(Script::new(name.to_owned(), source, is_run));
            return Ok(false);
        }
        if name == "plugins.txt" {
            self.environment.add_plugin_lines(text);
        }
        let is_yaml_file = (name.contains(".yaml") || name.contains(".yml")) && !value.text().is_empty();
        if is_yaml_file && (name.starts_with('.') || SET_ASIDE.iter().any(|ending| name.ends_with(ending))) {
            let message = format!("{} is skipped, since Jenkins reads no file of such a name", Quoted(name));
            self.warnings.warn(Code::SkippedFile, message, &key.at());
            return Ok(false);
        }
        let found = match decoded {
            Some(decoded) if looks_like_yaml_for_jenkins(&decoded.text) => {
                let as_scalar = value.with(Value::Scalar(Scalar::String, decoded.text.as_str().into()));
                let documents = self.parse(&as_scalar, decoded, context)?;
                self.documents(&documents, Context { wrappers: context.wrappers + 1, ..context })?
            }
            _ => self.inside(value, context)?,
        };
        // As a Kustomize overlay does, the second would replace the first.
        if found
            && is_yaml_file
            && !context.manifest.is_empty()
            && let Some(first) = self.files.insert(&[context.manifest, "/", name].concat(), key.at())
        {
            return Err(conflict(&format!("{} is given", Quoted(name)), ONE_AT_A_TIME, &first, &key.at()));
        }
        Ok(found)
    }

    /// Flux and Argo CD can give a chart more values than those in the manifest.
    fn warn_of_other_values(&mut self, node: &Node) {
        for key in ["valuesFrom", "valueFiles", "parameters", "fileParameters"] {
            for other in node.get(key).map_or(&[][..], Node::members) {
                if key.starts_with('v') || other.get("name").is_some_and(|name| mentions(name.text(), "jcasc")) {
                    let (message, fix) = ("the Helm values named here are not read", "load them beside this file");
                    let gap = Gap::new(Code::IncompleteSource, Affects::Anything, message, fix, &other.at());
                    let file = name::last(other.text());
                    self.urls.push((file.to_owned(), Gap { digest: Digest::default().node(other).finish(), ..gap }));
                }
            }
        }
    }

    /// The documents in the text of `scalar`. Text that is not YAML is skipped, unless it has to do with access.
    pub(super) fn parse(&mut self, scalar: &Node, text: Rc<SourceText>, context: Context<'_>) -> Result<Vec<Node>> {
        if context.wrappers >= limits::WRAPPERS {
            let message = format!("YAML is wrapped in YAML more than {} times", limits::WRAPPERS);
            return Err(Error::new(Code::LimitExceeded, message).at(&scalar.at()));
        }
        let text = if context.is_flux { without_flux_escapes(text) } else { text };
        yaml::parse(&text, &mut self.used).or_else(|error| self.skip(scalar, error).map(|()| Vec::new()))
    }

    pub(super) fn skip(&mut self, scalar: &Node, error: Error) -> Result<()> {
        let decides_access =
            ["authorization", "idstrategy", "namingstrategy"].iter().any(|word| mentions(scalar.text(), word));
        if decides_access || error.code == Code::LimitExceeded {
            return Err(error);
        }
        let message = format!("this text says nothing of authorization, and is skipped: {}", error.message);
        let affects = if mentions(scalar.text(), "jobs:") { Affects::Items } else { Affects::Views };
        let fix = "correct it, or load the output of `helm template`";
        let gap = Gap::new(Code::IncompleteSource, affects, message, fix, &error.location);
        self.warnings.gap(Gap { digest: Digest::of(scalar.text()), ..gap });
        Ok(())
    }
}
