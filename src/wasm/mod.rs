//! The binding: the only code that knows JavaScript. It converts values and decides nothing.
//!
//! `pkg/` checks the types of a caller's arguments before they get here.

mod arguments;
#[cfg(not(feature = "whole"))]
mod core;
mod handles;
mod requests;
mod source;
#[cfg(feature = "whole")]
mod whole;

use arguments::{borrow_all, resource_of, with_subject};
use handles::Handles;
use requests::Requests;
use serde::Serialize;
use wasm_bindgen::prelude::*;
#[cfg(feature = "whole")]
pub use whole::Loading;

use crate::diagnostic::Error;
use crate::engine::Policy;

/// The types that have a hand-written `Serialize`, and so cannot be derived.
#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = include_str!("types.ts.in");

/// Smaller and faster than the standard library's allocator.
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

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
    pub fn explain_for_group(&self, group: &str, permission: &str, resource: Vec<String>) -> Js {
        to_js(&self.policy.explain_for_group(group, permission, resource_of(&resource)?)?)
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

    #[wasm_bindgen(unchecked_return_type = "Gap[]")]
    pub fn gaps(&self) -> Js {
        to_js(self.policy.gaps())
    }

    #[wasm_bindgen(unchecked_return_type = "Diagnostic[]")]
    pub fn warnings(&self) -> Js {
        to_js(self.policy.warnings())
    }
}
