//! Which files of a folder matter, told from their paths alone. The command line and the editor ask this before they
//! open anything, and loading asks it again of the files that it is given.

use serde::Serialize;

use crate::diagnostic::Result;
use crate::pattern::TriggerPattern;
use crate::read::home::BUILD_USER_FILE;
use crate::text::{NameTable, name};

/// Directories of a JENKINS_HOME that hold secrets, or the files of builds and plugins.
const DATA_DIRECTORIES: &str = "users workspace workspaces builds secrets userContent war caches tools updates logs \
    config-history fingerprints global-build-stats monitoring support";

/// What to do with one file or folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(rename = "FileChoice"))]
#[serde(rename_all = "camelCase")]
pub enum Choice {
    /// Read the file, or list the folder.
    Open,
    /// Only its name matters, as with a plugin's. Give it with no content.
    Name,
    /// Its name promises nothing. If it is given all the same, it is looked into where nothing else is Jenkins'.
    Spare,
    /// Leave it.
    Skip,
}

/// What sort of folder a path is in.
#[derive(Clone, Copy, PartialEq)]
enum Area {
    Plain,
    Home,
    /// `jobs`, `branches` or `nodes`. Outside a home, it may be a folder of JCasC or Job DSL too.
    Items {
        is_in_home: bool,
    },
    Item,
    Plugins,
    Nothing,
}

/// A choice for each of `paths`, of which a folder's ends in `/`. They include all that is beside each of them, and
/// what was opened or named above it. `exclude` holds Ant patterns; one with no `/` matches a name at any depth.
pub fn choose(paths: &[&str], exclude: &[&str]) -> Result<Vec<Choice>> {
    let pattern = |glob: &&str| {
        let is_anchored = glob.trim_end_matches('/').contains('/');
        let glob = glob.trim_start_matches("./").trim_matches('/');
        TriggerPattern::new(&if is_anchored { glob.to_owned() } else { format!("**/{glob}") })
    };
    let excluded: Vec<TriggerPattern> = exclude.iter().map(pattern).collect::<Result<_>>()?;
    let is_excluded = |path: &str| {
        excluded.iter().any(|glob| name::upwards(path.trim_end_matches('/')).any(|level| glob.matches(level)))
    };
    let mut marked = NameTable::default();
    for path in paths.iter().filter(|path| !is_excluded(path)) {
        let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
        if is_config(file) || file == "secret.key" {
            marked.intern(if folder.is_empty() && path.starts_with('/') { "/" } else { folder });
        }
    }
    Ok(paths.iter().map(|path| if is_excluded(path) { Choice::Skip } else { choose_one(path, &marked) }).collect())
}

/// Jenkins' image copies `config.xml.override` to `config.xml` on every start.
pub fn is_config(file: &str) -> bool {
    matches!(file, "config.xml" | "config.xml.override")
}

fn choose_one(path: &str, marked: &NameTable) -> Choice {
    let (folders, file) = path.rsplit_once('/').unwrap_or(("", path));
    let top = if path.starts_with('/') { "/" } else { "" };
    let plain = |folder: &str| match marked.find(if folder.is_empty() { top } else { folder }) {
        Some(_) => Area::Home,
        None => Area::Plain,
    };
    let area = name::downwards(folders).filter(|_| !folders.is_empty()).fold(plain(""), |area, folder| {
        match (area, name::last(folder)) {
            (Area::Items { is_in_home }, _) if is_in_home || marked.find(folder).is_some() => Area::Item,
            (Area::Item, "jobs" | "branches") | (Area::Home, "jobs" | "nodes") => Area::Items { is_in_home: true },
            (Area::Home, "plugins") => Area::Plugins,
            (Area::Item | Area::Plugins | Area::Nothing, _) | (_, ".git" | "node_modules") => Area::Nothing,
            (_, own) if is_shadow(own) => Area::Nothing,
            (Area::Home, own) if is_hidden(own) || DATA_DIRECTORIES.split(' ').any(|data| data == own) => Area::Nothing,
            (_, "jobs" | "nodes") => Area::Items { is_in_home: false },
            _ => plain(folder),
        }
    });
    match area {
        Area::Nothing => Choice::Skip,
        _ if file.is_empty() => Choice::Open,
        _ if is_shadow(file) => Choice::Skip,
        Area::Item if is_config(file) || file == "name-utf8.txt" => Choice::Open,
        Area::Item => Choice::Skip,
        _ if is_plugin(file) || file == "secret.key" => Choice::Name,
        Area::Plugins => Choice::Skip,
        Area::Home if file == BUILD_USER_FILE => Choice::Open,
        Area::Home | Area::Items { is_in_home: true } if file.ends_with(".xml") && !is_config(file) => Choice::Spare,
        _ if is_promising(file) => Choice::Open,
        _ => Choice::Spare,
    }
}

pub fn is_hidden(segment: &str) -> bool {
    segment.starts_with('.') && segment != ".."
}

/// Kubernetes' second copy of a mounted file, or the metadata that macOS adds to an archive.
pub fn is_shadow(segment: &str) -> bool {
    segment.starts_with("._") || (segment.starts_with("..") && segment != "..")
}

pub fn is_plugin(file: &str) -> bool {
    let file = file.trim_end_matches(".disabled");
    file.ends_with(".jpi") || file.ends_with(".hpi")
}

pub fn is_plugin_list(file: &str) -> bool {
    file.contains("plugins") && file.ends_with(".txt")
}

pub fn is_dockerfile(file: &str) -> bool {
    ["dockerfile", "containerfile"].iter().any(|word| file.to_ascii_lowercase().contains(word))
}

pub fn is_groovy(file: &str) -> bool {
    file.trim_end_matches(".override").ends_with(".groovy")
}

fn is_promising(file: &str) -> bool {
    let file = file.to_ascii_lowercase();
    let has_extension = |wanted: &str| file.split('.').skip(1).any(|extension| extension == wanted);
    ["yaml", "yml", "groovy"].into_iter().any(has_extension)
        || (file.ends_with(".json") && !file.contains("lock"))
        || (has_extension("xml") && (file.contains("config") || file.contains("jenkins")))
        || is_plugin_list(&file)
        || is_dockerfile(&file)
}
