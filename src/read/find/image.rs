//! What a Dockerfile, a Compose file or a manifest says of Jenkins' container: its options, plugins and scripts.

use crate::read::find::environment::Environment;
use crate::syntax::Node;
use crate::text::name;

/// The files and folders that are put where Jenkins runs scripts from, as paths or their starts.
#[derive(Default)]
pub struct StartUpPaths(Vec<String>);

impl StartUpPaths {
    /// Whether Jenkins runs the script at `path` when it starts.
    pub fn has(&self, path: &str) -> bool {
        let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
        // A Dockerfile's paths start at the build's context, which may be any folder above it.
        let is_copied = |source: &String| match source.split_once('*') {
            Some((start, _)) => {
                tails(path).any(|tail| tail.strip_prefix(start).is_some_and(|rest| !rest.contains('/')))
            }
            None => tails(path).chain(tails(folder)).any(|tail| tail == source),
        };
        file.trim_end_matches(".override") == "init.groovy"
            || folder.ends_with("init.groovy.d")
            || self.0.iter().any(is_copied)
    }

    /// Adds the sources of a `COPY`, or of a volume, whose last word is such a place.
    fn add<'a>(&mut self, words: impl Iterator<Item = &'a str>) -> bool {
        let words: Vec<&str> = words.filter(|word| !word.is_empty() && !word.starts_with("--")).collect();
        let Some(target) = words.iter().rposition(|word| word.starts_with(['/', '$']) && word.contains("init.groovy"))
        else {
            return false;
        };
        let sources =
            words.iter().take(target).map(|source| source.trim_start_matches(['.', '/']).trim_end_matches(['.', '/']));
        self.0.extend(sources.filter(|source| !source.is_empty()).map(str::to_owned));
        true
    }
}

/// `path`, and what is left of it without each folder in turn.
fn tails(path: &str) -> impl Iterator<Item = &str> {
    name::downwards(path).filter_map(|above| path.get(above.len() + 1..)).chain([path])
}

/// Reads a Dockerfile, and says whether it has a say in access.
pub fn read_dockerfile(text: &str, environment: &mut Environment, scripts: &mut StartUpPaths) -> bool {
    let mut matters = false;
    for line in text.lines().map(str::trim_ascii).filter(|line| !line.starts_with('#')) {
        let words = || line.split([' ', '\t', '"', '\'', ',', '[', ']']);
        matters |= environment.add_java_options(line);
        if line.starts_with("COPY") || line.starts_with("ADD") {
            matters |= scripts.add(words().skip(1));
        } else if text.contains("jenkins-plugin-cli") || text.contains("install-plugins") {
            words().for_each(|word| environment.add_plugin(word));
        }
    }
    matters
}

/// Reads each Jenkins container in a Compose file or a manifest, and says whether one has a say in access.
pub fn read_containers(node: &Node, environment: &mut Environment, scripts: &mut StartUpPaths) -> bool {
    let mut matters = false;
    if node.get("image").or(node.get("build")).is_some() {
        matters |=
            node.get("env").or(node.get("environment")).is_some_and(|variables| environment.add_options_of(variables));
        for volume in node.get("volumes").map_or(&[][..], Node::members) {
            matters |= scripts.add(volume.text().split(':'));
        }
    }
    let inside = node.members().iter().chain(node.pairs().iter().map(|[_, value]| value));
    inside.fold(matters, |matters, inner| read_containers(inner, environment, scripts) | matters)
}
