//! Subjects and resources, which cross as a tag followed by names.

use crate::diagnostic::{Code, Error, Result};
use crate::engine::{Resource, Subject};

pub fn borrow_all(strings: &[String]) -> Vec<&str> {
    strings.iter().map(String::as_str).collect()
}

pub fn with_subject<T>(tagged: &[String], answer: impl FnOnce(Subject<'_>) -> Result<T>) -> Result<T> {
    answer(subject_of(&borrow_all(tagged))?)
}

fn subject_of<'a>(tagged: &'a [&'a str]) -> Result<Subject<'a>> {
    match tagged {
        ["visitor"] => Ok(Subject::Visitor),
        ["system"] => Ok(Subject::System),
        ["user", name, groups @ ..] => Ok(Subject::User { name, groups }),
        ["standIn", name, groups @ ..] => Ok(Subject::StandIn { name, groups }),
        _ => Err(Error::new(Code::InvalidArgument, "not a subject")),
    }
}

pub fn resource_of(tagged: &[String]) -> Result<Resource<&str>> {
    match borrow_all(tagged).as_slice() {
        ["root"] => Ok(Resource::Root),
        ["item", name] => Ok(Resource::Item(name)),
        ["agent", name] => Ok(Resource::Agent(name)),
        ["view", name] => Ok(Resource::View(name)),
        _ => Err(Error::new(Code::InvalidArgument, "not a resource")),
    }
}
