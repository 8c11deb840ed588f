//! Loading: a caller's files and objects, copied in once they are known to be within the limits.

use js_sys::{JsString, Uint8Array};
use wasm_bindgen::prelude::*;

use super::Engine;
#[cfg(not(feature = "whole"))]
use super::Js;
use crate::diagnostic::{Code, Error, Result, Severity};
use crate::engine::Policy;
use crate::limits;
#[cfg(not(feature = "whole"))]
use crate::read;
use crate::read::Content;

#[cfg(not(feature = "whole"))]
#[wasm_bindgen]
impl Engine {
    /// Loads a document that was given as an object. As JSON it crosses in one call, and not in one for each string.
    pub fn load_object(json: String, strict: bool) -> Js<Engine> {
        Ok(engine_of(Policy::compile(read::read_value(&read::Node::from_json(json)?)?, Vec::new())?, strict)?)
    }

    /// Loads the JSON of a policy document, as text or bytes.
    pub fn load_json(content: JsValue, strict: bool) -> Js<Engine> {
        check_size(&content, &"the policy")?;
        Ok(engine_of(Policy::compile(read::read_json(content_of(content))?, Vec::new())?, strict)?)
    }
}

pub(super) fn engine_of(policy: Policy, strict: bool) -> Result<Engine> {
    match policy.warnings().iter().find(|warning| warning.severity != Severity::Note) {
        Some(warning) if strict => Err(warning.clone().into()),
        _ => Ok(policy.into()),
    }
}

/// A string has at least as many UTF-8 bytes as code units; the readers check the exact figure.
pub(super) fn check_size(content: &JsValue, what: &dyn std::fmt::Display) -> Result<usize> {
    let size = match content.dyn_ref::<JsString>() {
        Some(text) => text.length(),
        None => content.unchecked_ref::<Uint8Array>().length(),
    } as usize;
    if size > limits::FILE_BYTES { Err(too_large(what, limits::FILE_BYTES)) } else { Ok(size) }
}

pub(super) fn too_large(what: &dyn std::fmt::Display, limit: usize) -> Error {
    Error::new(Code::LimitExceeded, format!("{what} is larger than {} MiB", limit >> 20))
}

pub(super) fn content_of(content: JsValue) -> Content {
    match content.as_string() {
        Some(text) => Content::Text(text),
        None => Content::Bytes(content.unchecked_into::<Uint8Array>().to_vec()),
    }
}
