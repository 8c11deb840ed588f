//! The values of Jenkins' Helm chart.

use std::rc::Rc;

use super::attributes::warn_of_repeated_key;
use super::wrapper::{Context, Search};
use crate::diagnostic::{Code, Result};
use crate::read::loader::invalid;
use crate::read::syntax::sniff::mentions;
use crate::read::syntax::{Entries, Excerpt, Node, Scalar, SourceText, Value, sniff};
use crate::text::sort_by;

/// Keys under `controller:` that other charts lack.
const OWN_KEYS: [&str; 9] = [
    "JCasC",
    "installPlugins",
    "additionalPlugins",
    "jenkinsUrl",
    "jenkinsUriPrefix",
    "jenkinsOpts",
    "jenkinsAdminEmail",
    "numExecutors",
    "adminSecret",
];

pub fn is_controller(node: &Node) -> bool {
    let image = node.get("image").map(|image| image.get("repository").unwrap_or(image));
    OWN_KEYS.iter().any(|key| node.get(key).is_some())
        || image.is_some_and(|image| image.text().ends_with("jenkins/jenkins"))
}

impl Search {
    /// Adds the JCasC that the chart makes of the values under `controller:`.
    pub(super) fn helm_values(&mut self, controller: &Node, context: Context<'_>) -> Result<()> {
        self.check_owners(controller, context)?;
        if std::mem::replace(&mut self.has_helm_values, true) {
            let message = "these Helm values are added to earlier ones as if for one Jenkins, and override nothing; \
                           load one environment at a time, or the output of `helm template`";
            self.warnings.warn(Code::NotModelled, message.to_owned(), &controller.at());
        }
        let name = self.new_controller();
        let context = Context { controller: &name, ..context };
        let setting = |key| controller.get("JCasC")?.get(key).filter(|value| !value.is_null());
        if let Some(switch) = setting("enabled").filter(|enabled| is_false(enabled)) {
            let message = "these Helm values switch JCasC off, so they decide nothing; load Jenkins' config.xml";
            self.chart_without_strategy = Some(invalid(message, &switch.at()));
            return Ok(());
        }
        let Entries { pairs: mut scripts, repeated } = setting("configScripts").map(Node::entries).unwrap_or_default();
        repeated.iter().for_each(|key| warn_of_repeated_key(&mut self.warnings, key));
        // Each becomes a file, and Jenkins merges those in the order of their names.
        let file_name = |key: &Node| format!("{}.yaml", key.text());
        sort_by(&mut scripts, |[a, _], [b, _]| file_name(a).cmp(&file_name(b)));
        for [_, script] in &scripts {
            let documents = self.rendered(script, context)?;
            self.documents(&documents, Context { wrappers: context.wrappers + 1, ..context })?;
        }
        let has_defaults = setting("defaultConfig").is_none_or(|value| !is_false(value));
        let script_with = |key: &str| {
            let key = format!("{key}:");
            scripts.iter().map(|[_, script]| script).find(|script| script.text().contains(&key))
        };
        for key in ["authorizationStrategy", "securityRealm"] {
            let Some(value) = setting(key) else { continue };
            if has_defaults && script_with(key).is_none() {
                for value in self.rendered(value, context)? {
                    self.add(&under("jenkins", under(key, value)), context)?;
                }
            } else if value.is_map() || !value.text().is_empty() {
                let reason =
                    if has_defaults { "its key occurs in `configScripts`" } else { "`defaultConfig` is false" };
                // At the key, since a realm may hold passwords.
                let pairs = controller.get("JCasC").map(Node::entries).unwrap_or_default().pairs;
                let at = pairs.iter().find(|[name, _]| name.text() == key).and_then(|[name, _]| name.at());
                self.warnings.warn_of_setting(
                    Code::JenkinsIgnores,
                    format!("the chart ignores this `{key}`, since {reason}"),
                    &at,
                );
            }
        }
        let reason = match script_with("authorizationStrategy") {
            Some(script) => Some(("`authorizationStrategy:` occurs in this script, if only in a comment", script)),
            None if !has_defaults => setting("defaultConfig").map(|node| ("`defaultConfig` is false", node)),
            None => match (setting("authorizationStrategy"), controller.get("authorizationStrategy")) {
                (Some(empty), _) => Some(("this value is empty", empty)),
                (_, xml) => xml.map(|xml| ("this is the old chart's setting for config.xml, which is not read", xml)),
            },
        };
        if let Some((reason, node)) = reason {
            let message = format!(
                "these Helm values set no authorization strategy, and the chart's default does not apply: {reason}"
            );
            self.chart_without_strategy = Some(invalid(message, &node.at()));
        } else {
            self.chart_default = Some(controller.at());
        }
        self.warn_of_other_sources(controller, setting("configUrls"));
        Ok(())
    }

    fn warn_of_other_sources(&mut self, controller: &Node, urls: Option<&Node>) {
        if let Some(urls) = urls
            && let Some(url) = urls.members().first()
        {
            let message = "the JCasC at `configUrls` is not read; load those files beside this one".to_owned();
            self.warnings.warn(Code::IncompleteSource, message, &url.at());
            self.warnings.note_unread_node(urls);
        }
        let Some(scripts) = controller.get("initScripts") else { return };
        for script in scripts.members().iter().chain(scripts.pairs().iter().map(|[_, script]| script)) {
            if mentions(script.text(), "authorization") {
                self.warnings.groovy_is_not_run(script);
            }
        }
    }

    /// The YAML in a value that the chart passes through Go's `tpl`.
    fn rendered(&mut self, value: &Node, context: Context<'_>) -> Result<Vec<Node>> {
        if value.is_map() {
            return Ok(vec![value.clone()]);
        }
        match with_actions_as_variables(value.inner_text()) {
            Ok(text) => self.parse(value, text, context),
            Err(error) => self.skip(value, error).map(|()| Vec::new()),
        }
    }
}

/// Helm reads YAML 1.1.
fn is_false(node: &Node) -> bool {
    ["false", "no", "n", "off", "0"].iter().any(|word| node.text().eq_ignore_ascii_case(word))
}

fn under(key: &str, value: Node) -> Node {
    let key = value.with(Value::Scalar(Scalar::String, key.into()));
    value.with(Value::Map(vec![key, value.clone()].into()))
}

/// Turns `{{ .Values.admin }}` into `${.Values.admin}`. An action that can add or remove lines is an error.
fn with_actions_as_variables(source: Rc<SourceText>) -> Result<Rc<SourceText>> {
    let (mut excerpt, mut rest) = (Excerpt::new(0), source.text.as_str());
    while let Some((before, after)) = rest.split_once("{{") {
        excerpt.text.push_str(before);
        let refusal = || sniff::template_error("a Go (Helm)").at(&source.place(source.text.len() - after.len() - 2));
        let quoted = after.trim_ascii_start().strip_prefix('`').and_then(|literal| literal.split_once('`'));
        let (action, after_action) = quoted.map_or(after, |(_, after)| after).split_once("}}").ok_or_else(refusal)?;
        let is_word =
            |word: &str| ["if", "else", "end", "range", "with", "toYaml", "indent", "nindent"].contains(&word);
        let starts_line = || matches!(excerpt.text.trim_end_matches(' ').bytes().last(), None | Some(b'\n'));
        let written = source.text.len() - after.len() - 2..source.text.len() - after_action.len();
        match quoted {
            Some((literal, _)) => excerpt.push_respelt(literal, written),
            None if starts_line() || action.starts_with('-') || action.split([' ', '(', '|']).any(is_word) => {
                return Err(refusal());
            }
            None => {
                let name: String = action.chars().filter(|&c| c.is_ascii_alphanumeric() || "._|".contains(c)).collect();
                excerpt.push_variable(&format!("${{{name}}}"), written);
            }
        }
        rest = after_action;
    }
    excerpt.text.push_str(rest);
    Ok(excerpt.inside(&source))
}

pub fn without_flux_escapes(source: Rc<SourceText>) -> Rc<SourceText> {
    let (mut excerpt, mut rest) = (Excerpt::new(0), source.text.as_str());
    while let Some((before, after)) = rest.split_once("$${") {
        excerpt.text.push_str(before);
        rest = after;
        let end = source.text.len() - rest.len();
        excerpt.push_respelt("${", end - "$${".len()..end);
    }
    excerpt.text.push_str(rest);
    excerpt.inside(&source)
}
