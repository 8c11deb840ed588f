//! Telling what a text is: a policy document, something that may be Jenkins', or another tool's file.

use crate::diagnostic::{Code, Error};
use crate::document::{Strategy, schema};
use crate::read::parse::template;
use crate::syntax::{Node, SourceText};
use crate::text::nearest;

/// Whether a text with no telling name is a Groovy script.
pub fn is_script(text: &str) -> bool {
    let is_import = |line: &str| line.starts_with("import jenkins.") || line.starts_with("import hudson.");
    text.lines().any(is_import) || text.contains(".setAuthorizationStrategy(")
}

/// The error for another tool's way to set Jenkins' access up, with the way forward.
pub fn other_tool(root: &Node) -> Option<Error> {
    const LOAD_HOME: &str = "load the JENKINS_HOME that comes of it";
    let has_member = |list: &Node, keys: &[&str]| {
        list.members().iter().any(|member| keys.iter().any(|key| member.get(key).is_some()))
    };
    let is_module = |[key, _]: &[Node; 2]| key.text().starts_with("ansible.") || key.text().contains("jenkins_");
    let (what, fix) = if root.get("removeStrategy").is_some_and(|strategy| strategy.get("rbac").is_some())
        || root.get("groups").is_some_and(|groups| has_member(groups, &["members"])) && root.get("roles").is_some()
    {
        ("CloudBees RBAC, whose roles and groups are not modelled", "use CloudBees' own reports for it")
    } else if root.get("apiVersion").is_some_and(|version| version.text().starts_with("jenkins.io/")) {
        (
            "a resource of the Jenkins Operator",
            "load the ConfigMaps that its `configurationAsCode` and `groovyScripts` name",
        )
    } else if has_member(root, &["job", "job-template", "job-group", "project"]) {
        ("for Jenkins Job Builder, which makes jobs and sets no strategy", LOAD_HOME)
    } else if has_member(root, &["hosts", "tasks", "become", "register", "when", "template", "copy", "include_tasks"])
        || root.members().iter().any(|task| task.pairs().iter().any(is_module))
    {
        (
            "an Ansible task list or playbook",
            "load the JCasC or the config.xml that it writes, with its templates rendered",
        )
    } else if root.pairs().iter().any(|[key, value]| key.text() == "Master" && value.is_map()) {
        ("for a Jenkins Helm chart from before JCasC, which wrote config.xml", LOAD_HOME)
    } else {
        return None;
    };
    Some(Error::new(Code::UnsupportedFormat, format!("this file is {what}; {fix}")).at(&root.at()))
}

/// Whether `root` is meant as a policy document, even a faulty one. Many other files have a `version` too.
pub fn is_document(root: &Node, is_likely_meant: bool) -> bool {
    let keys = || root.pairs().iter().map(|[key, _]| key.text());
    let own_keys = keys().filter(|key| schema::KEYS.contains(key)).count();
    let has = |wanted: &str| keys().any(|key| key == wanted);
    let is_all_ours = own_keys == keys().count();
    let is_first_version = root.get("version").is_some_and(|version| version.text() == "1");
    let is_near = |key: &str| nearest(key, &mut schema::KEYS.into_iter()).is_some();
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

pub fn unrecognised(source: &SourceText, root: Option<&Node>) -> Error {
    if let Some(error) = template::template_near(source, 0) {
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
