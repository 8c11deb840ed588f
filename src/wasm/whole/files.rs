//! Loading Jenkins' own files, which the core module leaves out.

use wasm_bindgen::prelude::*;

use super::rewrite::Sources;
use crate::diagnostic::Code;
use crate::document::schema;
use crate::limits;
use crate::read::{self, Content, Node, Options, Source};
use crate::syntax::strict::Field;
use crate::text::{NameMap, Quoted};
use crate::wasm::arguments::borrow_all;
use crate::wasm::source::{check_size, content_of, engine_of, too_large};
use crate::wasm::{Engine, Js, to_js};

/// The options of one load.
#[wasm_bindgen]
pub struct Loading {
    options: Options,
    /// As JSON.
    gaps: String,
    strict: bool,
}

#[wasm_bindgen]
impl Loading {
    /// `variables` and `properties` alternate names and values.
    #[wasm_bindgen(constructor)]
    pub fn new(
        variables: Vec<String>,
        properties: Vec<String>,
        plugins: Vec<String>,
        named: Vec<String>,
        gaps: String,
        strict: bool,
    ) -> Self {
        let options = Options { variables: by_name(variables), properties: by_name(properties), plugins, named };
        Self { options, gaps, strict }
    }

    /// Loads a document that was given as an object. As JSON it crosses in one call, and not in one for each string.
    pub fn object(self, json: String) -> Js<Engine> {
        self.load(Source::Value(Node::from_json(json)?))
    }

    /// Loads the files that `sources` would take.
    pub fn files(self, paths: Option<Vec<String>>, contents: js_sys::Array) -> Js<Engine> {
        self.load(source_of(paths, &contents)?)
    }

    /// Several files, whose paths and contents are in the same order, or with no paths one file's text or bytes.
    pub fn sources(self, paths: Option<Vec<String>>, contents: js_sys::Array) -> Js<Sources> {
        Ok(Sources::new(source_of(paths, &contents)?, self.options))
    }

    fn load(self, source: Source) -> Js<Engine> {
        let gaps = Field::root(&Node::from_json(self.gaps)?, "gaps", Code::InvalidArgument).list(&schema::gaps::gap)?;
        Ok(engine_of(crate::load_with_gaps(source, &self.options, &gaps)?, self.strict)?)
    }
}

fn source_of(paths: Option<Vec<String>>, contents: &js_sys::Array) -> Js<Source> {
    let Some(paths) = paths else {
        check_size(&contents.get(0), &"the policy")?;
        return Ok(Source::File(decoded(contents.get(0))));
    };
    let mut total = 0;
    for (path, content) in paths.iter().zip(contents.iter()) {
        total += check_size(&content, &Quoted(path))?;
        if total > limits::SOURCE_BYTES {
            return Err(too_large(&"the sum of the files", limits::SOURCE_BYTES).into());
        }
    }
    Ok(Source::Files(paths.into_iter().zip(contents.iter().map(decoded)).collect()))
}

/// What to do with each file and folder of a repository.
#[wasm_bindgen(unchecked_return_type = "FileChoice[]")]
pub fn choose_files(paths: Vec<String>, exclude: Vec<String>) -> Js {
    to_js(&read::choose(&borrow_all(&paths), &borrow_all(&exclude))?)
}

fn by_name(pairs: Vec<String>) -> NameMap<String> {
    let (mut named, mut pairs) = (NameMap::default(), pairs.into_iter());
    while let Some((name, value)) = pairs.next().zip(pairs.next()) {
        named.insert(&name, value);
    }
    named
}

#[wasm_bindgen]
extern "C" {
    type TextDecoder;
    #[wasm_bindgen(constructor, catch)]
    fn new(label: &str, options: &js_sys::Object) -> Js<TextDecoder>;
    #[wasm_bindgen(method, catch)]
    fn decode(this: &TextDecoder, bytes: &[u8]) -> Js<String>;
}

/// XML in an encoding that the host knows becomes text. Other bytes stay, for the reader to decode or to refuse.
fn decoded(content: JsValue) -> Content {
    let by_host = |bytes: &[u8]| {
        let (label, options) = (read::foreign_encoding(bytes)?, js_sys::Object::new());
        js_sys::Reflect::set(&options, &"fatal".into(), &JsValue::TRUE).ok()?;
        TextDecoder::new(label, &options).ok()?.decode(bytes).ok()
    };
    match content_of(content) {
        Content::Bytes(bytes) => by_host(&bytes).map_or(Content::Bytes(bytes), Content::Text),
        text @ Content::Text(_) => text,
    }
}
