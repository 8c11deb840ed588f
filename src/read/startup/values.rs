//! What the expressions of a start-up script can come to, and Jenkins' names for them.

use crate::diagnostic::{Spanned, SpannedString};
use crate::document::{Sid, Strategy};
use crate::permission::Catalogue;
use crate::read::gaps::variable_gaps::UnknownValue;

#[derive(Clone)]
pub enum Value {
    /// Something that only running would tell.
    Unknown,
    /// A class, or a package on the way to one, with its dots.
    Path(String),
    Jenkins,
    /// One of the interpreter's strategies, by position.
    Strategy(usize),
    /// Whether it is role-based, and whether that is forced on existing jobs.
    Naming(bool, bool),
    /// A security realm that ignores case.
    Realm,
    Environment,
    /// With the doubt that it is in, if it comes from a variable whose value is not known.
    Text(SpannedString, Option<UnknownValue>),
    Boolean(bool),
    Permission(SpannedString),
    Entry(Spanned<Sid>, Option<UnknownValue>),
}

/// The last part of a class' name.
pub fn simple(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or_default()
}

/// The strategy of a class of `hudson.security` that takes no arguments.
pub fn strategy_of(class: &str) -> Option<Strategy> {
    Some(match simple(class) {
        "GlobalMatrixAuthorizationStrategy" => Strategy::GlobalMatrix,
        "ProjectMatrixAuthorizationStrategy" => Strategy::ProjectMatrix,
        "FullControlOnceLoggedInAuthorizationStrategy" => Strategy::LoggedInUsersCanDoAnything,
        "LegacyAuthorizationStrategy" => Strategy::Legacy,
        "Unsecured" | "UNSECURED" => Strategy::Unsecured,
        _ => return None,
    })
}

/// The display name of the permission in a constant such as `Jenkins.ADMINISTER` or `Item.EXTENDED_READ`.
pub fn permission_of<'c>(catalogue: &'c Catalogue, class: &str, constant: &str) -> Option<&'c str> {
    let ending = match (simple(class), constant.replace('_', "")) {
        ("Jenkins" | "PluginManager", name) => format!(".Hudson.{name}"),
        ("Job" | "AbstractProject" | "AbstractItem", name) => format!(".Item.{name}"),
        ("Permission", name) if name == "HUDSONADMINISTER" => ".Hudson.Administer".to_owned(),
        ("Permission", name) if name != "FULLCONTROL" => format!(".Permission.Generic{name}"),
        ("RelocationAction", name) if name == "RELOCATE" => ".Item.Move".to_owned(),
        ("ReplayAction", name) => format!(".Run.{name}"),
        (class, name) => format!(".{class}.{name}"),
    }
    .to_ascii_lowercase();
    let is_constant = !constant.bytes().any(|byte| byte.is_ascii_lowercase());
    let found = catalogue.iter().find(|(_, info)| is_constant && info.id.to_ascii_lowercase().ends_with(&ending));
    found.map(|(permission, _)| catalogue.name(permission))
}
