//! Whether something is JCasC: a parsed root, a string that has not been parsed yet, or a file that cannot be.

use crate::read::parse::sniff::mentions;
use crate::syntax::Node;

/// Keys of `jenkins:` that a chart's values would not have there.
const SETTINGS: [&str; 6] =
    ["authorizationStrategy", "securityRealm", "projectNamingStrategy", "nodes", "views", "clouds"];
/// Roots that show a file to be JCasC, though they decide no access.
const OTHER_ROOTS: [&str; 8] =
    ["jenkins", "unclassified", "tool", "credentials", "security", "appearance", "groovy", "configuration-as-code"];

/// The other roots that Jenkins, CloudBees and well-known plugins have.
const RARER_ROOTS: [&str; 14] = [
    "advisor",
    "queueItemAuthenticator",
    "notificationConfiguration",
    "globalConfigFiles",
    "cloudBeesCasCServer",
    "jobs",
    "items",
    "removeStrategy",
    "root",
    "globalCredentialsConfiguration",
    "aws",
    "support",
    "beekeeper",
    "license",
];
pub fn is_known_root(key: &str) -> bool {
    key.starts_with("x-") || OTHER_ROOTS.iter().chain(&RARER_ROOTS).any(|root| root.eq_ignore_ascii_case(key))
}

/// Whether it has a setting that bears on access.
pub fn decides_access(root: &Node) -> bool {
    let is_wrapped = |text: &str| text.contains('\n') && looks_like_yaml_for_jenkins(text);
    root.get("jenkins").is_some_and(|jenkins| SETTINGS.iter().any(|&key| key != "clouds" && jenkins.get(key).is_some()))
        || ["jobs", "items", "groovy", "controller", "master"].iter().any(|key| root.get(key).is_some())
        || root.has_text(&is_wrapped)
}

/// Much else has a `security:` or a `jenkins:` among its roots.
pub fn has_mostly_known_roots(root: &Node) -> bool {
    let known = root.pairs().iter().filter(|[key, _]| is_known_root(key.text())).count();
    2 * known >= root.pairs().len() && root.get("jenkins").is_none_or(|jenkins| jenkins.get("image").is_none())
}

pub fn strategy_of(root: &Node) -> Option<&Node> {
    root.get("jenkins")?.get("authorizationStrategy").filter(|strategy| !strategy.is_null())
}

/// Whether `root` has a setting that only JCasC has.
pub fn is_jcasc(root: &Node) -> bool {
    let has_member = |list: Option<&Node>, is_wanted: &dyn Fn(&Node) -> bool| {
        list.is_some_and(|list| list.members().iter().any(is_wanted))
    };
    let is_script = |job: &Node| ["script", "file", "url", "providedEnv"].iter().any(|key| job.get(key).is_some());
    let is_item = |item: &Node| {
        let is_cloudbees = item.get("kind").and(item.get("name")).is_some() && item.get("apiVersion").is_none();
        is_cloudbees || item.get("freestyle").is_some()
    };
    let items = root.get("items").map(|items| items.get("items").unwrap_or(items));
    root.get("jenkins").is_some_and(|jenkins| {
        SETTINGS.iter().any(|key| jenkins.get(key).is_some())
            && jenkins.get("controller").or(jenkins.get("master")).is_none()
    }) || (has_member(root.get("jobs"), &is_script) && has_mostly_known_roots(root))
        || has_member(items, &is_item)
}

/// Whether `root` has the shape of JCasC, though it decides no access.
pub fn could_be_jcasc(root: &Node) -> bool {
    let is_root = |key: &str| root.get(key).is_some_and(|value| value.is_map() || !value.members().is_empty());
    let is_empty_root = |[key, value]: &[Node; 2]| {
        key.text().starts_with("x-") || (matches!(key.text(), "jenkins" | "jobs") && value.pairs().is_empty())
    };
    OTHER_ROOTS.into_iter().any(is_root) || (!root.pairs().is_empty() && root.pairs().iter().all(is_empty_root))
}

/// Whether a line of `text` opens a mapping that JCasC or the Helm chart has.
pub fn looks_like_yaml_for_jenkins(text: &str) -> bool {
    let opens = |line: &str| {
        let Some((key, rest)) = line.trim_ascii().split_once(':') else { return false };
        let key = key.trim_start_matches('{').trim_matches(['"', '\'', ' ']);
        ["jenkins", "jobs", "JCasC", "configuration-as-code", "removeStrategy"]
            .iter()
            .any(|root| root.eq_ignore_ascii_case(key))
            && matches!(rest.trim_ascii().bytes().next(), None | Some(b'#' | b'&' | b'{' | b'['))
    };
    // Much else has `items:`, and JSON may have all its keys on one line.
    let may_hold_matrix = || {
        (text.trim_ascii_start().starts_with('{') || text.lines().any(|line| line.starts_with("items:")))
            && mentions(text, "authorization")
    };
    text.len() > "jenkins: {}".len() && (text.lines().any(opens) || may_hold_matrix())
}

/// Whether a text that cannot be parsed might have decided access.
pub fn may_be_jenkins(text: &str) -> bool {
    let has_line = |start: &str| text.lines().any(|line| line.starts_with(start));
    // The chart's own templates only pass its values on.
    let is_charts_own = text.contains("{{")
        && (text.contains(".JCasC") || text.contains(".Values.master.") || text.contains(".Values.Master."));
    let words = [
        "authorizationstrategy",
        "authorizationmatrix",
        "securityrealm",
        "namingstrategy",
        "triggerrestrictions",
        "jcasc:",
    ];
    !is_charts_own
        && (words.iter().any(|word| mentions(text, word))
            || has_line("jenkins:")
            || (has_line("jobs:")
                && (text.contains("- script:") || text.contains("- file:"))
                && !text.contains("steps:"))
            || ((has_line("version: 1") || text.contains("\"version\": 1,") || text.contains("\"version\":1,"))
                && ["strategy", "permissions", "groups", "inheritance"].iter().any(|word| text.contains(word))))
}
