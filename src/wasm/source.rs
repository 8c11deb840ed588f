//! Loading: a caller's files and objects, copied in once they are known to be within the limits.

use js_sys::{JsString, Uint8Array};
use wasm_bindgen::prelude::*;

use super::Engine;
use crate::diagnostic::{Code, Error, Result, Severity};
use crate::document::Content;
use crate::engine::Policy;
use crate::limits;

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
