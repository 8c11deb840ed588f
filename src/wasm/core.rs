//! Loading in the core, which reads only a policy document.

use wasm_bindgen::prelude::*;

use super::source::{check_size, content_of, engine_of};
use super::{Engine, Js};
use crate::document::{Node, read_json, read_value};
use crate::engine::Policy;

#[wasm_bindgen]
impl Engine {
    /// Loads a document that was given as an object. As JSON it crosses in one call, and not in one for each string.
    pub fn load_object(json: String, strict: bool) -> Js<Engine> {
        Ok(engine_of(Policy::compile(read_value(&Node::from_json(json)?)?, Vec::new())?, strict)?)
    }

    /// Loads the JSON of a policy document, as text or bytes.
    pub fn load_json(content: JsValue, strict: bool) -> Js<Engine> {
        check_size(&content, &"the policy")?;
        Ok(engine_of(Policy::compile(read_json(content_of(content))?, Vec::new())?, strict)?)
    }
}
