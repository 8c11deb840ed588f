//! config.xml, and the JENKINS_HOME around it.

mod folder_roles;
mod items;
mod matrix;
mod realm;
mod roles;

pub use items::{is_item_file, read_items};
pub use realm::{BUILD_USER_FILE, read_build_user};

use crate::diagnostic::{Code, Error, Result, Topic};
use crate::document::{Affects, CaseSensitive, Gap, Spanned, SpannedString, Strategy};
use crate::read::gaps::digest::Digest;
use crate::read::loader::views::ListView;
use crate::read::loader::{Given, Loader, invalid, unsupported_strategy};
use crate::read::parse::xml::Element;
use crate::read::parse::{sniff, template};
use crate::text::Quoted;

const STRATEGIES: [(&str, Strategy); 9] = [
    ("hudson.security.AuthorizationStrategy$Unsecured", Strategy::Unsecured),
    ("hudson.security.LegacyAuthorizationStrategy", Strategy::Legacy),
    ("hudson.security.FullControlOnceLoggedInAuthorizationStrategy", Strategy::LoggedInUsersCanDoAnything),
    ("hudson.security.GlobalMatrixAuthorizationStrategy", Strategy::GlobalMatrix),
    ("hudson.security.ProjectMatrixAuthorizationStrategy", Strategy::ProjectMatrix),
    ("com.michelin.cio.hudson.plugins.rolestrategy.RoleBasedAuthorizationStrategy", Strategy::RoleBased),
    ("io.jenkins.plugins.folderauth.FolderBasedAuthorizationStrategy", Strategy::FolderBased),
    ("com.microsoft.jenkins.azuread.AzureAdMatrixAuthorizationStrategy", Strategy::AzureAdMatrix),
    // As the plugin's first releases spelt it.
    ("com.microsoft.jenkins.azuread.AzureAdMatrixAuthorizationStategy", Strategy::AzureAdMatrix),
];

/// Whether this is the root element of Jenkins' own config.xml.
pub fn is_controller(root: &Element<'_>) -> bool {
    matches!(root.name, "hudson" | "jenkins" | "hudson.model.Hudson" | "jenkins.model.Jenkins")
}

/// Says what an XML file is, if not Jenkins' own config.xml.
pub fn not_the_controller(root: &Element<'_>) -> Error {
    let what = match root.name {
        name if name.eq_ignore_ascii_case("html") => return sniff::web_page_error().at(&root.at()),
        _ if root.child("modelVersion").is_some() => "a Maven POM".to_owned(),
        _ if root.child("remoteFS").is_some() || root.name == "slave" => "one agent's config.xml".to_owned(),
        "user" => "one user's config.xml".to_owned(),
        _ if items::kind_of(root).is_some() || root.child("keepDependencies").is_some() => {
            "one job's or folder's config.xml".to_owned()
        }
        name => format!("XML with the root element {}", Quoted(name)),
    };
    let message = format!(
        "this is {what}, which holds no authorization strategy; load JENKINS_HOME or the config.xml at its top"
    );
    Error::new(Code::UnsupportedFormat, message).at(&root.at())
}

/// Reads the root config.xml, less what JCasC has `given`.
pub fn read_controller(loader: &mut Loader<'_>, root: &Element<'_>, given: Given) -> Result<()> {
    let strategy = root.child("authorizationStrategy");
    let is_switched_off = root.child("useSecurity").map(boolean).transpose()? == Some(false);
    match strategy {
        Some(element) if loader.document.strategy.is_some() => {
            let message = "this strategy is ignored, since JCasC replaces it when Jenkins starts";
            loader.warnings.jenkins_ignores(message, &element.at());
        }
        _ if is_switched_off && loader.document.strategy.is_none() => {
            let at = root.child("useSecurity").and_then(Element::at);
            let message = "`useSecurity` is false, so Jenkins is unsecured whatever strategy follows".to_owned();
            loader.warnings.warn(Code::AssumedStrategy, message, &at);
            loader.document.strategy = Some(Spanned::new(Strategy::Unsecured, &at));
        }
        Some(element) => read_strategy(loader, element)?,
        None => {}
    }
    if let Some(realm) = root.child("securityRealm").filter(|_| !given.realm) {
        loader.document.case_sensitive = case_rules(loader, realm)?;
        loader.document.realm = Some(realm::read_realm(realm)?);
    }
    if let Some(naming) = root.child("projectNamingStrategy").filter(|_| !given.naming) {
        match simple_class(naming)?.as_str() {
            "RoleBasedProjectNamingStrategy" => {
                loader.document.role_based_naming = true;
                loader.document.force_existing_jobs = is_true(naming.child("forceExistingJobs"));
            }
            "DefaultProjectNamingStrategy" | "" => {}
            _ => loader.note_naming_rule(Digest::default().element(naming), &naming.at()),
        }
    }
    if !given.built_in_node
        && let Some(matrix) = matrix::among(loader, root.members("nodeProperties"), None)
    {
        loader.add_agent(&SpannedString::new(String::new(), &root.at()), Some(matrix));
    }
    for agent in root.members("slaves") {
        read_agent(loader, agent, None, given.agents);
    }
    if !given.views {
        read_views(loader, root.members("views"), "");
    }
    Ok(())
}

fn read_strategy(loader: &mut Loader<'_>, element: &Element<'_>) -> Result<()> {
    let class = required_attribute(element, "class")?;
    let &(_, strategy) =
        STRATEGIES.iter().find(|(known, _)| *known == class.value).ok_or_else(|| unsupported_strategy(&class))?;
    loader.document.strategy = Some(Spanned::new(strategy, &element.at()));
    match strategy {
        Strategy::Unsecured | Strategy::Legacy => {}
        Strategy::LoggedInUsersCanDoAnything => {
            let denies = element.child("denyAnonymousReadAccess").map(boolean).transpose()?;
            loader.document.allow_anonymous_read = denies.map(|denies| !denies);
        }
        Strategy::GlobalMatrix | Strategy::ProjectMatrix | Strategy::AzureAdMatrix => {
            loader.document.entries = matrix::global(loader, element).rows
        }
        Strategy::FolderBased => folder_roles::read(loader, element)?,
        Strategy::RoleBased => roles::read(loader, element)?,
    }
    Ok(())
}

fn case_rules(loader: &mut Loader<'_>, realm: &Element<'_>) -> Result<CaseSensitive> {
    let default = simple_class(realm)? == "PAMSecurityRealm";
    let mut rule = |name| match realm.child(name) {
        Some(element) => loader.is_case_sensitive(&simple_class(element)?, &element.at()),
        None => Ok(default),
    };
    Ok(CaseSensitive { users: rule("userIdStrategy")?, groups: rule("groupIdStrategy")? })
}

/// With `is_replaced`, JCasC lists the agents. It keeps those that it is told to, and those that clouds make.
fn read_agent(loader: &mut Loader<'_>, agent: &Element<'_>, folder_name: Option<&str>, is_replaced: bool) {
    let name = agent.child("name").map(text).or_else(|| Some(SpannedString::new(folder_name?.to_owned(), &agent.at())));
    let (Some(name), properties) = (name, agent.members("nodeProperties")) else { return };
    let is_marked = properties.iter().any(|property| property.name.ends_with(".CascKeepNode"));
    let is_permanent = matches!(agent.name, "slave" | "hudson.slaves.DumbSlave");
    if is_replaced && (loader.document.agents.get(&name).is_some() || (is_permanent && !is_marked)) {
        return;
    }
    let matrix = matrix::among(loader, properties, None);
    if is_replaced && !is_marked && matrix.is_some() {
        let message =
            format!("the agent {} is taken to be a cloud's, which JCasC's `nodes` leaves in place", Quoted(&name));
        let fix = "load JENKINS_HOME alone, as it is after a start";
        let gap = Gap::new(Code::NotModelled, Affects::Agents, message, fix, &name.at);
        loader.warnings.gap(gap.about(Topic::Agent, &name));
    }
    loader.add_agent(&name, matrix);
}

fn read_views(loader: &mut Loader<'_>, views: &[Element<'_>], folder: &str) {
    for view in views {
        let Some((name, names)) = view.child("name").zip(view.child("jobNames")) else { continue };
        loader.views.push(ListView {
            folder: folder.to_owned(),
            name: text(name),
            names: names.children.iter().filter(|child| child.name == "string").map(text).collect(),
            pattern: view.child("includeRegex").map(text),
            recurses: is_true(view.child("recurse")),
            filters: (!view.members("jobFilters").is_empty() || view.child("statusFilter").is_some())
                .then(|| Digest::default().element(view).finish()),
        });
    }
}

fn text(element: &Element<'_>) -> SpannedString {
    SpannedString { value: (*element.text).to_owned(), at: element.text_at() }
}

fn is_true(element: Option<&Element<'_>>) -> bool {
    element.is_some_and(|element| element.text.eq_ignore_ascii_case("true"))
}

/// XStream takes anything but `true` for false, which for these settings is the open side.
fn boolean(element: &Element<'_>) -> Result<bool> {
    match element.text.trim_ascii().to_ascii_lowercase().as_str() {
        "true" => Ok(true),
        "false" => Ok(false),
        other => Err(match template::template_tag(other) {
            Some((_, kind)) => template::template_error(kind).at(&element.at()),
            None => invalid(format!("`{}` must be `true` or `false`", element.name), &element.at()),
        }),
    }
}

fn required_attribute(element: &Element<'_>, name: &str) -> Result<SpannedString> {
    let missing =
        || invalid(format!("the element {} needs the attribute `{name}`", Quoted(element.name)), &element.at());
    element.attribute(name)?.ok_or_else(missing)
}

/// The last part of the `class` attribute; empty if there is none.
fn simple_class(element: &Element<'_>) -> Result<String> {
    let class = element.attribute("class")?.unwrap_or_default();
    Ok(class.rsplit(['.', '$']).next().unwrap_or_default().to_owned())
}
