//! A policy document as JSON, which is all that the core reads.

use crate::diagnostic::{Code, Error, Result};
use crate::document::{Document, schema};
use crate::syntax::encoding::{self, Content};
use crate::syntax::{Node, json};

/// Reads the JSON text of a policy document. For any other text, the error says how to convert it.
pub fn read_json(content: Content) -> Result<Document> {
    let source = encoding::decode_with(None, content, |_| None)?;
    let not_a_document = || {
        let message = "`jenkins-authz/core` reads only a policy document as JSON; \
                       make one with `jenkins-authz convert POLICY --to json`";
        Error::new(Code::UnsupportedFormat, message).at(&source.place(0))
    };
    // YAML can start with a brace too, but seldom with a quoted key after it.
    let inside = source.text.trim_ascii_start().strip_prefix('{').ok_or_else(not_a_document)?;
    if !inside.trim_ascii_start().starts_with(['"', '}']) {
        return Err(not_a_document());
    }
    let root = json::parse(&source, &mut 0)?;
    if root.get("version").is_none() && root.get("jenkins").is_some() {
        return Err(not_a_document());
    }
    read_value(&root)
}

/// Reads a policy document that is already parsed.
pub fn read_value(root: &Node) -> Result<Document> {
    schema::read(root)
}
