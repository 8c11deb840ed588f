//! Jenkins Configuration as Code.

mod attributes;
mod folder_roles;
mod helm;
mod indentation;
mod items;
mod matrix;
mod merge;
mod realm;
mod recognise;
mod roles;
mod search;
mod templates;

use attributes::Key::AnyCase;
use attributes::Unsure;
pub use items::read_items;
pub use merge::{merge, overrides};
pub use realm::sets_build_user;
pub use recognise::{decides_access, may_be_jenkins, strategy_of};
pub use search::Search;

use crate::diagnostic::{Code, Diagnostic, Error, Result, Severity};
use crate::document::{Affects, CaseSensitive, Gap, Spanned, Strategy};
use crate::read::find::script::Script;
use crate::read::gaps::digest::Digest;
use crate::read::loader::{Given, Loader, invalid, symbol, unsupported_strategy};
use crate::syntax::Node;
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
        match script.get("script") {
            Some(text) => {
                let written = text.inner_text();
                let expansion = loader.variables.expand(&written.text).map_err(|error| error.at(&text.at()))?;
                // With a variable in doubt it stays as written, where `${` is nothing that can be followed.
                let is_settled = expansion.missing.is_empty() && expansion.defaulted.is_empty();
                let source = if is_settled { expansion.excerpt.inside(&written) } else { written };
                loader.scripts.push(Script::new(String::new(), source, true));
            }
            None => {
                let message = "this Groovy script is not in the file, and may change who has access";
                let fix = "load the JENKINS_HOME that comes of it";
                let gap = Gap::new(Code::IncompleteSource, Affects::Anything, message, fix, &script.at());
                loader.warnings.gap(Gap { digest: Digest::default().node(script).finish(), ..gap });
            }
        }
    }
    check_spelling(loader, root, true)?;
    check_roots(loader, root)?;
    loader.document.builds_run_as = realm::read_build_user(loader, root);
    let Some(jenkins) = jenkins else { return Ok(Given::default()) };
    check_spelling(loader, jenkins, false)?;
    for [key, _] in jenkins.pairs().iter().filter(|[key, _]| matches!(key.text(), "jobs" | "items")) {
        loader.unknown_key(key, "`jenkins`", "it belongs at the root")?;
    }
    for [key, matrix] in jenkins.get("clouds").map(matrices_in).unwrap_or_default() {
        let message = "the matrix of a cloud's agents is not read, since their names are not known";
        let fix = "load a JENKINS_HOME that has such agents";
        let gap = Gap::new(Code::NotModelled, Affects::Agents, message, fix, &key.at());
        loader.warnings.gap(Gap { digest: Digest::default().node(matrix).finish(), ..gap });
    }
    let keys = ["authorizationStrategy", "securityRealm", "projectNamingStrategy", "nodes", "nodeProperties", "views"];
    let [strategy, realm, naming, nodes, own_properties, views] = loader.pick(jenkins, keys)?;
    if let Some(strategy) = strategy {
        read_strategy(loader, strategy)?;
    }
    if let Some(realm) = realm {
        loader.document.case_sensitive = case_rules(loader, realm)?;
        loader.document.realm = realm::read_realm(loader, realm);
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

fn matrices_in(node: &Node) -> Vec<&[Node; 2]> {
    let in_pairs = node.pairs().iter().flat_map(|pair @ [key, value]| {
        if key.text().starts_with("authorizationMatrix") { vec![pair] } else { matrices_in(value) }
    });
    in_pairs.chain(node.members().iter().flat_map(matrices_in)).collect()
}

/// Plugins add keys that we cannot know, but one of ours that is misspelt or indented too little would go unnoticed.
fn check_spelling(loader: &mut Loader<'_>, mapping: &Node, is_root: bool) -> Result<()> {
    const SETTINGS: [&str; 3] = ["authorizationStrategy", "securityRealm", "projectNamingStrategy"];
    const MORE_THAN_JENKINS_HAS: usize = 1_000;
    for [key, _] in mapping.pairs().iter().filter(|[key, _]| !key.text().starts_with("x-")).take(MORE_THAN_JENKINS_HAS)
    {
        if let Some(advice) = indentation::slip_under_jenkins(key.text()).filter(|_| !is_root) {
            loader.unknown_key(key, "`jenkins`", &advice)?;
        } else if !is_root {
            loader.check_is_not_near(key, &SETTINGS, "`jenkins`")?;
        } else if let Some(meant) = nearest(key.text(), &mut SETTINGS.into_iter()) {
            let advice = format!("`{meant}` belongs under `jenkins:`, so check its indentation");
            loader.unknown_key(key, "the root", &advice)?;
        }
    }
    Ok(())
}

/// A plugin may add a root, so an unknown one is an error only where it looks like one that decides access.
fn check_roots(loader: &mut Loader<'_>, root: &Node) -> Result<()> {
    for [key, _] in
        root.pairs().iter().filter(|[key, _]| key.text() != "<<" && !recognise::is_known_root(key.text())).take(20)
    {
        if let Some(meant) = nearest(key.text(), &mut ["jenkins", "jobs", "items"].into_iter()) {
            loader.unknown_key(key, "the root", &format!("did you mean `{meant}`?"))?;
        } else if !loader.allows_unknown {
            let message = "Jenkins refuses to start on this root key, unless a plugin provides it; remove it, or start it with `x-`";
            loader
                .warnings
                .add(Diagnostic::new(Severity::Note, Code::JenkinsRejects, message.to_owned(), &key.at()).quotable());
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
    let choice = loader.setting_choice(node, "the authorization strategy", Unsure::of(Affects::Anything, ""))?;
    let (name, attributes) = (choice.required_name("the authorization strategy")?, &choice.attributes);
    let strategy = match symbol(name, "authorizationstrategy").as_str() {
        "fullcontrolonceloggedin" => Strategy::LoggedInUsersCanDoAnything,
        "rolestrategy" => {
            loader.warnings.jenkins_rejects("the strategy name `roleStrategy`; write `roleBased`", &name.at);
            loader.note_old_spelling(Some("roleBased"), &name.at);
            Strategy::RoleBased
        }
        symbol => {
            let known = Strategy::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(symbol));
            known.ok_or_else(|| unsupported_strategy(name))?
        }
    };
    loader.document.strategy = Some(Spanned::new(strategy, &name.at));
    match strategy {
        Strategy::Unsecured | Strategy::Legacy => [] = loader.attributes(attributes, "the strategy's settings", [])?,
        Strategy::LoggedInUsersCanDoAnything => {
            let [allows] = loader.attributes(attributes, "the strategy's settings", [AnyCase("allowAnonymousRead")])?;
            loader.document.allow_anonymous_read =
                allows.map(|allows| loader.boolean(allows, Affects::Visitors)).transpose()?;
        }
        Strategy::GlobalMatrix | Strategy::ProjectMatrix | Strategy::AzureAdMatrix => {
            loader.document.entries = matrix::global(loader, attributes)?.rows
        }
        Strategy::FolderBased => folder_roles::read(loader, attributes)?,
        Strategy::RoleBased => roles::read(loader, attributes)?,
    }
    Ok(())
}

fn case_rules(loader: &mut Loader<'_>, realm: &Node) -> Result<CaseSensitive> {
    let unsure = Unsure::of(Affects::Case, "names are compared in exact case");
    let choice = loader.setting_choice(realm, "the security realm", unsure)?;
    let Ok(name) = &choice.name else { return Ok(CaseSensitive { users: true, groups: true }) };
    let mut rules = [symbol(name, "securityrealm") == "pam"; 2];
    for (rule, key) in
        rules.iter_mut().zip(["userIdStrategy", "groupIdStrategy"]).filter(|_| choice.attributes.is_map())
    {
        let [mut node] = loader.pick(&choice.attributes, [key])?;
        let servers = choice.attributes.get("configurations").map_or(&[][..], Node::members);
        if let Some(server) = servers.iter().find(|server| server.get(key).is_some()).filter(|_| !loader.allows_unknown)
        {
            let problem = format!("`{key}` inside `configurations`; move it up, beside that list");
            loader.warnings.jenkins_rejects(&problem, &server.key(key).and_then(Node::at));
            node = node.or(server.get(key));
        }
        match node
            .map(|node| loader.setting_choice(node, "the id strategy", unsure))
            .transpose()?
            .map(|choice| choice.name)
        {
            Some(Ok(name)) => *rule = loader.is_case_sensitive(&name, &name.at)?,
            Some(Err(_)) => *rule = true,
            None => {}
        }
    }
    let [users, groups] = rules;
    Ok(CaseSensitive { users, groups })
}

fn is_role_based_naming(loader: &mut Loader<'_>, node: &Node) -> Result<bool> {
    let choice = loader.setting_choice(node, "the naming strategy", Unsure::of(Affects::Creation, ""))?;
    let name = choice.required_name("the naming strategy")?;
    match symbol(name, "projectnamingstrategy").as_str() {
        "rolebased" => {
            let forces = choice.attributes.get("forceExistingJobs").map(|node| loader.boolean(node, Affects::Creation));
            loader.document.force_existing_jobs = forces.transpose()? == Some(true);
            Ok(true)
        }
        "standard" | "default" => Ok(false),
        "pattern" => {
            loader.note_naming_rule(Digest::default().node(node), &name.at);
            Ok(false)
        }
        _ => Err(invalid(
            format!("unknown naming strategy {}; use `standard`, `pattern` or `roleBased`", Quoted(name)),
            &name.at,
        )),
    }
}
