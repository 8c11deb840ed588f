//! The values of Jenkins' Helm chart, and the JCasC, scripts and environment that the chart makes of them.

use std::rc::Rc;

use super::recognise::strategy_of;
use crate::diagnostic::{Code, Diagnostic, Result, Topic};
use crate::document::{Affects, Gap};
use crate::read::find::environment::Setting;
use crate::read::find::script::Script;
use crate::read::gaps::digest::Digest;
use crate::read::jcasc::attributes::warn_of_repeated_key;
use crate::read::jcasc::search::{Context, ONE_AT_A_TIME, Search};
use crate::read::jcasc::templates::with_actions_as_variables;
use crate::read::loader::variables::Variables;
use crate::read::loader::{conflict, invalid};
use crate::syntax::tree::Entries;
use crate::syntax::{Node, Scalar, Value};
use crate::text::{NameMap, Quoted, sort_by};

/// Keys under `controller:` that other charts lack.
const OWN_KEYS: [&str; 10] = [
    "JCasC",
    "installPlugins",
    "additionalPlugins",
    "jenkinsUrl",
    "jenkinsUriPrefix",
    "jenkinsOpts",
    "jenkinsAdminEmail",
    "numExecutors",
    "adminSecret",
    "projectNamingStrategy",
];
/// The keys under `controller:` that bear on access.
const ACCESS_KEYS: [&str; 7] = [
    "JCasC",
    "installPlugins",
    "additionalPlugins",
    "javaOpts",
    "containerEnv",
    "initScripts",
    "projectNamingStrategy",
];
/// All that the chart reads under `JCasC:`.
const JCASC_KEYS: [&str; 8] = [
    "defaultConfig",
    "overwriteConfiguration",
    "configUrls",
    "configScripts",
    "security",
    "securityRealm",
    "authorizationStrategy",
    "configMapAnnotations",
];
/// The file in which the chart writes its own JCasC.
const DEFAULTS_FILE: &str = "jcasc-default-config.yaml";

pub fn is_controller(node: &Node) -> bool {
    let image = node.get("image").map(|image| image.get("repository").unwrap_or(image));
    OWN_KEYS.iter().any(|key| node.get(key).is_some())
        || image.is_some_and(|image| image.text().ends_with("jenkins/jenkins"))
}

/// One set of values.
#[derive(Clone)]
pub struct Values {
    /// The mapping that has `controller:`, or the old chart's `master:`.
    pub root: Node,
    pub key: &'static str,
    pub is_flux: bool,
    pub wrappers: usize,
    /// Its file's position among those that the caller named.
    pub named: Option<usize>,
}

impl Values {
    /// Helm's keys, unlike JCasC's, are in exact case. `null` removes a default.
    fn written(&self, path: &[&str]) -> Option<&Node> {
        path.iter().try_fold(self.root.exactly(self.key)?, |node, key| node.exactly(key))
    }

    pub fn get(&self, path: &[&str]) -> Option<&Node> {
        self.written(path).filter(|node| !node.is_null())
    }

    fn is_off(&self, path: &[&str]) -> bool {
        // Helm reads YAML 1.1.
        self.get(path).is_some_and(|node| {
            ["false", "no", "n", "off", "0"].iter().any(|word| node.text().eq_ignore_ascii_case(word))
        })
    }

    fn strategy(&self) -> Option<&Node> {
        let scripts = self.get(&["JCasC", "configScripts"]).map_or(&[][..], Node::pairs);
        let script =
            scripts.iter().map(|[_, script]| script).find(|script| script.text().contains("authorizationStrategy:"));
        script.or(self.get(&["JCasC", "authorizationStrategy"]).filter(|node| !is_empty(node)))
    }
}

fn is_empty(node: &Node) -> bool {
    node.pairs().is_empty() && node.text().is_empty()
}

/// `over` on top of `under`, as Helm merges values. `replaced` is told of each value that changes.
fn merged(under: &Node, over: &Node, replaced: &mut dyn FnMut(&Node)) -> Node {
    if !under.is_map() || !over.is_map() {
        let digest = |node| Digest::default().node(node).finish();
        if digest(under) != digest(over) {
            replaced(over);
        }
        return over.clone();
    }
    let mut pairs = NameMap::<[Node; 2]>::default();
    for [key, value] in under.entries().pairs.into_iter().chain(over.entries().pairs) {
        let value = pairs.get(key.text()).map_or_else(|| value.clone(), |[_, former]| merged(former, value, replaced));
        pairs.insert(key.text(), [key.clone(), value]);
    }
    over.with(Value::Map(pairs.values().iter().flatten().cloned().collect()))
}

impl Search {
    /// All the values that were found as one. Only the caller knows their order, so without it an override is a gap.
    fn merged_values(&mut self) -> Result<Option<Values>> {
        let mut all = std::mem::take(&mut self.values);
        let order =
            |values: &Values| (values.named, values.root.at().and_then(|at| at.file).map_or(0, |file| file.len()));
        sort_by(&mut all, |a, b| order(a).cmp(&order(b)));
        let mut all = all.into_iter();
        let Some(mut whole) = all.next() else { return Ok(None) };
        for next in all {
            let is_ordered = next.named > whole.named;
            if let Some((first, second)) = whole.strategy().zip(next.strategy()).filter(|_| !is_ordered) {
                return Err(conflict("the authorization strategy is set", ONE_AT_A_TIME, &first.at(), &second.at()));
            }
            for (under, over) in ACCESS_KEYS.iter().filter_map(|key| whole.written(&[key]).zip(next.written(&[key]))) {
                merged(under, over, &mut |value| {
                    let message = "two files of Helm values set this, and which of them wins is not known";
                    let fix = "name them in Helm's order";
                    let gap = Gap::new(Code::NotModelled, Affects::Anything, message, fix, &value.at());
                    let digest = Digest::default().node(under).node(over).finish();
                    self.warnings.gaps.extend((!is_ordered).then_some(Gap { digest, ..gap }));
                });
            }
            let renamed = next.root.exactly(next.key).map(|controller| under(whole.key, controller.clone()));
            let root = merged(
                &merged(&whole.root, &next.root, &mut |_| {}),
                renamed.as_ref().unwrap_or(&next.root),
                &mut |_| {},
            );
            whole = Values { root, key: whole.key, is_flux: whole.is_flux || next.is_flux, ..next };
        }
        Ok(Some(whole))
    }

    /// Adds what the chart makes of the values that were found.
    pub(super) fn render_chart(&mut self) -> Result<()> {
        let Some(values) = self.merged_values()? else { return Ok(()) };
        let (name, is_old) = (self.new_controller(), values.key == "master");
        let context =
            Context { controller: &name, is_flux: values.is_flux, wrappers: values.wrappers, ..Context::default() };
        self.add_environment(&values);
        self.add_other_sources(&values);
        self.warn_of_unread_keys(&values);
        if is_old
            && (values.is_off(&["JCasC", "enabled"])
                || values.get(&["JCasC"]).is_none() && values.get(&["authorizationStrategy"]).is_some())
        {
            let message = "these values are for a Jenkins Helm chart from before JCasC, or switch JCasC off, so they \
                           decide nothing that can be read; load Jenkins' config.xml";
            self.chart_without_strategy =
                Some(invalid(message, &values.get(&["JCasC", "enabled"]).or(values.get(&[])).and_then(Node::at)));
            return Ok(());
        }
        let Entries { pairs: mut scripts, repeated } =
            values.get(&["JCasC", "configScripts"]).map(Node::entries).unwrap_or_default();
        repeated.iter().for_each(|key| warn_of_repeated_key(&mut self.warnings, key));
        // Each becomes a file, and Jenkins merges those in the order of their names.
        let file_name = |key: &Node| format!("{}.yaml", key.text());
        sort_by(&mut scripts, |[a, _], [b, _]| file_name(a).cmp(&file_name(b)));
        let (first_own, has_defaults) = (self.roots.len(), !values.is_off(&["JCasC", "defaultConfig"]));
        let mut naming = None;
        for [key, script] in &scripts {
            let documents = self.rendered(script, &values, context)?;
            self.documents(&documents, Context { wrappers: context.wrappers + 1, ..context })?;
            let own = documents.iter().find_map(|root| root.get("jenkins")?.get("projectNamingStrategy"));
            naming = own.map(|node| (node.clone(), file_name(key).as_str() > DEFAULTS_FILE)).or(naming);
        }
        if has_defaults && !is_old {
            self.add_naming(&values, naming, context)?;
        }
        // Without the defaults, only the sidecar that reloads JCasC brings the strategy and the realm.
        let renders = has_defaults || (!is_old && !values.is_off(&["sidecars", "configAutoReload", "enabled"]));
        let script_with = |key: &str| {
            scripts.iter().map(|[_, script]| script).find(|script| script.text().contains(&format!("{key}:")))
        };
        for key in ["authorizationStrategy", "securityRealm"] {
            let Some(value) = values.get(&["JCasC", key]).filter(|value| !is_empty(value)) else { continue };
            if renders && script_with(key).is_none() {
                for value in self.rendered(value, &values, context)? {
                    self.add(&under("jenkins", under(key, value)), context)?;
                }
            } else {
                let reason = if renders { "its key occurs in `configScripts`" } else { "`defaultConfig` is false" };
                // At the key, since a realm may hold passwords.
                let at = values.get(&["JCasC"]).and_then(|jcasc| jcasc.key(key)).and_then(Node::at);
                self.warnings.jenkins_ignores(format!("the chart ignores this `{key}`, since {reason}"), &at);
            }
        }
        let reason = match script_with("authorizationStrategy") {
            Some(script) => Some(("`authorizationStrategy:` occurs in this script, if only in a comment", script)),
            None if !renders => values.get(&["JCasC", "defaultConfig"]).map(|node| ("`defaultConfig` is false", node)),
            None => values.written(&["JCasC", "authorizationStrategy"]).map(|node| ("this value is empty", node)),
        };
        match reason {
            Some((reason, node)) => {
                let message = format!(
                    "these Helm values set no authorization strategy, and the chart's default does not apply: {reason}"
                );
                self.chart_without_strategy = Some(invalid(message, &node.at()));
            }
            None => self.use_default_strategy(&values, first_own),
        }
        Ok(())
    }

    /// The chart writes its default strategy beside one that it does not see, and JCasC takes only one.
    fn use_default_strategy(&mut self, values: &Values, first_own: usize) {
        let has_urls = values.get(&["JCasC", "configUrls"]).is_some_and(|urls| !urls.members().is_empty());
        let beside = self.roots.get(if has_urls { 0 } else { first_own }..).unwrap_or_default();
        if let Some(other) = beside.iter().find_map(strategy_of) {
            let problem = "two authorization strategies: this one, and the chart's default; set \
                           `controller.JCasC.authorizationStrategy` to `\"\"`";
            self.warnings.add(Diagnostic::rejection(problem, &other.at()));
        }
        self.chart_default = Some(values.get(&[]).and_then(Node::at));
    }

    /// `scripted` is a naming strategy in `configScripts`, and whether its file comes after the chart's own.
    fn add_naming(&mut self, values: &Values, scripted: Option<(Node, bool)>, context: Context<'_>) -> Result<()> {
        let written = values.written(&["projectNamingStrategy"]);
        match (scripted, written) {
            (_, Some(written)) if is_empty(written) => Ok(()),
            (None, None) => Ok(()),
            (None, Some(written)) => {
                self.add(&under("jenkins", under("projectNamingStrategy", written.clone())), context)
            }
            (Some((scripted, is_later)), _) => {
                let overrides = super::overrides(&Variables::new(&self.given_variables, &self.environment.variables));
                let are_plain = !scripted.is_map() && !written.is_some_and(Node::is_map);
                if !(overrides && is_later && are_plain) {
                    let problem = "two naming strategies: this one, and the chart's own; move it to `controller.projectNamingStrategy`";
                    self.warnings.jenkins_rejects(problem, &scripted.at());
                }
                Ok(())
            }
        }
    }

    fn add_environment(&mut self, values: &Values) {
        let environment = &mut self.environment;
        // Without `installPlugins` the chart installs none at all.
        let installs = !values.is_off(&["installPlugins"])
            && values.written(&["installPlugins"]).is_none_or(|list| !list.members().is_empty());
        let lists = ["installPlugins", "additionalPlugins"]
            .into_iter()
            .filter(|_| installs)
            .filter_map(|key| values.get(&[key]));
        lists.flat_map(Node::members).for_each(|plugin| environment.add_plugin(plugin.text()));
        environment.add_java_options(values.get(&["javaOpts"]).map_or("", Node::text));
        if let Some(variables) = values.get(&["containerEnv"]) {
            environment.add_variables(variables);
        }
        let name = values.get(&["admin", "username"]).or(values.get(&["adminUser"]));
        let administrator = match values.get(&["admin", "existingSecret"]).filter(|secret| !is_empty(secret)) {
            Some(secret) => Setting::Elsewhere(Digest::of(secret.text())),
            None => Setting::Value(name.map_or("admin", Node::text).to_owned()),
        };
        environment.variables.insert("chart-admin-username", administrator);
    }

    fn add_other_sources(&mut self, values: &Values) {
        for url in values.get(&["JCasC", "configUrls"]).map_or(&[][..], Node::members) {
            let message = "the JCasC at `configUrls` is not read";
            let fix = "load those files beside this one";
            let gap = Gap::new(Code::IncompleteSource, Affects::Anything, message, fix, &url.at());
            let file =
                url.text().split(['?', '#']).next().and_then(|path| path.rsplit_once('/')).map_or("", |(_, file)| file);
            self.urls.push((file.to_owned(), Gap { digest: Digest::of(url.text()), ..gap }));
        }
        if let Some(name) = values.get(&["initConfigMap"]).filter(|name| !is_empty(name) && self.scripts.is_empty()) {
            let message = format!("the start-up scripts in the ConfigMap {} are not read", Quoted(name.text()));
            let gap =
                Gap::new(Code::IncompleteSource, Affects::Anything, message, "load it beside this file", &name.at());
            self.warnings.gap(gap.about(Topic::File, name.text()));
        }
        let Some(scripts) = values.get(&["initScripts"]) else { return };
        let listed = scripts.members().iter().enumerate().map(|(index, script)| (index.to_string(), script));
        for (key, script) in listed.chain(scripts.pairs().iter().map(|[key, script]| (key.text().to_owned(), script))) {
            let source = script.inner_text();
            let source = with_actions_as_variables(Rc::clone(&source), &values.root, &mut self.environment.variables)
                .unwrap_or(source);
            self.scripts.push(Script::new(format!("init{key}.groovy"), source, true));
        }
    }

    /// Helm takes any key without a word, so one in the wrong place leaves the chart's default in force.
    fn warn_of_unread_keys(&mut self, values: &Values) {
        let is_old = values.key == "master";
        let is_misplaced = |key: &str| {
            ["JCasC", "configScripts", "configUrls", "authorizationStrategy", "securityRealm"]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(key))
        };
        type IsUnread<'a> = &'a dyn Fn(&str) -> bool;
        let places: [(Option<&Node>, String, IsUnread<'_>); 3] = [
            (Some(&values.root), String::new(), &is_misplaced),
            (values.get(&[]), format!("{}.", values.key), &|key| is_misplaced(key) && key != "JCasC" && !is_old),
            (values.get(&["JCasC"]), format!("{}.JCasC.", values.key), &|key| !JCASC_KEYS.contains(&key) && !is_old),
        ];
        for (node, path, is_unread) in places {
            let is_harmless =
                |key: &Node, value: &Node| key.text() == "<<" || (key.text() == "enabled" && value.text() == "true");
            for [key, _] in node
                .map_or(&[][..], Node::pairs)
                .iter()
                .filter(|[key, value]| is_unread(key.text()) && !is_harmless(key, value))
            {
                let name = Quoted(&format!("{path}{}", key.text())).to_string();
                let message =
                    format!("the chart does not read {name}; JCasC belongs in `{}.JCasC.configScripts`", values.key);
                self.warnings.jenkins_ignores(message, &key.at());
            }
        }
    }

    /// The YAML in a value that the chart passes through Go's `tpl`.
    fn rendered(&mut self, value: &Node, values: &Values, context: Context<'_>) -> Result<Vec<Node>> {
        if value.is_map() {
            return Ok(vec![value.clone()]);
        }
        match with_actions_as_variables(value.inner_text(), &values.root, &mut self.environment.variables) {
            Ok(text) => self.parse(value, text, context),
            Err(error) => self.skip(value, error).map(|()| Vec::new()),
        }
    }
}

fn under(key: &str, value: Node) -> Node {
    let key = value.with(Value::Scalar(Scalar::String, key.into()));
    value.with(Value::Map(vec![key, value.clone()].into()))
}
