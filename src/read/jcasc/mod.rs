//! Jenkins Configuration as Code.

mod attributes;
mod helm;
mod items;
mod matrix;
mod merge;
mod roles;
mod wrapper;

use attributes::Key::AnyCase;
pub use items::read_items;
pub use merge::merge;
pub use wrapper::Search;

use super::loader::{Given, Loader, invalid, symbol, unsupported_strategy};
use super::syntax::Node;
use super::syntax::sniff::mentions;
use crate::diagnostic::{Code, Error, Result};
use crate::document::{CaseSensitive, Located, Strategy};
use crate::text::{Quoted, nearest};

/// Reads all but the items.
pub fn read_settings(loader: &mut Loader<'_>, root: &Node) -> Result<Given> {
    let [jenkins, options, groovy] = loader.pick(root, ["jenkins", "configuration-as-code", "groovy"])?;
    if let Some(options) = options {
        let is_relaxed = |option: Option<&Node>| option.is_some_and(|value| value.text() == "warn");
        [loader.allows_unknown, loader.allows_deprecated] =
            loader.pick(options, ["unknown", "deprecated"])?.map(is_relaxed);
    }
    for script in groovy.map_or(&[][..], Node::members) {
        if script.get("script").is_none_or(|text| mentions(text.text(), "authorization")) {
            loader.warnings.groovy_is_not_run(script);
        }
    }
    check_spelling(loader, root, true)?;
    check_roots(loader, root)?;
    let Some(jenkins) = jenkins else { return Ok(Given::default()) };
    check_spelling(loader, jenkins, false)?;
    for [key, _] in jenkins.pairs().iter().filter(|[key, _]| matches!(key.text(), "jobs" | "items")) {
        loader.unknown_key(key, "`jenkins`", "it belongs at the root")?;
    }
    if let Some(key) = jenkins.get("clouds").and_then(matrix_key_in) {
        let message = "the matrix of a cloud's agents is not read, since their names are not known".to_owned();
        loader.warnings.warn(Code::NotModelled, message, &key.at());
    }
    let keys = ["authorizationStrategy", "securityRealm", "projectNamingStrategy", "nodes", "nodeProperties", "views"];
    let [strategy, realm, naming, nodes, own_properties, views] = loader.pick(jenkins, keys)?;
    if let Some(strategy) = strategy {
        read_strategy(loader, strategy)?;
    }
    if let Some(realm) = realm {
        loader.document.case_sensitive = case_rules(loader, realm)?;
    }
    if let Some(naming) = naming {
        loader.document.role_based_naming = is_role_based_naming(loader, naming)?;
    }
    items::read_agents(loader, nodes, own_properties)?;
    items::read_views(loader, views)?;
    Ok(Given {
        realm: realm.is_some(),
        naming: naming.is_some(),
        agents: nodes.is_some(),
        built_in_node: own_properties.is_some(),
        views: views.is_some(),
    })
}

fn matrix_key_in(node: &Node) -> Option<&Node> {
    let in_pairs = node.pairs().iter().find_map(|[key, value]| {
        if key.text().starts_with("authorizationMatrix") { Some(key) } else { matrix_key_in(value) }
    });
    in_pairs.or_else(|| node.members().iter().find_map(matrix_key_in))
}

/// Plugins add keys that we cannot know, but one of ours that is misspelt or indented too little would go unnoticed.
fn check_spelling(loader: &mut Loader<'_>, mapping: &Node, is_root: bool) -> Result<()> {
    const SETTINGS: [&str; 3] = ["authorizationStrategy", "securityRealm", "projectNamingStrategy"];
    const MORE_THAN_JENKINS_HAS: usize = 1_000;
    for [key, _] in mapping.pairs().iter().filter(|[key, _]| !key.text().starts_with("x-")).take(MORE_THAN_JENKINS_HAS)
    {
        if !is_root {
            loader.check_is_not_near(key, &SETTINGS, "`jenkins`")?;
        } else if let Some(meant) = nearest(key.text(), &mut SETTINGS.into_iter()) {
            loader.unknown_key(key, "the root", &format!("`{meant}` belongs under `jenkins:`"))?;
        }
    }
    Ok(())
}

/// A plugin may add a root, so an unknown one is an error only where it looks like one that decides access.
fn check_roots(loader: &mut Loader<'_>, root: &Node) -> Result<()> {
    for [key, _] in
        root.pairs().iter().filter(|[key, _]| key.text() != "<<" && !wrapper::is_known_root(key.text())).take(20)
    {
        if let Some(meant) = nearest(key.text(), &mut ["jenkins", "jobs", "items"].into_iter()) {
            loader.unknown_key(key, "the root", &format!("did you mean `{meant}`?"))?;
        } else if !loader.allows_unknown {
            let message = "Jenkins refuses to start on this root key, unless a plugin provides it; remove it, or start it with `x-`";
            loader.warnings.warn_of_setting(Code::JenkinsRejects, message.to_owned(), &key.at());
        }
    }
    Ok(())
}

/// The error for JCasC that is all there is and has no strategy.
pub fn without_strategy(root: &Node) -> Error {
    match root.entries().repeated.iter().find(|key| key.text() == "jenkins") {
        Some(key) => invalid(
            "`jenkins` is given again below; only the last counts, and it has no `authorizationStrategy`",
            &key.at(),
        ),
        None => {
            let message = "this JCasC has no `jenkins.authorizationStrategy`, so Jenkins keeps whichever it had; \
                           load it together with the file that sets one, or with config.xml";
            invalid(message, &root.at())
        }
    }
}

fn read_strategy(loader: &mut Loader<'_>, node: &Node) -> Result<()> {
    let choice = loader.choice(node, "the authorization strategy")?;
    let (name, attributes) = (choice.required_name("the authorization strategy")?, &choice.attributes);
    let strategy = match symbol(name, "authorizationstrategy").as_str() {
        "fullcontrolonceloggedin" => Strategy::LoggedInUsersCanDoAnything,
        "azureadmatrix" => {
            loader.is_azure = true;
            Strategy::ProjectMatrix
        }
        "rolestrategy" => {
            loader.warnings.jenkins_rejects("the strategy name `roleStrategy`; write `roleBased`", &name.at);
            Strategy::RoleBased
        }
        symbol => {
            let known = Strategy::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(symbol));
            known.ok_or_else(|| unsupported_strategy(name))?
        }
    };
    loader.document.strategy = Some(Located::new(strategy, &name.at));
    match strategy {
        Strategy::Unsecured | Strategy::Legacy => [] = loader.attributes(attributes, "the strategy's settings", [])?,
        Strategy::LoggedInUsersCanDoAnything => {
            let [allows] = loader.attributes(attributes, "the strategy's settings", [AnyCase("allowAnonymousRead")])?;
            loader.document.allow_anonymous_read = allows.map(|allows| loader.boolean(allows)).transpose()?;
        }
        Strategy::GlobalMatrix | Strategy::ProjectMatrix => {
            loader.document.entries = matrix::global(loader, attributes)?.rows
        }
        Strategy::RoleBased => roles::read(loader, attributes)?,
    }
    Ok(())
}

fn case_rules(loader: &mut Loader<'_>, realm: &Node) -> Result<CaseSensitive> {
    const UNKNOWN: &str = "names are compared in exact case";
    let choice = loader.choice(realm, "the security realm")?;
    let realm = match &choice.name {
        Ok(name) => symbol(name, "securityrealm"),
        Err(variable) => {
            loader.warn_of_variable(variable, UNKNOWN, &variable.at);
            return Ok(CaseSensitive { users: true, groups: true });
        }
    };
    let mut rules = [realm == "pam"; 2];
    if choice.attributes.is_map() {
        for (rule, node) in
            rules.iter_mut().zip(loader.pick(&choice.attributes, ["userIdStrategy", "groupIdStrategy"])?)
        {
            match node.map(|node| loader.choice(node, "the id strategy")).transpose()?.map(|choice| choice.name) {
                Some(Ok(name)) => *rule = loader.is_case_sensitive(&name, &name.at)?,
                Some(Err(variable)) => {
                    loader.warn_of_variable(&variable, UNKNOWN, &variable.at);
                    *rule = true;
                }
                None => {}
            }
        }
    }
    let [users, groups] = rules;
    Ok(CaseSensitive { users, groups })
}

fn is_role_based_naming(loader: &mut Loader<'_>, node: &Node) -> Result<bool> {
    let choice = loader.choice(node, "the naming strategy")?;
    let name = choice.required_name("the naming strategy")?;
    match symbol(name, "projectnamingstrategy").as_str() {
        "rolebased" => Ok(true),
        "standard" | "default" => Ok(false),
        "pattern" => {
            loader.warn_of_naming_rule(&name.at);
            Ok(false)
        }
        _ => Err(invalid(
            format!("unknown naming strategy {}; use `standard`, `pattern` or `roleBased`", Quoted(name)),
            &name.at,
        )),
    }
}
