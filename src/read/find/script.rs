//! A Groovy script among Jenkins' files, before it is known to be Job DSL or a start-up script.

use std::rc::Rc;

use crate::syntax::SourceText;

#[derive(Clone)]
pub struct Script {
    /// Its path, or its key in a ConfigMap or in Helm values.
    pub path: String,
    pub source: Rc<SourceText>,
    /// Whether the files show that Jenkins runs it.
    pub is_run: bool,
    /// Whether the caller named it outright.
    pub is_named: bool,
    /// Whether a `file:` under `jobs:` has had it read.
    pub is_job_dsl: bool,
}

impl Script {
    /// One that the files hold, and that nothing has read yet.
    pub fn new(path: String, source: Rc<SourceText>, is_run: bool) -> Self {
        Self { path, source, is_run, is_named: false, is_job_dsl: false }
    }
}

/// Which one of `paths` ends most like `wanted`, a path on the controller. `None` if none does, or two do equally.
pub fn best_match<'a>(wanted: &str, paths: impl Iterator<Item = &'a str>) -> Option<usize> {
    let shared = |path: &str| path.rsplit('/').zip(wanted.rsplit(['/', '\\'])).take_while(|(a, b)| a == b).count();
    let counts: Vec<usize> = paths.map(shared).collect();
    let most = counts.iter().max().filter(|&&most| most > 0)?;
    let first = counts.iter().position(|count| count == most);
    first.filter(|_| first == counts.iter().rposition(|count| count == most))
}
