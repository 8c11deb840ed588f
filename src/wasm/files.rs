//! Loading Jenkins' own files, which the core module leaves out.

use wasm_bindgen::prelude::*;

use super::source::{check_size, content_of, engine_of, too_large};
use super::{Engine, Js};
use crate::diagnostic::Result;
use crate::limits;
use crate::read::Source;
use crate::text::{Named, Quoted};

#[wasm_bindgen]
impl Engine {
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
    engine_of(crate::load(source, &named)?, strict)
}
