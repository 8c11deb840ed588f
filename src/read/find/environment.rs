//! What Jenkins is started with: its plugins, system properties and environment.

use crate::document::{Document, SpannedString, Strategy};
use crate::permission::{PermissionSettings, SWITCHES};
use crate::read::gaps::digest::Digest;
use crate::syntax::Node;
use crate::text::{NameMap, NameTable};

/// It switches on these permissions with no system property.
const EXTENDED_READ: (&str, [&str; 3]) =
    ("extended-read-permission", ["Job/ExtendedRead", "Agent/ExtendedRead", "Overall/SystemRead"]);
const ROLES_IN_EXACT_CASE: &str = "com.michelin.cio.hudson.plugins.rolestrategy.RoleMap.FORCE_CASE_SENSITIVE";
const AUTHORITIES_AS_ROLES: &str = "org.jenkinsci.plugins.rolestrategy.Settings.treatUserAuthoritiesAsRoles";
/// The variables from which Jenkins' image, or Java itself, takes options.
const JAVA_OPTIONS: [&str; 4] = ["JAVA_OPTS", "JENKINS_JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"];

#[derive(Default)]
pub struct Environment {
    plugins: NameTable,
    /// `None` where the files disagree.
    properties: NameMap<Option<String>>,
    /// What the files give JCasC's variables.
    pub variables: NameMap<Setting>,
}

/// What a file says of one variable.
#[derive(Clone)]
pub enum Setting {
    Value(String),
    /// It has a value that is kept somewhere else, as in a Secret. This is a digest of where.
    Elsewhere(String),
}

impl Environment {
    /// Adds a plugin as any list spells it: `git`, `git:5.2`, `git.jpi`, or a line with a comment.
    pub fn add_plugin(&mut self, written: &str) {
        let name = written.trim_ascii().split([':', ' ', '\t', '#', ',', '}', '"', '\'']).next().unwrap_or_default();
        self.plugins.intern(name.trim_end_matches(".jpi").trim_end_matches(".hpi"));
    }

    /// Adds those of a plugins.txt.
    pub fn add_plugin_lines(&mut self, text: &str) {
        text.split(['\n', '\r']).for_each(|line| self.add_plugin(line));
    }

    /// Adds those of a plugins.yaml, and says whether `root` is one.
    pub fn add_plugin_list(&mut self, root: &Node) -> bool {
        let members = root.get("plugins").map_or(&[][..], Node::members);
        let ids: Vec<&Node> =
            members.iter().filter_map(|plugin| plugin.get("artifactId").or(plugin.get("id"))).collect();
        ids.iter().for_each(|id| self.add_plugin(id.text()));
        !ids.is_empty()
    }

    /// Adds each `-Dname=value` among Java's options, and says whether one of them decides access.
    pub fn add_java_options(&mut self, options: &str) -> bool {
        let words = options.split([' ', '\t', '\n', '"', '\'']).filter_map(|word| {
            word.strip_prefix("-D").or_else(|| word.split_once("=-D").map(|(_, property)| property))?.split_once('=')
        });
        words.fold(false, |matters, (name, value)| {
            let agrees = self.properties.get(name).is_none_or(|known| known.as_deref() == Some(value));
            self.properties.insert(name, Some(value.to_owned()).filter(|_| agrees && !value.contains(['$', '{'])));
            matters
                || [ROLES_IN_EXACT_CASE, AUTHORITIES_AS_ROLES].contains(&name)
                || SWITCHES.iter().any(|(_, property)| *property == name)
        })
    }

    /// Adds the Java options in a container's environment, as Kubernetes or Compose writes it.
    pub fn add_options_of(&mut self, environment: &Node) -> bool {
        let listed = environment.members().iter().map(|entry| match entry.get("name") {
            Some(name) => (name.text(), entry.get("value").map_or("", Node::text)),
            None => entry.text().split_once('=').unwrap_or_default(),
        });
        let all = listed.chain(environment.pairs().iter().map(|[name, value]| (name.text(), value.text())));
        all.filter(|(name, _)| JAVA_OPTIONS.contains(name))
            .fold(false, |matters, (_, options)| self.add_java_options(options) | matters)
    }

    /// Adds a Kubernetes container's whole environment.
    pub fn add_variables(&mut self, environment: &Node) {
        self.add_options_of(environment);
        for entry in environment.members() {
            // Helm fills `{{ }}` in, and Kubernetes `$( )`.
            let literal =
                entry.get("value").map(Node::text).filter(|text| !text.contains("{{") && !text.contains("$("));
            let elsewhere = || Setting::Elsewhere(Digest::default().node(entry).finish());
            let setting = literal.map_or_else(elsewhere, |text| Setting::Value(text.to_owned()));
            self.variables.insert(entry.get("name").map_or("", Node::text), setting);
        }
    }

    /// Adds what the caller says, which wins over the files. JCasC takes system properties as variables too.
    pub fn settle(&mut self, plugins: &[String], properties: &NameMap<String>) {
        for line in plugins.iter().flat_map(|text| text.split(['\n', '\r'])) {
            let entry = line.trim_ascii().trim_start_matches(['-', '{', ' ']);
            let id = ["artifactId:", "id:"].iter().find_map(|key| entry.strip_prefix(key)).unwrap_or(entry);
            self.add_plugin(id.trim_matches([' ', '"', '\'', '\u{feff}']));
        }
        properties.iter().for_each(|(name, value)| _ = self.properties.insert(name, Some(value.clone())));
        for (name, value) in self.properties.iter() {
            if let Some(value) = &value {
                self.variables.insert(name, Setting::Value(value.clone()));
            }
        }
    }

    fn flag(&self, property: &str) -> Option<bool> {
        self.properties.get(property)?.as_ref().map(|value| value.eq_ignore_ascii_case("true"))
    }

    /// Whether an optional permission is on; `None` if nothing says.
    pub fn is_on(&self, permission: &str) -> Option<bool> {
        let (_, property) = SWITCHES.iter().find(|(name, _)| *name == permission)?;
        let (plugin, switched) = EXTENDED_READ;
        self.flag(property).or((switched.contains(&permission) && self.plugins.find(plugin).is_some()).then_some(true))
    }

    /// The optional permissions that are on.
    pub fn enable(&self, settings: &mut PermissionSettings) {
        for (name, _) in SWITCHES.iter().filter(|(name, _)| self.is_on(name) == Some(true)) {
            settings.enable.extend(Some(SpannedString::from(*name)).filter(|name| !settings.enable.contains(name)));
        }
    }

    /// Applies Role Strategy's own properties.
    pub fn adjust_roles(&self, document: &mut Document) {
        if document.strategy.as_deref() == Some(&Strategy::RoleBased) {
            document.authorities_as_roles |= self.flag(AUTHORITIES_AS_ROLES) == Some(true);
            if self.flag(ROLES_IN_EXACT_CASE) == Some(true) {
                (document.case_sensitive.users, document.case_sensitive.groups) = (true, true);
            }
        }
    }
}
