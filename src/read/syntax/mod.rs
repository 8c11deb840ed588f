//! From bytes to trees that know their places. Nothing here knows about Jenkins.

pub mod encoding;
pub mod groovy;
pub mod json;
mod respell;
pub mod sniff;
mod source_text;
mod tree;
pub mod xml;
pub mod yaml;

pub use source_text::{Excerpt, SourceText};
pub use tree::{Entries, Node, Pair, Scalar, Value};

use crate::diagnostic::{Error, code};
use crate::limits;

pub fn too_deep() -> Error {
    Error::new(code::LIMIT_EXCEEDED, format!("nested more than {} levels deep", limits::NESTING))
}

pub fn too_many_values() -> Error {
    Error::new(code::LIMIT_EXCEEDED, format!("more than {} keys, values or elements, aliases included", limits::VALUES))
}
