//! From bytes to trees that know their places. Nothing here knows about Jenkins.

mod bounds;
pub mod encoding;
#[cfg(feature = "whole")]
mod excerpt;
#[cfg(feature = "whole")]
pub mod groovy;
pub mod json;
#[cfg(feature = "whole")]
mod respell;
#[cfg(feature = "whole")]
pub mod sniff;
mod source_text;
mod tree;
#[cfg(feature = "whole")]
pub mod xml;
#[cfg(feature = "whole")]
pub mod yaml;

use bounds::{too_deep, too_many_values};
#[cfg(feature = "whole")]
pub use excerpt::Excerpt;
pub use source_text::SourceText;
#[cfg(feature = "whole")]
pub use tree::Entries;
pub use tree::{Node, Pairs, Scalar, Value};
