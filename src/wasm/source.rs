//! Loading: a caller's files and objects, copied in once they are known to be within the limits.

use js_sys::{JsString, Uint8Array};
use wasm_bindgen::prelude::*;

use super::{Engine, Js};
use crate::diagnostic::{Error, Result, code};
use crate::limits;
use crate::read::{Content, Node, Source};
use crate::text::{Named, Quoted};

#[wasm_bindgen]
impl Engine {
    /// Loads a document that was given as an object. As JSON it crosses in one call, and not in one for each string.
    pub fn load_object(json: String, strict: bool) -> Js<Engine> {
        Ok(load(Source::Value(Node::from_json(json)?), Vec::new(), strict)?)
    }

    /// Loads one file's text or bytes. `variables` alternates names and values.
    pub fn load_file(content: JsValue, variables: Vec<String>, strict: bool) -> Js<Engine> {
        check_size(&content, &"the policy")?;
        Ok(load(Source::File(content_of(content)), variables, strict)?)
    }

    /// Loads several files, whose paths and contents are in the same order.
    pub fn load_files(paths: Vec<String>, contents: js_sys::Array, variables: Vec<String>, strict: bool) -> Js<Engine> {
        let mut total = 0;
        for (path, content) in paths.iter().zip(contents.iter()) {
            total += check_size(&content, &Quoted(path))?;
            if total > limits::SOURCE_BYTES {
                return Err(too_large(&"the sum of the files", limits::SOURCE_BYTES).into());
            }
        }
        let files = paths.into_iter().zip(contents.iter().map(content_of)).collect();
        Ok(load(Source::Files(files), variables, strict)?)
    }
}

fn load(source: Source, variables: Vec<String>, strict: bool) -> Result<Engine> {
    let (mut named, mut variables) = (Named::default(), variables.into_iter());
    while let Some((name, value)) = variables.next().zip(variables.next()) {
        named.insert(&name, value);
    }
    let policy = crate::load(source, &named)?;
    match policy.warnings().first() {
        Some(warning) if strict => Err(warning.clone().into()),
        _ => Ok(policy.into()),
    }
}

/// A string has at least as many UTF-8 bytes as code units; the readers check the exact figure.
fn check_size(content: &JsValue, what: &dyn std::fmt::Display) -> Result<usize> {
    let size = match content.dyn_ref::<JsString>() {
        Some(text) => text.length(),
        None => content.unchecked_ref::<Uint8Array>().length(),
    } as usize;
    if size > limits::FILE_BYTES { Err(too_large(what, limits::FILE_BYTES)) } else { Ok(size) }
}

fn too_large(what: &dyn std::fmt::Display, limit: usize) -> Error {
    Error::new(code::LIMIT_EXCEEDED, format!("{what} is larger than {} MiB", limit >> 20))
}

fn content_of(content: JsValue) -> Content {
    match content.as_string() {
        Some(text) => Content::Text(text),
        None => Content::Bytes(content.unchecked_into::<Uint8Array>().to_vec()),
    }
}
