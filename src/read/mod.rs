//! From what people have to a [`Document`](crate::document::Document). The core reads only a document's JSON.

mod document;
mod json_document;
mod strict;
mod syntax;

pub use json_document::{read_json, read_value};
pub use syntax::Node;
pub use syntax::encoding::Content;

#[cfg(feature = "whole")]
mod dsl;
#[cfg(feature = "whole")]
mod file;
#[cfg(feature = "whole")]
mod files;
#[cfg(feature = "whole")]
mod home;
#[cfg(feature = "whole")]
mod jcasc;
#[cfg(feature = "whole")]
mod loader;
#[cfg(feature = "whole")]
mod overlay;
#[cfg(feature = "whole")]
mod source;
#[cfg(feature = "whole")]
mod variables;
#[cfg(feature = "whole")]
mod views;
#[cfg(feature = "whole")]
mod warnings;

#[cfg(feature = "whole")]
pub use document::{read_edits, read_sids};
#[cfg(feature = "whole")]
pub use source::{Reading, Source, read};
