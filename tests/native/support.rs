//! Loading policies and spelling queries as the recorded answers do.

use jenkins_authz::diagnostic::Result;
use jenkins_authz::engine::{Policy, Resource, Subject};
use jenkins_authz::read::{Content, Node, Source};
use serde_json::Value;

pub fn try_text(text: &str) -> Result<Policy> {
    jenkins_authz::load(Source::File(Content::Text(text.into())), &Default::default())
}

#[track_caller]
pub fn from_text(text: &str) -> Policy {
    match try_text(text) {
        Ok(policy) => policy,
        Err(error) => panic!("{error}\n{text}"),
    }
}

#[track_caller]
pub fn from_json(document: &Value) -> Policy {
    let source = Source::Value(Node::from_json(document.to_string()).unwrap());
    jenkins_authz::load(source, &Default::default()).unwrap_or_else(|error| panic!("{error}\n{document}"))
}

pub fn with_subject<T>(subject: &Value, ask: impl FnOnce(Subject<'_>) -> T) -> T {
    let groups: Vec<&str> = subject["groups"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    ask(match subject.as_str().or(subject["user"].as_str()) {
        Some(name) => Subject::User { name, groups: &groups },
        None if subject.is_null() => Subject::Visitor,
        None => Subject::System,
    })
}

pub fn resource_of(resource: &Value) -> Resource<&str> {
    match (resource.as_str(), resource["agent"].as_str(), resource["view"].as_str()) {
        (Some(item), ..) => Resource::Item(item),
        (_, Some(agent), _) => Resource::Agent(agent),
        (.., Some(view)) => Resource::View(view),
        _ => Resource::Root,
    }
}
