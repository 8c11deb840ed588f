//! Whether the files of a folder are for one Jenkins or for several. Adding two together would make up access.

use crate::diagnostic::{Code, Controller, Error, Result, Span};
use crate::syntax::{Node, Value};
use crate::text::{Quoted, name, quoted_list};

/// Words in a path that name an environment.
const ENVIRONMENTS: &str = "dev develop development test testing qa uat int integration stg stage staging preprod prd \
    prod production live local sandbox demo example sample";
/// Every pair is compared, so only this many are.
const MOST_COMPARED: usize = 1_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Home,
    Jcasc,
    /// JCasC in a ConfigMap or other YAML.
    Wrapped,
    Helm,
    /// One that sets a strategy, in the folder that Jenkins runs scripts from or not.
    Script {
        is_run: bool,
    },
}

/// A file that says enough to belong to one controller and not to another.
pub struct Candidate {
    pub path: String,
    pub at: Option<Span>,
    pub sort: Sort,
    /// Its JCasC, or its Helm values.
    pub trees: Vec<Node>,
    /// The name of the strategy that it sets, in lower case.
    pub strategy: Option<String>,
    /// Whether that strategy has administrators. A part of one, kept in a file of its own, seldom has.
    pub is_whole: bool,
}

impl Candidate {
    /// For a script, that of the image or the home which it is in.
    fn folder(&self) -> &str {
        let folder = name::parent(&self.path).unwrap_or_default();
        folder.split_once("init.groovy.d").map_or(folder, |(above, _)| above.trim_end_matches('/'))
    }

    fn clash_with<'a>(&'a self, other: &'a Self, if_equal: bool) -> Option<[&'a Node; 3]> {
        self.trees.iter().find_map(|a| other.trees.iter().find_map(|b| clash(a, b, if_equal)))
    }

    fn environments(&self) -> Vec<String> {
        let words = self.path.split(|c: char| !c.is_ascii_alphabetic()).map(str::to_ascii_lowercase);
        words.filter(|word| ENVIRONMENTS.split(' ').any(|known| known == word)).collect()
    }
}

fn holds(folder: &str, path: &str) -> bool {
    folder.is_empty() || name::is_within(path, folder)
}

/// The key and the two values that Jenkins could not merge. With `if_equal`, setting a value twice is enough, as it is
/// for JCasC.
fn clash<'a>(a: &'a Node, b: &'a Node, if_equal: bool) -> Option<[&'a Node; 3]> {
    a.pairs().iter().filter(|[key, _]| !key.text().starts_with("x-")).find_map(|[key, a]| {
        let b = b.get(key.text())?;
        match (&a.value, &b.value) {
            (Value::Scalar(_, ours), Value::Scalar(_, theirs)) => (if_equal || ours != theirs).then_some([key, a, b]),
            _ => clash(a, b, if_equal),
        }
    })
}

/// `overrides` is JCasC's merge strategy of that name, under which files are meant to clash.
fn are_rivals(a: &Candidate, b: &Candidate, overrides: bool) -> bool {
    let is_same_folder = a.folder() == b.folder();
    let are_apart = !holds(a.folder(), &b.path) && !holds(b.folder(), &a.path);
    let are_two_environments = || {
        let (ours, theirs) = (a.environments(), b.environments());
        !ours.is_empty() && !theirs.is_empty() && ours != theirs
    };
    let clashes = |if_equal| a.clash_with(b, if_equal).is_some();
    let both_set_one = a.strategy.is_some() && b.strategy.is_some();
    match (a.sort, b.sort) {
        (Sort::Home, Sort::Home) => true,
        (Sort::Script { is_run }, Sort::Script { is_run: too }) => !(is_run && too && is_same_folder),
        (Sort::Script { .. }, _) | (_, Sort::Script { .. }) => both_set_one && are_apart,
        (Sort::Home, Sort::Helm) | (Sort::Helm, Sort::Home) => true,
        (Sort::Home, _) | (_, Sort::Home) => are_two_environments(),
        (Sort::Helm, Sort::Helm) => both_set_one || are_two_environments() || (are_apart && clashes(false)),
        (Sort::Helm, other) | (other, Sort::Helm) => (a.is_whole && b.is_whole) || (other == Sort::Jcasc && are_apart),
        _ if !both_set_one => !overrides && (are_apart || are_two_environments()) && clashes(false),
        _ => {
            a.strategy != b.strategy
                || are_two_environments()
                || (!overrides && (clashes(true) || (a.is_whole && b.is_whole && !is_same_folder)))
        }
    }
}

/// Fails if the candidates are for several controllers, and says how to load each.
pub fn check(candidates: &[Candidate], overrides: bool) -> Result<()> {
    let candidates = candidates.get(..MOST_COMPARED).unwrap_or(candidates);
    let rivals = |a: &Candidate, b: &Candidate| !std::ptr::eq(a, b) && are_rivals(a, b, overrides);
    let contested: Vec<&Candidate> = candidates.iter().filter(|a| candidates.iter().any(|b| rivals(a, b))).collect();
    let mut groups: Vec<Vec<&Candidate>> = Vec::new();
    for &candidate in &contested {
        let is_related = |other: &&Candidate| {
            let environments = candidate.environments();
            other.environments() == environments && (other.folder() == candidate.folder() || !environments.is_empty())
        };
        let fits = |group: &&mut Vec<&Candidate>| {
            group.iter().any(is_related) && !group.iter().any(|other| rivals(candidate, other))
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.push(candidate),
            None => groups.push(vec![candidate]),
        }
    }
    let controller = |group: &Vec<&Candidate>| {
        let foreign = contested.iter().filter(|other| group.iter().any(|own| rivals(own, other)));
        describe(group, &foreign.map(|other| other.path.as_str()).collect::<Vec<_>>())
    };
    let controllers: Vec<Controller> = groups.iter().filter_map(controller).collect();
    let Some(second) = groups.get(1).and_then(|group| group.first()) else { return Ok(()) };
    let files = quoted_list(&mut controllers.iter().map(|controller| controller.file.as_str()));
    let first = contested.iter().find(|other| rivals(other, second)).unwrap_or(second);
    let evidence = match first.clash_with(second, true) {
        Some([key, a, b]) if first.strategy == second.strategy => Some((key.text(), a.at(), b.at())),
        _ if first.strategy.is_none() || second.strategy.is_none() => None,
        _ => Some(("authorizationStrategy", first.at.clone(), second.at.clone())),
    };
    let evidence = evidence
        .and_then(|(key, a, b)| Some(format!(" ({} is set both at {} and at {})", Quoted(key), a?, b?)))
        .unwrap_or_default();
    let count = controllers.len();
    let message =
        format!("these files are for {count} controllers or environments{evidence}, so load one at a time: {files}");
    Err(Error::new(Code::MergeConflict, message).at(&second.at).among(controllers))
}

/// The widest folder that holds the group and nothing `foreign`, or failing that a folder and what to leave out of it.
fn describe(group: &[&Candidate], foreign: &[&str]) -> Option<Controller> {
    const MOST_EXCLUDED: usize = 4;
    let first = group.iter().find(|own| own.strategy.is_some()).or(group.first())?;
    let holds_all = |folder: &&str| group.iter().all(|own| holds(folder, &own.path));
    let holds_foreign = |folder: &&str| foreign.iter().any(|path| holds(folder, path));
    let around: Vec<&str> = name::upwards(&first.path).skip(1).filter(holds_all).collect();
    let (file, stands_alone) = (first.path.clone(), first.strategy.is_some() || first.sort == Sort::Helm);
    if let Some(folder) = around.iter().rfind(|folder| stands_alone && !holds_foreign(folder)) {
        return Some(Controller { file, path: (*folder).to_owned(), exclude: Vec::new() });
    }
    let path = around.first().copied().filter(|_| stands_alone).unwrap_or_default();
    let mut exclude: Vec<String> = Vec::new();
    for other in foreign.iter().filter(|other| holds(path, other)) {
        let widest = name::downwards(other).find(|level| !group.iter().any(|own| holds(level, &own.path)))?;
        let relative = format!("./{}", widest.get(path.len()..)?.trim_start_matches('/'));
        if !exclude.contains(&relative) {
            exclude.push(relative);
        }
    }
    Some(match exclude.len() > MOST_EXCLUDED && group.len() == 1 && stands_alone {
        true => Controller { path: file.clone(), file, exclude: Vec::new() },
        false => Controller { file, path: path.to_owned(), exclude },
    })
}
