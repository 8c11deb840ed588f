//! The binding: the only code that knows JavaScript. It converts values and decides nothing.
//!
//! `pkg/` checks the types of a caller's arguments before they get here.

mod arguments;
mod handles;
mod requests;
mod source;

use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::diagnostic::Error;
use crate::document::{Sid, SidKind};
use crate::engine::Policy;
use crate::read::{Node, read_edits, read_sids};
use crate::write::Format;
use arguments::{borrow_all, resource_of, with_subject};
use handles::Handles;
use requests::Requests;

#[wasm_bindgen(typescript_custom_section)]
const ARGUMENT_TYPES: &str = r#"
/**
 * `null` is a visitor who has not logged in. A name is a logged-in user: a member of `authenticated`, of the groups
 * given here and of those in the document's `groups`. Only `{ system: true }` is SYSTEM.
 */
export type Subject = null | string | { user: string; groups?: string[] } | { system: true };
/** Left out or null: Jenkins itself. A string: the full name of a job or folder, declared or not. */
export type Resource = null | string | { agent: string } | { view: string };
"#;

/// A result for JavaScript. An error is a `Diagnostic`, which `pkg/` throws as a `PolicyError`.
type Js<T = JsValue> = Result<T, JsValue>;

fn to_js<T: Serialize + ?Sized>(value: &T) -> Js {
    Ok(serde_wasm_bindgen::to_value(value)?)
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        to_js(&*error).unwrap_or_else(|failure| failure)
    }
}

/// One loaded policy.
#[wasm_bindgen]
pub struct Engine {
    policy: Policy,
    handles: Handles,
    requests: Requests,
}

impl From<Policy> for Engine {
    fn from(policy: Policy) -> Self {
        Self { policy, handles: Handles::default(), requests: Requests::default() }
    }
}

/// The calls that take names as strings. A subject or a resource is a tag, then its names.
#[wasm_bindgen]
#[expect(missing_docs, reason = "each forwards to the `Policy` method of the same name")]
impl Engine {
    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain(&self, subject: Vec<String>, permission: &str, resource: Vec<String>) -> Js {
        to_js(&with_subject(&subject, |subject| self.policy.explain(subject, permission, resource_of(&resource)?))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain_trigger(&self, upstreams: Vec<String>, downstream: &str, via: &str) -> Js {
        to_js(&self.policy.explain_trigger(&borrow_all(&upstreams), downstream, via.parse()?)?)
    }

    pub fn trigger_allowed(&self, upstreams: Vec<String>, downstream: &str, via: &str) -> Js<bool> {
        Ok(self.policy.trigger_allowed(&borrow_all(&upstreams), downstream, via.parse()?)?)
    }

    pub fn can_create(&self, subject: Vec<String>, full_name: &str) -> Js<bool> {
        Ok(with_subject(&subject, |subject| self.policy.can_create(subject, full_name))?)
    }

    pub fn permissions_of(&self, subject: Vec<String>, resource: Vec<String>) -> Js<Vec<String>> {
        Ok(with_subject(&subject, |subject| self.policy.permissions_of(subject, resource_of(&resource)?))?)
    }

    #[wasm_bindgen(unchecked_return_type = "HeldRoles")]
    pub fn roles_of(&self, subject: Vec<String>, resource: Vec<String>) -> Js {
        to_js(&with_subject(&subject, |subject| self.policy.roles_of(subject, resource_of(&resource)?))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Sid[]")]
    pub fn who_can(&self, permission: &str, resource: Vec<String>) -> Js {
        to_js(&self.policy.who_can(permission, resource_of(&resource)?)?)
    }

    /// `expected` is the JSON of a list of sids.
    #[wasm_bindgen(unchecked_return_type = "OtherHolders")]
    pub fn who_else_can(&self, expected: String, permission: &str, resource: Vec<String>, within: bool) -> Js {
        let expected = read_sids(&Node::from_json(expected)?)?;
        to_js(&self.policy.who_else_can(&expected, permission, resource_of(&resource)?, within)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Sid[]")]
    pub fn sids(&self) -> Js {
        to_js(&self.policy.sids())
    }

    /// The user's name, then their groups; nothing for a visitor.
    pub fn representative(&self, is_group: bool, name: &str) -> Vec<String> {
        self.policy.representative(&Sid::new(if is_group { SidKind::Group } else { SidKind::User }, name))
    }

    #[wasm_bindgen(unchecked_return_type = "KnownItem[]")]
    pub fn known_items(&self) -> Js {
        to_js(&self.policy.known_items())
    }

    #[wasm_bindgen(unchecked_return_type = "KnownPermission[]")]
    pub fn known_permissions(&self) -> Js {
        to_js(&self.policy.known_permissions())
    }

    /// Joined by `//`, which no full name holds: one string crosses far faster than thousands.
    pub fn matching_items(&self, pattern: &str) -> Js<String> {
        Ok(self.policy.matching_items(pattern)?.join("//"))
    }

    #[wasm_bindgen(unchecked_return_type = "Diagnostic[]")]
    pub fn lint(&self, disabled: Vec<String>) -> Js {
        to_js(&self.policy.lint(&borrow_all(&disabled)))
    }

    #[wasm_bindgen(unchecked_return_type = "Diff")]
    pub fn diff(&self, next: &Engine) -> Js {
        to_js(&self.policy.diff(&next.policy))
    }

    pub fn has_same_gaps(&self, other: &Engine) -> bool {
        self.policy.has_same_gaps(&other.policy)
    }

    pub fn edit(&self, json: String) -> Js<Engine> {
        Ok(self.policy.edit(read_edits(&Node::from_json(json)?)?)?.into())
    }

    #[wasm_bindgen(unchecked_return_type = "Diagnostic[]")]
    pub fn warnings(&self) -> Js {
        to_js(self.policy.warnings())
    }

    /// The document, with a `Map` for each record: assigning a key such as `__proto__` to an object would lose it.
    #[wasm_bindgen(unchecked_return_type = "Record<string, unknown>")]
    pub fn document(&self) -> Js {
        to_js(self.policy.document())
    }

    pub fn write(&self, format: &str) -> Js<String> {
        Ok(self.policy.export(format.parse::<Format>()?))
    }
}
