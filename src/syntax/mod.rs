//! From bytes to trees that know their places, and JSON, which is the one syntax that the core reads.

mod bounds;
pub mod encoding;
pub mod json;
pub mod source_text;
pub mod strict;
pub mod tree;

pub use bounds::{too_deep, too_many_values};
pub use source_text::SourceText;
pub use tree::{Node, Pairs, Scalar, Value};
